// A kernel to be judged: one op, on one target, with the conventions that it declares.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "oracle/subjects/terms.h"

namespace pixoracle {

class InstrumentedCopy;

struct Subject {
  std::string name;
  std::string target;
  std::string summary;
  std::optional<FormatPair> formats;  // any, when not set
  Operation convention;
  // It takes whole images, so that a kernel can live behind a pipe or in a library that knows no
  // rows. It is called from several threads at once.
  std::function<void(const Call&)> run{};
  std::set<std::string> takes{};  // the options in which it can leave its convention
  int version = kAnyVersion;      // of the values that it knows for those, and for any format
  bool writes_alpha = true;
  bool is_the_judge = false;  // the reference in double, which only the rationals can check

  Terms terms{};
  // Makes a copy of a user's kernel call it as the copy's own terms say.
  std::function<void(Subject&)> reconnect{};
  std::string cpu{};  // that external code runs on

  // Code from outside the program runs only in a child process: see hosting/isolation.h.
  bool is_external = false;
  // For a kernel in yet another process, which places the images itself, or cannot.
  std::function<std::optional<Finding>(const Call&, const Placement&)> run_elsewhere{};
  // Likewise. Gives the seconds that it says the kernel itself took.
  std::function<std::optional<double>(const Call&)> run_timed{};
  bool is_guarded = true;
  // How much of the calling convention can be tested.
  enum class Abi : std::uint8_t { nothing, registers, arguments_too } abi = Abi::nothing;
  std::string abi_note{};  // what of it a user would wrongly take for tested
  // Is told of every placed call, with the destination as it was before: see check/twin_watch.h.
  std::function<void(const Call& done, const Image& before, Placement placement, bool is_guarded)>
      after_call{};
  // A build of its source that shows which branches a call takes: see hosting/instrumented_copy.h.
  std::shared_ptr<InstrumentedCopy> instrumented{};
  std::string why_no_coverage{};  // in a few words, for a user's kernel that has none

  // What selects it in a command: its name, or these words, and then flags.
  std::optional<std::vector<std::string>> words{};
  std::string flags{};
  std::string family{};     // of a user's kernel: the file, formula or program that it came from
  bool is_formula = false;  // of --expr: its loop is ours, and it is ranked among the others

  [[nodiscard]] std::string op_name() const { return std::string(convention.name()); }
  [[nodiscard]] bool takes_opacity() const;
  // The least width from this one on that it takes.
  [[nodiscard]] int width_from(int width) const {
    return static_cast<int>(rounded_up(std::max(width, terms.min_width), terms.width_multiple));
  }
  [[nodiscard]] bool takes_widths(int src_width, int dst_width) const {
    return src_width >= terms.min_width && width_from(dst_width) == dst_width;
  }
  // The words that select this kernel, each after a space. `flag` goes before its own.
  [[nodiscard]] std::string selector(std::string_view flag = "") const;
};

// For kernels that take the destination, the source, and a Blending or a Scale.
template <class How, class Kernel>
auto calling(Kernel kernel) {
  return [kernel](const Call& call) { kernel(call.dst, call.src, std::get<How>(call.how)); };
}

}  // namespace pixoracle
