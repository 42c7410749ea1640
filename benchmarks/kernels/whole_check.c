/* Exact kernels for whole_check.py. The quicker one is, the more of a check is our own time. */
#include <emmintrin.h>
#include <stddef.h>
#include <stdint.h>

void over_plain(uint8_t* dst, const uint8_t* src, size_t pixels) {
  for (size_t i = 0; i < 4 * pixels; ++i)
    dst[i] = (uint8_t)((src[i] * src[i | 3] + dst[i] * (255 - src[i | 3]) + 127) / 255);
}

/* Two pixels in 16-bit lanes. */
static __m128i over(__m128i src, __m128i dst) {
  const __m128i alpha = _mm_shufflehi_epi16(_mm_shufflelo_epi16(src, 255), 255);
  const __m128i rest = _mm_xor_si128(alpha, _mm_set1_epi16(255));
  const __m128i sum = _mm_add_epi16(_mm_mullo_epi16(src, alpha), _mm_mullo_epi16(dst, rest));
  return _mm_mulhi_epu16(_mm_add_epi16(sum, _mm_set1_epi16(128)), _mm_set1_epi16(257));
}

void over_sse2(uint8_t* dst, const uint8_t* src, size_t pixels) {
  const __m128i zero = _mm_setzero_si128();
  for (; pixels >= 4; pixels -= 4, dst += 16, src += 16) {
    const __m128i above = _mm_loadu_si128((const __m128i*)src);
    const __m128i below = _mm_loadu_si128((const __m128i*)dst);
    const __m128i low = over(_mm_unpacklo_epi8(above, zero), _mm_unpacklo_epi8(below, zero));
    const __m128i high = over(_mm_unpackhi_epi8(above, zero), _mm_unpackhi_epi8(below, zero));
    _mm_storeu_si128((__m128i*)dst, _mm_packus_epi16(low, high));
  }
  over_plain(dst, src, pixels);
}

void nearest(uint8_t* dst, int dst_w, int dst_h, ptrdiff_t dst_stride, const uint8_t* src,
             int src_w, int src_h, ptrdiff_t src_stride) {
  for (int64_t y = 0; y < dst_h; ++y) {
    const uint8_t* row = src + (2 * y + 1) * src_h / dst_h / 2 * src_stride;
    for (int64_t x = 0; x < dst_w; ++x) {
      const uint8_t* pixel = row + (2 * x + 1) * src_w / dst_w / 2 * 4;
      for (int c = 0; c < 4; ++c) dst[y * dst_stride + 4 * x + c] = pixel[c];
    }
  }
}

typedef struct {
  int64_t first, second, unit, weight; /* of the second, out of `unit` */
} Taps;

static Taps taps_at(int64_t x, int64_t from, int64_t to) {
  const int64_t point = (2 * x + 1) * from + to; /* a pixel on, to stay positive */
  const int64_t after = point / (2 * to);
  return (Taps){after > 0 ? after - 1 : 0, after < from ? after : from - 1, 2 * to,
                point % (2 * to)};
}

void bilinear(uint8_t* dst, int dst_w, int dst_h, ptrdiff_t dst_stride, const uint8_t* src,
              int src_w, int src_h, ptrdiff_t src_stride) {
  for (int64_t y = 0; y < dst_h; ++y) {
    const Taps down = taps_at(y, src_h, dst_h);
    for (int64_t x = 0; x < dst_w; ++x) {
      const Taps across = taps_at(x, src_w, dst_w);
      for (int c = 0; c < 4; ++c) {
        int64_t sum = across.unit * down.unit / 2;
        for (int tap = 0; tap < 2; ++tap) {
          const uint8_t* row = src + (tap ? down.second : down.first) * src_stride + c;
          sum += (tap ? down.weight : down.unit - down.weight) *
                 (row[4 * across.first] * (across.unit - across.weight) +
                  row[4 * across.second] * across.weight);
        }
        dst[y * dst_stride + 4 * x + c] = (uint8_t)(sum / (across.unit * down.unit));
      }
    }
  }
}
