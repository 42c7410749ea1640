// The two failing samples that a report shows.
#pragma once

#include <bit>
#include <cmath>
#include <optional>

#include "oracle/results/result.h"

namespace pixoracle {

// The order that `offer` gives the worst, from that of the smallest. Sizes sort as their bits do.
inline Order worst_first(double error, Order order) {
  order.insert(order.begin(), -std::bit_cast<std::int64_t>(std::abs(error)));
  return order;
}

// The size of the error that such an order was made from, or 0 for an empty one.
inline double error_in(const Order& order) {
  return order.empty() || order[0] > 0
             ? 0
             : std::bit_cast<double>(0 - static_cast<std::uint64_t>(order[0]));
}

// A Witness has `sample.error`, and `order()`, a total order that puts simple inputs first. The
// outcome does not depend on the order of the offers.
template <class Witness>
struct Failures {
  std::optional<Witness> smallest;
  std::optional<Witness> worst;

  void offer(const Witness& witness) {
    if (!smallest || witness.order() < smallest->order()) smallest = witness;
    const double size = std::abs(witness.sample.error);
    if (!worst || size > worst_error() ||
        (size == worst_error() && witness.order() < worst->order())) {
      worst = witness;
    }
  }

  void merge(const Failures& other) {
    if (other.smallest) offer(*other.smallest);
    if (other.worst) offer(*other.worst);
  }

  // Both, or neither.
  [[nodiscard]] std::vector<std::pair<Example, Witness>> examples() const {
    if (!smallest || !worst) return {};
    return {{Example::smallest, *smallest}, {Example::worst, *worst}};
  }
  [[nodiscard]] double worst_error() const { return worst ? std::abs(worst->sample.error) : 0; }
  [[nodiscard]] Order worst_order() const {
    return worst ? worst_first(worst_error(), {}) : Order{};
  }
};

}  // namespace pixoracle
