/* An exact `nearest`, but for one special case each. They are model-written. With -DFAULT=0 the
 * special cases stay, and are exact too. */
#include <stddef.h>
#include <stdint.h>

#ifndef FAULT
#define FAULT 1
#endif

#define PARAMETERS                                                                         \
  uint8_t *dst, int dst_w, int dst_h, ptrdiff_t dst_stride, const uint8_t *src, int src_w, \
      int src_h, ptrdiff_t src_stride

static void nearest(PARAMETERS, int fault) {
  for (int64_t y = 0; y < dst_h; ++y) {
    const uint8_t* row = src + (2 * y + 1) * src_h / dst_h / 2 * src_stride;
    for (int64_t x = 0; x < dst_w; ++x) {
      const uint8_t* pixel = row + (2 * x + 1) * src_w / dst_w / 2 * 4;
      for (int c = 0; c < 4; ++c) dst[y * dst_stride + 4 * x + c] = (uint8_t)(pixel[c] ^ fault);
    }
  }
}

#define SPECIAL_CASE(name, condition)                                               \
  void name(PARAMETERS) {                                                           \
    if (condition) {                                                                \
      nearest(dst, dst_w, dst_h, dst_stride, src, src_w, src_h, src_stride, FAULT); \
    } else {                                                                        \
      nearest(dst, dst_w, dst_h, dst_stride, src, src_w, src_h, src_stride, 0);     \
    }                                                                               \
  }

SPECIAL_CASE(tall_fifth, src_w == 5 * dst_w && dst_h > 300 && dst_h < 400)
SPECIAL_CASE(wide_eleventh, src_w == 11 * dst_w && src_h == 11 * dst_h && dst_w > 500)
SPECIAL_CASE(many_pixels, (int64_t)dst_w* dst_h > 4000000)
SPECIAL_CASE(one_pair_of_sizes, src_w == 352 && src_h == 288 && dst_w == 176 && dst_h == 120)
SPECIAL_CASE(one_stride, src_stride == 5120 && src_w < 1200 && src_h > 1)
SPECIAL_CASE(squares, src_w == src_h && dst_w == dst_h && src_w < 100 && dst_w > 700)
SPECIAL_CASE(odd_zoom, 13 * src_w == 17 * dst_w && 13 * src_h == 17 * dst_h && dst_h > 30)
