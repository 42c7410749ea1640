#include "oracle/results/contract.h"

#include <stdexcept>

#include "oracle/support/names.h"
#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

const Names& kind_names() {
  static const Names names{"exact", "nearest", "faithful", "within"};
  return names;
}

}  // namespace

std::string Contract::name() const {
  const std::string word = enum_name(kind, kind_names());
  return kind == Kind::within ? word + ":" + to_text(limit) : word;
}

Contract parse_contract(std::string_view text) {
  const auto pieces = split(text, ':');
  Contract contract{.kind = parse_enum<Contract::Kind>(pieces[0], kind_names(), "contract")};
  const bool within = contract.kind == Contract::Kind::within;
  if (pieces.size() != (within ? 2U : 1U)) {
    throw std::invalid_argument("the contract '" + std::string(text) +
                                "' is malformed; give exact, nearest, faithful or within:1.5");
  }
  if (within) contract.limit = parse_fraction(pieces[1], "the limit of --contract within");
  if (contract.kind == Contract::Kind::faithful) contract.limit = {1, 1};
  if (contract.limit.numerator < 0) {
    throw std::invalid_argument("the limit of --contract within is negative; give 0 or more");
  }
  return contract;
}

}  // namespace pixoracle
