// Turns a difference between a kernel and its twin into a counterexample and pictures.
#pragma once

#include "oracle/check/twin_watch.h"
#include "oracle/inputs/blend_tuples.h"

namespace pixoracle {

class TwinEvidence {
 public:
  // Both outlive this.
  TwinEvidence(const Job& job, const Settings& settings) : job_(job), settings_(settings) {}

  // Nothing if the outputs agree, or if one of the two declines the call.
  [[nodiscard]] std::optional<Mismatches> mismatches_in(const OwnedCall& call) const;
  // A scaler's, with the simplest images that still show a difference.
  [[nodiscard]] TwinWitness shrunk(TwinWitness witness, const PropertyTester& tester) const;
  [[nodiscard]] Counterexample described(Example kind, const TwinWitness& witness) const;
  // The twin's output takes the place of the expected one. Without a witness, of ordinary pixels.
  [[nodiscard]] std::optional<ImagePair> drawn_around(
      const std::optional<TwinWitness>& witness) const;

 private:
  // The kernel's, and then the twin's.
  [[nodiscard]] std::optional<std::pair<Image, Image>> outputs_of(const OwnedCall& call) const;
  [[nodiscard]] std::string pattern_of(const TwinWitness& witness) const;
  [[nodiscard]] ImagePair plane_through(const BlendPixels& given) const;
  [[nodiscard]] std::optional<ImagePair> call_around(OwnedCall call, int x, int y) const;

  const Job& job_;
  const Settings& settings_;
};

}  // namespace pixoracle
