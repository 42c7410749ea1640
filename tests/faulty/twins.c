/* An inexact `modulate` and a scaler, and ports of them. */
#include <stddef.h>
#include <stdint.h>

#define PORT(name, level)                                      \
  void name(uint8_t* dst, const uint8_t* src, size_t pixels) { \
    for (size_t i = 0; i < 4 * pixels; ++i) {                  \
      const int s = src[i];                                    \
      const int d = dst[i];                                    \
      dst[i] = (uint8_t)(level);                               \
    }                                                          \
  }
#define ORIGINAL (s * (d + 1) >> 8)

PORT(original, ORIGINAL)
PORT(same, (s * d + s) / 256)
PORT(other_bias, (s * d + 255) >> 8)
PORT(one_input_in_the_tail,
     ORIGINAL + (i / 4 >= pixels / 8 * 8 && s == 201 && d == 77 && i % 4 == 1))
PORT(other_fourth_byte, i % 4 == 3 ? 0 : ORIGINAL)

void reads_on(uint8_t* dst, const uint8_t* src, size_t pixels) {
  original(dst, src, pixels);
  (void)*(const volatile uint8_t*)(src + 4 * pixels);
}

/* They differ only where the alpha is 0. */
PORT(unpremultiply_to_black, i % 4 == 3 ? s : src[i | 3] == 0 ? 0 * d : s * 255 / src[i | 3])
PORT(unpremultiply_to_white, i % 4 == 3 ? s : src[i | 3] == 0 ? 255 + 0 * d : s * 255 / src[i | 3])

#define ZOOM(name, column)                                                                \
  void name(uint8_t* dst, int dst_w, int dst_h, ptrdiff_t dst_stride, const uint8_t* src, \
            int src_w, int src_h, ptrdiff_t src_stride) {                                 \
    const int64_t step = ((int64_t)src_w << 16) / dst_w;                                  \
    for (int64_t y = 0; y < dst_h; ++y) {                                                 \
      for (int64_t x = 0; x < dst_w; ++x)                                                 \
        dst[y * dst_stride + x] = src[y * src_h / dst_h * src_stride + (column)];         \
    }                                                                                     \
  }

ZOOM(zoom, x* step >> 16)
ZOOM(zoom_same, x* step / 65536)
ZOOM(zoom_exact_tail, x >= dst_w - dst_w % 4 ? x * src_w / dst_w : x * step >> 16)
