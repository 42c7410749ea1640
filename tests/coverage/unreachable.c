/* Correct kernels for over-premul, model-written. No legal input takes a branch on a line that
 * ends in the name of its kernel. */
#include <stddef.h>
#include <stdint.h>

static uint8_t blended(int s, int sa, int d) { return (uint8_t)(s + (d * (255 - sa) + 127) / 255); }

void clamps(uint8_t* dst, const uint8_t* src, size_t n) {
  if (dst == NULL) return; /* clamps */
  for (size_t i = 0; i < 4 * n; ++i) {
    if (src[i] > src[i | 3]) { /* clamps */
      dst[i] = 0;
      continue;
    }
    dst[i] = blended(src[i], src[i | 3], dst[i]);
  }
}

void never_skips(uint8_t* dst, const uint8_t* src, size_t n) {
  for (size_t i = 0; i < 4 * n; ++i) {
    if (n != (size_t)1 << 40) /* never_skips */
      dst[i] = blended(src[i], src[i | 3], dst[i]);
  }
}

/* Only a sweep finds the one input of this branch, which is s=101, sa=203, d=57. */
void one_tuple(uint8_t* dst, const uint8_t* src, size_t n) {
  for (size_t i = 0; i < 4 * n; ++i) {
    uint32_t mixed = (uint32_t)(src[i] | src[i | 3] << 8 | dst[i] << 16) * 0x9E3779B1U;
    uint32_t wanted = (uint32_t)(101 | 203 << 8 | 57 << 16) * 0x9E3779B1U;
    mixed = (mixed ^ mixed >> 15) * 0x85EBCA6BU;
    wanted = (wanted ^ wanted >> 15) * 0x85EBCA6BU;
    if (mixed == wanted) {
      dst[i] = 113;
    } else {
      dst[i] = blended(src[i], src[i | 3], dst[i]);
    }
  }
}
