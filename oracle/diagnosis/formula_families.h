// The ways in which people write a blend in integers: each choice of weights, with each grouping of
// the products, each way to divide, and any bias.
#pragma once

#include <span>
#include <vector>

#include "oracle/diagnosis/formula.h"
#include "oracle/subjects/job.h"

namespace pixoracle {

// Where a formula leaves exact arithmetic, as bits of a set.
enum Flaw : std::uint32_t {
  kDividesBy256 = 1 << 0,
  kLateBias = 1 << 1,        // (x + (x >> 8) + bias) >> 8
  kNearDivisor = 1 << 2,     // another divisor, or a multiplier that is not quite 1/255
  kSignedDivision = 1 << 3,  // of a difference, which C rounds towards zero
  kProductsApart = 1 << 4,
  kFoldedOpacity = 1 << 5,  // into the source, as bytes
  kFadedResult = 1 << 6,    // the result at full opacity is a byte, which is then faded
  kLacksOpacity = 1 << 7,
  kPremultipliedBytes = 1 << 8,
  kRoundedAlpha = 1 << 9,  // a straight colour is divided by an alpha that is already a byte
  kCoarseWeight = 1 << 10,
  kCoarseReciprocal = 1 << 11,
  kDropsRemainder = 1 << 12,  // in a last division that has no open bias
  kDropsBits = 1 << 13,       // to make a byte narrower
  kWidensBits = 1 << 14,      // a narrow level becomes a byte by a shift, or by repeating its bits
  kResultIsAByte = 1 << 15,   // before it is made narrower
  kMaskTimesOpacity = 1 << 16,  // is a byte, which is then the weight
};

struct Candidate {
  Formula formula;  // never falls as its bias rises
  int divisor = 0;  // that follows the bias; 0 if the formula has none
  unsigned flaws = 0;
  int bits = 0;  // of a coarse weight or reciprocal
};

using Candidates = std::vector<Candidate>;

// A way to divide, given the dividend and the bias.
struct Division {
  std::function<Formula(const Formula& x, const Formula& bias)> of;
  int divisor;
  unsigned flaws = 0;
};
std::vector<Division> usual_divisions_by_255();

// A product of two levels that is made a level again, on the way to the result.
struct ByteProduct {
  Formula (*of)(const Formula& x, const Formula& y);
  unsigned flaws = 0;
};
std::span<const ByteProduct> byte_products();

// For an op of version 1, on bytes and without a mask. Simplest first. `is_faded` asks for those of
// a blend that goes over at an opacity below 255.
Candidates byte_candidates(const OpInfo& op, bool is_alpha, bool is_faded);

// operator_families.cc. For any blend, in one channel of any formats.
Candidates candidates_for(const BlendDomain& blend, std::size_t channel, bool is_faded);

}  // namespace pixoracle
