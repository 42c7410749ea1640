#include "oracle/support/parallel.h"

#include <sys/resource.h>

#include <algorithm>

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

namespace pixoracle {

int hardware_threads() { return tbb::info::default_concurrency(); }

int threads_that_fit(int wanted) {
  // Its stack, and the heap that the C library sets aside for it, with room to work.
  constexpr rlim_t kBytesEach = rlim_t{200} << 20;
  rlimit space{};
  if (getrlimit(RLIMIT_AS, &space) != 0 || space.rlim_cur == RLIM_INFINITY) return wanted;
  return static_cast<int>(
      std::clamp<rlim_t>(space.rlim_cur / kBytesEach, 1, static_cast<rlim_t>(wanted)));
}

void stop_worker_threads() {
  tbb::task_scheduler_handle scheduler{tbb::attach{}};
  // Where others still use TBB this fails, and the child then works on one thread.
  tbb::finalize(scheduler, std::nothrow);
}

void for_each_unit(std::size_t units, int threads,
                   const std::function<void(std::size_t unit, std::size_t worker)>& run) {
  // Without this, TBB warns when asked for more threads than cores.
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism,
                                  static_cast<std::size_t>(threads));
  tbb::task_arena(threads).execute([&] {
    tbb::parallel_for(
        std::size_t{0}, units,
        [&](std::size_t unit) {
          run(unit, static_cast<std::size_t>(tbb::this_task_arena::current_thread_index()));
        },
        tbb::simple_partitioner{});
  });
}

}  // namespace pixoracle
