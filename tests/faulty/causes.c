/* Blends that plainly fail, but whose cause is easy to miss or to mistake for another. */
#include "vector.h"

/* round(x/255) for x of 0 or more. */
static int div255(int x) { return (x + 127) / 255; }
static int opacity(const Site* at) { return at->request->options.opacity; }

/* ---- The bias comes too late ---- */

/* The 128 is added after the inner shift. */
static int late_bias_of_sum(const Terms* t) { return late_bias(sum(t)); }

/* The same miss as one multiply: the half should be scaled by 257 too. */
static int late_bias_times_257(const Terms* t) { return (sum(t) * 257 + 0x8000) >> 16; }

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

/* The source is premultiplied to bytes before it goes over, as in Skia and SDL. */
static int premultiplies_first(const Terms* t) {
  return div255(t->s * t->s_weight) + div255(t->d * t->d_weight);
}

static void exact_over_straight(const Site* at) {
  const int above = 255 * at->src[3];
  const int below = (255 - at->src[3]) * at->dst[3];
  if (above + below == 0) return;
  for (int c = 0; c < 3; ++c) {
    at->dst[c] = (uint8_t)rounded(&(Terms){at->src[c], above, at->dst[c], below, above + below});
  }
  at->dst[3] = (uint8_t)div255(above + below);
}

/* Both straight pixels pass through premultiplied bytes, as on Qt's ARGB32 images. */
static void through_premultiplied_bytes(const Site* at) {
  const int sa = at->src[3];
  const int da = at->dst[3];
  const int alpha = sa + div255(da * (255 - sa));
  if (alpha == 0) return;
  for (int c = 0; c < 3; ++c) {
    const int colour = div255(at->src[c] * sa) + div255(div255(at->dst[c] * da) * (255 - sa));
    at->dst[c] = (uint8_t)((colour * 255 + alpha / 2) / alpha);
  }
  at->dst[3] = (uint8_t)alpha;
}

/* ---- Thresholds ---- */

/* Alphas within 2 of an end count as that end, and the rest divide by 256, as in LVGL. */
static int snaps_and_shifts(const Terms* t) {
  return t->s_weight >= 253 ? t->s : t->s_weight <= 2 ? t->d : sum(t) >> 8;
}

/* A source whose alpha is below 8 is taken for clear. */
static int drops_faint_source(const Terms* t) { return 255 - t->d_weight < 8 ? t->d : rounded(t); }

/* Opacities from 250 count as full, and those up to 15 as none. */
static int snaps_opacity(const Terms* t) {
  return t->s_weight >= 250 ? t->s : t->s_weight <= 15 ? t->d : rounded(t);
}

/* ---- Coarse weights ---- */

/* The opacity is rounded to 5 bits, as in code that was written for RGB565. */
static int opacity_in_5_bits(const Terms* t) {
  return t->d + ((t->s - t->d) * ((t->s_weight + 4) >> 3) >> 5);
}

/* The opacity is cut to 7 bits, to fit a multiply of signed bytes, as in libyuv. */
static int opacity_in_7_bits(const Terms* t) {
  const int weight = t->s_weight >> 1;
  return (t->s * weight + t->d * (128 - weight) + 64) >> 7;
}

/* Alpha keeps its top 4 bits, as in a glyph cache of 16 levels. */
static int alpha_in_4_bits(const Terms* t) {
  const int alpha = (t->s_weight >> 4) * 17;
  return div255(t->s * alpha + t->d * (255 - alpha));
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

/* The inner shift of a 16-bit lane is signed, so results from 128 up are one too low. */
static int signed_inner_shift(const Terms* t) {
  const uint16_t lane = (uint16_t)(sum(t) + 128);
  return (uint16_t)(lane + ((int16_t)lane >> 8)) >> 8;
}

/* The destination is taken for straight and multiplied by its alpha, which is harmless at 255. */
static void premultiplies_destination(const Site* at) {
  for (int c = 0; c < 3; ++c) at->dst[c] = (uint8_t)div255(at->dst[c] * at->dst[3]);
  blend_pixel(at);
}

/* The last two fields of a table's row, with what stands in for the kernel when it is mended. */
#define WRONG_FORMULA(f) FORMULA(FAULTY ? (f) : rounded)
#define WRONG_PIXEL(f, mended) PIXEL(FAULTY ? (f) : (mended))

static const pixoracle_kernel kernels[] = {
    {"name=late-bias-modulate op=modulate", WRONG_FORMULA(late_bias_of_sum)},
    {"name=late-bias-over op=over-premul", WRONG_FORMULA(source_plus_late_bias)},
    {"name=late-bias-lerp op=lerp", WRONG_FORMULA(late_bias_times_257)},

    {"name=fades-to-bytes op=over-premul takes=opacity",
     WRONG_PIXEL(fades_to_bytes, exact_faded_over)},
    {"name=premultiplies-first op=over-mixed", WRONG_FORMULA(premultiplies_first)},
    {"name=through-premultiplied-bytes op=over-straight",
     WRONG_PIXEL(through_premultiplied_bytes, exact_over_straight)},

    {"name=snaps-and-shifts op=over-opaque", WRONG_FORMULA(snaps_and_shifts)},
    {"name=drops-faint-source op=over-premul", WRONG_FORMULA(drops_faint_source)},
    {"name=snaps-opacity op=lerp", WRONG_FORMULA(snaps_opacity)},

    {"name=opacity-in-5-bits op=lerp", WRONG_FORMULA(opacity_in_5_bits)},
    {"name=opacity-in-7-bits op=lerp", WRONG_FORMULA(opacity_in_7_bits)},
    {"name=alpha-in-4-bits op=over-opaque", WRONG_FORMULA(alpha_in_4_bits)},

    {"name=shares-red-mask op=over-opaque dst_format=rgb",
     WRONG_PIXEL(shares_red_mask, blend_pixel)},
    {"name=pair-lacks-inner-mask op=premultiply", WRONG_PIXEL(pair_lacks_inner_mask, blend_pixel)},
    {"name=lanes-borrow op=over-opaque", WRONG_PIXEL(lanes_borrow, blend_pixel)},

    {"name=alpha-ignores-opacity op=over-premul takes=opacity",
     WRONG_PIXEL(alpha_ignores_opacity, exact_faded_over)},
    {"name=tail-stores-one-byte op=over-opaque", LOOP(4, truncated_span, tail_stores_first_byte)},
    {"name=takes-254-for-opaque op=over-premul", LOOP(4, copy_if_nearly_opaque, exact_span)},
    {"name=signed-shift op=over-opaque", WRONG_FORMULA(signed_inner_shift)},
    {"name=premultiplies-destination op=over-premul",
     WRONG_PIXEL(premultiplies_destination, blend_pixel)},
};

EXPORT_TABLE(kernels)
