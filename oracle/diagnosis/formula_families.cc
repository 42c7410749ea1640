#include "oracle/diagnosis/formula_families.h"

#include <functional>

namespace pixoracle {
namespace {

Division divided_by(int divisor, unsigned flaws = 0) {
  return {[=](const Formula& x, const Formula& bias) { return (x + bias) / divisor; }, divisor,
          flaws};
}

Division shifted_by(int bits, unsigned flaws = 0, int multiplier = 1) {
  return {[=](const Formula& x, const Formula& bias) { return (x * multiplier + bias) >> bits; },
          1 << bits, flaws};
}

std::vector<Division> rare_divisions_by_255() {
  std::vector<Division> all{divided_by(254, kNearDivisor), divided_by(257, kNearDivisor)};
  for (int bits = 9; bits <= 24; ++bits) {
    for (const int multiplier : {(1 << bits) / 255, (1 << bits) / 255 + 1}) {
      if (multiplier % 2 == 1 || bits == 16)
        all.push_back(shifted_by(bits, kNearDivisor, multiplier));
    }
  }
  // Both factors are widened to 16 bits by repeating their byte.
  all.push_back(shifted_by(24, kNearDivisor, 257 * 257));
  return all;
}

using F = const Formula&;
constexpr std::array<ByteProduct, 9> kByteProducts{{
    {[](F x, F y) { return (x * y + 127) / 255; }},
    {[](F x, F y) { return x * y / 255; }},
    {[](F x, F y) { return (x * y + (x * y >> 8) + 128) >> 8; }},
    {[](F x, F y) { return x * y >> 8; }, kDividesBy256},
    {[](F x, F y) { return (x * y + 128) >> 8; }, kDividesBy256},
    {[](F x, F y) { return (x * y + 255) >> 8; }, kDividesBy256},
    {[](F x, F y) { return x * (y + 1) >> 8; }, kDividesBy256},
    {[](F x, F y) { return (x + 1) * y >> 8; }, kDividesBy256},
    {[](F x, F y) { return x * (y + (y >> 7)) >> 8; }, kDividesBy256},
}};

// Most blends are `plain + (x*a + y*(255-a)) / 255`, where some terms may be 0.
struct Mix {
  Formula plain;
  Formula x;
  Formula y;
  Formula a;
  unsigned flaws = 0;
};

// What stands for `a` and `255-a`, and the divisions that go with them.
struct Weighting {
  Formula of_x;
  Formula of_y;
  std::vector<Division> divisions;
  unsigned flaws = 0;
  int bits = 0;
};

std::vector<Weighting> usual_weightings(const Formula& a) {
  const std::vector<Division> shift{shifted_by(8, kDividesBy256)};
  const Formula stretched = a + (a >> 7);
  const Formula rest = 255 - a;
  return {{a, rest, usual_divisions_by_255()},
          {a, 256 - a, shift},
          {a + 1, rest, shift},
          {a + 1, 256 - a, shift},
          {stretched, 256 - stretched, shift},
          {a, 256 - a, {divided_by(255, kNearDivisor)}}};
}

std::vector<Weighting> rare_weightings(const Formula& a) {
  std::vector<Weighting> all{{a, 255 - a, rare_divisions_by_255()}};
  for (int bits = 1; bits < 16; ++bits) {
    if (bits == 8) continue;
    const int one = 1 << bits;
    const auto add = [&](const Formula& weight, int whole, std::vector<Division> divisions) {
      all.push_back({weight, whole - weight, std::move(divisions), kCoarseWeight, bits});
    };
    const auto add_rescaled = [&] {
      for (const int bias : {0, 127}) add((a * one + bias) / 255, one, {shifted_by(bits)});
    };
    if (bits > 8) {
      add(a * 257 >> (16 - bits), one, {shifted_by(bits)});
      add_rescaled();
      continue;
    }
    const int step = 256 / one;
    const Formula cut = a >> (8 - bits);
    for (const int bias : {0, step / 2, 1, step - 1})
      add((a + bias) >> (8 - bits), one, {shifted_by(bits)});
    add_rescaled();
    add(cut + 1, one, {shifted_by(bits)});
    add(cut, one - 1, {divided_by(one - 1), shifted_by(bits)});
    add((a * (one - 1) + 127) / 255, one - 1, {divided_by(one - 1)});
    // Widened to a byte again, with zeros or with its own top bits.
    add(cut * step, 255, usual_divisions_by_255());
    if (bits >= 4) add(cut * step + (a >> bits), 255, usual_divisions_by_255());
  }
  return all;
}

void add_groupings(Candidates& all, const Mix& mix, const Weighting& weights) {
  const Formula bias = Formula::bias();
  const Formula x = mix.x * weights.of_x;
  const Formula y = mix.y * weights.of_y;
  for (const Division& division : weights.divisions) {
    const auto add = [&](const Formula& formula, int divisor, unsigned flaws) {
      all.push_back({mix.plain + formula, divisor,
                     mix.flaws | weights.flaws | division.flaws | flaws, weights.bits});
    };
    add(division.of(x + y, bias), division.divisor, 0);
    if (mix.y.is(0)) continue;
    if (mix.x.is(0)) {
      // This quotient is taken away, so it would fall as an open bias rose.
      for (const int fixed : {0, division.divisor / 2})
        add(mix.y - division.of(mix.y * weights.of_x, fixed), 0, 0);
      continue;
    }
    const Formula step = (mix.x - mix.y) * weights.of_x;
    add(division.of(x, bias) + division.of(y, bias), division.divisor, kProductsApart);
    add(mix.y + division.of(step, bias), division.divisor,
        division.divisor % 2 == 1 ? unsigned{kSignedDivision} : 0U);
    if (division.divisor % 2 == 0 && (division.flaws & (kLateBias | kNearDivisor)) == 0)
      add(mix.y + (step + bias) / division.divisor, division.divisor, kSignedDivision);
  }
}

// For a source of colour `s` and alpha `sa`. None for an op that is no such mix.
std::vector<Mix> mixes_of(const OpInfo& op, bool is_alpha, const Formula& s, const Formula& sa) {
  const Formula d = is_alpha ? kDa : kD;
  if (op.id == BlendOp::modulate) return {{0, s, 0, d}, {0, d, 0, s}};
  if (op.id == BlendOp::premultiply) return {{0, is_alpha ? 255 : s, 0, sa}};
  if (op.has(kMixesByOpacity)) return {{0, s, d, kK}, {0, d, s, 255 - Formula(kK)}};
  if (!op.has(kGoesOver)) return {};
  if (is_alpha) return {{sa, 0, d, sa}, {0, 255, d, sa}, {d, 0, sa, d}};
  if (op.has(kStraightResult) || !op.has(kLinear)) return {};
  return {op.has(kWeightsSumToOne) ? Mix{0, s, d, sa} : Mix{s, 0, d, sa}};
}

void add_unpremultiplying(Candidates& all) {
  const Formula s = kS;
  const Formula sa = kSa;
  all.push_back({s * 255 / sa, 0, kDropsRemainder});
  // A fine reciprocal can equal a plain division, which must then be the one that is named.
  for (const Formula& half : {Formula(0), sa / 2})
    all.push_back({(s * 256 + half) / sa, 0, kNearDivisor});
  for (const Formula& half : {Formula(0), sa / 2}) {
    for (int bits = 1; bits < 23; ++bits) {
      for (const int whole : {255, 256}) {
        all.push_back({(s * (((whole << bits) + half) / sa) + Formula::bias()) >> bits, 1 << bits,
                       kCoarseReciprocal | (whole == 256 ? unsigned{kNearDivisor} : 0U), bits});
      }
    }
  }
}

// Straight onto straight, where the mix is divided by the new alpha.
void add_straight_over(Candidates& all, const Formula& sa, unsigned flaws, bool is_faded) {
  const Formula s = kS;
  const Formula d = kD;
  const Formula rest = 255 - sa;
  const Formula above = sa * 255;
  const Formula below = rest * kDa;
  const Formula sum = s * above + d * below;
  all.push_back({(sum + (above + below) / 2) / (above + below), 0, flaws});
  all.push_back({sum / (above + below), 0, flaws | kDropsRemainder});
  for (const ByteProduct& product : kByteProducts) {
    const Formula weight = product.of(kDa, rest);
    const Formula alpha = sa + weight;
    const unsigned own = flaws | product.flaws | kRoundedAlpha;
    const auto add_quotients = [&](const Formula& top, const Formula& bottom, unsigned more) {
      all.push_back({(top + bottom / 2) / bottom, 0, own | more});
      all.push_back({top / bottom, 0, own | more | kDropsRemainder});
    };
    add_quotients(s * sa + d * weight, alpha, 0);
    add_quotients(sum, alpha * 255, 0);
    for (const Formula& under : {product.of(product.of(d, kDa), rest), product.of(d, weight)})
      add_quotients((product.of(s, sa) + under) * 255, alpha, kPremultipliedBytes);
    if (is_faded) continue;
    // The source's share of the result is made a byte, and then used as an alpha.
    for (const Formula& share : {above / alpha, (above + alpha / 2) / alpha}) {
      for (const Formula& other : {255 - share, below / alpha})
        add_groupings(all, {0, s, d, share, own}, {share, other, usual_divisions_by_255()});
    }
  }
}

void add_at_full_opacity(Candidates& all, const OpInfo& op, bool is_alpha) {
  const std::vector<Mix> mixes = mixes_of(op, is_alpha, is_alpha ? kSa : kS, kSa);
  for (const auto weightings : {usual_weightings, rare_weightings}) {
    for (const Mix& mix : mixes) {
      for (const Weighting& weights : weightings(mix.a)) add_groupings(all, mix, weights);
    }
  }
  // Code that takes an opacity may shift the source by 8 even when that is 255.
  const Formula faded_alpha = Formula(kSa) * 255 >> 8;
  const Formula colour = (op.premultiplied & kS) != 0 ? Formula(kS) * 255 >> 8 : kS;
  for (Mix mix : mixes_of(op, is_alpha, is_alpha ? faded_alpha : colour, faded_alpha)) {
    mix.flaws = kDividesBy256;
    for (const Weighting& weights : usual_weightings(mix.a)) {
      if (op.has(kGoesOver)) add_groupings(all, mix, weights);
    }
  }
  if (is_alpha) return;
  if (op.id == BlendOp::unpremultiply) add_unpremultiplying(all);
  if (op.id == BlendOp::over_straight) add_straight_over(all, kSa, 0, false);
  if (op.id != BlendOp::over_premul) return;
  // The source may go through the division too.
  for (const Division& division : usual_divisions_by_255()) {
    all.push_back({division.of(Formula(kS) * 255 + kD * (255 - Formula(kSa)), Formula::bias()),
                   division.divisor, division.flaws});
  }
}

void add_faded(Candidates& all, const OpInfo& op, bool is_alpha) {
  const Formula s = is_alpha ? kSa : kS;
  const Formula d = is_alpha ? kDa : kD;
  const Formula sa = kSa;
  const Formula k = kK;
  const bool is_premultiplied = is_alpha || (op.premultiplied & kS) != 0;
  const bool is_straight = !is_alpha && op.has(kStraightResult);
  const auto add_source = [&](const Formula& colour, const Formula& alpha, unsigned flaws) {
    if (is_straight) add_straight_over(all, alpha, flaws, true);
    for (Mix mix : mixes_of(op, is_alpha, colour, alpha)) {
      mix.flaws = flaws;
      for (const Weighting& weights : usual_weightings(mix.a)) add_groupings(all, mix, weights);
    }
  };
  const Formula above = is_premultiplied ? s * k * 255 : s * sa * k;
  for (const Division& division : {divided_by(65025), shifted_by(16, kDividesBy256)}) {
    for (const int whole : {65025, 65536}) {
      all.push_back({division.of(above + d * (whole - sa * k), Formula::bias()), division.divisor,
                     division.flaws});
    }
  }
  add_source(s, sa, kLacksOpacity);
  for (const ByteProduct& product : kByteProducts) {
    const unsigned flaws = kFoldedOpacity | product.flaws;
    const Formula alpha = product.of(sa, k);
    add_source(is_premultiplied ? product.of(s, k) : s, alpha, flaws);
    if (is_straight) continue;
    for (const Division& division : usual_divisions_by_255()) {
      const auto add = [&](const Formula& sum, unsigned own) {
        all.push_back({division.of(sum, Formula::bias()), division.divisor, own | division.flaws});
      };
      const Formula under = product.of(d, 255 - sa);
      if (is_premultiplied) {
        add(s * k + d * (255 - alpha), flaws);
        add((s + under) * k + d * (255 - k), kFadedResult | product.flaws);
      } else {
        add(product.of(s * sa + d * (255 - sa), 1) * k + d * (255 - k),
            kFadedResult | product.flaws);
        add(product.of(s, sa) * k + d * (255 - alpha), flaws | kPremultipliedBytes);
      }
    }
    if (!is_premultiplied) {
      all.push_back({product.of(product.of(s, sa), k) + product.of(d, 255 - alpha), 0,
                     flaws | kPremultipliedBytes});
    }
  }
}

}  // namespace

std::vector<Division> usual_divisions_by_255() {
  const auto late = [](const Formula& x, const Formula& bias) {
    return (x + (x >> 8) + bias) >> 8;
  };
  return {divided_by(255), shifted_by(8, kDividesBy256), {late, 256, kLateBias}};
}

std::span<const ByteProduct> byte_products() { return kByteProducts; }

Candidates byte_candidates(const OpInfo& op, bool is_alpha, bool is_faded) {
  Candidates all;
  (is_faded ? add_faded : add_at_full_opacity)(all, op, is_alpha);
  return all;
}

}  // namespace pixoracle
