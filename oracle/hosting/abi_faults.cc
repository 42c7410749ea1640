#include "oracle/hosting/abi_faults.h"

#include <map>
#include <mutex>

#include <fmt/format.h>

#include "oracle/hosting/isolation.h"
#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

struct AbiLog {
  std::mutex mutex;
  std::vector<Finding> findings;  // at most one
};

AbiLog& abi_log() {
  static AbiLog log;
  return log;
}

}  // namespace

void note_abi_faults(const std::string& faults, const pixoracle_request& request) {
  const auto& [dst, src, options] = request;
  const bool of_twin = CallingTwin::is_active();
  Order order{of_twin ? 1 : 0, dst.width,        src.width,  dst.height,
              src.height,      -options.opacity, src.format, dst.format};
  // A kernel mostly has its fault in every call, and few of those tell anything new.
  thread_local std::map<std::pair<bool, std::string>, Order> least;
  const auto [known, is_new] = least.try_emplace({of_twin, faults}, order);
  if (!is_new && known->second <= order) return;
  known->second = order;

  const Names names = split(faults, ',');
  Finding finding{FindingKind::breaks_abi,
                  fmt::format("{} {}, with {}", of_twin ? "its twin" : "it", join(names, " and "),
                              describe(request)),
                  std::move(order)};
  for (const std::string_view name : names)
    finding.places.push_back(fmt::format("{}{}", of_twin ? "has a twin that " : "", name));
  std::ranges::sort(finding.places);
  const std::lock_guard lock(abi_log().mutex);
  add_finding(abi_log().findings, finding);
}

std::optional<Finding> abi_finding() {
  const std::lock_guard lock(abi_log().mutex);
  const std::vector<Finding>& findings = abi_log().findings;
  return findings.empty() ? std::nullopt : std::optional(findings.front());
}

}  // namespace pixoracle
