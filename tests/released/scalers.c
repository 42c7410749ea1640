/* Bilinear on RGB. With -DWORSE=1 each kernel is a little worse than its baseline. */
#include <stddef.h>
#include <stdint.h>

#ifndef WORSE
#define WORSE 0
#endif

typedef struct {
  int64_t low, high;
  int64_t weight; /* of `high`, out of twice the output's length */
} Taps;

static Taps taps(int64_t place, int64_t from, int64_t to) {
  const int64_t point = (2 * place + 1) * from - to;
  if (point < 0) return (Taps){0, 0, 0};
  const int64_t low = point / (2 * to);
  return (Taps){low, low + 1 < from ? low + 1 : low, point % (2 * to)};
}

/* Adds `eighths` of a level before it truncates, so 4 rounds correctly. Columns past the last whole
 * `block` get nothing. */
static void zoom(uint8_t* dst, int64_t dst_w, int64_t dst_h, ptrdiff_t dst_stride,
                 const uint8_t* src, int src_w, int src_h, ptrdiff_t src_stride, int eighths,
                 int block) {
  const int64_t whole = 4 * dst_w * dst_h;
  for (int64_t y = 0; y < dst_h; ++y) {
    const Taps down = taps(y, src_h, dst_h);
    const uint8_t* rows[2] = {src + down.low * src_stride, src + down.high * src_stride};
    for (int64_t x = 0; x < dst_w; ++x) {
      const Taps across = taps(x, src_w, dst_w);
      const int64_t bias = x < dst_w - dst_w % block ? eighths * whole : 0;
      for (int c = 0; c < 3; ++c) {
        int64_t sums[2];
        for (int i = 0; i < 2; ++i) {
          sums[i] = rows[i][3 * across.low + c] * (2 * dst_w - across.weight) +
                    rows[i][3 * across.high + c] * across.weight;
        }
        const int64_t sum = sums[0] * (2 * dst_h - down.weight) + sums[1] * down.weight;
        dst[y * dst_stride + 3 * x + c] = (uint8_t)((8 * sum + bias) / (8 * whole));
      }
    }
  }
}

#define SCALER(name, eighths, block)                                                      \
  void name(uint8_t* dst, int dst_w, int dst_h, ptrdiff_t dst_stride, const uint8_t* src, \
            int src_w, int src_h, ptrdiff_t src_stride) {                                 \
    zoom(dst, dst_w, dst_h, dst_stride, src, src_w, src_h, src_stride, eighths, block);   \
  }

SCALER(exact, WORSE ? 3 : 4, 1)
SCALER(inexact, WORSE ? 1 : 2, 1)
SCALER(loose, WORSE ? 0 : 1, 1) /* passes within:1 */
SCALER(tail, 4, WORSE ? 8 : 4)
