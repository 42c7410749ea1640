// Arithmetic that is nearly right goes wrong where the exact value is near a half.
#pragma once

#include "oracle/inputs/blend_tuples.h"

namespace pixoracle {

struct TieSearch {
  unsigned colours;  // that may change: kS, kD or both
  int tries;
  bool takes_ties = true;  // most contracts allow either result for an exact tie
};

// Gives one colour channel the levels, of those tried, whose result is nearest to a tie.
void move_near_a_tie(const BlendDomain& blend, const TieSearch& search, std::size_t channel,
                     BlendPixels& given, Random& random);

}  // namespace pixoracle
