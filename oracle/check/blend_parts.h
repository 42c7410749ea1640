// Runs the parts of a blend's check that keep figures of their own: the paths, and sets of cases.
#pragma once

#include "oracle/inputs/case_set.h"
#include "oracle/inputs/path_tiles.h"
#include "oracle/judging/blend_judge.h"

namespace pixoracle {

// What one part saw.
struct BlendEvidence {
  BlendJudge judge;
  std::vector<Finding> findings{};
  std::size_t declined = 0;               // calls
  std::size_t too_large = 0;              // calls that were not made, after a timeout at their size
  std::optional<OwnedCall> worst_call{};  // from a part whose calls have no numbers
};

// `part` goes into the origin of each failure, and is the stream of a set's cases.
BlendEvidence run_path(const Job& job, const Settings& settings, const PathTiles& tiles,
                       std::size_t part, const Advance& advance);
BlendEvidence run_cases(const Job& job, const Settings& settings, const CaseSet& cases,
                        std::size_t part, const Advance& advance);

}  // namespace pixoracle
