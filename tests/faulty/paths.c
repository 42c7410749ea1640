/* Blends that are exact on long rows of unlike pixels, and wrong on one other path: a tail, a
 * shortcut for flat content, or a special case for a size. */
#include "vector.h"

/* A pixel as a little-endian word, with red lowest. */
static uint32_t word_at(const uint8_t* pixels, ptrdiff_t x) {
  const uint8_t* pixel = pixels + 4 * x;
  return pixel[0] | pixel[1] << 8 | pixel[2] << 16 | (uint32_t)pixel[3] << 24;
}

/* Whether every source pixel equals `word` in the bits of `mask`. */
static bool source_is(Span span, uint32_t word, uint32_t mask) {
  for (int x = 0; x < span.count; ++x) {
    if ((word_at(span.src, x) ^ word) & mask) return false;
  }
  return true;
}

/* The tail adds its bias too late. */
static void late_bias_tail(Span rest) { blend_span(rest, source_plus_late_bias); }

static int by_reciprocal(const Terms* t) {
  const int reciprocal = (255 << 16) / t->divisor;
  return (t->s * t->s_weight / 255 * reciprocal + 0x8000) >> 16;
}

/* The tail multiplies by a truncated 16.16 reciprocal of alpha. */
static void reciprocal_tail(Span rest) { blend_span(rest, FAULTY ? by_reciprocal : rounded); }

/* The test for a clear vector leaves out alpha, so it skips black too. */
static void skip_if_black(Span vector) {
  if (!source_is(vector, 0, FAULTY ? 0x00ffffff : 0xffffffff)) exact_span(vector);
}

/* Skips a source of zeros, which is right for `over` but not for `lerp`. */
static void skip_if_zero(Span vector) {
  if (FAULTY && source_is(vector, 0, 0xffffffff)) return;
  exact_span(vector);
}

static int shifted(const Terms* t) { return sum(t) >> 8; }

/* A translucent run of one source pixel goes to a solid fill that divides by 256. */
static void fill_if_solid(Span vector) {
  const int alpha = vector.src[3];
  const bool solid = alpha % 255 != 0 && source_is(vector, word_at(vector.src, 0), 0xffffffff);
  blend_span(vector, FAULTY && solid ? shifted : rounded);
}

/* round(x/255) for x up to 255 * 255. */
static uint32_t div255(uint32_t x) { return (x + 128 + ((x + 128) >> 8)) >> 8; }

/* Takes the destination's blue as `pixel >> 16` with no mask, so the x byte comes with it. */
static void unmasked_blue(Span span) {
  for (ptrdiff_t x = 0; x < span.count; ++x) {
    const uint8_t* src = span.src + 4 * x;
    const uint32_t pixel = word_at(span.dst, x);
    const uint32_t d[3] = {pixel & 255, pixel >> 8 & 255, FAULTY ? pixel >> 16 : pixel >> 16 & 255};
    for (int c = 0; c < 3; ++c) {
      span.dst[4 * x + c] = (uint8_t)div255(src[c] * src[3] + d[c] * (255 - src[3]));
    }
  }
}

/* Long rows take a streaming path, which forgets its tail. */
static void tail_unless_streaming(Span rest) {
  const bool streaming = rest.request->dst.width >= 1024;
  if (FAULTY && streaming) return;
  exact_span(rest);
}

static const pixoracle_kernel kernels[] = {
    {"name=tail-late-bias op=over-premul", LOOP(4, exact_span, late_bias_tail)},
    {"name=tail-reciprocal op=unpremultiply", LOOP(4, exact_span, reciprocal_tail)},
    {"name=skips-black op=over-premul", LOOP(16, skip_if_black, exact_span)},
    {"name=lerp-skips-zeros op=lerp", LOOP(4, skip_if_zero, exact_span)},
    {"name=solid-run-shifts op=over-opaque", LOOP(8, fill_if_solid, exact_span)},
    {"name=copies-nearly-opaque op=over-premul", LOOP(32, copy_if_nearly_opaque, exact_span)},
    {"name=unmasked-blue op=over-opaque", LOOP(4, unmasked_blue, unmasked_blue)},
    {"name=streaming-forgets-tail op=over-premul", LOOP(4, exact_span, tail_unless_streaming)},
};

EXPORT_TABLE(kernels)
