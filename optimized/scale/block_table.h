// Says, for each byte of an output row, which source bytes it takes, in blocks for a byte shuffle.
#pragma once

#include "optimized/scale/byte_kernels.h"
#include "optimized/scale/filter_plan.h"

namespace pixoracle::optimized {

// Each needs a source row of at least one block.

// For one source pixel each, which `sources` names.
std::vector<ByteBlock> blocks_that_copy(const Strip& strip, std::span<const std::int32_t> sources);
// For at most two taps with whole weights, into results of 2 or 4 bytes.
std::vector<ByteBlock> blocks_that_sum(const Strip& strip, const FloatAxis& across,
                                       std::size_t result_bytes);

}  // namespace pixoracle::optimized
