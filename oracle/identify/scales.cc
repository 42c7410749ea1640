#include <set>
#include <tuple>

#include "oracle/identify/matches.h"
#include "oracle/results/scale_flags.h"
#include "oracle/support/numbers.h"
#include "reference/scale/rows.h"

namespace pixoracle {
namespace {

constexpr double kFinestShift = 1.0 / 512;
constexpr std::size_t kRefined = 4;

const Scale& scale_of(const Match& match) { return std::get<Scale>(match.how); }

// The options that give a match's shift at these sizes.
Scale shifted_scale(const Match& match, const OwnedCall& call) {
  Scale how = scale_of(match);
  const FractionXY zoom = how.zoom.value_or(
      FractionXY{{call.dst.width(), call.src.width()}, {call.dst.height(), call.src.height()}});
  const auto move = [](Fraction& translation, const Fraction& factor, double shift) {
    if (shift == 0) return;
    const double pixels = 1.0 * translation.numerator / translation.denominator -
                          shift * factor.numerator / factor.denominator;
    const int parts = std::abs(pixels) < 1000 ? 1 << 20 : 1;
    translation = {static_cast<std::int32_t>(std::clamp(std::round(pixels * parts), -2e9, 2e9)),
                   parts};
  };
  move(how.translate.x, zoom.x, match.shift_x);
  move(how.translate.y, zoom.y, match.shift_y);
  return how;
}

// So many that a fit costs some milliseconds.
int rows_to_fit(const OwnedCall& call) {
  const double reduction = std::max(1.0, 1.0 * call.src.height() / call.dst.height());
  const double per_row = 6 * reduction * call.src.width() + 20.0 * call.dst.width();
  return std::min(call.dst.height(), static_cast<int>(std::clamp(1e6 / per_row, 6.0, 64.0)));
}

void add_row(const reference::ScaledRows& rows, const Image& actual, int y, bool straight,
             Errors& errors) {
  const bool has_alpha = info_of(actual.format()).has_alpha();
  const bool has_ties = rows.may_have_other_choices();
  for (int x = 0; x < actual.width(); ++x) {
    const Pixel got = actual.at(x, y);
    const auto errors_from = [&](const double* values) {
      Errors own;
      const bool hidden = straight && has_alpha && values[kAlpha] < 0.5;
      // A colour counts as much as it shows.
      for (std::size_t i = 0; i < colour_count(actual.format()); ++i)
        own.add(hidden ? 0 : got[i] - values[i], (got[kAlpha] + 1) / 256.0);
      if (has_alpha) own.add(got[kAlpha] - values[kAlpha]);
      return own;
    };
    Errors least = errors_from(rows.values() + std::ptrdiff_t{4} * x);
    if (has_ties && least.largest() > 0.5) {
      for (const reference::ScaledPixel& choice : rows.other_choices(x)) {
        const Errors other = errors_from(choice.value.data());
        if (other.squares < least.squares) least = other;
      }
    }
    errors.merge(least);
  }
}

std::vector<Scale> filters_on(const Scale& base) {
  std::vector<Scale> all;
  for (const FilterInfo& filter : kTable<Filter>) {
    for (const std::string_view parameter : split(filter.usual_parameters, ' ')) {
      Scale how = with_flags(base, {{"filter", name_of(filter.id) + (parameter.empty() ? "" : ":") +
                                                   std::string(parameter)}});
      how.antialias = false;
      all.push_back(how);
      how.antialias = true;
      if (filter.can_antialias()) all.push_back(how);
    }
  }
  return all;
}

// Among equal fits: no shift, and then the order of the tables in the docs.
bool precedes(const Match& left, const Match& right) {
  const auto key = [](const Match& match) {
    const Scale& how = scale_of(match);
    return std::tuple(match.score(), match.is_shifted(), how.filter, how.antialias, how.align,
                      how.edge, how.alpha);
  };
  return key(left) < key(right);
}

class Search {
 public:
  Search(const Observations& seen, const Scale& base) : seen_(seen), base_(base) {}

