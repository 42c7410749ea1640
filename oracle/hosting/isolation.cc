#include "oracle/hosting/isolation.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <future>
#include <memory>
#include <new>

#include <fmt/format.h>

#include "oracle/hosting/placed_call.h"
#include "oracle/results/stored_entry.h"
#include "oracle/support/parallel.h"
#include "oracle/support/process.h"

namespace pixoracle {
namespace {

using Clock = std::chrono::steady_clock;

// What the child's threads are doing, in memory that the parent sees.
struct Board {
  struct alignas(64) Slot {
    std::atomic<std::uint64_t> ticket;  // odd during a call
    bool has_request;
    pixoracle_image dst;
    pixoracle_image src;
    std::int32_t op;
    std::int32_t opacity;
    bool is_twin;
  };

  std::atomic<double> done;
  std::atomic<int> stage;
  std::atomic<std::size_t> slots_taken;
  std::atomic<bool> finished;  // the whole answer was written
  std::array<Slot, std::size_t{2} * kMaxThreads> slots;
};

Board* board_of_this_child = nullptr;
thread_local bool is_calling_twin = false;

Board::Slot& slot_of_this_thread() {
  if (board_of_this_child == nullptr)
    throw std::logic_error("external code may run only in a child process");
  auto& slots = board_of_this_child->slots;
  thread_local Board::Slot& slot = slots[board_of_this_child->slots_taken++ % slots.size()];
  return slot;
}

// The first byte of the child's answer.
enum Answer : char { kReturned, kFailed, kThrew };

[[noreturn]] void be_the_child(const std::function<std::string(const Advance&)>& work, Board& board,
                               const Pipe& answer, const Pipe& printing, pid_t parent) {
  setpgid(0, 0);
  // Even if the parent is killed outright, the whole group goes.
  std::signal(SIGTERM, [](int /*number*/) { kill(0, SIGKILL); });
  std::signal(SIGPIPE, [](int /*number*/) {});
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  if (getppid() != parent) _exit(1);
  const rlimit no_core_file{0, 0};
  setrlimit(RLIMIT_CORE, &no_core_file);
  dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
  dup2(printing.writer.number(), STDOUT_FILENO);
  dup2(printing.writer.number(), STDERR_FILENO);
  board_of_this_child = &board;

  Answer kind = kReturned;
  std::string bytes;
  try {
    bytes = work([&](double share) { board.done.fetch_add(share); });
  } catch (const KernelFailure& failure) {
    kind = kFailed;
    bytes = failure.what();
  } catch (const std::bad_alloc&) {
    kind = kThrew;
    bytes = "out of memory; use smaller images or fewer --threads";
  } catch (const std::exception& error) {
    kind = kThrew;
    bytes = error.what();
  } catch (...) {
    kind = kFailed;
    bytes = "the kernel threw an exception";
  }
  std::fflush(stdout);
  board.finished = answer.writer.write_all(std::string(1, kind)) && answer.writer.write_all(bytes);
  _exit(0);
}

// Keeps the start and the end of what a child prints, which may be endless.
class Printing {
 public:
  void add(std::string_view text) {
    head_ += text.substr(0, kKept - head_.size());
    tail_ += text;
    if (tail_.size() > kKept) tail_.erase(0, tail_.size() - kKept);
  }
  [[nodiscard]] std::string first_line() const {
    const std::size_t start = head_.find_first_not_of("\r\n");
    return start == std::string::npos ? "" : head_.substr(start, head_.find('\n', start) - start);
  }
  // An assertion's message, or the end of a traceback.
  [[nodiscard]] std::string last_words() const {
    const std::string text = tail_.substr(0, tail_.find_last_not_of("\r\n") + 1);
    return text.empty()
               ? ""
               : fmt::format("; it last printed \"{}\"", text.substr(text.rfind('\n') + 1));
  }
  // An assertion in qemu's own code, as version 7.2 has for some of RISC-V's vector instructions.
  [[nodiscard]] bool ends_with_emulator_fault() const {
    const std::string words = last_words();
    return words.find("\"qemu-") != std::string::npos &&
           words.find("Assertion") != std::string::npos;
  }

