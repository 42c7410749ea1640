#include "oracle/identify/whole_image.h"

#include <set>

#include <fmt/format.h>

#include "oracle/support/numbers.h"
#include "reference/scale/rows.h"

namespace pixoracle {
namespace {

// The reference's rows for one observation.
struct Expected {
  reference::ScalePlan plan;
  reference::ScaledRows rows;

  Expected(const Observation& one, const Scale& how)
      : plan(one.call.src.view(), one.actual.width(), one.actual.height(), one.actual.format(),
             how),
        rows(plan, one.call.dst.view()) {}
};

void add_row(reference::ScaledRows& rows, const Image& actual, int y, bool straight,
             const auto& take) {
  const bool has_alpha = info_of(actual.format()).has_alpha();
  const bool has_ties = rows.may_have_other_choices();
  for (int x = 0; x < actual.width(); ++x) {
    const Pixel got = actual.at(x, y);
    const auto errors_from = [&](const double* values) {
      Errors own;
      const bool hidden = straight && has_alpha && values[kAlpha] < 0.5;
      // A colour counts as much as it shows.
      for (std::size_t i = 0; i < colour_count(actual.format()); ++i)
        own.add(hidden ? 0 : got[i] - values[i], shown_share(got));
      // An opaque picture's alpha would only water down the figures.
      if (has_alpha && (got[kAlpha] < 255 || values[kAlpha] < 254.999))
        own.add(got[kAlpha] - values[kAlpha]);
      return own;
    };
    Errors least = errors_from(rows.values() + std::ptrdiff_t{4} * x);
    if (has_ties && least.largest() > 0.5) {
      for (const reference::ScaledPixel& choice : rows.other_choices(x)) {
        const Errors other = errors_from(choice.value.data());
        if (other.squares < least.squares) least = other;
      }
    }
    take(x, least);
  }
}

// A byte divided by a small alpha has few possible values.
bool is_a_byte_over_alpha(int colour, int alpha) {
  const int stored = (colour * alpha + 127) / 255;
  return std::abs(255.0 * stored / alpha - colour) < 1;
}

}  // namespace

Match measure_scale(const Observations& seen, Match match) {
  match.errors = {};
  const auto& how = std::get<Scale>(match.how);
  for (const Observation& one : seen) {
    Expected expected(one, how);
    for (int y = 0; y < one.actual.height(); ++y) {
      expected.rows.compute_roughly(y);
      add_row(expected.rows, one.actual, y, how.alpha == AlphaMode::straight,
              [&](int /*x*/, const Errors& own) { match.errors.merge(own); });
    }
  }
  return match;
}

std::pair<std::vector<int>, std::vector<int>> worst_places(const Observations& seen,
                                                           const Scale& how, std::size_t count) {
  std::set<std::tuple<double, int, int>> worst;
  for (const Observation& one : seen) {
    Expected expected(one, how);
    for (int y = 0; y < one.actual.height(); ++y) {
      expected.rows.compute_roughly(y);
      add_row(expected.rows, one.actual, y, how.alpha == AlphaMode::straight,
              [&](int x, const Errors& own) {
                if (worst.size() == count && own.largest_shown <= std::get<0>(*worst.begin()))
                  return;
                worst.emplace(own.largest_shown, x, y);
                if (worst.size() > count) worst.erase(worst.begin());
              });
    }
  }
  std::pair<std::vector<int>, std::vector<int>> lines;
  for (const auto& [error, x, y] : worst) {
    add_once(lines.first, x);
    add_once(lines.second, y);
  }
  return lines;
}

bool reproduces(const Observations& seen, const Scale& how, int& telling_row) {
  for (const Observation& one : seen) {
    Expected expected(one, how);
    const FormatInfo& format = info_of(one.actual.format());
    for (int n = 0; n < one.actual.height(); ++n) {
      const int y = (telling_row + n) % one.actual.height();
      expected.rows.compute(y);
      for (int x = 0; x < one.actual.width(); ++x) {
        const Pixel got = one.actual.at(x, y);
        const std::uint8_t* levels = expected.rows.levels() + std::ptrdiff_t{4} * x;
        if (std::equal(levels, levels + colour_count(format.id), got.begin()) &&
            (!format.has_alpha() || levels[kAlpha] == got[kAlpha]))
          continue;
        telling_row = y;
        return false;
      }
    }
  }
  return true;
}

std::optional<Finding> find_premultiplied_lattice(const Observations& seen, const Scale& how) {
  const Format format = seen.front().actual.format();
  if (how.alpha != AlphaMode::straight || how.blend != ScaleBlend::src ||
      !info_of(format).has_alpha())
    return std::nullopt;
  // Of the colours that are over a level off, how many lie on the lattice, and would by chance.
  std::uint64_t wrong = 0;
  std::uint64_t on_it = 0;
  double by_chance = 0;
  for (const Observation& one : seen) {
    Expected expected(one, how);
    for (int y = 0; y < one.actual.height(); ++y) {
      expected.rows.compute_roughly(y);
      for (int x = 0; x < one.actual.width(); ++x) {
        const Pixel got = one.actual.at(x, y);
        for (std::size_t i = 0; got[kAlpha] > 1 && got[kAlpha] < 112 && i < colour_count(format);
             ++i) {
          // Any clamp gives the two ends.
          if (got[i] % 255 == 0 ||
              std::abs(got[i] - expected.rows.values()[4 * static_cast<std::size_t>(x) + i]) <= 1)
            continue;
          ++wrong;
          on_it += is_a_byte_over_alpha(got[i], got[kAlpha]) ? 1U : 0U;
          by_chance += std::log(2.0 * got[kAlpha] / 255);
        }
      }
    }
  }
  if (100 * on_it < 98 * wrong || by_chance > std::log(1e-9)) return std::nullopt;
  return Finding{FindingKind::rounds_twice,
                 fmt::format("it holds premultiplied colours in 8 bits: {} of the {} faint colours "
                             "that are over a level off are a "
                             "byte divided by their alpha. Keep colour times alpha in 16 bits or "
                             "more until that division",
                             with_commas(on_it), with_commas(wrong))};
}

}  // namespace pixoracle
