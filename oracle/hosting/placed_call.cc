#include "oracle/hosting/placed_call.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>
#include <exception>
#include <mutex>

#include <fmt/format.h>

#include "oracle/support/random.h"

namespace pixoracle {
namespace {

struct Arenas {
  std::array<pixoracle_arena, PIXORACLE_ARENAS> all{};

  ~Arenas() {
    for (pixoracle_arena& arena : all) pixoracle_free_arena(&arena);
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
      if (const pixoracle_image* mask = pixoracle_mask_of(request)) moved.mask = to_view(*mask);
      moved.is_placed = true;
      self.subject.run(moved);
    } catch (...) {
      self.thrown = std::current_exception();
    }
    return PIXORACLE_DONE;
  }
};

// Noise, with room for a kernel that strays: before each image, and for several times its strides.
class Scratch {
 public:
  // A kernel may compare the two addresses, as memmove does, so either image can be the higher.
  // Gives the source, the destination and any mask.
  std::array<ImageView, 3> room_for(const OwnedCall& call, int height, const Terms& terms) {
    const int alignment = terms.address_multiple;
    constexpr std::ptrdiff_t kMargin = 1 << 16;
    const Placement& at = call.placement;
    const std::ptrdiff_t src_stride =
        rounded_up(call.src.view().stride + terms.row_slack + at.src_gap, alignment);
    const std::ptrdiff_t dst_stride =
        rounded_up(call.dst.view().stride + terms.row_slack + at.dst_gap, alignment);
    const int mask_multiple =
        call.mask ? mask_alignment(alignment, call.dst.format(), call.mask->format()) : 1;
    const std::ptrdiff_t mask_stride =
        call.mask
            ? rounded_up(call.mask->view().stride + terms.row_slack + at.mask_gap(), mask_multiple)
            : 0;
    const std::ptrdiff_t widest = std::max({src_stride, dst_stride, mask_stride});
    // Half a page more keeps the two images out of each other's cache lines.
    const std::ptrdiff_t half = rounded_up(2 * kMargin + 4 * widest * height, kPage) + 2048;
    const std::ptrdiff_t images = call.mask ? 3 : 2;
    if (std::ssize(bytes_) < images * half) bytes_.resize(static_cast<std::size_t>(images * half));
    std::uint8_t* low = bytes_.data() + kMargin;
    low -= reinterpret_cast<std::uintptr_t>(low) % kPage;
    // What earlier calls left must not show in the result of a kernel that strays, or its figures
    // would depend on the threads and the shards.
    for (std::ptrdiff_t image = 0; image < images; ++image)
      fill_with_noise(low + image * half - kNear, widest * height + 3 * kNear);
    const int width = call.dst.width();
    const bool source_is_higher = (width > 4 && width % 2 == 1) != (at.dst_slack > 0);
    return {{{low + (source_is_higher ? half : 0) + rounded_up(at.src_slack, alignment), width,
              height, src_stride, call.src.format()},
             {low + (source_is_higher ? 0 : half) + rounded_up(at.dst_slack, alignment), width,
              height, dst_stride, call.dst.format()},
             {call.mask ? low + 2 * half + rounded_up(at.mask_slack(), mask_multiple) : nullptr,
              width, height, mask_stride, call.mask ? call.mask->format() : Format::a8}}};
  }

 private:
  static constexpr std::ptrdiff_t kPage = 4096;
  static constexpr std::ptrdiff_t kNear = 256;

  static void fill_with_noise(std::uint8_t* first, std::ptrdiff_t count) {
    static const auto noise = [] {
      std::array<std::uint8_t, kPage> page{};
      for (Random random(0, 0); std::uint8_t & byte : page) byte = random.level();
      return page;
    }();
    for (std::ptrdiff_t done = 0; done < count; done += kPage)
      std::copy_n(noise.data(), std::min(kPage, count - done), first + done);
  }

  std::vector<std::uint8_t> bytes_;
};

// From the digits that follow PIXORACLE_PLACES_KEY.
std::vector<std::string> places_in(std::string_view digits) {
  constexpr std::array kSides{"before", "after", "between the rows of", "into"};
  unsigned bits = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), bits);
  std::vector<std::string> places;
  for (unsigned bit = 0; bit < 2 * PIXORACLE_OF_MASK; ++bit) {
    if ((bits >> bit & 1) == 0) continue;
    places.push_back(fmt::format("{} {} the {}",
                                 (bit & PIXORACLE_BY_WRITING) != 0 ? "writes" : "reads",
                                 kSides[bit % kSides.size()],
                                 (bit & PIXORACLE_OF_MASK) != 0          ? "mask"
                                 : (bit & PIXORACLE_OF_DESTINATION) != 0 ? "destination"
                                                                         : "source"));
  }
  std::ranges::sort(places);
  return places;
}

std::optional<Finding> run_guarded(const Subject& subject, const Call& call,
                                   const Placement& placement) {
  if (subject.run_elsewhere) return subject.run_elsewhere(call, placement);
  static std::once_flag once;
  std::call_once(once, pixoracle_catch_faults);
  thread_local Arenas arenas;
  const Trampoline trampoline{subject, call};
  const pixoracle_kernel kernel{"", Trampoline::run, &trampoline};
  const pixoracle_masked_request whole = to_request(call);
  const pixoracle_placement where = to_c(placement);
  const pixoracle_variation variation =
      variation_of(placement, subject.terms.row_slack, whole.request);
  std::array<char, PIXORACLE_MESSAGE_BYTES> message{};
  const int status = pixoracle_guarded_call(&kernel, &whole.request, &where, &variation,
                                            arenas.all.data(), message.data());
  if (trampoline.thrown) std::rethrow_exception(trampoline.thrown);
  return outcome_of(status, message.data(), call);
}

