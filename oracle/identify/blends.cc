#include "oracle/identify/matches.h"
#include "reference/blend_piece.h"

namespace pixoracle {
namespace {

using reference::BlendPiece;

// Spread over the image, so that it is seen whole.
Observation thinned(const Observation& whole, int pixels) {
  const std::int64_t step = whole.actual.size().pixels() / pixels | 1;
  const auto picked = [&](const Image& image) {
    const auto count = static_cast<int>((image.size().pixels() + step - 1) / step);
    return drawn(count, 1, image.format(), [&](int x, int /*y*/) {
      return image.at(static_cast<int>(x * step % image.width()),
                      static_cast<int>(x * step / image.width()));
    });
  };
  return {whole.call.with_each_image(picked), picked(whole.actual)};
}

void add_errors(BlendPiece& piece, const BlendPiece::Row<std::uint32_t>& got, bool alpha_judged,
                Errors& errors) {
  const OpInfo& op = piece.how.info();
  const FormatInfo& format = info_of(piece.formats.dst);
  BlendPiece::Row<double> alphas;
  BlendPiece::Row<double> values;
  piece.estimate(kAlpha, alphas);
  // A blend onto opaque pixels may keep the fourth byte, or set it.
  for (std::size_t x = 0; x < piece.size && alpha_judged; ++x) {
    const int alpha = static_cast<int>(got[x] >> 24);
    errors.add(op.alpha_inputs == 0 && alpha == format.top(kAlpha) ? 0 : alpha - alphas[x]);
  }
  // Where the alpha is not there to say so, a colour that is seen is not hidden.
  const bool hides = op.has(kStraightResult) && (alpha_judged || op.since == 1);
  for (std::size_t channel = 0; channel < colour_count(format.id); ++channel) {
    piece.estimate(channel, values);
    for (std::size_t x = 0; x < piece.size; ++x)
      errors.add(hides && alphas[x] < 0.5 ? 0 : (got[x] >> (8 * channel) & 255) - values[x]);
  }
}

// Unless `sets_opacity`, each observation has its own.
Errors measure(const Observations& seen, const Blending& how, bool sets_opacity,
               bool alpha_judged) {
  Errors errors;
  BlendPiece piece;
  BlendPiece::Row<std::uint32_t> got;
  for (const Observation& one : seen) {
    const OwnedCall& call = one.call;
    const Call tried{{},
                     call.src.view(),
                     sets_opacity ? how : how.at(call.how.opacity()),
                     call.mask ? std::optional(call.mask->view()) : std::nullopt};
    piece.for_each(tried, call.dst.view(), [&](int first, int y) {
      reference::load_words(got.data(), one.actual.view(), y, first, piece.size);
      add_errors(piece, got, alpha_judged, errors);
    });
  }
  return errors;
}

// The error has one valley, so coarse steps find it and fine ones its bottom.
int best_opacity(const Observations& seen, const Blending& how, bool alpha_judged) {
  const auto error_at = [&](int level) {
    return measure(seen, how.at(level), true, alpha_judged).rms();
  };
  const double at_full = error_at(255);
  int best = 255;
  double least = at_full;
  for (const int step : {16, 4, 1}) {
    const int reach = step == 16 ? 255 : 3 * step;
    for (int level = std::min(best + reach, 254), end = std::max(best - reach, 0); level >= end;
         level -= step) {
      const double rms = error_at(level);
      if (rms < least) least = rms, best = level;
    }
  }
  return least < 0.9 * at_full ? best : 255;
}

void sort_matches(std::vector<Match>& matches) {
  std::ranges::stable_sort(matches, {}, &Match::score);
  if (matches.empty()) return;
  // Three roundings on the way stay within these. Another op can only fit if it is just as near.
  const Errors first = matches.front().errors;
  for (Match& match : matches) {
    match.fits = first.rms() <= 1.25 && first.largest() <= 3.5 &&
                 (match.errors.rounding() == Rounding::nearest ||
                  std::abs(match.errors.rms() - first.rms()) < 1e-9);
  }
}

}  // namespace

std::vector<Match> match_blends(const Observations& seen, bool alpha_judged, bool find_opacity,
                                bool has_dst) {
  std::vector<Match> matches;
  if (seen.empty()) return matches;
  const OwnedCall& call = seen.front().call;
  constexpr int kFewPixels = 2048;
  const bool is_large = seen.size() == 1 && seen.front().actual.size().pixels() > kFewPixels;
  const Observations few =
      is_large ? Observations{thinned(seen.front(), kFewPixels)} : Observations{};
  const Observations& quick = is_large ? few : seen;
  const bool may_fade =
      find_opacity || call.how.has_mask() || std::ranges::any_of(seen, [](const Observation& one) {
        return one.call.how.opacity() < 255;
      });
  for (const Fade fade : values_of<Fade>()) {
    for (const OpInfo& op : kTable<BlendOp>) {
      Blending how{op.id, 255, call.how.blend()->mask, fade, call.how.is_solid()};
      // The two fades differ only where a clear source changes something, or a sum is cut off.
      const bool fades_alike = op.has(kKeepsUnderClear) && op.composes != Operator::plus;
      if (!how.why_undefined(call.formats()).empty() ||
          (fade == Fade::result && (!may_fade || fades_alike)))
        continue;
      if (!has_dst && how.reads_destination()) continue;
      if (find_opacity && op.takes_opacity()) how = how.at(best_opacity(quick, how, alpha_judged));
      if (fade == Fade::result && find_opacity && how.opacity == 255 && !how.has_mask()) continue;
      matches.push_back({how, 0, 0, measure(quick, how, find_opacity, alpha_judged)});
    }
  }
  // Many of the newer ops are equal in some formats, and then the declared one is meant.
  std::stable_partition(matches.begin(), matches.end(), [&](const Match& match) {
    return call.how.blend()->info().since > 1 && match.how.blend()->op == call.how.blend()->op;
  });
  sort_matches(matches);
  if (!is_large) return matches;
  // Only the leaders are worth every pixel.
  matches.resize(std::min<std::size_t>(matches.size(), 8));
  for (Match& match : matches)
    match.errors = measure(seen, *match.how.blend(), find_opacity, alpha_judged);
  sort_matches(matches);
  return matches;
}

Match measure_blend(const Observations& seen, bool alpha_judged) {
  const Blending& how = *seen.front().call.how.blend();
  return {how, 0, 0, measure(seen, how, false, alpha_judged)};
}

}  // namespace pixoracle
