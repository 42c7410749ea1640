// The flags that several commands share, as the oracle's types.
#pragma once

#include "cli/arguments.h"
#include "oracle/results/settings.h"
#include "oracle/subjects/selection.h"

namespace pixoracle {

Settings settings_from(const Arguments& arguments);

std::string report_folder(const Arguments& arguments);

// Without subjects.
Selection selection_from(const Arguments& arguments);

// For the commands that run one op at one opacity.
BlendDomain blend_domain_from(const Selection& selection);

Scale scale_from(const Selection& selection);

}  // namespace pixoracle
