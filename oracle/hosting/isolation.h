// Runs work that calls other people's code in a child process, so that a crash, a hang, an exit or
// stray printing cannot take the program along. It is no sandbox: the child has the user's rights.
#pragma once

#include <functional>
#include <string>

#include <pixoracle/subject.h>

#include "oracle/hosting/placed_call.h"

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

// From within such work: runs more of it in a process of its own, whose harm stays there. Returns
// what stopped it, if anything did.
std::optional<KernelFailure> run_apart(const std::function<void()>& work, double timeout);

// For one call of a subject outside a check. Only external code gets a child process.
Image run_safely(const Subject& subject, const std::function<Image()>& work, double timeout);

// Within that work, notes how far it has come, for a KernelFailure to tell. Elsewhere it does
// nothing.
void mark_stage(int stage);

// While one lives, the calls of this thread are those of the twin under --same-as.
class CallingTwin {
 public:
  CallingTwin();
  CallingTwin(const CallingTwin&) = delete;
  CallingTwin& operator=(const CallingTwin&) = delete;
  ~CallingTwin();

  static bool is_active();
};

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
