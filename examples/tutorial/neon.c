/* The NEON port of repaired.c, which also does the last pixels of a row. See docs/tutorial.md. */
#include <arm_neon.h>
#include <stdint.h>

void blend_row(uint8_t* screen, const uint8_t* sprite, int width);

void blend_row_neon(uint8_t* screen, const uint8_t* sprite, int width) {
  for (; width >= 8; width -= 8, screen += 32, sprite += 32) {
    const uint8x8x4_t above = vld4_u8(sprite);
    uint8x8x4_t below = vld4_u8(screen);
    const uint8x8_t rest = vmvn_u8(above.val[3]);
    for (int c = 0; c < 3; ++c) {
      const uint16x8_t sum = vmlal_u8(vmull_u8(above.val[c], above.val[3]), below.val[c], rest);
      below.val[c] = vraddhn_u16(sum, vrshrq_n_u16(sum, 8));
    }
    vst4_u8(screen, below);
  }
  blend_row(screen, sprite, width);
}
