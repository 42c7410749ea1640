/* NEON, for 32-bit ARM and AArch64. */
#include <arm_neon.h>

#include "premultiply.h"

void premultiply_port(uint8_t* dst, const uint8_t* src, size_t pixels) {
  for (; pixels >= 8; pixels -= 8, dst += 32, src += 32) {
    uint8x8x4_t planes = vld4_u8(src);
    for (int colour = 0; colour < 3; ++colour) {
      const uint16x8_t product = vmull_u8(planes.val[colour], planes.val[3]);
      planes.val[colour] = vraddhn_u16(product, vrshrq_n_u16(product, 8));
    }
    vst4_u8(dst, planes);
  }
  premultiply_c(dst, src, pixels);
}
