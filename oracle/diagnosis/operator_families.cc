// The formulas of the other operators, and what masks and narrow formats make of any formula.
#include <bit>

#include "oracle/diagnosis/formula_families.h"

namespace pixoracle {
namespace {

struct Term {
  Formula level;
  Formula weight;  // out of 255
};

// The products that an operator sums, for premultiplied bytes. None if it is no such sum.
std::vector<Term> terms_of(Operator op, bool is_alpha, const Formula& s, const Formula& sa,
                           const Formula& da) {
  const Formula d = is_alpha ? da : kD;
  const OperatorInfo& row = info_of(op);
  if (op == Operator::screen || (is_alpha && row.is_blend_mode())) return {{s, 255}, {d, 255 - s}};
  if (op == Operator::multiply) return {{s, 255 - da}, {d, 255 - sa}, {s, d}};
  std::vector<Term> terms;
  for (const auto& [shows, level, alpha] :
       {std::tuple(row.source, s, da), {row.destination, d, sa}}) {
    if (shows == Shows::everywhere) terms.push_back({level, 255});
    if (shows == Shows::inside) terms.push_back({level, alpha});
    if (shows == Shows::outside && !alpha.is(255)) terms.push_back({level, 255 - alpha});
  }
  return terms;
}

void add_sums(Candidates& all, const std::vector<Term>& terms, unsigned flaws) {
  if (terms.empty()) return;
  // The terms that need no division, and the sum of what `of` makes of the others.
  const auto sum = [&](bool is_whole, const auto& of) {
    Formula total = 0;
    for (const Term& term : terms) {
      if (term.weight.is(255) == is_whole) total = total + (is_whole ? term.level : of(term));
    }
    return total;
  };
  const auto product = [](const Term& term) { return term.level * term.weight; };
  const Formula whole = sum(true, product);
  const auto products =
      std::ranges::count_if(terms, [](const Term& term) { return !term.weight.is(255); });
  if (products == 0) return all.push_back({whole, 0, flaws});
  const unsigned apart = products > 1 ? unsigned{kProductsApart} : 0U;
  for (const Division& division : usual_divisions_by_255())
    all.push_back({whole + division.of(sum(false, product), Formula::bias()), division.divisor,
                   flaws | division.flaws});
  for (const Division& division : usual_divisions_by_255()) {
    all.push_back(
        {whole + sum(false,
                     [&](const Term& term) { return division.of(product(term), Formula::bias()); }),
         division.divisor, flaws | division.flaws | apart});
  }
  for (const ByteProduct& way : byte_products()) {
    if (way.flaws != 0)
      all.push_back(
          {whole + sum(false, [&](const Term& term) { return way.of(term.level, term.weight); }), 0,
           flaws | way.flaws | apart});
  }
}

Candidates operator_candidates(const BlendDomain& blend, Operator op, bool is_alpha,
                               bool is_faded) {
  const OpKind kind = blend.op().kind;
  const Formula da =
      kind == OpKind::opaque || !info_of(blend.formats.dst).has_alpha() ? Formula(255) : kDa;
  const Formula s = is_alpha ? kSa : kS;
  const bool premultiplies = !is_alpha && kind != OpKind::premul;
  Candidates all;
  if (!is_alpha && kind == OpKind::straight) return all;
  if (!is_faded && !premultiplies) add_sums(all, terms_of(op, is_alpha, s, kSa, da), 0);
  for (const ByteProduct& way :
       is_faded || premultiplies ? byte_products() : std::span<const ByteProduct>()) {
    const Formula colour = premultiplies ? way.of(s, kSa) : s;
    const unsigned flaws = way.flaws | (premultiplies ? unsigned{kPremultipliedBytes} : 0U);
    if (is_faded && blend.how.fade == Fade::source) {
      const std::vector<Term> terms =
          terms_of(op, is_alpha, way.of(colour, kK), way.of(kSa, kK), da);
      // Where the faded source is only stored or added, that was the one rounding.
      const bool goes_on =
          std::ranges::any_of(terms, [](const Term& term) { return !term.weight.is(255); });
      add_sums(all, terms, flaws | (goes_on ? unsigned{kFoldedOpacity} : 0U));
      continue;
    }
    const std::vector<Term> terms = terms_of(op, is_alpha, colour, kSa, da);
    Formula result = 0;
    for (const Term& term : terms)
      result = result + (term.weight.is(255) ? term.level : way.of(term.level, term.weight));
    if (!is_faded) add_sums(all, terms, flaws);
    if (is_faded && !terms.empty())
      add_sums(all, {{result, kK}, {is_alpha ? kDa : kD, 255 - Formula(kK)}}, flaws | kFadedResult);
  }
  return all;
}

// The mask takes the opacity's place, or their product does.
Candidates with_mask(const Candidates& plain, bool has_opacity) {
  Candidates all;
  for (const ByteProduct& way : byte_products().first(has_opacity ? 4 : 1)) {
    const Formula weight = has_opacity ? way.of(kM, kK) : kM;
    for (Candidate candidate : plain) {
      candidate.formula = candidate.formula.with_inputs([&](Input input) {
        if (input == kK && has_opacity) candidate.flaws |= kMaskTimesOpacity | way.flaws;
        return input == kK ? weight : input;
      });
      all.push_back(std::move(candidate));
    }
  }
  return all;
}

int bits_of(int top) { return static_cast<int>(std::bit_width(static_cast<unsigned>(top))); }

enum class Widening : std::uint8_t { repeats, shifts, rounds };

Formula widened(const Formula& level, int top, Widening how) {
  const int bits = bits_of(top);
  if (top == 255) return level;
  if (how == Widening::shifts) return level * (256 >> bits);
  if (255 % top == 0) return level * (255 / top);
  return how == Widening::rounds ? (level * 255 + top / 2) / top
                                 : level * (256 >> bits) + (level >> (2 * bits - 8));
}

// A kernel brings the source to the destination's depth and works there, or does it all in bytes.
Candidates with_depths(const Candidates& plain, const Tops& tops, bool is_alpha, bool only_stores) {
  Candidates all;
  const auto add = [&](const std::function<Formula(Input)>& replace, const auto& finish,
                       unsigned flaws) {
    for (Candidate candidate : plain) {
      candidate.formula = finish(candidate.formula.with_inputs(replace));
      candidate.flaws |= flaws;
      all.push_back(std::move(candidate));
    }
  };
  const auto as_it_is = [](const Formula& value) { return value; };
  const int lost = bits_of(tops.s) - bits_of(tops.d);
  if (lost >= 0 && !is_alpha && tops.sa == 255 && tops.da == 255) {
    add([&](Input input) { return input == kS ? Formula(kS) >> lost : input; }, as_it_is,
        lost > 0 ? unsigned{kDropsBits} : 0U);
  }
  for (const Widening how : {Widening::repeats, Widening::shifts, Widening::rounds}) {
    const auto wide = [&](Input input) {
      return widened(input,
                     input == kS    ? tops.s
                     : input == kSa ? tops.sa
                     : input == kD  ? tops.d
                     : input == kDa ? tops.da
                                    : 255,
                     how);
    };
    const bool widens = !only_stores || tops.s < 255;
    const unsigned flaws = (widens && how != Widening::rounds ? unsigned{kWidensBits} : 0U) |
                           (only_stores ? 0U : unsigned{kResultIsAByte});
    if (tops.d == 255) {
      add(wide, as_it_is, flaws & ~unsigned{kResultIsAByte});
      continue;
    }
    add(
        wide, [&](const Formula& value) { return value >> (8 - bits_of(tops.d)); },
        flaws | kDropsBits);
    add(
        wide, [&](const Formula& value) { return (value * tops.d + 127) / 255; },
        flaws | kResultIsAByte);
  }
  return all;
}

}  // namespace

Candidates candidates_for(const BlendDomain& blend, std::size_t channel, bool is_faded) {
  const OpInfo& op = blend.op();
  const bool is_alpha = channel == kAlpha;
  const bool only_stores = op.id == BlendOp::convert;
  Candidates all;
  if (op.since == 1) all = byte_candidates(op, is_alpha, is_faded);
  if (op.since > 1 && op.composes)
    all = operator_candidates(blend, *op.composes, is_alpha, is_faded);
  if (only_stores) all = {{is_alpha ? kSa : kS}};
  if (blend.how.has_mask()) all = with_mask(all, blend.opacity != Levels{});
  const Tops tops = tops_of(blend.formats, channel);
  return tops == Tops{} ? all : with_depths(all, tops, is_alpha, only_stores);
}

}  // namespace pixoracle
