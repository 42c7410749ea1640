/* Correct kernels with the shortcuts that real ones have. They are model-written, and some input
 * takes each of their branches. */
#include <assert.h>
#include <immintrin.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

static inline __attribute__((always_inline)) void over_pixel(uint8_t* dst, const uint8_t* src) {
  if (src[3] == 255) {
    memcpy(dst, src, 4);
  } else if (src[3] != 0) {
    for (int c = 0; c < 4; ++c) dst[c] = (uint8_t)(src[c] + (dst[c] * (255 - src[3]) + 127) / 255);
  }
}

static __m128i scaled(__m128i x, __m128i factor) {
  const __m128i biased = _mm_add_epi16(_mm_mullo_epi16(x, factor), _mm_set1_epi16(128));
  return _mm_mulhi_epu16(biased, _mm_set1_epi16(257));
}

void over_sse2(uint8_t* dst, const uint8_t* src, size_t n) {
  assert(n < (size_t)1 << 40);
  if (n == 0) return;
  const __m128i alphas = _mm_set1_epi32((int)0xFF000000);
  for (; n >= 4; n -= 4, dst += 16, src += 16) {
    const __m128i above = _mm_loadu_si128((const __m128i*)src);
    if (_mm_movemask_epi8(_mm_cmpeq_epi32(above, _mm_setzero_si128())) == 0xFFFF) continue;
    if (_mm_movemask_epi8(_mm_cmpeq_epi32(_mm_and_si128(above, alphas), alphas)) == 0xFFFF) {
      _mm_storeu_si128((__m128i*)dst, above);
      continue;
    }
    const __m128i below = _mm_loadu_si128((const __m128i*)dst);
    const __m128i rest = _mm_srli_epi32(_mm_xor_si128(above, alphas), 24);
    const __m128i factor = _mm_or_si128(rest, _mm_slli_epi32(rest, 16));
    const __m128i even = scaled(_mm_and_si128(below, _mm_set1_epi16(255)), factor);
    const __m128i odd = _mm_slli_epi16(scaled(_mm_srli_epi16(below, 8), factor), 8);
    _mm_storeu_si128((__m128i*)dst, _mm_adds_epu8(above, _mm_or_si128(even, odd)));
  }
  switch (n) {
    case 3: over_pixel(dst + 8, src + 8); /* falls through */
    case 2: over_pixel(dst + 4, src + 4); /* falls through */
    case 1: over_pixel(dst, src); break;
    case 0: break;
  }
}

__attribute__((target("avx2"))) void over_avx2(uint8_t* dst, const uint8_t* src, size_t n) {
  const __m256i alphas = _mm256_set1_epi32((int)0xFF000000);
  for (; n > 0 && (uintptr_t)dst % 32 != 0; --n, dst += 4, src += 4) over_pixel(dst, src);
  for (; n >= 8; n -= 8, dst += 32, src += 32) {
    const __m256i above = _mm256_loadu_si256((const __m256i*)src);
    if (_mm256_testz_si256(above, alphas)) continue;
    if (_mm256_testc_si256(above, alphas)) {
      _mm256_store_si256((__m256i*)dst, above);
    } else {
      for (int i = 0; i < 32; i += 4) over_pixel(dst + i, src + i);
    }
  }
  for (; n > 0; --n, dst += 4, src += 4) over_pixel(dst, src);
}

static int64_t clamped(int64_t place, int64_t last) {
  return place < 0 ? 0 : place > last ? last : place;
}

void bilinear(uint8_t* dst, int dst_w, int dst_h, ptrdiff_t dst_stride, const uint8_t* src,
              int src_w, int src_h, ptrdiff_t src_stride) {
  const int64_t unit_x = 2 * (int64_t)dst_w, unit_y = 2 * (int64_t)dst_h;
  for (int64_t y = 0; y < dst_h; ++y, dst += dst_stride) {
    if (src_w == dst_w && src_h == dst_h) {
      memcpy(dst, src + y * src_stride, 4 * (size_t)dst_w);
      continue;
    }
    const int64_t down = (2 * y + 1) * src_h + dst_h, fy = down % unit_y;
    const uint8_t* top = src + clamped(down / unit_y - 1, src_h - 1) * src_stride;
    const uint8_t* bottom = src + clamped(down / unit_y, src_h - 1) * src_stride;
    for (int64_t x = 0; x < dst_w; ++x) {
      const int64_t across = (2 * x + 1) * src_w + dst_w, fx = across % unit_x;
      const int64_t left = 4 * clamped(across / unit_x - 1, src_w - 1);
      const int64_t right = 4 * clamped(across / unit_x, src_w - 1);
      for (int c = 0; c < 4; ++c) {
        const int64_t upper = top[left + c] * (unit_x - fx) + top[right + c] * fx;
        const int64_t lower = bottom[left + c] * (unit_x - fx) + bottom[right + c] * fx;
        const int64_t whole = unit_x * unit_y;
        dst[4 * x + c] = (uint8_t)((upper * (unit_y - fy) + lower * fy + whole / 2) / whole);
      }
    }
  }
}
