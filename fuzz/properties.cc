#include "fuzz/properties.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

namespace pixoracle {
namespace {

using Outcome = std::optional<Violation>;

// Strides have a property of their own, and a fault in them would break every other.
OwnedCall plainly_placed(OwnedCall call) {
  call.placement = {};
  return call.how.blend() != nullptr ? call.window({0, 0, call.dst.width(), 1}) : call;
}

// A memory fault has its own finding, and is not held against a property as well.
std::optional<Judged> judged_in_bounds(const Probe& probe, const OwnedCall& call) {
  auto judged = probe.judge(call);
  return judged && judged->strayed ? std::nullopt : judged;
}

// The first failing sample for which `right_level` gives the exact value.
template <class RightLevel>
Outcome failure_where(const Probe& probe, OwnedCall call, const RightLevel& right_level) {
  call.make_valid();
  auto judged = judged_in_bounds(probe, plainly_placed(std::move(call)));
  for (std::size_t i = 0; judged && i < judged->exact.size(); ++i) {
    if (judged->failing[i] && std::abs(judged->exact[i] - right_level(*judged, i)) < 1e-5)
      return Violation{std::move(*judged), i};
  }
  return std::nullopt;
}

// Two calls of one size that should agree wherever their exact values do.
Outcome compared(const Probe& probe, const OwnedCall& first, const OwnedCall& second,
                 const std::string& first_is, const std::string& second_is) {
  const auto left = judged_in_bounds(probe, first);
  const auto right = judged_in_bounds(probe, second);
  const auto sample = left && right ? disagreement(*left, *right) : std::nullopt;
  if (!left || !right || !sample) return std::nullopt;
  const bool left_fails = left->failing[*sample];
  return Violation{
      left_fails ? *left : *right, *sample,
      fmt::format("{}, but {}{}", left_fails ? first_is : second_is,
                  (left_fails ? right : left)->got(*sample), left_fails ? second_is : first_is)};
}

bool always(const Probe& /*probe*/) { return true; }
bool is_blend(const Probe& probe) { return probe.blend() != nullptr; }
bool is_scaler(const Probe& probe) { return probe.scale() != nullptr; }
bool mixes_by_opacity(const Probe& probe) { return probe.job().how.has(kMixesByOpacity); }
bool goes_over(const Probe& probe) {
  return is_blend(probe) ? probe.job().how.has(kGoesOver) : probe.scale()->blend != ScaleBlend::src;
}
bool src_has_alpha(const Probe& probe) { return info_of(probe.formats().src).has_alpha(); }

Outcome agrees(const Probe& probe, OwnedCall call) {  // NOLINT(performance-unnecessary-value-param)
  auto judged = probe.judge(call);
  const auto sample = judged ? judged->first_failure() : std::nullopt;
  return judged && sample ? Outcome(Violation{std::move(*judged), *sample}) : std::nullopt;
}

Outcome repeats(const Probe& probe, OwnedCall call) {
  call = plainly_placed(std::move(call));
  return compared(probe, call, call, " in one call", " in another with the same input");
}

Outcome ignores_position(const Probe& probe, OwnedCall call) {
  const auto row = judged_in_bounds(probe, plainly_placed(std::move(call)));
  const int width = probe.output_size({1, 1}).width;
  int tries_left = 4;
  for (std::size_t i = 0; row && i < row->exact.size() && tries_left > 0; ++i) {
    if (!row->failing[i]) continue;
    --tries_left;
    // Byte for byte, or a result that depends on an x byte would seem to depend on its place.
    const auto alone = probe.judge(row->call.repeating_pixel(row->x_of(i), 0, {width, 1}));
    if (alone && disagree(*row, i, *alone, i % 4))
      return Violation{*row, i, fmt::format(", but {} alone", alone->got(i % 4))};
  }
  return std::nullopt;
}

// The gaps are wider than a vector, so that a store past a row does not reach the next.
Outcome follows_strides(const Probe& probe, OwnedCall call) {
  if (call.src.height() == 1 && call.dst.height() == 1) return std::nullopt;
  const int extra = call.placement.src_gap % 4;
  call.placement = {};
  const auto packed = probe.judge(call);
  // A blend that strays from a single row spoils its neighbours at any stride.
  if (call.how.blend() != nullptr && !judged_in_bounds(probe, plainly_placed(call)))
    return std::nullopt;
  const int gap = 64 + extra;
  for (const auto& [image, placement] :
       {std::pair("destination", Placement{.dst_gap = gap, .own_mask_gap = 0}),
        {"source", {.src_gap = gap, .own_mask_gap = 0}},
        {"mask", {.own_mask_gap = gap}}}) {
    if (placement.mask_gap() > 0 && !call.mask) continue;
    call.placement = placement;
    const auto padded = probe.judge(call);
    if (!packed || !padded || padded->largest_error() < std::max(8.0, 4 * packed->largest_error()))
      continue;
    for (std::size_t i = 0; i < padded->exact.size(); ++i) {
      if (!padded->failing[i] || !disagree(*packed, i, *padded, i)) continue;
      // Where the same bytes lie at the same addresses in one row, the stride is not the cause.
      if (call.how.blend() != nullptr && padded->y_of(i) == 0) return std::nullopt;
      return Violation{*padded, i,
                       fmt::format(" when rows of the {} are padded, but {} when they are not",
                                   image, packed->got(i))};
    }
  }
  return std::nullopt;
}

Outcome keeps_destination(const Probe& probe, OwnedCall call) {
  return failure_where(probe, std::move(call), [](const Judged& judged, std::size_t i) {
    return judged.level_in(judged.call.dst, i);
  });
}

Outcome zero_mask_changes_nothing(const Probe& probe, OwnedCall call) {
  if (call.mask) call.mask = Image(call.dst.width(), call.dst.height(), call.mask->format());
  return keeps_destination(probe, std::move(call));
}

// Through a mask of 255, the exact value is that of the op without a mask.
Outcome full_mask_is_no_mask(const Probe& probe, OwnedCall call) {
  call.mask.reset();
  return failure_where(probe, std::move(call),
                       [](const Judged& judged, std::size_t i) { return judged.exact[i]; });
}

Outcome clear_changes_nothing(const Probe& probe, OwnedCall call) {
  if (mixes_by_opacity(probe)) {
    call.how.set_opacity(0);
  } else {
    call.src = with_alpha(call.src, 0);
  }
  return keeps_destination(probe, std::move(call));
}

Outcome opaque_is_copied(const Probe& probe, OwnedCall call) {
  call.how.set_opacity(255);
  call.mask.reset();
  if (!mixes_by_opacity(probe)) call.src = with_alpha(call.src, 255);
  return failure_where(probe, call, [](const Judged& judged, std::size_t i) {
    return judged.level_in(judged.call.src, i);
  });
}

Outcome opaque_stays_opaque(const Probe& probe, OwnedCall call) {
  call.dst = with_alpha(call.dst, 255);
  if (!goes_over(probe)) call.src = with_alpha(call.src, 255);
  return failure_where(probe, call, [](const Judged& judged, std::size_t i) {
    return i % 4 == kAlpha ? info_of(judged.actual.format()).top(kAlpha) : -1;
  });
}

Outcome constants_stay(const Probe& probe, OwnedCall call) {
  Pixel flat = call.src.at(0, 0);
  if (goes_over(probe) || !info_of(call.dst.format()).has_alpha()) flat[kAlpha] = 255;
  call.src = filled(call.src.width(), call.src.height(), call.src.format(), flat);
  if (goes_over(probe))
    call.dst = filled(call.dst.width(), call.dst.height(), call.dst.format(), flat);
  return failure_where(probe, call,
                       [&](const Judged& /*judged*/, std::size_t i) { return flat[i % 4]; });
}

bool is_symmetric(const Probe& probe) {
  const Scale* how = probe.scale();
  return how != nullptr && how->align != Align::corner && how->enlarge_align != Align::corner &&
         !how->zoom && !how->rect && !how->checker && !is_translated(*how) &&
         how->edge != Edge::padded;
}

Outcome mirrors_commute(const Probe& strict, OwnedCall call) {
  const Probe probe = strict.allowing_ties();
  call = plainly_placed(std::move(call));
  const auto judged = judged_in_bounds(probe, call);
  const Fraction limit = probe.contract().limit;
  for (const bool vertical : {false, true}) {
    const auto mirrored = [&](const Image& image) {
      return drawn(image.width(), image.height(), image.format(), [&](int x, int y) {
        return vertical ? image.at(x, image.height() - 1 - y) : image.at(image.width() - 1 - x, y);
      });
    };
    const auto mirror = judged_in_bounds(probe, {call.how, mirrored(call.src), mirrored(call.dst)});
    for (std::size_t i = 0; judged && mirror && i < judged->exact.size(); ++i) {
      const int x = vertical ? judged->x_of(i) : call.dst.width() - 1 - judged->x_of(i);
      const int y = vertical ? call.dst.height() - 1 - judged->y_of(i) : judged->y_of(i);
      const std::size_t twin = 4 * static_cast<std::size_t>(y * call.dst.width() + x) + i % 4;
      // Two results that each meet the contract can be twice its limit apart.
      const std::int64_t apart = std::abs(judged->got(i) - mirror->got(twin));
      if (!disagree(*judged, i, *mirror, twin) ||
          apart * limit.denominator <= 2 * std::int64_t{limit.numerator})
        continue;
      const bool fails_itself = judged->failing[i];
      return Violation{fails_itself ? *judged : *mirror, fails_itself ? i : twin,
                       fmt::format(", but {} when the image is mirrored {}",
                                   fails_itself ? mirror->got(twin) : judged->got(i),
                                   vertical ? "top to bottom" : "left to right")};
    }
  }
  return std::nullopt;
}

Outcome clip_is_crop(const Probe& probe, OwnedCall call) {
  call = plainly_placed(std::move(call));
  OwnedCall clipped = call;
  const int x = (call.dst.width() + 1) / 3;
  const int y = (call.dst.height() + 1) / 3;
  std::get<Scale>(clipped.how).rect = {x, y, call.dst.width() - x, call.dst.height() - y};
  Outcome violation = compared(
      probe, call, clipped, " in the whole image",
      fmt::format(" with --rect {},{},{},{}", x, y, call.dst.width() - x, call.dst.height() - y));
  // Outside the rectangle the two exact values are equal only by chance.
  if (violation && (violation->judged.x_of(violation->sample) < x ||
                    violation->judged.y_of(violation->sample) < y))
    violation.reset();
  return violation;
}

Outcome hidden_colour_is_ignored(const Probe& probe, OwnedCall call) {
  call = plainly_placed(std::move(call));
  const auto hiding = [&](int level) {
    OwnedCall copy = call;
    copy.src = changed(
        call.src, [&](const Pixel& pixel) { return pixel[kAlpha] < 64 ? grey(level, 0) : pixel; });
    return copy;
  };
  // At a tie, `nearest` may take the other pixel whole, which is no leak.
  return compared(probe.allowing_ties(), hiding(255), hiding(0), " when the clear pixels are white",
                  " when they are black");
}

Outcome formats_agree(const Probe& probe, OwnedCall call) {
  call = plainly_placed(std::move(call));
  const auto& pairs = probe.job().other_formats;
  const Pixel choice = call.dst.at(0, 0);
  const FormatPair other =
      pairs[static_cast<std::size_t>(choice[0] + 7 * choice[2] + call.dst.width()) % pairs.size()];
  if (!FormatPair{other.src, call.src.format()}.is_legal()) return std::nullopt;
  // Only levels of one depth can be compared.
  if (other.since() > 1 || call.formats().since() > 1) return std::nullopt;
  OwnedCall twin{call.how, converted(call.src.view(), other.src),
                 converted(call.dst.view(), other.dst)};
  if (call.mask) twin.mask = converted(call.mask->view(), call.how.blend()->mask_format(other.src));
  call.src = converted(twin.src.view(), call.src.format());
  call.dst = converted(twin.dst.view(), call.dst.format());
  const auto formats = [](const OwnedCall& one) {
    return fmt::format(" from {} to {}", info_of(one.src.format()).name,
                       info_of(one.dst.format()).name);
  };
  return compared(probe, call, twin, formats(call), formats(twin));
}

constexpr std::array<Property, 14> kProperties{{
    {"agrees-with-reference", always, agrees, {}, OnSmallest::always},
    {"two-runs-agree",
     always,
     repeats,
     {FindingKind::nondeterministic,
      "Look for uninitialised memory, or state that is kept between calls"}},
    {"follows-strides",
     always,
     follows_strides,
     {FindingKind::ignores_stride,
      "Step from row to row by the stride, in bytes, which need be no multiple of a pixel"}},
    {"position-is-ignored", is_blend, ignores_position, {.hint = Meaning::kLookAtPosition}},
    {"transparent-changes-nothing",
     [](const Probe& probe) {
       return mixes_by_opacity(probe)
                  ? probe.opacity().first == 0
                  : (goes_over(probe) || probe.job().how.has(kKeepsUnderClear)) &&
                        src_has_alpha(probe);
     },
     clear_changes_nothing,
     {FindingKind::transparent_changes_dest}},
    {"a-mask-of-0-changes-nothing",
     [](const Probe& probe) {
       return probe.job().how.has_mask() && probe.blend()->keeps_at_zero();
     },
     zero_mask_changes_nothing,
     {FindingKind::transparent_changes_dest}},
    {"a-mask-of-255-is-no-mask", [](const Probe& probe) { return probe.job().how.has_mask(); },
     full_mask_is_no_mask},
    {"opaque-is-copied",
     [](const Probe& probe) {
       return probe.job().how.has(kCopiesOpaque) && probe.opacity().last == 255;
     },
     opaque_is_copied,
     {FindingKind::opaque_not_kept}},
    {"opaque-stays-opaque",
     [](const Probe& probe) {
       return probe.judges_alpha(probe.formats().dst) &&
              (is_blend(probe) ? probe.blend()->ideal == nullptr : goes_over(probe));
     },
     opaque_stays_opaque,
     {FindingKind::opaque_not_kept}},
    {"constants-stay", is_scaler, constants_stay, {FindingKind::constant_not_kept}},
    // A fault at rare sizes breaks this too, but asymmetry is not what caused it.
    {"mirrors-commute",
     is_symmetric,
     mirrors_commute,
     {FindingKind::asymmetric},
     OnSmallest::never},
    {"a-clip-is-a-crop",
     [](const Probe& probe) { return probe.job().open_options.contains("rect"); },
     clip_is_crop,
     {FindingKind::position_dependent,
      "Work out sample points from the whole image's origin, not from the rectangle's"}},
    {"hidden-color-is-ignored",
     [](const Probe& probe) {
       return src_has_alpha(probe) &&
              (is_blend(probe) ? goes_over(probe) && !probe.job().how.needs_premultiplied(kS)
                               : probe.scale()->alpha == AlphaMode::straight);
     },
     hidden_colour_is_ignored,
     {FindingKind::hidden_color_leaks,
      "Weigh each colour by its alpha, and divide by the sum of those weights afterwards"}},
    {"formats-agree",
     [](const Probe& probe) { return !probe.job().other_formats.empty(); },
     formats_agree,
     {.hint = Meaning::kFormatsDisagree}},
}};

}  // namespace

std::span<const Property> properties() { return kProperties; }

}  // namespace pixoracle
