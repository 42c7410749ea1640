// How one entry differs from what a baseline accepted of it.
#pragma once

#include "oracle/gate/accepted.h"

namespace pixoracle {

// What `before` is too old to hold makes nothing worse, unless it passed and `entry` fails.
Gate::Item changes_since(const Accepted& before, const Entry& entry, const Scope& scope);

}  // namespace pixoracle
