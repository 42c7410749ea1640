/* Declares a table of kernels for `pixoracle check`. Plain C, with nothing to link.
 *
 *   static int over(const pixoracle_request* request, const void* context) {
 *     for (int32_t y = 0; y < request->dst.height; ++y) {
 *       my_over(request->dst.data + y * request->dst.stride,
 *               request->src.data + y * request->src.stride, request->dst.width);
 *     }
 *     return PIXORACLE_DONE;
 *   }
 *   static const pixoracle_kernel kernels[] = {{"name=over op=over-premul format=bgra", over, 0}};
 *
 *   const pixoracle_table* pixoracle_subjects(void) {
 *     static const pixoracle_table table = {PIXORACLE_SUBJECT_VERSION, 1, kernels};
 *     return &table;
 *   }
 *
 * docs/your-kernel.md lists the words of a declaration. Later versions only add fields at the end
 * of pixoracle_options, and values that a kernel is not sent unless it declares them.
 */
#ifndef PIXORACLE_SUBJECT_H_
#define PIXORACLE_SUBJECT_H_

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PIXORACLE_SUBJECT_VERSION 1

enum pixoracle_op {
  PIXORACLE_OP_MODULATE,
  PIXORACLE_OP_PREMULTIPLY,
  PIXORACLE_OP_UNPREMULTIPLY,
  PIXORACLE_OP_LERP,
  PIXORACLE_OP_OVER_OPAQUE,
  PIXORACLE_OP_OVER_MIXED,
  PIXORACLE_OP_OVER_PREMUL,
  PIXORACLE_OP_OVER_STRAIGHT,
  PIXORACLE_OP_CONVERT,
  /* clang-format off */
  PIXORACLE_OP_CLEAR_PREMUL, PIXORACLE_OP_CLEAR_MIXED,
  PIXORACLE_OP_CLEAR_STRAIGHT, PIXORACLE_OP_CLEAR_OPAQUE,
  PIXORACLE_OP_SRC_PREMUL, PIXORACLE_OP_SRC_MIXED,
  PIXORACLE_OP_SRC_STRAIGHT, PIXORACLE_OP_SRC_OPAQUE,
  PIXORACLE_OP_DST_PREMUL, PIXORACLE_OP_DST_MIXED,
  PIXORACLE_OP_DST_STRAIGHT, PIXORACLE_OP_DST_OPAQUE,
  PIXORACLE_OP_DST_OVER_PREMUL, PIXORACLE_OP_DST_OVER_MIXED,
  PIXORACLE_OP_DST_OVER_STRAIGHT, PIXORACLE_OP_DST_OVER_OPAQUE,
  PIXORACLE_OP_IN_PREMUL, PIXORACLE_OP_IN_MIXED,
  PIXORACLE_OP_IN_STRAIGHT, PIXORACLE_OP_IN_OPAQUE,
  PIXORACLE_OP_DST_IN_PREMUL, PIXORACLE_OP_DST_IN_MIXED,
  PIXORACLE_OP_DST_IN_STRAIGHT, PIXORACLE_OP_DST_IN_OPAQUE,
  PIXORACLE_OP_OUT_PREMUL, PIXORACLE_OP_OUT_MIXED,
  PIXORACLE_OP_OUT_STRAIGHT, PIXORACLE_OP_OUT_OPAQUE,
  PIXORACLE_OP_DST_OUT_PREMUL, PIXORACLE_OP_DST_OUT_MIXED,
  PIXORACLE_OP_DST_OUT_STRAIGHT, PIXORACLE_OP_DST_OUT_OPAQUE,
  PIXORACLE_OP_ATOP_PREMUL, PIXORACLE_OP_ATOP_MIXED,
  PIXORACLE_OP_ATOP_STRAIGHT, PIXORACLE_OP_ATOP_OPAQUE,
  PIXORACLE_OP_DST_ATOP_PREMUL, PIXORACLE_OP_DST_ATOP_MIXED,
  PIXORACLE_OP_DST_ATOP_STRAIGHT, PIXORACLE_OP_DST_ATOP_OPAQUE,
  PIXORACLE_OP_XOR_PREMUL, PIXORACLE_OP_XOR_MIXED,
  PIXORACLE_OP_XOR_STRAIGHT, PIXORACLE_OP_XOR_OPAQUE,
  PIXORACLE_OP_PLUS_PREMUL, PIXORACLE_OP_PLUS_MIXED,
  PIXORACLE_OP_PLUS_STRAIGHT, PIXORACLE_OP_PLUS_OPAQUE,
  PIXORACLE_OP_MULTIPLY_PREMUL, PIXORACLE_OP_MULTIPLY_MIXED,
  PIXORACLE_OP_MULTIPLY_STRAIGHT, PIXORACLE_OP_MULTIPLY_OPAQUE,
  PIXORACLE_OP_SCREEN_PREMUL, PIXORACLE_OP_SCREEN_MIXED,
  PIXORACLE_OP_SCREEN_STRAIGHT, PIXORACLE_OP_SCREEN_OPAQUE,
  PIXORACLE_OP_DARKEN_PREMUL, PIXORACLE_OP_DARKEN_MIXED,
  PIXORACLE_OP_DARKEN_STRAIGHT, PIXORACLE_OP_DARKEN_OPAQUE,
  PIXORACLE_OP_LIGHTEN_PREMUL, PIXORACLE_OP_LIGHTEN_MIXED,
  PIXORACLE_OP_LIGHTEN_STRAIGHT, PIXORACLE_OP_LIGHTEN_OPAQUE,
  PIXORACLE_OP_DIFFERENCE_PREMUL, PIXORACLE_OP_DIFFERENCE_MIXED,
  PIXORACLE_OP_DIFFERENCE_STRAIGHT, PIXORACLE_OP_DIFFERENCE_OPAQUE,
  PIXORACLE_OP_EXCLUSION_PREMUL, PIXORACLE_OP_EXCLUSION_MIXED,
  PIXORACLE_OP_EXCLUSION_STRAIGHT, PIXORACLE_OP_EXCLUSION_OPAQUE,
  PIXORACLE_OP_HARD_LIGHT_PREMUL, PIXORACLE_OP_HARD_LIGHT_MIXED,
  PIXORACLE_OP_HARD_LIGHT_STRAIGHT, PIXORACLE_OP_HARD_LIGHT_OPAQUE,
  PIXORACLE_OP_OVERLAY_PREMUL, PIXORACLE_OP_OVERLAY_MIXED,
  PIXORACLE_OP_OVERLAY_STRAIGHT, PIXORACLE_OP_OVERLAY_OPAQUE,
  PIXORACLE_OP_COLOR_DODGE_PREMUL, PIXORACLE_OP_COLOR_DODGE_MIXED,
  PIXORACLE_OP_COLOR_DODGE_STRAIGHT, PIXORACLE_OP_COLOR_DODGE_OPAQUE,
  PIXORACLE_OP_COLOR_BURN_PREMUL, PIXORACLE_OP_COLOR_BURN_MIXED,
  PIXORACLE_OP_COLOR_BURN_STRAIGHT, PIXORACLE_OP_COLOR_BURN_OPAQUE,
  PIXORACLE_OP_SOFT_LIGHT_PREMUL, PIXORACLE_OP_SOFT_LIGHT_MIXED,
  PIXORACLE_OP_SOFT_LIGHT_STRAIGHT, PIXORACLE_OP_SOFT_LIGHT_OPAQUE,
  /* clang-format on */
  PIXORACLE_OP_SCALE = 256,
  PIXORACLE_OP_IDEAL /* for a kernel that declares its own formula */
};

