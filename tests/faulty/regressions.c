/* Changes for the worse that leave a kernel's counts as they were. Record a baseline of one symbol,
 * then build it with its macro, and the gate must fail.
 *
 *   symbol          op           macro
 *   biased_over     over-opaque  -DMIRROR_BIAS
 *   loose_modulate  modulate     -DTRUNCATE_TAIL, under --contract within:1
 *   stray_modulate  modulate     -DREAD_BEFORE_DESTINATION
 *   ported_modulate modulate     none: it has another formula on ARM, or with -DAS_ON_ARM
 *
 * The varied_ kernels take their faults from macros, for more of each kind.
 */
#include <stddef.h>
#include <stdint.h>

enum { kVectorBytes = 16 };

static int late_bias(int x) { return (x + (x >> 8) + 128) >> 8; }
static uint8_t product(int s, int d) { return (uint8_t)((s * d + 127) / 255); }
static void touch(const volatile uint8_t* byte) { (void)*byte; }

/* Before: a late bias, which is low on some inputs. After: high on as many others. */
void biased_over(uint8_t* dst, const uint8_t* src, size_t pixels) {
  for (size_t x = 0; x < pixels; ++x, dst += 4, src += 4) {
    for (int c = 0; c < 3; ++c) {
      const int sum = src[c] * src[3] + dst[c] * (255 - src[3]);
#ifdef MIRROR_BIAS
      dst[c] = (uint8_t)(255 - late_bias(255 * 255 - sum));
#else
      dst[c] = (uint8_t)late_bias(sum);
#endif
    }
  }
}

/* Before: exact. After: the tail alone truncates. */
void loose_modulate(uint8_t* dst, const uint8_t* src, size_t pixels) {
  const size_t bytes = 4 * pixels;
  size_t i = 0;
  for (; i + kVectorBytes <= bytes; i += kVectorBytes) {
    for (size_t lane = i; lane < i + kVectorBytes; ++lane) {
      dst[lane] = product(src[lane], dst[lane]);
    }
  }
  for (; i < bytes; ++i) {
#ifdef TRUNCATE_TAIL
    dst[i] = (uint8_t)(src[i] * dst[i] / 255);
#else
    dst[i] = product(src[i], dst[i]);
#endif
  }
}

/* Before: reads one pixel past the source. After: also reads 64 bytes before the destination. */
void stray_modulate(uint8_t* dst, const uint8_t* src, size_t pixels) {
  if (pixels == 0) return;
  for (size_t i = 0; i < 4 * pixels; ++i) {
    touch(src + i + 4); /* loads the next pixel ahead of its use */
    dst[i] = product(src[i], dst[i]);
  }
#ifdef READ_BEFORE_DESTINATION
  touch(dst - 64);
#endif
}

/* Two common stand-ins for a division by 255, one for each CPU. */
void ported_modulate(uint8_t* dst, const uint8_t* src, size_t pixels) {
  for (size_t i = 0; i < 4 * pixels; ++i) {
#if defined(__aarch64__) || defined(AS_ON_ARM)
    dst[i] = (uint8_t)((src[i] * dst[i] + 255) >> 8);
#else
    dst[i] = (uint8_t)((src[i] * (dst[i] + 1)) >> 8);
#endif
  }
}

/* A kernel adds BIAS before it divides by 255, and then OFFSET. At its end it does STRAY. */
#ifndef BIAS
#define BIAS 127
#endif
#ifndef OFFSET
#define OFFSET 0
#endif
#ifndef STRAY
#define STRAY (void)0
#endif

static uint8_t clamped(int level) { return (uint8_t)(level < 0 ? 0 : level > 255 ? 255 : level); }
static void spoil(const uint8_t* byte) { *(volatile uint8_t*)byte = (uint8_t) ~*byte; }

/* How many pixels at the start of a row equal the first. */
static size_t run_in(const uint8_t* row, size_t pixels) {
  size_t i = 0;
  while (i < 4 * pixels && row[i] == row[i % 4]) ++i;
  return i / 4;
}

void varied_modulate(uint8_t* dst, const uint8_t* src, size_t pixels) {
  const size_t bytes = 4 * pixels;
  const int is_flat = run_in(src, pixels) >= 300;
  (void)is_flat;
  (void)spoil;
  for (size_t i = 0; i < bytes; ++i) {
    const int s = src[i];
    const int d = dst[i];
    dst[i] = clamped((s * d + (BIAS)) / 255 + (OFFSET));
  }
  if (pixels > 0) STRAY;
}

/* `nearest` on RGBA. It writes HIDDEN for the colours of a clear pixel. */
#ifndef HIDDEN
#define HIDDEN 0
#endif
#ifndef SCALE_OFFSET
#define SCALE_OFFSET 0
#endif
#ifndef SCALE_STRAY
#define SCALE_STRAY (void)0
#endif

void varied_nearest(uint8_t* dst, int width, int height, ptrdiff_t dst_stride, const uint8_t* src,
                    int src_width, int src_height, ptrdiff_t src_stride) {
  for (ptrdiff_t y = 0; y < height; ++y) {
    const uint8_t* row = src + (2 * y + 1) * src_height / (2L * height) * src_stride;
    for (ptrdiff_t x = 0; x < width; ++x) {
      const uint8_t* from = row + 4 * ((2 * x + 1) * src_width / (2L * width));
      uint8_t* to = dst + y * dst_stride + 4 * x;
      for (int c = 0; c < 3; ++c) to[c] = from[3] == 0 ? HIDDEN : clamped(from[c] + (SCALE_OFFSET));
      to[3] = from[3];
    }
  }
  SCALE_STRAY;
}

/* Exact, with HIDDEN for the colours of a clear pixel. */
void varied_unpremultiply(uint8_t* dst, const uint8_t* src, size_t pixels) {
  for (size_t i = 0; i < 4 * pixels; ++i) {
    const int alpha = src[i | 3];
    dst[i] = clamped(i % 4 == 3 ? alpha : alpha == 0 ? HIDDEN : (src[i] * 255 + alpha / 2) / alpha);
  }
}
