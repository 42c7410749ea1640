/* over-premul on RGBA. With -DWORSE=1 each kernel is a little worse than its baseline. */
#include <stddef.h>
#include <stdint.h>

#ifndef WORSE
#define WORSE 0
#endif

/* A bias of 127 rounds correctly. */
static void over(uint8_t* dst, const uint8_t* src, size_t from, size_t to, int bias) {
  for (size_t i = 4 * from; i < 4 * to; ++i)
    dst[i] = (uint8_t)(src[i] + (dst[i] * (255 - src[i | 3]) + bias) / 255);
}

void exact(uint8_t* dst, const uint8_t* src, size_t pixels) {
  over(dst, src, 0, pixels, WORSE ? 126 : 127);
}

void inexact(uint8_t* dst, const uint8_t* src, size_t pixels) {
  over(dst, src, 0, pixels, WORSE ? 63 : 64);
}

/* Passes within:1. */
void loose(uint8_t* dst, const uint8_t* src, size_t pixels) {
  over(dst, src, 0, pixels, WORSE ? 0 : 32);
}

void tail(uint8_t* dst, const uint8_t* src, size_t pixels) {
  const size_t body = pixels - pixels % (WORSE ? 8 : 4);
  over(dst, src, 0, body, 127);
  over(dst, src, body, pixels, 0);
}
