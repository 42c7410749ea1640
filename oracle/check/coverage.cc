#include "oracle/check/coverage.h"

namespace pixoracle {

Coverage explore(const Job& /*job*/, const Settings& /*settings*/,
                 const std::vector<CaseSet>& /*others*/) {
  return {{}, std::nullopt, "no instrumented copy was built"};
}

}  // namespace pixoracle