  std::vector<Match> run() {
    const bool moved = base_.zoom || is_translated(base_);
    // Under a large shift every filter fits badly, and the blurriest fits least badly.
    Scale smooth =
        with_flags(base_, {{"filter", "bilinear"}, {"antialias", ""}, {"align", "center"}});
    const Match centred = with_best_shift(seen_, measure_scale(seen_, {smooth}));
    for (Scale how : filters_on(base_)) {
      for (const Align align : values_of<Align>()) {
        how.align = align;
        // A chain of mipmaps is dear, so only its usual form is tried.
        if ((align == Align::ends && moved) ||
            (align != Align::center && how.filter == Filter::trilinear))
          continue;
        consider({how});
        if (align == Align::center && centred.is_shifted())
          consider({how, centred.shift_x, centred.shift_y});
      }
    }
    std::stable_sort(tried_.begin(), tried_.end(), precedes);
    const std::vector<Match> leaders(tried_.begin(), tried_.begin() + kRefined);
    for (const Match& leader : leaders) refine(leader);
    std::stable_sort(tried_.begin(), tried_.end(), precedes);
    std::set<std::string> taken;
    std::erase_if(tried_, [&](const Match& match) { return !taken.insert(match.flags()).second; });
    return tried_;
  }

 private:
  Match consider(const Match& match) { return tried_.emplace_back(measure_scale(seen_, match)); }

  // Returns whether the change fits better.
  template <class Change>
  bool improve(Match& best, const Change& change) {
    Match other = best;
    change(std::get<Scale>(other.how));
    if (other.flags() == best.flags()) return false;
    other = consider(other);
    const bool better = precedes(other, best);
    if (better) best = other;
    return better;
  }

  void refine_options(Match& best) {
    for (const AlphaMode alpha : values_of<AlphaMode>())
      improve(best, [&](Scale& how) { how.alpha = alpha; });
    for (const Edge edge : values_of<Edge>()) {
      if (info_of(base_.edge).has(kWritesEveryPixel) && info_of(edge).has(kWritesEveryPixel))
        improve(best, [&](Scale& how) { how.edge = edge; });
    }
  }

  void refine(Match best) {
    refine_options(best);
    if (scale_of(best).filter == Filter::cubic) {
      for (const int step : {-5, 5, -2, 2, -1, 1}) {
        const auto move = [step](Scale& how) {
          const auto twentieths =
              static_cast<int>(std::int64_t{20} * how.cubic_a.numerator / how.cubic_a.denominator);
          how.cubic_a = {std::clamp(twentieths + step, -60, 60), 20};
        };
        while (improve(best, move)) {
        }
      }
    }
    while (scale_of(best).filter == Filter::lanczos && scale_of(best).lanczos_lobes >= 4 &&
           improve(best,
                   [](Scale& how) { how.lanczos_lobes = std::min(how.lanczos_lobes + 1, 16); })) {
    }
    if (best.errors.rounding() == Rounding::nearest) return;
    best = tried_.emplace_back(with_best_shift(seen_, best));
    if (best.is_shifted()) refine_options(best);
  }

  const Observations& seen_;
  Scale base_;
  std::vector<Match> tried_;
};

}  // namespace

std::vector<Match> match_scales(const Observations& seen, const Scale& base) {
  return Search(seen, base).run();
}

Match measure_scale(const Observations& seen, Match match, bool every_row) {
  match.errors = {};
  for (const auto& [call, actual] : seen) {
    const reference::ScalePlan plan(call.src.view(), actual.width(), actual.height(),
                                    actual.format(), shifted_scale(match, call));
    reference::ScaledRows rows(plan, call.dst.view());
    const int count = every_row ? actual.height() : rows_to_fit(call);
    for (int n = 0; n < count; ++n) {
      const auto y =
          static_cast<int>(std::int64_t{n} * (actual.height() - 1) / std::max(count - 1, 1));
      rows.compute_roughly(y);
      add_row(rows, actual, y, plan.how.alpha == AlphaMode::straight, match.errors);
    }
  }
  return match;
}

Match with_best_shift(const Observations& seen, const Match& match) {
  if (scale_of(match).align == Align::ends) return match;
  Match best = match;
  for (int halvings = 0; std::ldexp(0.5, -halvings) >= kFinestShift; ++halvings) {
    const double step = std::ldexp(0.5, -halvings);
    for (double Match::*shift : {&Match::shift_x, &Match::shift_y}) {
      for (const double sign : {-1, 1}) {
        bool moved = false;
        for (Match other = best; std::abs(other.*shift += sign * step) <= 2;
             best = other, moved = true) {
          other = measure_scale(seen, other);
          if (other.errors.rms() >= best.errors.rms() - 1e-9) break;
        }
        if (moved) break;
      }
    }
  }
  const Match plain = match.is_shifted() ? measure_scale(seen, {match.how}) : match;
  return best.score() < plain.score() ? best : plain;
}

}  // namespace pixoracle
