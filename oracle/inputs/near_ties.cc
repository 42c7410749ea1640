#include "oracle/inputs/near_ties.h"

#include <cmath>

#include "reference/blend_formulas.h"

namespace pixoracle {

void move_near_a_tie(const BlendDomain& blend, const TieSearch& search, std::size_t channel,
                     BlendPixels& given, Random& random) {
  BlendValues<double> values{1.0 * given.src[channel], 1.0 * given.src[kAlpha],
                             1.0 * given.dst[channel], 1.0 * given.dst[kAlpha],
                             1.0 * given.opacity};
  const int top_s = top_colour(blend, kS, given.src[kAlpha]);
  const int top_d = top_colour(blend, kD, given.dst[kAlpha]);
  double least = 1;
  for (int tries = 0; tries < search.tries; ++tries) {
    if ((search.colours & kS) != 0) values.s = random.below(top_s + 1);
    if ((search.colours & kD) != 0) values.d = random.below(top_d + 1);
    const double value = reference::blend_colour(blend.op, values);
    const double distance = std::abs(value - static_cast<int>(value) - 0.5);
    if (distance >= least || (!search.takes_ties && distance < 1e-11)) continue;
    least = distance;
    given.src[channel] = to_byte(values.s);
    given.dst[channel] = to_byte(values.d);
  }
}

}  // namespace pixoracle
