#include "optimized/scale/pick_table.h"

#include <algorithm>
#include <cstring>

namespace pixoracle::optimized {

std::optional<PickTable> PickTable::make(std::vector<std::uint32_t> starts,
                                         std::span<const int> pattern, std::size_t line_bytes,
                                         std::size_t vector_bytes, Picks::Load narrowest) {
  // A kernel may take four vectors at a time. They are filled up with the last result.
  starts.resize(rounded_up(starts.size(), 4 * vector_bytes / pattern.size()), starts.back());
  PickTable table(starts.size() * pattern.size());
  using enum Picks::Load;
  for (const Picks::Load load : {two_blocks, block, word}) {
    if (load <= narrowest && vector_bytes % Picks::bytes_served(load) == 0 &&
        table.place_loads(starts, pattern, line_bytes, load))
      return table;
  }
  return std::nullopt;
}

bool PickTable::place_loads(std::span<const std::uint32_t> starts, std::span<const int> pattern,
                            std::size_t line_bytes, Picks::Load load) {
  const bool is_word = load == Picks::Load::word;
  const std::size_t loaded = is_word ? 4 : 16;
  const auto furthest = static_cast<std::size_t>(std::ranges::max(pattern));
  if (line_bytes < loaded || furthest >= loaded) return false;
  // All of a result's shuffle at once: for a start of 0, and what each byte further on adds.
  std::uint32_t at_zero = 0;
  std::uint32_t per_byte = 0;
  for (std::size_t n = 0; n < pattern.size(); ++n) {
    at_zero |= static_cast<std::uint32_t>(pattern[n] == kZero ? 0x80 : pattern[n]) << (8 * n);
    per_byte |= (pattern[n] == kZero ? 0U : 1U) << (8 * n);
  }

  const std::size_t served = Picks::bytes_served(load) / pattern.size();
  from_.resize(starts.size() / served);
  std::uint8_t* shuffle = shuffles_.data();
  picks_ = {load, from_.data(), shuffle};
  for (std::size_t index = 0; index < from_.size(); ++index) {
    const std::span<const std::uint32_t> group = starts.subspan(index * served, served);
    const std::uint32_t from =
        std::min(std::ranges::min(group), static_cast<std::uint32_t>(line_bytes - loaded));
    if (std::ranges::max(group) - from + furthest >= loaded) return false;
    from_[index] = from;
    const auto in_block = static_cast<std::uint32_t>(is_word ? index % 4 * 4 : 0);
    for (const std::uint32_t start : group) {
      const std::uint32_t bytes = at_zero + per_byte * (start - from + in_block);
      std::memcpy(shuffle, &bytes, sizeof bytes);
      shuffle += pattern.size();
    }
  }
  return true;
}

}  // namespace pixoracle::optimized
