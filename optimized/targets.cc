// Compiles the Highway kernels once for each instruction set, and lists them.
#include "optimized/targets.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cctype>
#include <cstring>
#include <numeric>
#include <string>
#include <utility>

#include "model/ops.h"
#include "optimized/scale/light.h"

#ifndef HWY_TARGET_INCLUDE
namespace pixoracle::optimized {
// Each pass over this file enters its own kernels, so that no target of any Highway is missed.
template <std::int64_t kHighwayBit>
inline constexpr const LineKernels* kCompiledKernels = nullptr;
}  // namespace pixoracle::optimized
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "optimized/targets.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// Highway's own fallbacks are left out: the scalar kernels take their place.
#if HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128
HWY_BEFORE_NAMESPACE();
namespace pixoracle::optimized::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

#include "optimized/vectors-inl.h"
// These build on the above.
#include "optimized/blend-inl.h"
#include "optimized/composite-inl.h"
#include "optimized/formats-inl.h"
#include "optimized/scale/filter-inl.h"
#include "optimized/scale/finish-inl.h"
#include "optimized/scale/float-inl.h"
#include "optimized/scale/light-inl.h"
#include "optimized/scale/pairs-inl.h"
#include "optimized/scale/rounding-inl.h"
// And this on those.
#include "optimized/scale/float_finish-inl.h"
// And these on all.
#include "optimized/opacity-inl.h"
#include "optimized/scale/bytes-inl.h"
#include "optimized/scale/plane-inl.h"
#include "optimized/scale/source_rows-inl.h"

constexpr LineKernels kKernels{
    to_quads,
    from_quads,
    blend_line,
    pick,
    FilterKernels<double>{widen, add_products, add_cells, filter_across, finish_line},
    {float_lanes, sum_rows, decode_row, filter_floats_across, sum_pairs, finish_floats, sum_pixel,
     sum_plane_pixel},
    {copy_picks, shuffle_bytes, sum_pairs_in_words, finish_words, decimate, halve,
     filter_plane_across},
    {sum_pairs_of_lines, split_straight, round_bytes, round_pairs, round_straight},
    fast_line};

}  // namespace pixoracle::optimized::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

namespace pixoracle::optimized {
template <>
inline constexpr const LineKernels* kCompiledKernels<HWY_TARGET> = &HWY_NAMESPACE::kKernels;
}  // namespace pixoracle::optimized
#endif

#if HWY_ONCE
namespace pixoracle::optimized {
namespace {

static_assert(std::endian::native == std::endian::little, "kernels read a pixel as one word");

constexpr LineKernels kScalarKernels{
    scalar::to_quads, scalar::from_quads, scalar::blend_line, scalar::pick,
    FilterKernels<Fixed>{scalar::widen, scalar::add_products, scalar::add_cells,
                         scalar::filter_across, scalar::finish_line}};

// Highway gives each target a bit, and the better ones the lower bits.
constexpr std::size_t kTargetBits = 63;

template <std::size_t... kBit>
constexpr auto kernels_by_bit(std::index_sequence<kBit...> /*bits*/) {
  return std::array{kCompiledKernels<std::int64_t{1} << kBit>...};
}

// "avx512-dl" for AVX3_DL
std::string name_of_target(std::int64_t highway_bit) {
  std::string name = hwy::TargetName(highway_bit);
  for (char& letter : name) letter = letter == '_' ? '-' : static_cast<char>(std::tolower(letter));
  return name.starts_with("avx3") ? "avx512" + name.substr(4) : name;
}

std::vector<Target> detect_targets() {
  constexpr auto kByBit = kernels_by_bit(std::make_index_sequence<kTargetBits>());
  static std::array<std::string, kTargetBits> names;
  const std::int64_t supported = HWY_SUPPORTED_TARGETS;
  std::vector<Target> targets;
  for (std::size_t bit = 0; bit < kTargetBits; ++bit) {
    if (kByBit[bit] == nullptr || (supported >> bit & 1) == 0) continue;
    names[bit] = name_of_target(std::int64_t{1} << bit);
    targets.push_back({names[bit], kByBit[bit]});
  }
  targets.push_back({"scalar", &kScalarKernels});
  return targets;
}

}  // namespace

const std::vector<Target>& supported_targets() {
  static const std::vector<Target> targets = detect_targets();
  return targets;
}

std::vector<std::string_view> lacked_targets() {
  // Highway names only the targets of its own version, and of the CPU that it is built for.
  std::vector<std::string_view> names{"avx10-2", "avx512-spr", "avx512-zen4", "avx512-dl",
                                      "avx512",  "avx2",       "sse4",        "ssse3",
                                      "sse2",    "sve2-128",   "sve-256",     "sve2",
                                      "sve",     "neon-bf16",  "neon",        "neon-without-aes",
                                      "rvv",     "ppc10",      "ppc9",        "ppc8",
                                      "lasx",    "lsx",        "wasm"};
  for (const Target& target : supported_targets()) std::erase(names, target.name);
  return names;
}

}  // namespace pixoracle::optimized
#endif  // HWY_ONCE
