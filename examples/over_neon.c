/* Premultiplied OVER with NEON, checked on another CPU.
 *
 *   pixoracle check examples/over_neon.c --op over-premul --symbol over_neon --cpu aarch64
 *
 * Try --symbol over_neon_greedy too. Its arithmetic is the same, and it fails.
 */
#include <arm_neon.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Eight pixels. `under` may be `out`. */
static void over_eight(uint8_t* out, const uint8_t* under, const uint8_t* src) {
  const uint8x8x4_t above = vld4_u8(src);
  uint8x8x4_t pixels = vld4_u8(under);
  const uint8x8_t rest = vmvn_u8(above.val[3]);
  for (int channel = 0; channel < 4; ++channel) {
    const uint16x8_t product = vmull_u8(pixels.val[channel], rest);
    const uint8x8_t rounded = vraddhn_u16(product, vrshrq_n_u16(product, 8));
    pixels.val[channel] = vqadd_u8(above.val[channel], rounded);
  }
  vst4_u8(out, pixels);
}

static void over_row(uint8_t* dst, const uint8_t* src, size_t pixels, int stores_whole_tail) {
  for (; pixels >= 8; pixels -= 8, dst += 32, src += 32) over_eight(dst, dst, src);
  if (pixels == 0) return;
  uint8_t above[32] = {0};
  uint8_t under[32] = {0};
  memcpy(above, src, 4 * pixels);
  memcpy(under, dst, 4 * pixels);
  over_eight(stores_whole_tail ? dst : under, under, above);
  if (!stores_whole_tail) memcpy(dst, under, 4 * pixels);
}

void over_neon(uint8_t* dst, const uint8_t* src, size_t pixels) { over_row(dst, src, pixels, 0); }

void over_neon_greedy(uint8_t* dst, const uint8_t* src, size_t pixels) {
  over_row(dst, src, pixels, 1);
}
