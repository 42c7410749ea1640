#include "reports/progress_bar.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

#include <fmt/format.h>

#include "reports/wording.h"

namespace pixoracle {
namespace {

constexpr const char* kClearLine = "\r\x1b[K";

std::size_t terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

ProgressBar::~ProgressBar() {
  if (drawn_) std::fputs(kClearLine, stderr);
}

void ProgressBar::show(const std::string& running, double done) {
  const Clock::time_point now = Clock::now();
  if (now < next_draw_ || done <= 0) return;
  next_draw_ = now + std::chrono::milliseconds(100);
  if (isatty(STDERR_FILENO) == 0) return;

  constexpr std::size_t kCells = 24;
  done = std::min(done, 1.0);
  const double elapsed = std::chrono::duration<double>(now - start_).count();
  const auto left = static_cast<long>(std::ceil(elapsed * (1 - done) / done));
  const std::string cells(static_cast<std::size_t>(done * kCells), '#');
  const std::string line = fmt::format("[{:<{}}] {:3.0f}%  {}:{:02} left  {}", cells, kCells,
                                       100 * done, left / 60, left % 60, one_line(running));
  std::fputs((kClearLine + line.substr(0, terminal_columns() - 1)).c_str(), stderr);
  drawn_ = true;
}

}  // namespace pixoracle