enum pixoracle_format {
  PIXORACLE_FORMAT_RGBA,
  PIXORACLE_FORMAT_BGRA,
  PIXORACLE_FORMAT_ARGB,
  PIXORACLE_FORMAT_ABGR,
  PIXORACLE_FORMAT_RGBX,
  PIXORACLE_FORMAT_BGRX,
  PIXORACLE_FORMAT_RGB,
  PIXORACLE_FORMAT_BGR,
  PIXORACLE_FORMAT_GRAY,
  PIXORACLE_FORMAT_XRGB,
  PIXORACLE_FORMAT_XBGR,
  PIXORACLE_FORMAT_YA8,
  PIXORACLE_FORMAT_A8,
  PIXORACLE_FORMAT_RGB565,
  PIXORACLE_FORMAT_BGR565,
  PIXORACLE_FORMAT_ARGB1555,
  PIXORACLE_FORMAT_XRGB1555,
  PIXORACLE_FORMAT_ARGB4444,
  PIXORACLE_FORMAT_RGBA4444,
  PIXORACLE_FORMAT_RGB565BE
};

enum pixoracle_mask { PIXORACLE_MASK_NONE, PIXORACLE_MASK_A8, PIXORACLE_MASK_PER_CHANNEL };

enum pixoracle_fade { PIXORACLE_FADE_SOURCE, PIXORACLE_FADE_RESULT };

enum pixoracle_filter {
  PIXORACLE_FILTER_NEAREST,
  PIXORACLE_FILTER_AREA,
  PIXORACLE_FILTER_BILINEAR,
  PIXORACLE_FILTER_CUBIC,
  PIXORACLE_FILTER_LANCZOS,
  PIXORACLE_FILTER_PIXOPS_BILINEAR,
  PIXORACLE_FILTER_PIXOPS_HYPER,
  PIXORACLE_FILTER_HYPER,
  PIXORACLE_FILTER_TRILINEAR,
  PIXORACLE_FILTER_BC,
  PIXORACLE_FILTER_MITCHELL,
  PIXORACLE_FILTER_B_SPLINE,
  PIXORACLE_FILTER_BOX,
  PIXORACLE_FILTER_HAMMING,
  PIXORACLE_FILTER_GAUSSIAN,
  PIXORACLE_FILTER_MKS2013
};

