/* Changes for the worse that leave a kernel's counts as they were. Record a baseline of one symbol,
 * then build it with its macro, and the gate must fail.
 *
 *   symbol          op           macro
 *   biased_over     over-opaque  -DMIRROR_BIAS
 *   loose_modulate  modulate     -DTRUNCATE_TAIL, under --contract within:1
 *   stray_modulate  modulate     -DREAD_BEFORE_DESTINATION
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
