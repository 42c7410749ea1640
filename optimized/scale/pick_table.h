// Says which bytes of a line each result takes, for kernels that load and shuffle whole vectors.
#pragma once

#include <optional>
#include <span>

#include "optimized/scale/line_buffer.h"
#include "optimized/scale/pair_kernels.h"

namespace pixoracle::optimized {

class PickTable {
 public:
  static constexpr int kZero = -1;

  // A result has 1, 2 or 4 bytes. `pattern` says how far each lies from the result's start in the
  // line, or is kZero. No load goes past `line_bytes`. Gives nothing if the line is too short for
  // that, or if no load up to `narrowest` holds the results that it serves.
  static std::optional<PickTable> make(std::vector<std::uint32_t> starts,
                                       std::span<const int> pattern, std::size_t line_bytes,
                                       std::size_t vector_bytes, Picks::Load narrowest);

  // A copy would point into the original.
  PickTable(const PickTable&) = delete;
  PickTable(PickTable&&) = default;
  PickTable& operator=(const PickTable&) = delete;
  PickTable& operator=(PickTable&&) = default;
  ~PickTable() = default;

  [[nodiscard]] const Picks& picks() const { return picks_; }

 private:
  explicit PickTable(std::size_t bytes) : shuffles_(bytes) {}
  bool place_loads(std::span<const std::uint32_t> starts, std::span<const int> pattern,
                   std::size_t line_bytes, Picks::Load load);

  Picks picks_{};
  std::vector<std::uint32_t> from_;
  LineBuffer<std::uint8_t, 1> shuffles_;
};

}  // namespace pixoracle::optimized
