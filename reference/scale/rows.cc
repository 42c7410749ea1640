#include "reference/scale/rows.h"

namespace pixoracle::reference {
namespace {

// A blend of bytes has a denominator below 2^24, and double is off by under 2^-35 in it: see
// blend_double.cc.
constexpr double kByteBlendBound = 0x1p-35;
constexpr double kByteBlendBlur = 0x1p-11;

ScaledPixel rounded_byte_blend(const Channels<double>& values) {
  ScaledPixel pixel{values, {}};
  for (std::size_t i = 0; i < values.size(); ++i) {
    pixel.level[i] = static_cast<std::uint8_t>(values[i] + (0.5 + 2 * kByteBlendBound));
    const double half = pixel.level[i] - 0.5;
    if (values[i] <= half + 2 * kByteBlendBound) pixel.value[i] = half;
  }
  return pixel;
}

Channels<double> to_channels(const Pixel& pixel) {
  return {1.0 * pixel[0], 1.0 * pixel[1], 1.0 * pixel[2], 1.0 * pixel[3]};
}

}  // namespace

ScaledRows::ScaledRows(const ScalePlan& plan, const ConstImageView& dst, bool rationals_only)
    : plan_(plan),
      dst_(dst),
      rationals_only_(rationals_only),
      taps_(plan.levels.size()),
      row_(static_cast<std::size_t>(plan.width)) {
  for (const Level& level : plan.levels) weights_.emplace_back(level.down);
}

bool ScaledRows::start_row(int y) {
  y_ = y;
  exact_x_ = -1;
  row_zone_ = plan_.down.zone(y);
  for (int x = 0; plan_.how.blend != ScaleBlend::src && x < plan_.width; ++x) {
    row_.under[static_cast<std::size_t>(x)] =
        packed(plan_.how.checker ? checker_pixel(*plan_.how.checker, x, y) : pixel_at(dst_, x, y));
  }
  if (row_zone_ != Zone::inner || plan_.levels.empty()) return true;
  sum_levels();
  return estimate(plan_, row_) || !plan_.all_columns_inner;
}

void ScaledRows::compute_roughly(int y) {
  if (!start_row(y)) return;
  for (int x = 0; x < plan_.width; ++x) {
    if (!is_filtered(x)) settle(x);
  }
}

void ScaledRows::compute(int y) {
  if (!start_row(y) && !rationals_only_) return;
  for (int x = 0; x < plan_.width; ++x) {
    if (rationals_only_ || !is_filtered(x) || row_.open[static_cast<std::size_t>(x)] != 0)
      settle(x);
  }
}

void ScaledRows::sum_levels() {
  const std::size_t pixels = row_.open.size();
  for (std::size_t n = 0; n < plan_.levels.size(); ++n) {
    const Level& level = plan_.levels[n];
    DoubleTaps& taps = taps_[n];
    weights_[n].at(y_, taps);
    const double share = static_cast<double>(level.share) / static_cast<double>(plan_.shares);
    for (double& weight : taps.weights) weight *= share;
    std::vector<double>& sums = n == 0 ? row_.sums : level_sums_;
    if (level.narrowed.empty()) {
      level.filter_down(taps.first, taps.weights, plan_.how, source_sums_);
      sums.resize(4 * pixels);
      level.filter_across(source_sums_.data(), sums.data());
    } else {
      sums.assign(4 * pixels, 0.0);
      for (int y = taps.first; const double weight : taps.weights) {
        const double* cell =
            &level.narrowed[4 * pixels * static_cast<std::size_t>(y++ % level.image.height)];
        for (double& sum : sums) sum += weight * *cell++;
      }
    }
    for (std::size_t i = 0; n > 0 && i < sums.size(); ++i) row_.sums[i] += sums[i];

    // The error of each axis, through the gain of the other.
    const double per_bound = 255 * (taps.gain + taps.bound);
    const double roundings = plan_.how.light == Light::linear ? 20 + 17 : 20;
    const double per_gain = 255 * (taps.bound + roundings * kRounding * taps.gain);
    const double denominator =
        taps.denominator * taps.gain * (n == 0 ? static_cast<double>(plan_.shares) : 1);
    for (std::size_t x = 0; x < pixels; ++x) {
      row_.sum_bounds[x] =
          (n == 0 ? 0 : row_.sum_bounds[x]) + per_bound * level.bound[x] + per_gain * level.gain[x];
    }
    for (std::size_t x = 0; x < pixels; ++x) {
      row_.denominators[x] =
          (n == 0 ? 1 : row_.denominators[x]) * denominator * level.denominator[x] * level.gain[x];
    }
  }
}

void ScaledRows::settle(int x) {
  const auto at = static_cast<std::size_t>(x);
  row_.bounds[at] = kByteBlendBound;
  row_.blur[at] = kByteBlendBlur;
  if (!rationals_only_) {
    if (zone(x) == Zone::unwritten)
      return store(x, rounded_byte_blend(to_channels(pixel_at(dst_, x, y_))));
    const std::optional<Pixel> sample =
        is_filtered(x) ? flat_sample(x, false) : plan_.whole_sample(x, y_, zone(x));
    if (sample) return store(x, blend_whole(*sample, x));
  }
  ScaledPixel pixel{};
  for (std::size_t channel = 0; channel < pixel.level.size(); ++channel) {
    const ExactValue value = exact(x, channel);
    pixel.level[channel] = static_cast<std::uint8_t>(value.level);
    // Only a tie may lie on a half, however near another value is.
    pixel.value[channel] = value.tie ? value.value
                                     : std::clamp(value.value, value.level - (0.5 - 0x1p-40),
                                                  value.level + (0.5 - 0x1p-40));
  }
  row_.blur[at] = kBoundless;
  store(x, pixel);
}

void ScaledRows::store(int x, const ScaledPixel& pixel) {
  std::copy(pixel.value.begin(), pixel.value.end(), &row_.values[4 * static_cast<std::size_t>(x)]);
  row_.levels[static_cast<std::size_t>(x)] = packed(pixel.level);
}

ScaledPixel ScaledRows::blend_whole(const Pixel& sample, int x) const {
  return rounded_byte_blend(blend_sample(to_channels(sample),
                                         unpacked(row_.under[static_cast<std::size_t>(x)]),
                                         plan_.how, plan_.dst_has_alpha));
}

// Where all taps read the same, the sample is that, whatever the weights. This keeps clear and
// flat areas, which are common and often lie right on a limit, away from the rationals.
std::optional<Pixel> ScaledRows::flat_sample(int x, bool alpha_alone) const {
  std::optional<Pixel> flat;
  const auto matches = [&](Pixel pixel) {
    if (alpha_alone || (pixel[kAlpha] == 0 && plan_.how.alpha == AlphaMode::straight))
      pixel = {0, 0, 0, pixel[kAlpha]};
    if (!flat) flat = pixel;
    return *flat == pixel;
  };
  for (std::size_t n = 0; n < plan_.levels.size(); ++n) {
    const Level& level = plan_.levels[n];
    const Level::Column& column = level.columns[static_cast<std::size_t>(x)];
    if ((column.reads_zero || taps_[n].reads_zero) && !matches({})) return std::nullopt;
    for (int y = taps_[n].first; y < taps_[n].first + std::ssize(taps_[n].weights); ++y) {
      for (int i = column.first; i < column.first + column.count; ++i) {
        if (!matches(pixel_at(level.image, i % level.image.width, y % level.image.height)))
          return std::nullopt;
      }
    }
  }
  return flat;
}

int ScaledRows::compare(int x, std::size_t channel, std::int64_t top, std::int64_t bottom) {
  const auto at = static_cast<std::size_t>(x);
  const double limit = static_cast<double>(top) / static_cast<double>(bottom);
  const double tolerance =
      is_filtered(x) && plan_.irrational() ? 1.0 / kIrrationalTolerance.denominator : 0;
  const auto sign_from = [&](double value, double bound, double blur) -> std::optional<int> {
    const double distance = std::abs(value - limit);
    const double slack = bound + 512 * kRounding;
    if (distance > tolerance + slack) return value > limit ? 1 : -1;
    if (distance + slack <= tolerance ||
        (tolerance == 0 && 8 * blur * static_cast<double>(bottom) < 1))
      return 0;
    return std::nullopt;
  };
  std::optional<int> sign;
  // A tie was moved onto its half, by up to the tolerance.
  const double value = row_.values[4 * at + channel];
  if (!rationals_only_)
    sign = sign_from(value,
                     row_.bounds[at] + (value == levels()[4 * at + channel] - 0.5 ? tolerance : 0),
                     row_.blur[at]);
  if (!sign && !rationals_only_ && is_filtered(x)) {
    if (const auto flat = flat_sample(x, channel == kAlpha)) {
      sign = sign_from(blend_whole(*flat, x).value[channel], kByteBlendBound, kByteBlendBlur);
    }
  }
  return sign ? *sign : exact_at(x).compare(channel, top, bottom);
}

ExactValue ScaledRows::exact(int x, std::size_t channel) { return exact_at(x).value(channel); }

ExactScale& ScaledRows::exact_at(int x) {
  if (!exact_) exact_ = std::make_unique<ExactScale>(plan_);
  if (exact_x_ == x) return *exact_;
  exact_x_ = x;
  const Pixel under = unpacked(row_.under[static_cast<std::size_t>(x)]);
  if (zone(x) == Zone::unwritten) {
    exact_->keep(pixel_at(dst_, x, y_));
  } else if (is_filtered(x)) {
    exact_->filter(x, y_, under);
  } else {
    exact_->blend_whole(plan_.whole_sample(x, y_, zone(x)), under);
  }
  return *exact_;
}

ScaledRows& ScaledRows::under(TieChoice choice) {
  if (choice == kUsualChoice) return *this;
  std::unique_ptr<ScalePlan>& plan = other_plans_[choice - 1U];
  std::unique_ptr<ScaledRows>& rows = other_rows_[choice - 1U];
  if (!rows) {
    plan = std::make_unique<ScalePlan>(plan_.src, dst_.width, dst_.height, dst_.format, plan_.how,
                                       choice);
    rows = std::make_unique<ScaledRows>(*plan, dst_, rationals_only_);
  }
  if (rows->y_ != y_) rows->compute(y_);
  return *rows;
}

std::vector<ScaledPixel> ScaledRows::other_choices(int x) {
  std::vector<ScaledPixel> choices;
  if (zone(x) == Zone::unwritten) return choices;
  const auto is_tied = [&](const ScaleAxis& axis, int place) {
    return (is_filtered(x) ? axis.may_box_either : axis.may_pick_either) && axis.is_tied(place);
  };
  const int tied =
      (is_tied(plan_.across, x) ? kLowAcross : 0) | (is_tied(plan_.down, y_) ? kLowDown : 0);
  const std::size_t at = 4 * static_cast<std::size_t>(x);
  for (const TieChoice choice : {kLowAcross, kLowDown, kLowOnBoth}) {
    if ((tied & choice) != choice) continue;
    const ScaledRows& other = under(choice);
    if (std::equal(values() + at, values() + at + 4, other.values() + at)) continue;
    ScaledPixel& pixel = choices.emplace_back(ScaledPixel{{}, {}, choice});
    std::copy_n(other.values() + at, 4, pixel.value.begin());
    std::copy_n(other.levels() + at, 4, pixel.level.begin());
  }
  return choices;
}

void scale_exactly(const ImageView& dst, const ConstImageView& src, const Scale& how) {
  const ScalePlan plan(src, dst.width, dst.height, dst.format, how);
  ScaledRows rows(plan, dst);
  const FormatInfo layout = info_of(dst.format);
  for (int y = 0; y < dst.height; ++y) {
    rows.compute(y);
    for (int x = 0; x < dst.width; ++x)
      store_pixel(dst.row(y), x, layout, load_pixel(rows.levels(), x, info_of(Format::rgba)));
  }
}

}  // namespace pixoracle::reference
