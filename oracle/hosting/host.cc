#include "oracle/hosting/host.h"

#include <map>

#include <fmt/format.h>

#include "oracle/hosting/declaration.h"
#include "oracle/hosting/isolation.h"
#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

// One kernel of a source, as the oracle calls it.
struct HostedKernel {
  std::shared_ptr<const HostSource> source;
  int index;
  Terms terms;

  [[nodiscard]] Placement plain() const {
    return {.guard_before = true, .alignment = terms.address_multiple};
  }
  [[nodiscard]] Host& host() const {
    // A child never unwinds, so its hosts need not be closed.
    thread_local auto& hosts = *new std::map<const HostSource*, Host*>;
    Host*& opened = hosts[source.get()];
    if (opened == nullptr) {
      const WatchedCall watched;
      opened = source->open().release();
    }
    return *opened;
  }

  [[nodiscard]] std::optional<Finding> run(const Call& call, const Placement& placement) const {
    std::string message;
    return run(call, placement, message);
  }

  [[nodiscard]] std::optional<double> run_timed(const Call& call) const {
    constexpr std::string_view kKey = "nanoseconds=";
    std::string message;
    (void)run(call, plain(), message);
    if (!message.starts_with(kKey)) return std::nullopt;
    return 1e-9 *
           static_cast<double>(parse_integer(message.substr(kKey.size()), "the time in a reply", 1,
                                             std::int64_t{1} << 62));
  }

  [[nodiscard]] std::optional<Finding> run(const Call& call, const Placement& placement,
                                           std::string& message) const {
    Host& own = host();
    const pixoracle_masked_request whole = to_request(call);
    const pixoracle_request& request = whole.request;
    const WatchedCall watched(&request);
    return outcome_of(own.run(index, request, placement, terms.row_slack, message), message, call);
  }

  [[nodiscard]] bool meets_needs(const ConstImageView& view) const {
    const auto bits =
        reinterpret_cast<std::uintptr_t>(view.data) | static_cast<std::uintptr_t>(view.stride);
    // A kernel strays most from a short row, and must not reach our heap.
    return source->is_remote || (view.width >= 256 && terms.row_slack == 0 &&
                                 bits % static_cast<std::uintptr_t>(terms.address_multiple) == 0);
  }

  // Scalers are only called on placed images. A lone pixel, a user's image or a row of a sweep may
  // not meet a blend's needs, and is then blended in a copy that does.
  void run_adapted(const Call& call) const {
    const auto width = static_cast<int>(
        rounded_up(std::max(call.dst.width, terms.min_width), terms.width_multiple));
    if (call.how.scale() != nullptr ||
        (call.dst.width == width &&
         (call.is_placed || (meets_needs(call.dst) && meets_needs(call.src) &&
                             meets_needs(call.mask.value_or(call.src)))))) {
      (void)run(call, plain());  // a memory fault is named by the layout checks
      return;
    }
    struct alignas(64) Line {
      std::array<std::uint8_t, 64> bytes;
    };
    constexpr std::size_t kMargin = 16;
    const auto lines = static_cast<std::size_t>(4 * width + terms.row_slack) / 64 + 2 * kMargin;
    std::vector<Line> room(3 * lines);
    const auto copy_of_row = [&](const ConstImageView& image, int y, std::size_t place) {
      const ImageView row{room[place * lines + kMargin].bytes.data(), width, 1,
                          static_cast<std::ptrdiff_t>(64 * lines), image.format};
      std::copy_n(image.row(y), image.width * info_of(image.format).bytes, row.data);
      return row;
    };
    for (int y = 0; y < call.dst.height; ++y) {
      const ImageView dst = copy_of_row(call.dst, y, 1);
      Call row{dst, copy_of_row(call.src, y, 0), call.how};
      if (call.mask) row.mask = copy_of_row(*call.mask, y, 2);
      (void)run(row, plain());
      std::copy_n(dst.data, call.dst.width * info_of(dst.format).bytes, call.dst.row(y));
    }
  }
};

void connect(Subject& subject, const std::shared_ptr<const HostSource>& source, int index) {
  const HostedKernel hosted{source, index, subject.terms};
  if (!subject.reconnect)
    subject.reconnect = [source, index](Subject& copy) { connect(copy, source, index); };
  subject.abi = source->abi;
  subject.run = [hosted](const Call& call) { hosted.run_adapted(call); };
  if (hosted.source->is_remote) {
    subject.run_elsewhere = [hosted](const Call& call, const Placement& placement) {
      return hosted.run(call, placement);
    };
    subject.run_timed = [hosted](const Call& call) { return hosted.run_timed(call); };
  } else {
    subject.is_guarded = true;
  }
}

std::string read_declarations(const HostSource& source, const std::string& family, double timeout) {
  try {
    const auto ask = [&](const Advance& /*advance*/) {
      const WatchedCall watched;
      static const std::unique_ptr<Host> host = source.open();
      return host->declarations();
    };
    return run_isolated(ask, timeout).bytes;
  } catch (const std::runtime_error& error) {
    throw_if_interrupted();
    throw std::runtime_error(fmt::format("cannot start {}: {}", family, error.what()));
  }
}

}  // namespace

void connect_to(Subject& subject, const HostSource& source, int kernel) {
  subject.run_elsewhere = nullptr;
  subject.reconnect = nullptr;
  connect(subject, std::make_shared<const HostSource>(source), kernel);
}

std::vector<Subject> subjects_of(const HostSource& source, const std::string& family,
                                 double timeout) {
  const auto shared = std::make_shared<const HostSource>(source);
  const std::string text = read_declarations(source, family, timeout);
  std::vector<Subject> subjects;
  for (const std::string_view line :
       split(std::string_view(text).substr(0, text.find_last_not_of('\n') + 1), '\n')) {
    Subject subject = declared_subject(line);
    subject.name = subject.name.empty() ? family : family + "/" + subject.name;

    connect(subject, shared, static_cast<int>(subjects.size()));
    for (const Subject& other : subjects) {
      if (other.name != subject.name || other.target != subject.target ||
          other.op_name() != subject.op_name())
        continue;
      throw std::invalid_argument(
          fmt::format("{} declares {} twice for one target; give each its own name=", subject.name,
                      subject.op_name()));
    }
    subjects.push_back(std::move(subject));
  }
  return subjects;
}

}  // namespace pixoracle
