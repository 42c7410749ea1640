/* The C code that the ports in this folder have to match. docs/porting.md has their commands. */
#include "premultiply.h"

void premultiply_c(uint8_t* dst, const uint8_t* src, size_t pixels) {
  for (; pixels > 0; --pixels, dst += 4, src += 4) {
    const unsigned alpha = src[3];
    for (int colour = 0; colour < 3; ++colour)
      dst[colour] = (uint8_t)((src[colour] * alpha + 127) / 255);
    dst[3] = (uint8_t)alpha;
  }
}
