#include "oracle/inputs/near_ties.h"

#include <cmath>

#include "reference/blend.h"

namespace pixoracle {

void move_near_a_tie(const BlendDomain& blend, const TieSearch& search, std::size_t channel,
                     BlendPixels& given, Random& random) {
  BlendInputs inputs = given.inputs(channel);
  const int top_s = top_colour(blend, kS, inputs.sa, channel);
  const int top_d = top_colour(blend, kD, inputs.da, channel);
  double least = 1;
  for (int tries = 0; tries < search.tries; ++tries) {
    if ((search.colours & kS) != 0) inputs.s = random.below(top_s + 1);
    if ((search.colours & kD) != 0) inputs.d = random.below(top_d + 1);
    const double value = reference::estimated_value(blend.how, channel, inputs);
    const double distance = std::abs(value - static_cast<int>(value) - 0.5);
    // Double's own error must not choose between two that are equally near.
    constexpr double kNoise = 1e-11;
    if (distance > least - kNoise || (!search.takes_ties && distance < kNoise)) continue;
    least = distance;
    given.src[channel] = to_byte(inputs.s);
    given.dst[channel] = to_byte(inputs.d);
  }
}

}  // namespace pixoracle
