// Hints that let GCC vectorise plain loops. They change no value.
#pragma once

// A second copy of the function is made for wider vectors, and chosen at run time.
#if defined(__x86_64__) && !defined(__clang__)
#define PIXORACLE_VECTORIZED [[gnu::target_clones("avx2", "default")]]
#define PIXORACLE_WIDELY_VECTORIZED [[gnu::target_clones("avx512f", "avx2", "default")]]
#else
#define PIXORACLE_VECTORIZED
#define PIXORACLE_WIDELY_VECTORIZED
#endif

// The arrays of the next loop do not overlap.
#ifdef __clang__
#define PIXORACLE_NO_OVERLAP
#else
#define PIXORACLE_NO_OVERLAP _Pragma("GCC ivdep")
#endif

// The four channels of a pixel, at any address of a double.
using FourDoubles [[gnu::vector_size(32), gnu::aligned(8), gnu::may_alias]] = double;