enum pixoracle_align { PIXORACLE_ALIGN_CENTER, PIXORACLE_ALIGN_CORNER, PIXORACLE_ALIGN_ENDS };

enum pixoracle_edge {
  PIXORACLE_EDGE_CLAMP,
  PIXORACLE_EDGE_RENORMALIZE,
  PIXORACLE_EDGE_ZERO,
  PIXORACLE_EDGE_NO_WRITE,
  PIXORACLE_EDGE_FILL_ZERO,
  PIXORACLE_EDGE_OP_NEAREST,
  PIXORACLE_EDGE_EXTEND,
  PIXORACLE_EDGE_PADDED,
  PIXORACLE_EDGE_WRAP,
  PIXORACLE_EDGE_REFLECT,
  PIXORACLE_EDGE_MIRROR
};

enum pixoracle_light { PIXORACLE_LIGHT_STORED, PIXORACLE_LIGHT_LINEAR };

enum pixoracle_alpha { PIXORACLE_ALPHA_STRAIGHT, PIXORACLE_ALPHA_INDEPENDENT };

enum pixoracle_blend { PIXORACLE_BLEND_SRC, PIXORACLE_BLEND_OVER, PIXORACLE_BLEND_OVER_CLEAR };

typedef struct pixoracle_image {
  uint8_t* data;
  ptrdiff_t stride; /* in bytes */
  int32_t format;
  int32_t width;
  int32_t height;
} pixoracle_image;

/* A fraction is its numerator and then its denominator. A blend reads the first two fields, and
 * `mask`, `fade` and `solid`. */
typedef struct pixoracle_options {
  int32_t op;
  int32_t opacity;
  int32_t filter;
  int32_t cubic_a[2];
  int32_t lanczos_lobes;
  int32_t antialias;
  int32_t align;
  int32_t edge;
  int32_t padding[4]; /* left, top, right, bottom */
  int32_t alpha;
  int32_t blend;
  int32_t zoom_x[2]; /* always set: the ratio of the sizes, unless another was asked for */
  int32_t zoom_y[2];
  int32_t translate_x[2];
  int32_t translate_y[2];
  int32_t rect[4];    /* x, y, width, height: always set, and inside the destination */
  int32_t checker[5]; /* size, two colours as 0xRRGGBB, x, y; a size of 0 for none */
  int32_t mask;
  int32_t fade;
  int32_t solid; /* the source is one pixel, with a stride of 0 */
  int32_t bc_b[2];
  int32_t bc_c[2];
  /* For an axis whose zoom is above 1. Always set: as above, unless others were asked for. */
  int32_t enlarge_filter;
  int32_t enlarge_cubic_a[2];
  int32_t enlarge_lanczos_lobes;
  int32_t enlarge_bc_b[2];
  int32_t enlarge_bc_c[2];
  int32_t enlarge_align;
  int32_t light;
} pixoracle_options;

typedef struct pixoracle_request {
  pixoracle_image dst; /* holds what lies under the source, and takes the result */
  pixoracle_image src; /* is read-only */
  pixoracle_options options;
} pixoracle_request;

/* What a request really is, for a kernel that declares a mask. */
typedef struct pixoracle_masked_request {
  pixoracle_request request;
  char reserved[384 - sizeof(pixoracle_request)]; /* so that `mask` stays where it is */
  pixoracle_image mask;                           /* has the destination's size, and is read-only */
} pixoracle_masked_request;

/* Null if the request has no mask. Give it the pointer that the kernel got, and not a copy's. */
static inline const pixoracle_image* pixoracle_mask_of(const pixoracle_request* request) {
  const void* whole = request;
  if (request->options.mask == PIXORACLE_MASK_NONE) return 0; /* NOLINT(modernize-use-nullptr) */
  return &((const pixoracle_masked_request*)whole)->mask;
}

/* A kernel declines a request that its convention or its limits do not cover. Such requests are
 * counted in the report, and not judged. */
enum pixoracle_status { PIXORACLE_DONE, PIXORACLE_DECLINED };

typedef struct pixoracle_kernel {
  const char* declaration;
  int (*run)(const pixoracle_request* request, const void* context);
  const void* context;
} pixoracle_kernel;

typedef struct pixoracle_table {
  int32_t version; /* PIXORACLE_SUBJECT_VERSION */
  int32_t count;
  const pixoracle_kernel* kernels;
} pixoracle_table;

/* You define this. The table lives as long as the program. */
#ifdef __GNUC__
__attribute__((visibility("default")))
#endif
const pixoracle_table*
pixoracle_subjects(void);

static inline int32_t pixoracle_pixel_bytes(int32_t format) {
  if (format == PIXORACLE_FORMAT_GRAY || format == PIXORACLE_FORMAT_A8) return 1;
  if (format == PIXORACLE_FORMAT_RGB || format == PIXORACLE_FORMAT_BGR) return 3;
  return format >= PIXORACLE_FORMAT_YA8 ? 2 : 4;
}

#ifdef __cplusplus
}
#endif

#endif /* PIXORACLE_SUBJECT_H_ */
