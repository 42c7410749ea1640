/* WebAssembly's 128-bit SIMD. */
#include <wasm_simd128.h>

#include "premultiply.h"

static v128_t over_255(v128_t products) {
  const v128_t t = wasm_i16x8_add(products, wasm_i16x8_splat(128));
  return wasm_u16x8_shr(wasm_i16x8_add(t, wasm_u16x8_shr(t, 8)), 8);
}

void premultiply_port(uint8_t* dst, const uint8_t* src, size_t pixels) {
  for (; pixels >= 4; pixels -= 4, dst += 16, src += 16) {
    const v128_t rgba = wasm_v128_load(src);
    /* Index 16 is a byte of 255, which leaves the alpha as it is. */
    const v128_t weights = wasm_i8x16_shuffle(rgba, wasm_u8x16_splat(255), 3, 3, 3, 16, 7, 7, 7, 16,
                                              11, 11, 11, 16, 15, 15, 15, 16);
    wasm_v128_store(dst,
                    wasm_u8x16_narrow_i16x8(over_255(wasm_u16x8_extmul_low_u8x16(rgba, weights)),
                                            over_255(wasm_u16x8_extmul_high_u8x16(rgba, weights))));
  }
  premultiply_c(dst, src, pixels);
}
