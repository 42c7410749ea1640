/* The vectors of a big-endian CPU. A format names bytes in memory, so in a word of RGBA the alpha
 * is the lowest byte here, where x86 has it as the highest. */
#include <string.h>

#include "premultiply.h"

typedef uint32_t words __attribute__((vector_size(16)));

/* Two bytes of each pixel, each in the low half of 16 bits. */
static words scaled(words pairs, words alpha) {
  const words t = pairs * alpha + 0x00800080;
  return (t + (t >> 8 & 0x00FF00FF)) >> 8 & 0x00FF00FF;
}

void premultiply_port(uint8_t* dst, const uint8_t* src, size_t pixels) {
  for (; pixels >= 4; pixels -= 4, dst += 16, src += 16) {
    words rgba;
    memcpy(&rgba, src, sizeof rgba);
    const words alpha = rgba & 255;
    rgba = scaled(rgba >> 8 & 0x00FF00FF, alpha) << 8 | scaled(rgba & 0x00FF0000, alpha) | alpha;
    memcpy(dst, &rgba, sizeof rgba);
  }
  premultiply_c(dst, src, pixels);
}
