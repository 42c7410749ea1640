// Says, for each byte of an output row, which source bytes it takes, in blocks for a byte shuffle.
#pragma once

#include "optimized/scale/byte_kernels.h"
#include "optimized/scale/filter_plan.h"

namespace pixoracle::optimized {

// For one source pixel each, which `sources` names. A source row has at least one block.
std::vector<ByteBlock> blocks_that_copy(const Strip& strip, std::span<const std::int32_t> sources);

}  // namespace pixoracle::optimized
