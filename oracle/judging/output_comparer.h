// Compares what a kernel and its twin made of one call.
#pragma once

#include "oracle/subjects/job.h"
#include "oracle/support/owned_call.h"

namespace pixoracle {

// One sample that differs by more than the contract allows.
struct Mismatch {
  int x = 0;
  int y = 0;
  std::size_t channel = 0;
  int got = 0;
  int twins = 0;
  // Simple inputs come first. It is a blend's inputs, and all zeros for a scaler.
  std::array<int, 7> rank{};

  [[nodiscard]] int size() const { return std::abs(got - twins); }
};

struct Mismatches {
  Mismatch smallest;
  Mismatch worst;
};

// Of equal ones, the first stays.
void keep_mismatch(std::optional<Mismatches>& found, const Mismatch& sample);

struct OutputPair {
  const Call& done;  // with the kernel's output as its destination
  ConstImageView before;
  ConstImageView twins;
};

// The channels that are compared, as bits: those that hold a colour, hidden or not, and any alpha
// that the op computes.
unsigned compared_channels(const Job& job, Format dst);

// Counts, and asks the exact value which output is nearer.
std::optional<Mismatches> compare_outputs(const Job& job, const Contract& contract,
                                          const OutputPair& outputs, const Counting& counting);

}  // namespace pixoracle
