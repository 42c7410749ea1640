// Seeded calls for what a blend's sweeps hold still: the content, and the shape of the images.
#pragma once

#include "oracle/inputs/case_set.h"
#include "oracle/subjects/job.h"

namespace pixoracle {

// All refer to the job.
CaseSet blend_brief_cases(const Job& job);
CaseSet blend_content_cases(const Job& job, const Settings& settings);
CaseSet blend_shape_cases(const Job& job, const Settings& settings);
// A cache in a static variable starts as zeros, and may take that for the inputs of its last call.
CaseSet blend_first_call(const Job& job);

}  // namespace pixoracle
