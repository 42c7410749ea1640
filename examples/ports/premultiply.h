#pragma once

#include <stddef.h>
#include <stdint.h>

/* RGBA. For t = colour * alpha + 128, the ports divide by 255 as (t + (t >> 8)) >> 8. */
void premultiply_c(uint8_t* dst, const uint8_t* src, size_t pixels);
void premultiply_port(uint8_t* dst, const uint8_t* src, size_t pixels);
