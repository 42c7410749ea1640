/* A version 1 table that takes everything. It aborts on a value that 0.1 did not have, and lists
 * in seen.txt those that it was sent. With -DINEXACT=1 it spoils one level. */
#include <stdio.h>
#include <stdlib.h>

#include "subject.h"

#ifndef INEXACT
#define INEXACT 0
#endif

enum { kOp, kOpacity, kSrc, kDst, kFilter, kAlign, kEdge, kAlpha, kBlend, kAntialias, kUses };
static const char* const kFields[] = {"op",   "opacity", "format", "dst_format", "filter", "align",
                                      "edge", "alpha",   "blend",  "antialias",  "uses"};
enum { kCubicA, kLobes, kPadding, kZoom, kTranslate, kRect, kChecker };

#define REQUIRE(condition) \
  ((condition) ? (void)0 : (fputs("not " #condition "\n", stderr), abort()))

static int within(int64_t value, int64_t least, int64_t most) {
  return value >= least && value <= most;
}

static void see(int field, int32_t value, int32_t last) {
  static char seen[kUses + 1][PIXORACLE_OP_SCALE + 1];
  if (!within(value, 0, last)) {
    fprintf(stderr, "0.1 has no %s %d\n", kFields[field], value);
    abort();
  }
  if (seen[field][value]) return;
  seen[field][value] = 1;
  FILE* file = fopen("seen.txt", "a");
  REQUIRE(file);
  fprintf(file, "%s %d\n", kFields[field], value);
  fclose(file);
}

static void see_common(const pixoracle_request* request, int32_t op) {
  REQUIRE(request->options.op == op);
  see(kOp, op, PIXORACLE_OP_SCALE);
  see(kOpacity, request->options.opacity, 255);
  see(kSrc, request->src.format, PIXORACLE_FORMAT_GRAY);
  see(kDst, request->dst.format, PIXORACLE_FORMAT_GRAY);
  REQUIRE((request->src.format == PIXORACLE_FORMAT_GRAY) ==
          (request->dst.format == PIXORACLE_FORMAT_GRAY));
}

typedef struct {
  int of[4]; /* red, green, blue, alpha */
} Pixel;

static const int kOffsets[][4] = {{0, 1, 2, 3},  {2, 1, 0, 3},  {1, 2, 3, 0},
                                  {3, 2, 1, 0},  {0, 1, 2, -1}, {2, 1, 0, -1},
                                  {0, 1, 2, -1}, {2, 1, 0, -1}, {0, 0, 0, -1}};

static inline uint8_t* address(const pixoracle_image* image, int64_t x, int64_t y) {
  return image->data + y * image->stride + x * pixoracle_pixel_bytes(image->format);
}

static inline Pixel load(const pixoracle_image* image, int64_t x, int64_t y) {
  const uint8_t* bytes = address(image, x, y);
  const int* at = kOffsets[image->format];
  return (Pixel){{bytes[at[0]], bytes[at[1]], bytes[at[2]], at[3] < 0 ? 255 : bytes[at[3]]}};
}

static inline void store(const pixoracle_image* image, int64_t x, int64_t y, Pixel pixel) {
  uint8_t* bytes = address(image, x, y);
  const int* at = kOffsets[image->format];
  if (INEXACT && pixel.of[2] == 77) pixel.of[2] = 78;
  for (int c = 0; c < (at[3] < 0 ? 3 : 4); ++c) bytes[at[c]] = (uint8_t)pixel.of[c];
}

static inline int rounded(int64_t numerator, int64_t denominator) {
  const int64_t level = (2 * numerator + denominator) / (2 * denominator);
  return level > 255 ? 255 : (int)level;
}

/* The table of docs/formulas.md, with `a` out of 255 * 255. */
static inline int blended(int32_t op, int is_alpha, int64_t s, int64_t sa, int64_t d, int64_t da,
                          int64_t k) {
  const int64_t one = 65025;
  const int64_t a = k * sa;
  const int64_t b = (one - a) * da;
  switch (op) {
    case PIXORACLE_OP_MODULATE: return rounded(s * d, 255);
    case PIXORACLE_OP_PREMULTIPLY: return is_alpha ? (int)sa : rounded(s * sa, 255);
    case PIXORACLE_OP_UNPREMULTIPLY: return is_alpha || sa == 0 ? (int)sa : rounded(255 * s, sa);
    case PIXORACLE_OP_LERP: return rounded(k * s + (255 - k) * d, 255);
    default: break;
  }
  if (is_alpha) return op == PIXORACLE_OP_OVER_OPAQUE ? (int)da : rounded(255 * a + b, one);
  if (op == PIXORACLE_OP_OVER_PREMUL) return rounded(255 * k * s + (one - a) * d, one);
  if (op != PIXORACLE_OP_OVER_STRAIGHT) return rounded(a * s + (one - a) * d, one);
  return a + b == 0 ? (int)d : rounded(255 * a * s + b * d, 255 * a + b);
}

static int blend(const pixoracle_request* request, const void* context) {
  const int32_t op = *(const int32_t*)context;
  const pixoracle_image src = request->src;
  const pixoracle_image dst = request->dst;
  const int k = request->options.opacity;
  see_common(request, op);
  REQUIRE(src.width == dst.width && src.height == dst.height);
  for (int y = 0; y < dst.height; ++y) {
    for (int x = 0; x < dst.width; ++x) {
      const Pixel s = load(&src, x, y);
      const Pixel d = load(&dst, x, y);
      Pixel result;
      for (int c = 0; c < 4; ++c)
        result.of[c] = blended(op, c == 3, s.of[c], s.of[3], d.of[c], d.of[3], k);
      store(&dst, x, y, result);
    }
  }
  return PIXORACLE_DONE;
}

static int equals(const int32_t fraction[2], int64_t numerator, int64_t denominator) {
  REQUIRE(fraction[1] > 0);
  return fraction[0] * denominator == fraction[1] * numerator;
}

static int uses(int option, int is_used) {
  if (is_used) see(kUses, option, kChecker);
  return is_used;
}

/* Returns whether the source is simply stretched over the whole destination. */
static int see_geometry(const pixoracle_request* request) {
  const pixoracle_options* how = &request->options;
  const pixoracle_image* src = &request->src;
  const pixoracle_image* dst = &request->dst;
  const int32_t* rect = how->rect;
  REQUIRE(src->width > 0 && src->height > 0 && dst->width > 0 && dst->height > 0);
  REQUIRE(how->zoom_x[0] > 0 && how->zoom_y[0] > 0);
  REQUIRE(rect[0] >= 0 && within(rect[2], 0, dst->width - rect[0]));
  REQUIRE(rect[1] >= 0 && within(rect[3], 0, dst->height - rect[1]));
  int changes = uses(kRect, rect[2] != dst->width || rect[3] != dst->height);
  changes += uses(kZoom, !equals(how->zoom_x, dst->width, src->width));
  changes += uses(kZoom, !equals(how->zoom_y, dst->height, src->height));
  changes += uses(kTranslate, !equals(how->translate_x, 0, 1));
  changes += uses(kTranslate, !equals(how->translate_y, 0, 1));
  return changes == 0;
}

static void see_convention(const pixoracle_options* how) {
  see(kFilter, how->filter, PIXORACLE_FILTER_TRILINEAR);
  see(kAlign, how->align, PIXORACLE_ALIGN_ENDS);
  see(kEdge, how->edge, PIXORACLE_EDGE_PADDED);
  see(kAlpha, how->alpha, PIXORACLE_ALPHA_INDEPENDENT);
  see(kBlend, how->blend, PIXORACLE_BLEND_OVER_CLEAR);
  see(kAntialias, how->antialias, 1);
  REQUIRE(within(how->cubic_a[0], -3LL * how->cubic_a[1], 3LL * how->cubic_a[1]));
  uses(kCubicA, !equals(how->cubic_a, -1, 2));
  REQUIRE(within(how->lanczos_lobes, 1, 16));
  uses(kLobes, how->lanczos_lobes != 3);
  for (int side = 0; side < 4; ++side) {
    REQUIRE(how->padding[side] >= 0);
    uses(kPadding, how->padding[side] > 0);
  }
  REQUIRE(how->checker[0] >= 0);
  if (uses(kChecker, how->checker[0] > 0)) {
    REQUIRE(within(how->checker[1], 0, 0xFFFFFF) && within(how->checker[2], 0, 0xFFFFFF));
    REQUIRE(how->blend != PIXORACLE_BLEND_SRC);
  }
}

/* Computes `nearest`, and any filter of a flat opaque source, so that every entry is judged. */
static int scale(const pixoracle_request* request, const void* context) {
  const pixoracle_options* how = &request->options;
  const pixoracle_image* src = &request->src;
  const pixoracle_image* dst = &request->dst;
  (void)context;
  see_common(request, PIXORACLE_OP_SCALE);
  see_convention(how);
  if (!see_geometry(request) || how->align != PIXORACLE_ALIGN_CENTER ||
      how->edge != PIXORACLE_EDGE_CLAMP || how->blend != PIXORACLE_BLEND_SRC ||
      (kOffsets[src->format][3] >= 0 && kOffsets[dst->format][3] < 0))
    return PIXORACLE_DECLINED;
  const Pixel first = load(src, 0, 0);
  for (int y = 0; y < src->height && how->filter != PIXORACLE_FILTER_NEAREST; ++y) {
    for (int x = 0; x < src->width; ++x) {
      const Pixel pixel = load(src, x, y);
      if (pixel.of[0] != first.of[0] || pixel.of[1] != first.of[1] || pixel.of[2] != first.of[2] ||
          pixel.of[3] != 255)
        return PIXORACLE_DECLINED;
    }
  }
  for (int64_t y = 0; y < dst->height; ++y) {
    const int64_t row = (2 * y + 1) * src->height / dst->height / 2;
    for (int64_t x = 0; x < dst->width; ++x)
      store(dst, x, y, load(src, (2 * x + 1) * src->width / dst->width / 2, row));
  }
  return PIXORACLE_DONE;
}

#define BLEND(words, op)                                 \
  {                                                      \
    words, blend, &(const int32_t) { PIXORACLE_OP_##op } \
  }

static const pixoracle_kernel kKernels[] = {
    BLEND("name=blends op=modulate takes=all", MODULATE),
    BLEND("name=blends op=premultiply takes=all", PREMULTIPLY),
    BLEND("name=blends op=unpremultiply takes=all", UNPREMULTIPLY),
    BLEND("name=blends op=lerp takes=all", LERP),
    BLEND("name=blends op=over-opaque takes=all", OVER_OPAQUE),
    BLEND("name=blends op=over-mixed takes=all", OVER_MIXED),
    BLEND("name=blends op=over-premul takes=all", OVER_PREMUL),
    BLEND("name=blends op=over-straight takes=all", OVER_STRAIGHT),
    {"name=scaler op=scale takes=all", scale, NULL},
    BLEND("name=blend_formats op=modulate takes=format", MODULATE),
    {"name=scaler_formats op=scale filter=nearest takes=format", scale, NULL},
};

const pixoracle_table* pixoracle_subjects(void) {
  static const pixoracle_table table = {PIXORACLE_SUBJECT_VERSION,
                                        sizeof kKernels / sizeof kKernels[0], kKernels};
  return &table;
}
