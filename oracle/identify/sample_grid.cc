#include "oracle/identify/sample_grid.h"

#include <numeric>
#include <set>

#include "oracle/support/numbers.h"
#include "oracle/support/random.h"
#include "reference/scale/light.h"

namespace pixoracle {
namespace {

using reference::Channels;

constexpr double kMostBias = 0.55;

// How much the columns or rows near each one differ from their neighbours. Each alone would favour
// the first of every run of copies, and so only some phases.
std::vector<double> detail_along(const Image& image, bool vertical) {
  const int length = vertical ? image.height() : image.width();
  const int breadth = vertical ? image.width() : image.height();
  std::vector<double> detail(static_cast<std::size_t>(length), 1e-3);
  for (int along = 1; along < length; ++along) {
    for (int across = along % (breadth / 128 + 1); across < breadth; across += breadth / 128 + 1) {
      const Pixel here = vertical ? image.at(across, along) : image.at(along, across);
      const Pixel before = vertical ? image.at(across, along - 1) : image.at(along - 1, across);
      for (std::size_t i = 0; i < 4; ++i) {
        const auto shown = [i](const Pixel& pixel) {
          return (i == kAlpha ? 255 : pixel[i]) * pixel[kAlpha];
        };
        detail[static_cast<std::size_t>(along)] += std::abs(shown(here) - shown(before));
      }
    }
  }
  std::partial_sum(detail.begin(), detail.end(), detail.begin());
  std::vector<double> nearby;
  nearby.reserve(detail.size());
  const int reach = std::max(4, length / 32);
  for (int along = 0; along < length; ++along) {
    const auto up_to = [&](int line) {
      return detail[static_cast<std::size_t>(std::clamp(line, 0, length - 1))];
    };
    nearby.push_back(up_to(along + reach) - up_to(along - reach));
  }
  return nearby;
}

// Those beside the edges come last, so that most wrong guesses are given up at the first.
std::vector<int> chosen_lines(const Image& image, bool vertical, int most) {
  const std::vector<double> detail = detail_along(image, vertical);
  const auto length = static_cast<int>(detail.size());
  const int border = std::min(std::max(most / 8, 2), length / 2);
  Random random(0, vertical ? 1 : 0);
  // A draw without replacement, in which a line's chance follows its detail.
  std::vector<std::pair<double, int>> draws;
  for (int line = border; line < length - border; ++line) {
    const double chance = (random.below(1 << 20) + 1.0) / (1 << 20);
    draws.emplace_back(-std::log(chance) / detail[static_cast<std::size_t>(line)], line);
  }
  std::ranges::sort(draws);
  draws.resize(std::min(draws.size(), static_cast<std::size_t>(std::max(most - 2 * border, 2))));
  std::vector<int> lines;
  lines.reserve(static_cast<std::size_t>(most));
  for (const auto& draw : draws) lines.push_back(draw.second);
  for (int line = 0; line < border; ++line) lines.insert(lines.end(), {line, length - 1 - line});
  return lines;
}

// A row costs as many source rows as the reduction, so a long reduction gets fewer and longer ones.
SampleGrid::Lines usual_lines(const Observation& seen, int side) {
  const Size from = seen.call.src.size();
  const double reduction = std::max(1.0, 1.0 * from.height / seen.actual.height());
  const double across = std::min<double>(from.width, 6.0 * side * from.width / seen.actual.width());
  const std::vector<int> rows = chosen_lines(
      seen.actual, true,
      std::clamp(static_cast<int>(250.0 * side * side / (reduction * across)), 6, side));
  return {chosen_lines(seen.actual, false,
                       std::min(side * side / static_cast<int>(rows.size()), 8 * side)),
          rows};
}

// Its square is that of a small error, and grows only in step with a large one.
double softened(double error) {
  constexpr double kKnee = 4;
  return std::abs(error) <= kKnee
             ? error
             : std::copysign(std::sqrt(kKnee * (2 * std::abs(error) - kKnee)), error);
}

void clamp_between_passes(Channels<double>& sums, const Guess& guess) {
  const double least = guess.clamps == Guess::Clamps::tops ? -HUGE_VAL : 0;
  const double alpha = std::clamp(sums[kAlpha], least, 255.0);
  for (std::size_t i = 0; i < kAlpha; ++i) {
    if (guess.clamps == Guess::Clamps::colours) {
      sums[i] = alpha > 0 ? std::clamp(sums[i] / sums[kAlpha], 0.0, 255.0) * alpha : 0;
    } else {
      sums[i] =
          std::clamp(sums[i], least, guess.how.alpha == AlphaMode::straight ? 255.0 * 255 : 255);
    }
  }
  sums[kAlpha] = alpha;
}

// How far a sample point moves when its phase is cut, and whether that is a tie.
std::pair<reference::Int128, bool> phase_move(const reference::ScaleAxis& axis, int place,
                                              const Guess& guess) {
  const reference::Int128 step = axis.denominator >> guess.phase_bits;
  // Code for a footprint steps from one start of it to the next.
  const bool from_start =
      guess.phase_bits < 6 && info_of(axis.filter).widening == Widening::by_footprint;
  const reference::Int128 point = axis.sample_point(place) - (from_start ? axis.footprint / 2 : 0);
  const reference::Int128 raised = point + (guess.truncates_phase ? 0 : step / 2);
  return {reference::floor_quotient(raised, step) * step - point, raised % step == 0};
}

GridTaps taps_along(const reference::ScaleAxis& axis, const std::vector<int>& places) {
  const reference::DoubleWeights weights(axis);
  return {axis, places, [&](int place, reference::DoubleTaps& taps) { weights.at(place, taps); }};
}

// A step that is a hair short takes the lower phase at a tie, so that is a second choice.
std::vector<GridTaps> taps_with_cut_phases(reference::ScaleAxis axis,
                                           const std::vector<int>& places, const Guess& guess) {
  axis.refine_units(2 << guess.phase_bits);
  std::vector<GridTaps> choices;
  bool has_ties = false;
  for (const bool goes_low : {false, true}) {
    if (goes_low && !has_ties) break;
    choices.emplace_back(axis, places, [&](int place, reference::DoubleTaps& taps) {
      const auto [move, is_tie] = phase_move(axis, place, guess);
      has_ties |= is_tie;
      reference::ScaleAxis moved = axis;
      moved.origin += move - (is_tie && goes_low ? axis.denominator >> guess.phase_bits : 0);
      reference::DoubleWeights(moved).at(place, taps);
    });
  }
  return choices;
}

}  // namespace

GridTaps::GridTaps(const reference::ScaleAxis& axis, const std::vector<int>& places,
                   const std::function<void(int place, reference::DoubleTaps&)>& taps_of) {
  constexpr std::size_t kUnused = SIZE_MAX;
  std::vector<std::size_t> slots(static_cast<std::size_t>(axis.length), kUnused);
  reference::DoubleTaps taps;
  lines.reserve(places.size());
  for (const int place : places) {
    is_filtered.push_back(axis.zone(place) == reference::Zone::inner);
    taps_of(place, taps);
    std::vector<Tap>& line = lines.emplace_back();
    line.reserve(taps.weights.size());
    for (int tap = taps.first; const double weight : taps.weights) {
      const int pixel = tap++ % axis.length;
      if (weight == 0) continue;
      std::size_t& slot = slots[static_cast<std::size_t>(pixel)];
      if (slot == kUnused) {
        slot = pixels.size();
        pixels.push_back(pixel);
      }
      line.push_back({slot, weight});
    }
  }
}

SampleGrid::SampleGrid(const Observations& seen, int side)
    : SampleGrid(seen, usual_lines(seen.front(), side)) {}

SampleGrid::SampleGrid(const Observations& seen, Lines lines)
    : seen_(seen),
      columns_(std::move(lines.first)),
      rows_(std::move(lines.second)),
      has_alpha_(info_of(seen.front().actual.format()).has_alpha()) {
  const Image& first = seen.front().actual;
  const std::size_t colours = colour_count(first.format());
  Channels<double> sums{};
  Channels<double>& counts = counts_;
  std::set<Pixel> distinct;
  double squares = 0;
  for (const auto& [call, actual] : seen) {
    sources_.push_back(relaid(call.src.view(), Format::rgba));
    const std::optional<Checker>& checker = call.how.scale()->checker;
    for (const int y : rows_) {
      for (const int x : columns_) {
        const Pixel got = actual.at(x, y);
        // A colour counts as much as it shows.
        GridPixel pixel{got,
                        checker ? reference::checker_pixel(*checker, x, y) : call.dst.at(x, y),
                        {0, 0, 0, has_alpha_ ? 1.0 : 0}};
        std::fill_n(pixel.weights.begin(), colours, shown_share(got));
        pixels_.push_back(pixel);
        distinct.insert(got);
        // An alpha of 0 or 255 is nearly always exact, and so says nothing of the noise.
        for (std::size_t i = 0; i < (got[kAlpha] % 255 == 0 ? 3U : 4U); ++i) {
          const double count = pixel.weights[i] * pixel.weights[i];
          counts[i] += count;
          sums[i] += count * got[i];
          squares += count * got[i] * got[i];
        }
      }
    }
  }
  for (std::size_t i = 0; i < sums.size(); ++i)
    squares -= counts[i] > 0 ? sums[i] * sums[i] / counts[i] : 0;
  samples_ = std::max(std::accumulate(counts.begin(), counts.end(), 0.0), 1.0);
  distinct_samples_ = std::min(samples_, 4.0 * static_cast<double>(distinct.size()));
  contrast_ = std::sqrt(std::max(squares, 0.0) / samples_);
}

int SampleGrid::source_length(bool vertical) const {
  return vertical ? seen_.front().call.src.height() : seen_.front().call.src.width();
}

int SampleGrid::output_length(bool vertical) const {
  return vertical ? seen_.front().actual.height() : seen_.front().actual.width();
}

reference::ScaleAxis SampleGrid::axis_of(const Scale& how, bool vertical,
                                         bool breaks_ties_low) const {
  return {how, vertical, source_length(vertical), output_length(vertical), breaks_ties_low};
}

const reference::ScalePlan& SampleGrid::mipmaps_of(const Scale& how,
                                                   std::size_t observation) const {
  auto& plan = mipmaps_[{observation, how.alpha,
                         how.zoom ? to_text(how.zoom->x) + "," + to_text(how.zoom->y) : ""}];
  if (!plan) {
    plan = std::make_unique<reference::ScalePlan>(
        sources_[observation].view(), output_length(false), output_length(true), Format::rgba, how);
  }
  return *plan;
}

SampleGrid::Taps SampleGrid::taps_of(const Guess& guess) const {
  const bool has_mipmaps = guess.how.filter == Filter::trilinear;
  Taps all(has_mipmaps ? mipmaps_of(guess.how, 0).levels.size() : 1);
  for (std::size_t level = 0; level < all.size(); ++level) {
    for (const bool vertical : {false, true}) {
      reference::ScaleAxis axis = axis_of(guess.how, vertical);
      if (has_mipmaps) {
        const ConstImageView& image = mipmaps_of(guess.how, 0).levels[level].image;
        axis = axis.at_level(vertical ? image.height : image.width);
      }
      std::vector<GridTaps>& choices = vertical ? all[level].down : all[level].across;
      if (guess.phase_bits != 0 && !has_mipmaps) {
        choices = taps_with_cut_phases(axis, lines(vertical), guess);
        continue;
      }
      choices.push_back(taps_along(axis, lines(vertical)));
      if (axis.may_box_either &&
          std::ranges::any_of(lines(vertical), [&](int line) { return axis.is_tied(line); }))
        choices.push_back(taps_along(axis_of(guess.how, vertical, true), lines(vertical)));
    }
  }
  return all;
}

// Adds to the sums of so many rows. With the pass across first, they are all the rows.
void SampleGrid::filter(const ConstImageView& image, const Guess& guess, const GridTaps& across,
                        const GridTaps& down, std::size_t first_row, std::size_t rows, double share,
                        Sums& sums) const {
  static const std::array<double, 256> kStored = [] {
    std::array<double, 256> levels{};
    std::iota(levels.begin(), levels.end(), 0);
    return levels;
  }();
  const std::array<double, 256>& value =
      guess.how.light == Light::linear ? reference::light_of_levels() : kStored;
  const bool is_straight = guess.how.alpha == AlphaMode::straight;
  const bool turned = guess.is_across_first;
  const GridTaps& first = turned ? across : down;
  const GridTaps& second = turned ? down : across;
  const auto [first_step, second_step] =
      turned ? std::pair<std::ptrdiff_t, std::ptrdiff_t>(4, image.stride)
             : std::pair<std::ptrdiff_t, std::ptrdiff_t>(image.stride, 4);
  Sums between(second.pixels.size());
  for (std::size_t line = 0; line < (turned ? columns_.size() : rows); ++line) {
    std::ranges::fill(between, Channels<double>{});
    for (const auto& [slot, weight] : first.lines[first_row + line]) {
      const std::uint8_t* start = image.data + first.pixels[slot] * first_step;
      for (std::size_t i = 0; i < between.size(); ++i) {
        const std::uint8_t* pixel = start + second.pixels[i] * second_step;
        const double of_alpha = weight * kStored[pixel[kAlpha]];
        const double of_colour = is_straight ? of_alpha : weight;
        between[i] = {between[i][0] + of_colour * value[pixel[0]],
                      between[i][1] + of_colour * value[pixel[1]],
                      between[i][2] + of_colour * value[pixel[2]], between[i][kAlpha] + of_alpha};
      }
    }
    for (std::size_t i = 0; guess.clamps != Guess::Clamps::nothing && i < between.size(); ++i)
      clamp_between_passes(between[i], guess);
    for (std::size_t other = 0; other < second.lines.size(); ++other) {
      Channels<double>& sum =
          sums[turned ? other * columns_.size() + line : line * columns_.size() + other];
      for (const auto& [slot, weight] : second.lines[other]) {
        for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += share * weight * between[slot][i];
      }
    }
  }
}

Channels<double> SampleGrid::value_of(const Scale& how, const Channels<double>& sums,
                                      const GridPixel& pixel) const {
  Channels<double> sample = reference::sample_from(sums, how.alpha, 1e-9);
  for (std::size_t i = 0; how.light == Light::linear && i < kAlpha; ++i)
    sample[i] = reference::encoded(sample[i]);
  sample = reference::blend_sample(sample, pixel.under, how, has_alpha_);
  if (has_alpha_ && how.alpha == AlphaMode::straight && sample[kAlpha] < 0.5 &&
      pixel.got[kAlpha] == 0)
    std::copy_n(pixel.got.begin(), kAlpha, sample.begin());
  return sample;
}

Guess SampleGrid::tried(Guess guess, const Taps& taps, double give_up,
                        std::vector<double>* errors) const {
  const std::size_t rows_at_once = guess.is_across_first ? rows_.size() : 1;
  const std::size_t count = rows_at_once * columns_.size();
  const LevelTaps& choices = taps.front();
  Sums sums(count);
  Sums least(count);
  const auto square_of = [](const Channels<double>& four) {
    return std::inner_product(four.begin(), four.end(), four.begin(), 0.0);
  };
  double total = 0;
  Channels<double> biases{};
  guess.largest = 0;
  guess.truncates_rightly = guess.shortcuts() == 0;
  for (std::size_t done = 0; done < pixels_.size(); done += count) {
    const std::size_t observation = done / columns_.size() / rows_.size();
    const std::size_t row = done / columns_.size() % rows_.size();
    for (std::size_t choice = 0; choice < choices.across.size() * choices.down.size(); ++choice) {
      std::ranges::fill(sums, Channels<double>{});
      for (std::size_t level = 0; level < taps.size(); ++level) {
        const auto* plan =
            guess.how.filter == Filter::trilinear ? &mipmaps_of(guess.how, observation) : nullptr;
        filter(plan != nullptr ? plan->levels[level].image : sources_[observation].view(), guess,
               taps[level].across[choice % choices.across.size()],
               taps[level].down[choice / choices.across.size()], row, rows_at_once,
               plan != nullptr ? static_cast<double>(plan->levels[level].share) /
                                     static_cast<double>(plan->shares)
                               : 1,
               sums);
      }
      for (std::size_t at = 0; at < count; ++at) {
        const GridPixel& pixel = pixels_[done + at];
        const bool counts = choices.across[0].is_filtered[at % columns_.size()] &&
                            choices.down[0].is_filtered[row + at / columns_.size()];
        if (guess.caps_alpha_first) sums[at][kAlpha] = std::min(sums[at][kAlpha], 255.0);
        Channels<double> own = value_of(guess.how, sums[at], pixel);
        for (std::size_t i = 0; i < own.size(); ++i)
          own[i] = counts ? pixel.weights[i] * (pixel.got[i] - own[i]) : 0;
        if (choice == 0 || square_of(own) < square_of(least[at])) least[at] = own;
      }
    }
    for (std::size_t at = 0; at < count; ++at) {
      for (std::size_t i = 0; i < biases.size(); ++i) {
        const double error = least[at][i];
        const double weight = pixels_[done + at].weights[i];
        biases[i] += weight * std::clamp(error, -2.0, 2.0);
        guess.truncates_rightly &= error <= 0.01 && error >= -1.01 * weight;
        guess.largest = std::max(guess.largest, std::abs(error));
        const double soft = softened(error);
        total += soft * soft;
        if (errors != nullptr) errors->push_back(soft);
      }
    }
    if (total > (give_up + kMostBias * kMostBias) * samples_) {
      total *= static_cast<double>(pixels_.size()) / static_cast<double>(done + count);
      guess.largest = HUGE_VAL;
      guess.truncates_rightly = false;
      break;
    }
  }
  // On a smooth picture, a shift or a softer filter could stand in for the bias of truncation.
  for (std::size_t i = 0; i < biases.size(); ++i) {
    const double bias = std::clamp(biases[i] / std::max(counts_[i], 1.0), -kMostBias, kMostBias);
    total -= bias * (2 * biases[i] - bias * counts_[i]);
  }
  guess.loss = std::max(total, 0.0) / samples_;
  return guess;
}

std::vector<double> SampleGrid::errors_of(const Guess& guess) const {
  std::vector<double> errors;
  errors.reserve(4 * pixels_.size());
  std::ignore = tried(guess, taps_of(guess), HUGE_VAL, &errors);
  return errors;
}

// On a smooth picture the errors of neighbours are alike, so many samples prove no more than a few.
double SampleGrid::telling_difference(double loss) const {
  return (0.15 + kBeyondChance / distinct_samples_) * std::max(loss, kRoundingVariance);
}

bool SampleGrid::is_clearly_worse(const Guess& guess, const Guess& than) const {
  return guess.loss - than.loss > telling_difference(than.loss);
}

SampleGrid::Sums SampleGrid::sums_of(const Scale& how, const GridTaps& across,
                                     const GridTaps& down) const {
  Sums all;
  for (const Image& source : sources_) {
    Sums sums(rows_.size() * columns_.size());
    filter(source.view(), {how}, across, down, 0, rows_.size(), 1, sums);
    all.insert(all.end(), sums.begin(), sums.end());
  }
  return all;
}

std::vector<double> SampleGrid::values_of(const Scale& how, const Sums& sums) const {
  std::vector<double> values;
  values.reserve(4 * sums.size());
  for (std::size_t at = 0; at < sums.size(); ++at) {
    const Channels<double> four = value_of(how, sums[at], pixels_[at]);
    for (std::size_t i = 0; i < four.size(); ++i)
      values.push_back(pixels_[at].weights[i] * four[i]);
  }
  return values;
}

}  // namespace pixoracle