 private:
  static constexpr std::size_t kKept = 200;

  std::string head_;
  std::string tail_;
};

std::string activity(const Board::Slot& slot) {
  const auto is_format = [](const pixoracle_image& image) {
    return is_known(static_cast<Format>(image.format));
  };
  if (!slot.has_request || !is_format(slot.dst) || !is_format(slot.src))
    return " while it was starting";
  pixoracle_request request{slot.dst, slot.src, {}};
  request.options.op = slot.op;
  request.options.opacity = slot.opacity;
  return (slot.is_twin ? " in its twin, with " : ", with ") + describe(request);
}

class Child {
 public:
  explicit Child(const std::function<std::string(const Advance&)>& work) : board_(new_board()) {
    stop_worker_threads();
    std::fflush(nullptr);
    // The child's own children come to us when it dies, so that they can be waited for.
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    const pid_t parent = getpid();
    pid_ = fork();
    if (pid_ < 0) throw std::runtime_error("cannot start a child process; free some memory");
    if (pid_ == 0) be_the_child(work, *board_, answer_, printing_, parent);
    setpgid(pid_, pid_);
    answer_.writer = Descriptor();
    printing_.writer = Descriptor();
    for (const Pipe* pipe : {&answer_, &printing_})
      fcntl(pipe->reader.number(), F_SETFL, O_NONBLOCK);
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() { stop(); }

  Isolated await(double timeout, const Advance& advance) {
    try {
      return watch(timeout, advance);
    } catch (KernelFailure& failure) {
      failure.stage = board_->stage;
      throw;
    }
  }

 private:
  Isolated watch(double timeout, const Advance& advance) {
    double reported = 0;
    for (bool open = true; open && !has_ended();) {
      std::array<pollfd, 2> watched{
          {{answer_.reader.number(), POLLIN, 0}, {printing_.reader.number(), POLLIN, 0}}};
      poll(watched.data(), watched.size(), 50);
      open = drain();
      throw_if_interrupted();
      const double done = board_->done;
      if (advance) advance(done - std::exchange(reported, done));
      check_deadlines(timeout);
    }
    const int status = stop();
    drain();
    if (!board_->finished || bytes_.empty()) {
      const Board::Slot* busy = busy_slot();
      throw KernelFailure(FindingKind::crash,
                          "the kernel's process " + describe_end(status) +
                              (busy != nullptr ? activity(*busy) : "") + printed_.last_words(),
                          busy != nullptr && !busy->has_request);
    }
    const char kind = bytes_.front();
    bytes_.erase(0, 1);
    if (kind == kFailed && printed_.ends_with_emulator_fault()) {
      throw std::runtime_error("the emulator itself failed, so there is no verdict" +
                               printed_.last_words() + "; use a newer qemu");
    }
    if (kind == kFailed) throw KernelFailure(FindingKind::crash, bytes_ + printed_.last_words());
    if (kind == kThrew) throw std::runtime_error(bytes_ + printed_.last_words());
    return {std::move(bytes_), printed_.first_line()};
  }

  struct Unmap {
    void operator()(Board* board) const { munmap(board, sizeof(Board)); }
  };

  static Board* new_board() {
    void* memory =
        mmap(nullptr, sizeof(Board), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) throw std::bad_alloc();
    return new (memory) Board{};
  }

  [[nodiscard]] bool has_ended() const {
    siginfo_t info{};
    return waitid(P_PID, static_cast<id_t>(pid_), &info, WEXITED | WNOHANG | WNOWAIT) == 0 &&
           info.si_pid != 0;
  }

  // Returns whether the answer's pipe is still open. Printing is read one pipeful at a time.
  bool drain() {
    std::array<char, 1 << 16> buffer;
    ssize_t count = read(printing_.reader.number(), buffer.data(), buffer.size());
    if (count > 0) printed_.add({buffer.data(), static_cast<std::size_t>(count)});
    while ((count = read(answer_.reader.number(), buffer.data(), buffer.size())) > 0)
      bytes_.append(buffer.data(), static_cast<std::size_t>(count));
    return count != 0;
  }

  [[nodiscard]] std::size_t slots_in_use() const {
    return std::min(board_->slots_taken.load(), board_->slots.size());
  }

  void check_deadlines(double timeout) {
    // Time that the parent was itself stopped, as by Ctrl-Z, is not counted.
    const Clock::time_point now = Clock::now();
    const double step =
        std::min(std::chrono::duration<double>(now - std::exchange(last_look_, now)).count(), 1.0);
    waits_.resize(slots_in_use());
    for (std::size_t i = 0; i < waits_.size(); ++i) {
      auto& [ticket, seconds] = waits_[i];
      const std::uint64_t current = board_->slots[i].ticket;
      seconds = current % 2 == 1 && current == ticket ? seconds + step : 0;
      ticket = current;
      if (seconds <= timeout) continue;
      KernelFailure failure(
          FindingKind::timeout,
          fmt::format("the kernel gave no answer in {} s{}{}; if it is only slow, raise --timeout",
                      timeout, activity(board_->slots[i]), printed_.last_words()),
          !board_->slots[i].has_request);
      for (const pixoracle_image& image : {board_->slots[i].src, board_->slots[i].dst})
        failure.pixels += std::int64_t{image.width} * image.height;
      throw failure;
    }
  }

  [[nodiscard]] const Board::Slot* busy_slot() const {
    for (std::size_t i = 0; i < slots_in_use(); ++i) {
      if (board_->slots[i].ticket % 2 == 1) return &board_->slots[i];
    }
    return nullptr;
  }

  // Returns how the child itself ended.
  int stop() {
    if (pid_ <= 0) return 0;
    kill(-pid_, SIGKILL);
    const int status = wait_for(pid_);
    while (waitpid(-pid_, nullptr, 0) > 0 || errno == EINTR) {
    }
    pid_ = 0;
    return status;
  }

  DeferredSignals signals_;
  std::unique_ptr<Board, Unmap> board_;
  Pipe answer_;
  Pipe printing_;
  pid_t pid_ = 0;
  std::string bytes_;
  Printing printed_;
  std::vector<std::pair<std::uint64_t, double>> waits_;
  Clock::time_point last_look_ = Clock::now();
};

}  // namespace

Image run_safely(const Subject& subject, const std::function<Image()>& work, double timeout) {
  if (!subject.is_external) return work();
  return image_from_bytes(
      run_isolated([&](const Advance& /*advance*/) { return to_bytes(work()); }, timeout).bytes);
}

Isolated run_isolated(const std::function<std::string(const Advance&)>& work, double timeout,
                      const Advance& advance) {
  return Child(work).await(timeout, advance);
}

std::optional<KernelFailure> run_apart(const std::function<void()>& work, double timeout) {
  // This thread is still known to the watchdog of its own process. A new one is not.
  const auto on_new_thread = [&](const Advance& /*advance*/) {
    std::async(std::launch::async, work).get();
    return std::string();
  };
  try {
    run_isolated(on_new_thread, timeout);
    return std::nullopt;
  } catch (const KernelFailure& failure) {
    return failure;
  }
}

CallingTwin::CallingTwin() { is_calling_twin = true; }
CallingTwin::~CallingTwin() { is_calling_twin = false; }
bool CallingTwin::is_active() { return is_calling_twin; }

void mark_stage(int stage) {
  if (board_of_this_child != nullptr) board_of_this_child->stage = stage;
}

WatchedCall::WatchedCall(const pixoracle_request* request) {
  Board::Slot& slot = slot_of_this_thread();
  slot.has_request = request != nullptr;
  if (request != nullptr) {
    slot.dst = request->dst;
    slot.src = request->src;
    slot.op = request->options.op;
    slot.opacity = request->options.opacity;
    slot.is_twin = is_calling_twin;
  }
  // A call that was left by a signal never ended its own ticket.
  slot.ticket.store((slot.ticket.load(std::memory_order_relaxed) + 1) | 1,
                    std::memory_order_release);
}

WatchedCall::~WatchedCall() {
  std::atomic<std::uint64_t>& ticket = slot_of_this_thread().ticket;
  ticket.store(ticket.load(std::memory_order_relaxed) + 1, std::memory_order_release);
}

}  // namespace pixoracle
