/* Blends that plainly fail, but whose cause is easy to miss or to mistake for another. Those that
 * are one formula for every channel are written out in test_causes.py. */
#include "vector.h"

/* round(x/255) for x of 0 or more. */
static int div255(int x) { return (x + 127) / 255; }
static int opacity(const Site* at) { return at->request->options.opacity; }

/* ---- Rounded twice ---- */

/* over-premul with an opacity, rounded once. */
static uint8_t faded_over(int s, int sa, int d, int k) {
  return (uint8_t)((255 * k * s + (65025 - k * sa) * d + 32512) / 65025);
}

static void exact_faded_over(const Site* at) {
  for (int c = 0; c < 4; ++c) {
    at->dst[c] = faded_over(at->src[c], at->src[3], at->dst[c], opacity(at));
  }
}

/* The faded source is rounded to bytes before it goes over, as in pixman. */
static void fades_to_bytes(const Site* at) {
  const int k = opacity(at);
  const int rest = 255 - div255(at->src[3] * k);
  for (int c = 0; c < 4; ++c) {
    at->dst[c] = (uint8_t)(div255(at->src[c] * k) + div255(at->dst[c] * rest));
  }
}

/* ---- Crosstalk ---- */

static int saturated_difference(int a, int b) { return a > b ? a - b : 0; }

/* Red's comparison mask picks the rise or the fall of green and blue too. It also shifts by 8. */
static void shares_red_mask(const Site* at) {
  const int rises = at->src[0] > at->dst[0] ? 255 : 0;
  for (int c = 0; c < 3; ++c) {
    const int rise = saturated_difference(at->src[c], at->dst[c]) & rises;
    const int fall = saturated_difference(at->dst[c], at->src[c]) & ~rises;
    at->dst[c] = (uint8_t)(at->dst[c] + ((rise - fall) * at->src[3] >> 8));
  }
}

/* Red and blue share a word, and the inner shift has no mask, so blue's product spills into red. */
static void pair_lacks_inner_mask(const Site* at) {
  const uint32_t pair = (at->src[0] | (uint32_t)at->src[2] << 16) * at->src[3] + 0x00800080;
  const uint32_t quotients = (pair + (pair >> 8)) >> 8;
  at->dst[0] = (uint8_t)quotients;
  at->dst[1] = (uint8_t)div255(at->src[1] * at->src[3]);
  at->dst[2] = (uint8_t)(quotients >> 16);
  at->dst[3] = at->src[3];
}

static uint64_t in_16_bit_lanes(const uint8_t* pixel) {
  return pixel[0] | (uint64_t)pixel[1] << 16 | (uint64_t)pixel[2] << 32;
}

/* One subtraction serves three lanes, so a channel that falls borrows 1 from the next. */
static void lanes_borrow(const Site* at) {
  const uint64_t differences = in_16_bit_lanes(at->src) - in_16_bit_lanes(at->dst);
  for (int c = 0; c < 3; ++c) {
    const int total = 255 * at->dst[c] + (int16_t)(differences >> 16 * c) * at->src[3];
    at->dst[c] = (uint8_t)(total > 0 ? div255(total) : 0);
  }
}

/* ---- Causes that hide behind others ---- */

/* The colours are faded by the opacity, and alpha is not. */
static void alpha_ignores_opacity(const Site* at) {
  const uint8_t alpha = faded_over(at->src[3], at->src[3], at->dst[3], 255);
  exact_faded_over(at);
  at->dst[3] = alpha;
}

static void truncated_span(Span span) { blend_span(span, FAULTY ? truncated : rounded); }

/* Truncates like the body, and stores through a byte pointer, so only red arrives. */
static void tail_stores_first_byte(Span rest) {
  for (ptrdiff_t x = 0; x < rest.count; ++x) {
    uint8_t pixel[4];
    copy_pixel(pixel, rest.dst + 4 * x);
    truncated_span((Span){rest.request, pixel, rest.src + 4 * x, 1});
    memcpy(rest.dst + 4 * x, pixel, FAULTY ? 1 : 4);
  }
}

/* The last two fields of a table's row, with what stands in for the kernel when it is mended. */
#define WRONG_PIXEL(f, mended) PIXEL(FAULTY ? (f) : (mended))

static const pixoracle_kernel kernels[] = {
    {"name=fades-to-bytes op=over-premul takes=opacity",
     WRONG_PIXEL(fades_to_bytes, exact_faded_over)},
    {"name=shares-red-mask op=over-opaque dst_format=rgb",
     WRONG_PIXEL(shares_red_mask, blend_pixel)},
    {"name=pair-lacks-inner-mask op=premultiply", WRONG_PIXEL(pair_lacks_inner_mask, blend_pixel)},
    {"name=lanes-borrow op=over-opaque", WRONG_PIXEL(lanes_borrow, blend_pixel)},

    {"name=alpha-ignores-opacity op=over-premul takes=opacity",
     WRONG_PIXEL(alpha_ignores_opacity, exact_faded_over)},
    {"name=tail-stores-one-byte op=over-opaque", LOOP(4, truncated_span, tail_stores_first_byte)},
    {"name=takes-254-for-opaque op=over-premul", LOOP(4, copy_if_nearly_opaque, exact_span)},
};

EXPORT_TABLE(kernels)
