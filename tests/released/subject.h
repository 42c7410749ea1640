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
  PIXORACLE_OP_SCALE = 256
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
  PIXORACLE_FORMAT_GRAY
};

enum pixoracle_filter {
  PIXORACLE_FILTER_NEAREST,
  PIXORACLE_FILTER_AREA,
  PIXORACLE_FILTER_BILINEAR,
  PIXORACLE_FILTER_CUBIC,
  PIXORACLE_FILTER_LANCZOS,
  PIXORACLE_FILTER_PIXOPS_BILINEAR,
  PIXORACLE_FILTER_PIXOPS_HYPER,
  PIXORACLE_FILTER_HYPER,
  PIXORACLE_FILTER_TRILINEAR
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
  PIXORACLE_EDGE_PADDED
};

enum pixoracle_alpha { PIXORACLE_ALPHA_STRAIGHT, PIXORACLE_ALPHA_INDEPENDENT };

enum pixoracle_blend { PIXORACLE_BLEND_SRC, PIXORACLE_BLEND_OVER, PIXORACLE_BLEND_OVER_CLEAR };

typedef struct pixoracle_image {
  uint8_t* data;
  ptrdiff_t stride; /* in bytes */
  int32_t format;
  int32_t width;
  int32_t height;
} pixoracle_image;

/* A fraction is its numerator and then its denominator. A blend reads the first two fields. */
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
} pixoracle_options;

typedef struct pixoracle_request {
  pixoracle_image dst; /* holds what lies under the source, and takes the result */
  pixoracle_image src; /* is read-only */
  pixoracle_options options;
} pixoracle_request;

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
  return format == PIXORACLE_FORMAT_GRAY ? 1 : format >= PIXORACLE_FORMAT_RGB ? 3 : 4;
}

#ifdef __cplusplus
}
#endif

#endif /* PIXORACLE_SUBJECT_H_ */
