/* A masked lerp of grey bytes and a masked fill onto RGB565: each right once, and then broken in
 * ways that only a mask, a solid colour or a narrow format allows. */
#include <stddef.h>
#include <stdint.h>

static uint8_t mixed(int s, int d, int m) { return (uint8_t)((s * m + d * (255 - m) + 127) / 255); }

void lerp(uint8_t* dst, const uint8_t* src, const uint8_t* mask, size_t n) {
  for (size_t x = 0; x < n; ++x) dst[x] = mixed(src[x], dst[x], mask[x]);
}

void lerp_shifted(uint8_t* dst, const uint8_t* src, const uint8_t* mask, size_t n) {
  for (size_t x = 0; x < n; ++x)
    dst[x] = (uint8_t)((src[x] * mask[x] + dst[x] * (255 - mask[x])) >> 8);
}

/* It looks one byte ahead, for a run of zeros. */
void lerp_reads_past_the_mask(uint8_t* dst, const uint8_t* src, const uint8_t* mask, size_t n) {
  for (size_t x = 0; x < n; ++x) {
    if ((mask[x] | ((const volatile uint8_t*)mask)[x + 1]) != 0)
      lerp(dst + x, src + x, mask + x, 1);
  }
}

/* It takes 32 masks of 254 or more for opaque. */
void lerp_copies_too_soon(uint8_t* dst, const uint8_t* src, const uint8_t* mask, size_t n) {
  size_t x = 0;
  for (; x + 32 <= n; x += 32) {
    int all = 255;
    for (size_t i = 0; i < 32; ++i) all &= mask[x + i] | 1;
    for (size_t i = x; i < x + 32; ++i) dst[i] = mixed(src[i], dst[i], all == 255 ? 255 : mask[i]);
  }
  lerp(dst + x, src + x, mask + x, n - x);
}

/* Its tail takes the mask from the start of the row again. */
void lerp_restarts_the_mask(uint8_t* dst, const uint8_t* src, const uint8_t* mask, size_t n) {
  const size_t body = n / 16 * 16;
  lerp(dst, src, mask, body);
  lerp(dst + body, src + body, mask, n - body);
}

static int fill_field(int colour, int word, int shift, int top, int m) {
  return ((colour >> shift & top) * m + (word >> shift & top) * (255 - m) + 127) / 255 << shift;
}

void fill(uint16_t* dst, uint32_t colour, const uint8_t* mask, int n) {
  for (int x = 0; x < n; ++x) {
    dst[x] = (uint16_t)(fill_field((int)colour, dst[x], 11, 31, mask[x]) |
                        fill_field((int)colour, dst[x], 5, 63, mask[x]) |
                        fill_field((int)colour, dst[x], 0, 31, mask[x]));
  }
}

/* One tuple of green, in a level that red and blue do not have, and only in whole vectors. */
void fill_one_wrong_input(uint16_t* dst, uint32_t colour, const uint8_t* mask, int n) {
  for (int x = 0; x < n; ++x) {
    const int is_wrong =
        n >= 64 && (colour >> 5 & 63) == 50 && (dst[x] >> 5 & 63) == 41 && mask[x] == 77;
    fill(dst + x, colour, mask + x, 1);
    if (is_wrong) dst[x] ^= 32;
  }
}

/* All three fields in one multiplication, which leaves five bits for the weight. */
void fill_in_five_bits(uint16_t* dst, uint32_t colour, const uint8_t* mask, int n) {
  const uint32_t above = (colour | colour << 16) & 0x7E0F81F;
  for (int x = 0; x < n; ++x) {
    const uint32_t below = (dst[x] | (uint32_t)dst[x] << 16) & 0x7E0F81F;
    const uint32_t sum = (((above - below) * ((mask[x] + 4U) >> 3) >> 5) + below) & 0x7E0F81F;
    dst[x] = (uint16_t)(sum >> 16 | sum);
  }
}

/* It brings the mask to an even address, and forgets to move the destination along. */
void fill_peels_the_mask(uint16_t* dst, uint32_t colour, const uint8_t* mask, int n) {
  const int head = n > 0 && (uintptr_t)mask % 2 != 0;
  fill(dst, colour, mask, head);
  fill(dst, colour, mask + head, n - head);
}

/* As `fill`, on a whole image. */
void fill_rows(uint8_t* dst, ptrdiff_t dst_stride, uint32_t colour, const uint8_t* mask,
               ptrdiff_t mask_stride, int width, int height) {
  for (int y = 0; y < height; ++y)
    fill((uint16_t*)(dst + y * dst_stride), colour, mask + y * mask_stride, width);
}

/* The source times a mask of four bytes. `order` says which byte of the mask each channel takes. */
void weaken(uint8_t* dst, const uint8_t* src, const uint8_t* mask, int n, int order) {
  for (int i = 0; i < 4 * n; ++i)
    dst[i] = mixed(src[i], 0, mask[i / 4 * 4 + (order >> (4 * (i % 4)) & 3)]);
}
