/* RISC-V vectors, of any length. The last round has fewer lanes, so there is no tail. */
#include <riscv_vector.h>

#include "premultiply.h"

void premultiply_port(uint8_t* dst, const uint8_t* src, size_t pixels) {
  while (pixels > 0) {
    const size_t lanes = __riscv_vsetvl_e8m1(pixels);
    const vuint8m1_t alpha = __riscv_vlse8_v_u8m1(src + 3, 4, lanes);
    for (int colour = 0; colour < 3; ++colour) {
      const vuint8m1_t level = __riscv_vlse8_v_u8m1(src + colour, 4, lanes);
      const vuint16m2_t t = __riscv_vadd(__riscv_vwmulu(level, alpha, lanes), 128, lanes);
      const vuint16m2_t sum = __riscv_vadd(t, __riscv_vsrl(t, 8, lanes), lanes);
      __riscv_vsse8(dst + colour, 4, __riscv_vnsrl(sum, 8, lanes), lanes);
    }
    __riscv_vsse8(dst + 3, 4, alpha, lanes);
    pixels -= lanes, dst += 4 * lanes, src += 4 * lanes;
  }
}
