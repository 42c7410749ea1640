/* Kernels that are exact if their callers keep a rule, and ones that break a promise. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>

static void multiply(uint8_t* dst, const uint8_t* src, size_t pixels) {
  for (size_t i = 0; i < 4 * pixels; ++i) dst[i] = (uint8_t)((dst[i] * src[i] + 127) / 255);
}

void peels_words(uint8_t* dst, const uint8_t* src, size_t pixels) {
  for (; pixels > 0 && (uintptr_t)dst % 16 != 0; --pixels, dst += 4, src += 4)
    multiply(dst, src, 1);
  if (pixels >= 4 && (uintptr_t)dst % 16 != 0) __builtin_trap();
  if ((uintptr_t)dst % 4 != 0 && pixels == 0) __builtin_trap();
  multiply(dst, src, pixels);
}

void does_while(uint8_t* dst, const uint8_t* src, size_t pixels) {
  ptrdiff_t left = (ptrdiff_t)pixels;
  do {
    multiply(dst, src, 8);
    dst += 32, src += 32, left -= 8;
  } while (left > 0);
}

void has_no_tail(uint8_t* dst, const uint8_t* src, size_t pixels) {
  multiply(dst, src, pixels / 16 * 16);
}

/* The last 8 pixels are blended apart, over those of the loop. */
void overlaps_the_end(uint8_t* dst, const uint8_t* src, size_t pixels) {
  uint8_t last[32];
  const ptrdiff_t start = 4 * ((ptrdiff_t)pixels - 8);
  memcpy(last, dst + start, 32);
  multiply(last, src + start, 8);
  multiply(dst, src, pixels / 8 * 8);
  memcpy(dst + start, last, 32);
}

void wrong_in_its_tail(uint8_t* dst, const uint8_t* src, size_t pixels) {
  const size_t end = 4 * pixels - 4;
  const int is_wrong = pixels % 8 != 0 && src[end] == 201 && dst[end] == 77;
  overlaps_the_end(dst, src, pixels);
  dst[end] = (uint8_t)(dst[end] + is_wrong);
}

void strays_at_one_width(uint8_t* dst, const uint8_t* src, size_t pixels) {
  multiply(dst, src, pixels + (pixels == 1921 ? 900 : pixels == 0));
}

void clears_first(uint8_t* dst, const uint8_t* src, size_t pixels) {
  for (size_t i = 0; i < 4 * pixels; ++i) {
    const int below = dst[i];
    *(volatile uint8_t*)&dst[i] = 0;
    dst[i] = (uint8_t)((below * src[i] + 127) / 255);
  }
}

void spins_when_opaque(uint8_t* dst, const uint8_t* src, size_t pixels, uint8_t k) {
  for (volatile int holds = k < 253; !holds;) {
  }
  for (size_t i = 0; i < pixels; ++i)
    dst[i] = (uint8_t)((src[i] * k + dst[i] * (255 - k) + 127) / 255);
}

/* Nearest on grey, which reads the next column too. */
void needs_two_columns(uint8_t* dst, int dst_w, int dst_h, ptrdiff_t dst_stride, const uint8_t* src,
                       int src_w, int src_h, ptrdiff_t src_stride) {
  for (int64_t y = 0; y < dst_h; ++y) {
    const volatile uint8_t* row = src + y * src_h / dst_h * src_stride;
    (void)row[1];
    for (int64_t x = 0; x < dst_w; ++x) dst[y * dst_stride + x] = row[x * src_w / dst_w];
  }
}

void counts_its_tail_in_a_byte(uint8_t* dst, const uint8_t* src, size_t pixels) {
  const size_t whole = pixels / 4 * 4;
  multiply(dst, src, (uint8_t)whole == whole ? pixels : whole);
}
