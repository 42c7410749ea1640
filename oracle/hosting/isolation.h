// Runs work that calls other people's code in a child process, so that a crash, a hang, an exit or
// stray printing cannot take the program along. It is no sandbox: the child has the user's rights.
#pragma once

#include <functional>
#include <string>

#include <pixoracle/subject.h>

#include "oracle/subjects/subject.h"

namespace pixoracle {

struct Isolated {
  std::string bytes;    // what the work returned
  std::string printed;  // the first line on its stdout or stderr, if there was any
};

// The work is told of an Advance that reaches `advance`. Throws KernelFailure if the child ends
// early, or one watched call takes more than `timeout` seconds. Whatever the work itself throws
// comes back too. No process that it started is left.
Isolated run_isolated(const std::function<std::string(const Advance&)>& work, double timeout,
                      const Advance& advance = {});

// For one call of a subject outside a check. Only external code gets a child process.
Image run_safely(const Subject& subject, const std::function<Image()>& work, double timeout);

// Within that work, notes how far it has come, for a KernelFailure to tell. Elsewhere it does
// nothing.
void mark_stage(int stage);

// Within that work, marks the time that this thread spends in other people's code.
class WatchedCall {
 public:
  // Without a request, the code is being loaded or started.
  explicit WatchedCall(const pixoracle_request* request = nullptr);
  WatchedCall(const WatchedCall&) = delete;
  WatchedCall& operator=(const WatchedCall&) = delete;
  ~WatchedCall();
};

}  // namespace pixoracle
