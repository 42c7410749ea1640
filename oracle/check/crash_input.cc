#include "oracle/check/crash_input.h"

#include <sys/mman.h>

#include <fmt/format.h>

#include "oracle/hosting/isolation.h"
#include "oracle/judging/probe.h"
#include "oracle/support/process.h"

namespace pixoracle {
namespace {

// In memory that outlives the child.
struct LastCall {
  static constexpr std::size_t kRoom = std::size_t{4} << 20;

  bool is_noted;
  pixoracle_masked_request whole;
  Blending blending;  // with its ideal
  Placement placement;
  std::array<std::uint8_t, kRoom> src;
  std::array<std::uint8_t, kRoom> dst;
  std::array<std::uint8_t, kRoom> mask;

  void note(const Call& call, const Placement& where) {
    whole = to_request(call);
    if (call.how.blend() != nullptr) blending = *call.how.blend();
    placement = where;
    is_noted = pack(whole.request.src, src) && pack(whole.request.dst, dst) &&
               (!call.mask || pack(whole.mask, mask));
  }

  [[nodiscard]] OwnedCall call() const {
    const pixoracle_request& request = whole.request;
    Call noted = to_call(request);
    if (noted.how.blend() != nullptr) noted.how = blending;
    OwnedCall result = owned(noted, noted.dst, placement);
    if (noted.how.scale() == nullptr) return result;
    // A zoom and a rectangle that only restate the sizes have to follow them as they shrink.
    Scale& how = std::get<Scale>(result.how);
    const auto [width, height] = std::pair(request.dst.width, request.dst.height);
    if (how.zoom && how.zoom->x == Fraction{width, request.src.width} &&
        how.zoom->y == Fraction{height, request.src.height})
      how.zoom.reset();
    if (how.rect && how.rect->width == width && how.rect->height == height) how.rect.reset();

    return result;
  }

  static bool pack(pixoracle_image& image, std::array<std::uint8_t, kRoom>& room) {
    const ConstImageView view = to_view(image);
    image.data = room.data();
    image.stride = std::ptrdiff_t{view.width} * info_of(view.format).bytes;
    if (view.width == 0 || static_cast<std::size_t>(image.stride * view.height) > kRoom)
      return false;
    for (int y = 0; y < view.height; ++y)
      std::copy_n(view.row(y), image.stride, image.data + y * image.stride);
    return true;
  }
};

Subject noting(const Subject& subject, LastCall& last) {
  Subject copy = subject;
  copy.run = [&subject, &last](const Call& call) {
    last.note(call, {});
    subject.run(call);
  };
  copy.run_elsewhere = [&subject, &last](const Call& call, const Placement& placement) {
    last.note(call, placement);
    return run_placed(subject, call, placement);
  };
  return copy;
}

std::string input_text(const OwnedCall& call) {
  std::string text = call.sizes();
  const Pixel src = call.src.at(0, 0);
  const Pixel dst = call.dst.at(0, 0);
  if (call.src == changed(call.src, [&](const Pixel& /*pixel*/) { return src; }))
    text += ", source " + pixel_text(src);
  if (call.how.blend() == nullptr) return text;
  if (call.dst == changed(call.dst, [&](const Pixel& /*pixel*/) { return dst; }))
    text += ", destination " + pixel_text(dst);
  if (call.mask && call.mask == repeating(*call.mask, 0, 0, call.dst.size()))
    text += ", mask " + pixel_text(call.mask_at(0, 0));
  return call.how.blend()->opacity == 255 && !call.how.needs_opacity()
             ? text
             : fmt::format("{}, opacity {}", text, call.how.blend()->opacity);
}

}  // namespace

Finding describe_crash(const Job& job, const Settings& settings, const KernelFailure& failure,
                       const std::function<void(const Job&, const Settings&)>& run_check,
                       const PropertyTester& tester) {
  Finding finding{failure.kind, failure.what()};
  void* memory =
      mmap(nullptr, sizeof(LastCall), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) return finding;
  const std::shared_ptr<LastCall> last(static_cast<LastCall*>(memory),
                                       [](LastCall* call) { munmap(call, sizeof(LastCall)); });

  // Each hang has to be waited for, so few are allowed, and for less long.
  const bool hangs = finding.kind == FindingKind::timeout;
  int hangs_left = 12;
  const double timeout = hangs ? std::min(settings.timeout / 4, 1.0) : settings.timeout;
  const auto fails_alike = [&](const std::function<void()>& work) {
    try {
      run_isolated([&](const Advance& /*advance*/) { return work(), std::string(); }, timeout);
    } catch (const KernelFailure& again) {
      hangs_left -= again.kind == FindingKind::timeout ? 1 : 0;
      return again.kind == finding.kind && !again.was_starting;
    } catch (const std::runtime_error&) {
      throw_if_interrupted();
    }
    return false;
  };

  const Subject watched = noting(*job.subject, *last);
  Job watched_job = job;
  watched_job.subject = &watched;
  Settings one_thread = settings;
  one_thread.threads = 1;
  if (!fails_alike([&] { run_check(watched_job, one_thread); }) || !last->is_noted) return finding;
  const Probe probe(job, settings);
  const auto fails = [&](const OwnedCall& call) {
    return hangs_left > 0 && fails_alike([&] { (void)probe.output(call); });
  };
  const OwnedCall first = last->call();
  if (fails(first))
    finding.message +=
        ". The smallest input found to do it: " + input_text(tester.shrink(first, fails, 300));
  return finding;
}

}  // namespace pixoracle
