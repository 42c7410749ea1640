#include "oracle/diagnosis/formula.h"

#include <fmt/format.h>

namespace pixoracle {

struct Formula::Node {
  Kind kind;
  int constant = 0;
  const InputInfo* input = nullptr;
  std::shared_ptr<const Node> left{};
  std::shared_ptr<const Node> right{};

  [[nodiscard]] bool is_leaf() const { return left == nullptr; }
  [[nodiscard]] bool is_quotient() const { return kind == Kind::divided || kind == Kind::shifted; }
  [[nodiscard]] bool is_sum() const { return kind == Kind::plus || kind == Kind::minus; }

  [[nodiscard]] std::int64_t value(const BlendInputs& inputs, int bias) const {
    if (is_leaf())
      return kind == Kind::input ? inputs.*input->member : kind == Kind::bias ? bias : constant;
    const std::int64_t first = left->value(inputs, bias);
    const std::int64_t second = right->value(inputs, bias);
    switch (kind) {
      case Kind::plus: return first + second;
      case Kind::minus: return first - second;
      case Kind::times: return first * second;
      case Kind::divided: return second == 0 ? 0 : first / second;
      default: return first >> second;
    }
  }

  // With more brackets than C needs, since few readers know where `>>` ranks.
  [[nodiscard]] std::string text() const {
    if (is_leaf()) return kind == Kind::input ? std::string(input->name) : std::to_string(constant);
    const auto operand = [&](const Node& node, bool sum_needs_brackets) {
      const bool needs_brackets = is_quotient()
                                      ? !node.is_leaf()
                                      : node.is_quotient() || (node.is_sum() && sum_needs_brackets);
      return needs_brackets ? fmt::format("({})", node.text()) : node.text();
    };
    std::string sign = kind == Kind::plus      ? "+"
                       : kind == Kind::minus   ? "-"
                       : kind == Kind::times   ? "*"
                       : kind == Kind::divided ? "/"
                                               : ">>";
    if (is_quotient() || (is_sum() && !(left->is_leaf() && right->is_leaf())))
      sign = fmt::format(" {} ", sign);
    // Times a product of two levels, a larger constant overflows an int.
    const bool needs_64_bits = kind == Kind::times && right->constant > 33'025;
    return operand(*left, kind == Kind::times) + sign + operand(*right, kind != Kind::plus) +
           (needs_64_bits ? "LL" : "");
  }
};

Formula::Formula(int constant) : node_(std::make_shared<Node>(Node{Kind::constant, constant})) {}

Formula::Formula(Input input)
    : node_(std::make_shared<Node>(Node{Kind::input, 0, &info_of(input)})) {}

Formula Formula::bias() { return Formula(std::make_shared<Node>(Node{Kind::bias})); }

std::int64_t Formula::value(const BlendInputs& inputs, int bias) const {
  return node_->value(inputs, bias);
}

Formula Formula::with_bias(int bias) const {
  if (node_->is_leaf()) return node_->kind == Kind::bias ? Formula(bias) : *this;
  return joined(node_->kind, Formula(node_->left).with_bias(bias),
                Formula(node_->right).with_bias(bias));
}

Formula Formula::with_inputs(const std::function<Formula(Input)>& replace) const {
  if (node_->is_leaf()) return node_->kind == Kind::input ? replace(node_->input->input) : *this;
  return joined(node_->kind, Formula(node_->left).with_inputs(replace),
                Formula(node_->right).with_inputs(replace));
}

bool Formula::is(int constant) const {
  return node_->kind == Kind::constant && node_->constant == constant;
}

std::string Formula::text() const { return node_->text(); }

// Terms that do nothing are left out, so that one pattern serves ops with fewer inputs too.
Formula Formula::joined(Kind kind, const Formula& left, const Formula& right) {
  const bool is_product = kind == Kind::times;
  if (right.is(is_product || kind == Kind::divided ? 1 : 0)) return left;
  if ((kind == Kind::plus && left.is(0)) || (is_product && left.is(1))) return right;
  if (is_product && (left.is(0) || right.is(0))) return 0;
  if (kind == Kind::plus && right.node_->constant < 0) return left - -right.node_->constant;
  return Formula(std::make_shared<Node>(Node{kind, 0, nullptr, left.node_, right.node_}));
}

Formula operator+(const Formula& left, const Formula& right) {
  return Formula::joined(Formula::Kind::plus, left, right);
}
Formula operator-(const Formula& left, const Formula& right) {
  return Formula::joined(Formula::Kind::minus, left, right);
}
Formula operator*(const Formula& left, const Formula& right) {
  return Formula::joined(Formula::Kind::times, left, right);
}
Formula operator/(const Formula& left, const Formula& right) {
  return Formula::joined(Formula::Kind::divided, left, right);
}
Formula operator>>(const Formula& left, const Formula& right) {
  return Formula::joined(Formula::Kind::shifted, left, right);
}

}  // namespace pixoracle
