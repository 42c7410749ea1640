// All the subjects that one command speaks of: built in, installed, and the user's own.
#pragma once

#include "oracle/hosting/user_subjects.h"

namespace pixoracle {

// `words` name subjects or files, which are added to the code. The selection is told which subjects
// to take.
std::vector<Subject> gather_subjects(const Words& words, UserCode& code, Selection& selection,
                                     double timeout);

}  // namespace pixoracle
