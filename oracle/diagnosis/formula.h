// An integer expression over a blend's inputs. It is printed from the same tree that is evaluated,
// so the C that a report shows is what was tested.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include "model/ops.h"

namespace pixoracle {

// Written as in C: `(Formula(kS) * kD + Formula::bias()) >> 8`.
class Formula {
 public:
  Formula(int constant = 0);
  Formula(Input input);
  // A constant that is left open, for a fit to find.
  static Formula bias();

  // A division by 0 gives 0.
  [[nodiscard]] std::int64_t value(const BlendInputs& inputs, int bias = 0) const;
  [[nodiscard]] Formula with_bias(int bias) const;
  // With another formula in place of each input, for which `replace` is given that input.
  [[nodiscard]] Formula with_inputs(const std::function<Formula(Input)>& replace) const;
  [[nodiscard]] bool is(int constant) const;
  [[nodiscard]] std::string text() const;

  friend Formula operator+(const Formula& left, const Formula& right);
  friend Formula operator-(const Formula& left, const Formula& right);
  friend Formula operator*(const Formula& left, const Formula& right);
  friend Formula operator/(const Formula& left, const Formula& right);
  friend Formula operator>>(const Formula& left, const Formula& right);

 private:
  enum class Kind : std::uint8_t { constant, input, bias, plus, minus, times, divided, shifted };
  struct Node;

  explicit Formula(std::shared_ptr<const Node> node) : node_(std::move(node)) {}
  static Formula joined(Kind kind, const Formula& left, const Formula& right);

  std::shared_ptr<const Node> node_;
};

}  // namespace pixoracle
