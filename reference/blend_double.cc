#include <algorithm>

#include "reference/blend.h"
#include "reference/blend_formulas.h"
#include "reference/blend_piece.h"

namespace pixoracle::reference {
namespace {

// Under an op of version 1, on bytes and without a mask, every exact value has a denominator below
// 2^24. So it is a tie or more than 2^-25 from one. Double's error is largest in over-straight,
// where 1 - a is as small as 1/255 and carries up to 2^-51 from a: a relative 2^-43 in its term,
// and under 2^-35 in a level. A margin between the two figures lifts every tie and nothing else.
constexpr double kTieMargin = 0x1p-30;

}  // namespace

double estimated_value(const Blending& how, std::size_t channel, const BlendInputs& inputs) {
  const double top = inputs.result_top(channel);
  if (how.ideal == nullptr)
    return top * std::clamp(blend_value<double>(how, channel, inputs), 0.0, 1.0);
  const auto [numerator, denominator] = how.ideal->value(channel, inputs);
  return std::clamp(static_cast<double>(numerator) / static_cast<double>(denominator), 0.0, top);
}

void blend_in_double(const Call& call) {
  BlendPiece piece;
  BlendPiece::Row<double> values;
  BlendPiece::Row<Pixel> results;
  const FormatInfo& format = info_of(call.dst.format);
  piece.for_each(call, call.dst, [&](int first, int y) {
    const bool has_few_values = piece.how.since(piece.formats) == 1;
    for (std::size_t channel = 0; channel <= kAlpha; ++channel) {
      piece.estimate(channel, values);
      for (std::size_t x = 0; x < piece.size; ++x) {
        const double lifted = values[x] + (0.5 + kTieMargin);
        const auto level = static_cast<int>(lifted);
        const bool is_sure =
            has_few_values || std::abs(lifted - level - 0.5) < 0.5 - BlendPiece::kMargin;
        results[x][channel] = to_byte(
            is_sure ? level : exact_value(piece.how, channel, piece.inputs(x, channel)).level);
      }
    }
    for (std::size_t x = 0; x < piece.size; ++x)
      store_pixel(call.dst.row(y), first + static_cast<int>(x), format, results[x]);
  });
}

}  // namespace pixoracle::reference
