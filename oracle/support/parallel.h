// Numbered units of work on several threads.
#pragma once

#include <cstddef>
#include <functional>

namespace pixoracle {

inline constexpr int kMaxThreads = 1024;

int hardware_threads();
// Fewer, under a limit on the address space. TBB aborts when it cannot start a thread.
int threads_that_fit(int wanted);

// Before a fork: the child would wait for threads that it does not have.
void stop_worker_threads();

// Calls `run` once for each unit. No two calls at one time have the same `worker`, which is below
// `threads`. The first exception stops the work and is thrown again.
void for_each_unit(std::size_t units, int threads,
                   const std::function<void(std::size_t unit, std::size_t worker)>& run);

}  // namespace pixoracle
