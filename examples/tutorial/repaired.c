/* Blends straight RGBA onto RGBx. The repair of docs/tutorial.md. */
#include <stdint.h>

void blend_row(uint8_t* screen, const uint8_t* sprite, int width) {
  for (int x = 0; x < width; ++x, screen += 4, sprite += 4) {
    const int alpha = sprite[3];
    for (int c = 0; c < 3; ++c) {
      const int sum = sprite[c] * alpha + screen[c] * (255 - alpha);
      screen[c] = (uint8_t)((sum + 128) * 257 >> 16);
    }
  }
}
