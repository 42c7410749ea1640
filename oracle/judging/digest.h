// A number that tells one output from another, for a baseline to keep. It is no secure hash.
#pragma once

#include <cstdint>

#include <pixoracle/image.h>

namespace pixoracle {

// Of the colours, and perhaps the alphas. `key` stands for the input. The digests of many calls are
// added up, so their order does not matter. Baselines hold these, so the function must not change.
std::uint64_t digest_of(const ConstImageView& output, bool with_alpha, std::uint64_t key);

}  // namespace pixoracle
