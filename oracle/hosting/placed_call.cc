#include "oracle/hosting/placed_call.h"

#include <array>
#include <cstring>
#include <exception>
#include <mutex>

#include <fmt/core.h>

#include "oracle/support/random.h"

namespace pixoracle {
namespace {

struct Arenas {
  std::array<pixoracle_arena, 2> pair{};

  ~Arenas() {
    for (pixoracle_arena& arena : pair) pixoracle_free_arena(&arena);
  }
};

// Carries a C++ kernel, and what it throws, through the C code.
struct Trampoline {
  const Subject& subject;
  const Call& call;
  mutable std::exception_ptr thrown{};

  static int run(const pixoracle_request* request, const void* context) {
    const auto& self = *static_cast<const Trampoline*>(context);
    try {
      Call moved = self.call;
      moved.dst = to_view(request->dst);
      moved.src = to_view(request->src);
      self.subject.run(moved);
    } catch (...) {
      self.thrown = std::current_exception();
    }
    return PIXORACLE_DONE;
  }
};

void copy_rows(const ConstImageView& from, const ImageView& to) {
  const auto bytes =
      static_cast<std::size_t>(from.width) * static_cast<std::size_t>(info_of(from.format).bytes);
  // A copy of a size that the compiler knows is one instruction.
  for (int y = 0; y < from.height && bytes == 4; ++y) std::memcpy(to.row(y), from.row(y), 4);
  for (int y = 0; y < from.height && bytes != 4; ++y) std::memcpy(to.row(y), from.row(y), bytes);
}

// Noise, with room for a kernel that strays: before the image, and for several times its strides.
class Scratch {
 public:
  ImageView place(const Image& image, int slack, int gap, int alignment) {
    constexpr std::size_t kMargin = 1 << 16;
    const auto aligned = [&](std::ptrdiff_t bytes) {
      return (bytes + alignment - 1) / alignment * alignment;
    };
    const std::ptrdiff_t stride = aligned(image.view().stride + gap);
    const std::size_t needed = 2 * kMargin + 4 * static_cast<std::size_t>(stride * image.height());
    for (Random random(0, words_.size()); 8 * words_.size() < needed;)
      words_.push_back(random.next());
    auto* start = reinterpret_cast<std::uint8_t*>(words_.data()) + kMargin;
    start -= reinterpret_cast<std::uintptr_t>(start) % 4096;
    const ImageView view{start + aligned(slack), image.width(), image.height(), stride,
                         image.format()};
    copy_rows(image.view(), view);
    return view;
  }

 private:
  std::vector<std::uint64_t> words_;
};

}  // namespace

Image run_unguarded(const Subject& subject, const OwnedCall& call) {
  if (subject.run_elsewhere) return run_placed(subject, call).actual;
  thread_local std::array<Scratch, 2> scratch;
  const Placement& at = call.placement;
  const ImageView dst =
      scratch[0].place(call.dst, at.dst_slack, at.dst_gap, subject.address_multiple);
  subject.run({dst, scratch[1].place(call.src, at.src_slack, at.src_gap, subject.address_multiple),
               call.how});
  Image actual(dst.width, dst.height, dst.format);
  copy_rows(dst, actual.view());
  return actual;
}

Declined::Declined(const Call& call)
    : std::runtime_error("the kernel declines " + describe(to_request(call)) +
                         "; give it inputs that it takes") {}

std::string describe(const pixoracle_request& request) {
  const ImageView src = to_view(request.src);
  const ImageView dst = to_view(request.dst);
  const std::string_view from = info_of(src.format).name;
  const std::string_view to = info_of(dst.format).name;
  if (request.options.op != PIXORACLE_OP_SCALE)
    return fmt::format("{} onto {} at width {}", from, to, dst.width);
  return fmt::format("{}x{} to {}x{}, {} to {}", src.width, src.height, dst.width, dst.height, from,
                     to);
}

pixoracle_placement to_c(const Placement& placement) {
  const auto& [guard_before, src_slack, dst_slack, src_gap, dst_gap, alignment, read_only] =
      placement;
  return {guard_before ? 1 : 0, src_slack, dst_slack, src_gap, dst_gap, alignment,
          read_only ? 1 : 0};
}

Output run_placed(const Subject& subject, const OwnedCall& call) {
  Output output{call.dst, std::nullopt};
  if (call.dst.width() % subject.width_multiple != 0) throw Declined(call.onto(output.actual));
  output.finding = run_placed(subject, call.onto(output.actual), call.placement);
  return output;
}

std::optional<Finding> outcome_of(int status, const std::string& message, const Call& call) {
  if (status == PIXORACLE_DONE) return std::nullopt;
  if (status == PIXORACLE_DECLINED) throw Declined(call);
  const std::string text = message + ", with " + describe(to_request(call));
  if (status == PIXORACLE_READ_OUTSIDE) return Finding{FindingKind::reads_outside, text};
  if (status == PIXORACLE_WROTE_OUTSIDE) return Finding{FindingKind::writes_outside, text};
  if (status == PIXORACLE_OUT_OF_MEMORY)
    throw std::runtime_error(text + "; use smaller images or fewer --threads");
  throw KernelFailure(FindingKind::crash, text);
}

std::optional<Finding> run_placed(const Subject& subject, const Call& call, Placement placement) {
  placement.alignment = subject.address_multiple;
  if (subject.run_elsewhere) return subject.run_elsewhere(call, placement);
  static std::once_flag once;
  std::call_once(once, pixoracle_catch_faults);
  thread_local Arenas arenas;
  const Trampoline trampoline{subject, call};
  const pixoracle_kernel kernel{"", Trampoline::run, &trampoline};
  const pixoracle_request request = to_request(call);
  const pixoracle_placement where = to_c(placement);
  std::array<char, PIXORACLE_MESSAGE_BYTES> message{};
  const int status =
      pixoracle_guarded_call(&kernel, &request, &where, arenas.pair.data(), message.data());
  if (trampoline.thrown) std::rethrow_exception(trampoline.thrown);
  return outcome_of(status, message.data(), call);
}

}  // namespace pixoracle