// Otherwise the kernel would be judged by pixels that it was not given.
void require_whole(const OwnedCall& call) {
  if (!call.is_whole())
    throw std::logic_error(
        "a call lacks its mask, or its solid source has several colours; this is a fault in "
        "pixoracle, please report it");
}

}  // namespace

Output run_unguarded(const Subject& subject, const OwnedCall& call) {
  if (subject.run_elsewhere) return run_if_it_fits(subject, call);
  require_whole(call);
  // A short row takes a whole cache line, so a few of them at a time stay in the nearest cache.
  constexpr int kBand = 128;
  const int height = call.dst.height();
  thread_local Scratch scratch;
  auto [src, dst, mask] = scratch.room_for(call, std::min(height, kBand), subject.terms);
  Image actual(dst.width, height, dst.format);
  for (int first = 0; first < height; first += kBand) {
    src.height = dst.height = mask.height = std::min(kBand, height - first);
    const auto band = [first, rows = dst.height](auto view) {
      view.data = view.row(first);
      view.height = rows;
      return view;
    };
    copy_rows(band(call.src.view()), src);
    copy_rows(band(call.dst.view()), dst);
    if (call.mask) copy_rows(band(call.mask->view()), mask);
    subject.run(
        {dst, src, call.how, call.mask ? std::optional<ConstImageView>(mask) : std::nullopt, true});
    copy_rows(dst, band(actual.view()));
  }
  if (subject.after_call) subject.after_call(call.onto(actual), call.dst, call.placement, false);
  return {std::move(actual), std::nullopt};
}

Declined::Declined(const Call& call)
    : std::runtime_error("the kernel declines " + describe(to_request(call).request) +
                         "; give it inputs that it takes") {}

std::string describe(const pixoracle_request& request) {
  const ImageView src = to_view(request.src);
  const ImageView dst = to_view(request.dst);
  const std::string_view from = info_of(src.format).name;
  const std::string_view to = info_of(dst.format).name;
  const auto& options = request.options;
  if (options.op != PIXORACLE_OP_SCALE) {
    const bool has_opacity = options.opacity != 255 || options.op == PIXORACLE_OP_LERP;
    return fmt::format("{} onto {} at width {}{}", from, to, dst.width,
                       has_opacity ? fmt::format(" and opacity {}", options.opacity) : "");
  }
  return fmt::format("{}x{} to {}x{}, {} to {}", src.width, src.height, dst.width, dst.height, from,
                     to);
}

pixoracle_placement to_c(const Placement& placement) {
  return {placement.guard_before ? 1 : 0,
          placement.src_slack,
          placement.dst_slack,
          placement.src_gap,
          placement.dst_gap,
          placement.alignment,
          placement.read_only_source ? 1 : 0};
}

pixoracle_variation variation_of(const Placement& placement, int row_slack,
                                 const pixoracle_request& request) {
  const pixoracle_image* mask = pixoracle_mask_of(&request);
  const pixoracle_image& image = mask != nullptr ? *mask : request.dst;
  return {row_slack,
          placement.in_place ? 1 : 0,
          placement.bottom_up,
          placement.noisy_arguments,
          image.format,
          placement.mask_slack(),
          placement.mask_gap(),
          mask_alignment(placement.alignment, to_view(request.dst).format, to_view(image).format)};
}

Output run_placed(const Subject& subject, const OwnedCall& call) {
  try {
    if (call.earlier) (void)run_placed(subject, *call.earlier);
  } catch (const Declined&) {
    // The call itself may still be one that the kernel takes.
  }
  require_whole(call);
  Output output{call.dst, std::nullopt};
  if (!subject.takes_widths(call.src.width(), call.dst.width()))
    throw Declined(call.onto(output.actual));
  output.finding = run_placed(subject, call.onto(output.actual), call.placement);
  return output;
}

Output run_if_it_fits(const Subject& subject, const OwnedCall& call) {
  try {
    return run_placed(subject, call);
  } catch (const OutOfMemory&) {
    if (!subject.run_elsewhere) throw;
    Image unused = call.dst;
    throw Declined(call.onto(unused));
  }
}

std::optional<Finding> outcome_of(int status, const std::string& message, const Call& call) {
  if (status == PIXORACLE_DONE) return std::nullopt;
  if (status == PIXORACLE_DECLINED) throw Declined(call);
  constexpr std::string_view kKey = PIXORACLE_PLACES_KEY;
  const std::size_t key = message.rfind(kKey);
  const std::string text = message.substr(0, key) + ", with " + describe(to_request(call).request);
  if (status == PIXORACLE_READ_OUTSIDE || status == PIXORACLE_WROTE_OUTSIDE) {
    return Finding{
        status == PIXORACLE_READ_OUTSIDE ? FindingKind::reads_outside : FindingKind::writes_outside,
        text,
        {},
        places_in(key == std::string::npos ? "" : message.substr(key + kKey.size()))};
  }
  if (status == PIXORACLE_OUT_OF_MEMORY)
    throw OutOfMemory(text + "; use smaller images or fewer --threads");
  throw KernelFailure(FindingKind::crash, text);
}

std::optional<Finding> run_placed(const Subject& subject, const Call& call, Placement placement) {
  placement.alignment = subject.terms.address_multiple;
  if (!subject.after_call) return run_guarded(subject, call, placement);
  const Image before = copy_of(call.dst);
  std::optional<Finding> finding = run_guarded(subject, call, placement);
  subject.after_call(call, before, placement, true);
  return finding;
}

}  // namespace pixoracle
