/* Exact premultiplied OVER, but for one special case each. They are model-written. With
 * -DFAULT=0 the special cases stay, and are exact too. This also builds as C++. */
#include <emmintrin.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifndef FAULT
#define FAULT 1
#endif

static void over(uint8_t* dst, const uint8_t* src, size_t pixels, int k, int fault) {
  for (size_t i = 0; i < 4 * pixels; ++i) {
    const int sum = src[i] * k * 255 + dst[i] * (255 * 255 - src[i | 3] * k);
    dst[i] = (uint8_t)((sum + 255 * 255 / 2) / (255 * 255) ^ fault);
  }
}

static uint32_t word_at(const uint8_t* pixel) {
  uint32_t word;
  memcpy(&word, pixel, 4);
  return word;
}

#define ROW_CASE(name, condition)                         \
  void name(uint8_t* dst, const uint8_t* src, size_t n) { \
    if (condition) {                                      \
      over(dst, src, n, 255, FAULT);                      \
    } else {                                              \
      over(dst, src, n, 255, 0);                          \
    }                                                     \
  }

#define PIXEL_CASE(name, condition)                       \
  void name(uint8_t* dst, const uint8_t* src, size_t n) { \
    for (size_t x = 0; x < n; ++x, dst += 4, src += 4) {  \
      if (condition) {                                    \
        over(dst, src, 1, 255, FAULT);                    \
      } else {                                            \
        over(dst, src, 1, 255, 0);                        \
      }                                                   \
    }                                                     \
  }

ROW_CASE(one_width, n == 1777)
ROW_CASE(remainder_of_long_rows, n > 3000 && n < 3900 && n % 7 == 3)
ROW_CASE(large_remainder, n > 5000 && n % 1000 == 321)
ROW_CASE(width_in_bytes, 4 * n + 12 == 50000)
ROW_CASE(shifted_width, n >> 12 == 21)
ROW_CASE(address_and_width, ((uintptr_t)dst & 4095) == 1234 && n == 555)
ROW_CASE(without_short_circuit, (n == 901) & (((uintptr_t)src & 255) == 100))
PIXEL_CASE(colour_key, word_at(src) == 0xFF12A0C3)
PIXEL_CASE(masked_key, (word_at(dst) & 0xFFFFFF) == 0x3377AB)
PIXEL_CASE(key_by_channel, src[0] == 17 && src[1] == 201 && src[2] == 93 && src[3] == 222)
PIXEL_CASE(key_on_key, word_at(src) == 0x80102030 && word_at(dst) == 0xFF445566)
PIXEL_CASE(key_in_one_width, n == 1234 && word_at(src) == 0xFF00FF01)
PIXEL_CASE(key_at_one_place, x == 2500 && word_at(src) == 0xFFFE01FE)

void listed_widths(uint8_t* dst, const uint8_t* src, size_t n) {
  switch (n) {
    case 720: over(dst, src, n, 255, 0); break;
    case 1366: over(dst, src, n, 255, FAULT); break;
    default: over(dst, src, n, 255, 0);
  }
}

void run_of_keys(uint8_t* dst, const uint8_t* src, size_t n) {
  size_t run = 0;
  for (size_t x = 0; x < n; ++x, dst += 4, src += 4) {
    run = word_at(src) == 0xFFAB00CD ? run + 1 : 0;
    if (run > 600) {
      over(dst, src, 1, 255, FAULT);
    } else {
      over(dst, src, 1, 255, 0);
    }
  }
}

void vector_of_keys(uint8_t* dst, const uint8_t* src, size_t n) {
  const __m128i key = _mm_set1_epi32((int)0xFF31C75A);
  for (; n >= 4; n -= 4, dst += 16, src += 16) {
    if (_mm_movemask_epi8(_mm_cmpeq_epi32(_mm_loadu_si128((const __m128i*)src), key)) == 0xFFFF) {
      over(dst, src, 4, 255, FAULT);
    } else {
      over(dst, src, 4, 255, 0);
    }
  }
  over(dst, src, n, 255, 0);
}

void without_a_branch(uint8_t* dst, const uint8_t* src, size_t n) {
  over(dst, src, n, 255, FAULT * (n == 4321));
}

void opacity_and_width(uint8_t* dst, const uint8_t* src, size_t n, uint8_t k) {
  if (k == 77 && n == 999) {
    over(dst, src, n, k, FAULT);
  } else {
    over(dst, src, n, k, 0);
  }
}
