#include "reference/blend_piece.h"

#include <bit>
#include <cstring>
#include <utility>

#include "reference/blend_formulas.h"
#include "reference/scale/vectorized.h"

namespace pixoracle::reference {
namespace {

// The formulas test for exactly 1, and a product is far cheaper than a quotient.
static_assert(std::ranges::all_of(kTable<Format>, [](const FormatInfo& format) {
  return std::ranges::all_of(std::array<std::size_t, 4>{0, 1, 2, 3}, [&](std::size_t channel) {
    return format.top(channel) * (1.0 / format.top(channel)) == 1;
  });
}));

PIXORACLE_WIDELY_VECTORIZED void take_plane(const std::uint32_t* words, std::size_t size,
                                            std::size_t channel, double step,
                                            double* __restrict plane) {
  for (std::size_t x = 0; x < size; ++x)
    plane[x] = static_cast<int>(words[x] >> (8 * channel) & 255) * step;
}

PIXORACLE_WIDELY_VECTORIZED void take_weights(const std::uint32_t* masks, std::size_t size,
                                              std::size_t channel, double opacity,
                                              double* __restrict plane) {
  for (std::size_t x = 0; x < size; ++x)
    plane[x] = static_cast<int>(masks[x] >> (8 * channel) & 255) * (1.0 / 255) * opacity;
}

struct Planes {
  const double* s;
  const double* sa;
  const double* d;
  const double* da;
  const double* g;
  std::size_t size;
  Fade fade;
  double top;
};

template <BlendOp kOp, bool kIsAlpha>
PIXORACLE_WIDELY_VECTORIZED [[gnu::flatten]] void evaluate(const Planes planes,
                                                           double* __restrict values) {
  // Whole groups need no loop for a tail, which would double the code of each op.
  const std::size_t size = (planes.size + 7) & ~std::size_t{7};
  for (std::size_t x = 0; x < size; ++x) {
    const Operands<double> in{planes.s[x], planes.sa[x], planes.d[x], planes.da[x], planes.g[x]};
    const double value = planes.top * (kIsAlpha ? blend_alpha(kOp, planes.fade, in)
                                                : blend_colour(kOp, planes.fade, in));
    const double capped = value < planes.top ? value : planes.top;
    values[x] = capped > 0 ? capped : 0;
  }
}

// The first op that has the same alpha.
constexpr BlendOp with_alpha_of(BlendOp op) {
  const OpInfo& own = info_of(op);
  return std::ranges::find_if(kTable<BlendOp>,
                              [&](const OpInfo& other) {
                                if (!own.composes || !other.composes) return other.id == op;
                                if (own.alpha_inputs == 0 || other.alpha_inputs == 0)
                                  return own.alpha_inputs == other.alpha_inputs;
                                return other.composes == own.composes ||
                                       (info_of(*other.composes).is_blend_mode() &&
                                        info_of(*own.composes).is_blend_mode());
                              })
      ->id;
}

template <std::size_t... kOp>
constexpr auto evaluators(std::index_sequence<kOp...> /*ops*/) {
  return std::array{std::pair(&evaluate<static_cast<BlendOp>(kOp), false>,
                              &evaluate<with_alpha_of(static_cast<BlendOp>(kOp)), true>)...};
}

template <class Word>
[[gnu::always_inline]] inline void move_fields(std::uint32_t* __restrict words,
                                               const std::uint8_t* __restrict row,
                                               std::size_t count, const FormatInfo format) {
  const std::uint32_t missing_alpha = format.has_alpha() ? 0 : 0xFF000000;
  const auto [red, green, blue, alpha] = format.channels;
  const auto moved = [](std::uint32_t word, Bits bits, int to) {
    return (word >> bits.shift & ((1U << bits.width) - 1)) << to;
  };
  for (std::size_t x = 0; x < count; ++x) {
    Word stored = 0;
    std::memcpy(&stored, row + sizeof stored * x, sizeof stored);
    words[x] = moved(stored, red, 0) | moved(stored, green, 8) | moved(stored, blue, 16) |
               moved(stored, alpha, 24) | missing_alpha;
  }
}

PIXORACLE_WIDELY_VECTORIZED [[gnu::flatten]] void load_row(std::uint32_t* __restrict words,
                                                           const std::uint8_t* __restrict row,
                                                           std::size_t count,
                                                           const FormatInfo& format) {
  if (format.id == Format::rgba) return (void)std::memcpy(words, row, 4 * count);
  if (format.bytes == 4) return move_fields<std::uint32_t>(words, row, count, format);
  if (format.bytes == 1) return move_fields<std::uint8_t>(words, row, count, format);
  if (format.bytes == 2 && !format.is_big_endian)
    return move_fields<std::uint16_t>(words, row, count, format);
  for (std::size_t x = 0; x < count; ++x)
    words[x] = std::bit_cast<std::uint32_t>(load_pixel(row, static_cast<int>(x), format));
}

}  // namespace

void load_words(std::uint32_t* words, const ConstImageView& image, int y, int first,
                std::size_t count) {
  const FormatInfo& format = info_of(image.format);
  load_row(words, image.row(y) + std::ptrdiff_t{first} * format.bytes, count, format);
}

void BlendPiece::load(const Call& call, const ConstImageView& before, int y, int first) {
  how = std::get<Blending>(call.how);
  formats = {call.src.format, before.format};
  size = std::min(kMostPixels, static_cast<std::size_t>(before.width - first));
  has_shared_planes_ = false;
  load_words(src.data(), call.src, how.is_solid ? 0 : y, how.is_solid ? 0 : first,
             how.is_solid ? 1 : size);
  if (how.is_solid) std::fill_n(src.begin(), size, std::uint32_t{src[0]});
  load_words(dst.data(), before, y, first, size);
  if (!call.mask) {
    std::fill_n(mask.begin(), size, ~0U);
  } else if (call.mask->format == Format::a8) {
    load_row(mask.data(), call.mask->row(y) + first, size, info_of(Format::a8));
    for (std::size_t x = 0; x < size; ++x) mask[x] = (mask[x] >> 24) * 0x01010101;
  } else {
    load_words(mask.data(), *call.mask, y, first, size);
  }
  for (std::size_t x = size; x % 8 != 0; ++x) src[x] = dst[x] = mask[x] = 0;
}

void BlendPiece::estimate(std::size_t channel, Row<double>& values) {
  const Tops tops = tops_of(formats, channel);
  if (how.ideal != nullptr) {
    how.ideal->estimate(channel, {src.data(), dst.data(), mask.data()},
                        {.k = how.opacity, .tops = tops}, {values.data(), size});
    for (std::size_t x = 0; x < size; ++x) values[x] = std::clamp(values[x], 0.0, 1.0 * tops.d);
    return;
  }
  const std::size_t padded = (size + 7) & ~std::size_t{7};
  if (!has_shared_planes_ || how.mask == Mask::per_channel)
    take_weights(mask.data(), padded, channel, how.opacity / 255.0, g_.data());
  if (!std::exchange(has_shared_planes_, true)) {
    take_plane(src.data(), padded, kAlpha, 1.0 / tops.sa, sa_.data());
    take_plane(dst.data(), padded, kAlpha, 1.0 / tops.da, da_.data());
  }
  static constexpr auto kEvaluators =
      evaluators(std::make_index_sequence<kTable<BlendOp>.size()>());
  const auto& [of_colour, of_alpha] = kEvaluators.at(static_cast<std::size_t>(how.op));
  Planes planes{sa_.data(), sa_.data(), da_.data(), da_.data(),
                g_.data(),  size,       how.fade,   1.0 * tops.d};
  if (channel == kAlpha) return of_alpha(planes, values.data());
  take_plane(src.data(), padded, channel, 1.0 / tops.s, s_.data());
  take_plane(dst.data(), padded, channel, 1.0 / tops.d, d_.data());
  planes.s = s_.data();
  planes.d = d_.data();
  of_colour(planes, values.data());
}

}  // namespace pixoracle::reference
