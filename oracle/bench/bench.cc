#include "oracle/bench/bench.h"

#include <cmath>
#include <cstring>

#include <fmt/format.h>

#include "oracle/hosting/isolation.h"
#include "oracle/hosting/placed_call.h"
#include "oracle/inputs/contents.h"
#include "oracle/judging/compare_blend.h"
#include "oracle/judging/compare_scale.h"
#include "reference/blend.h"

namespace pixoracle {
namespace {

constexpr std::size_t kLeastRounds = 9;
constexpr std::size_t kMostRounds = 501;
constexpr double kSecondsOfRounds = 1;

// The one pair of buffers that every kernel is given, each at the start of a cache line.
class Buffers {
 public:
  Buffers(Size from, Size size, int row_slack)
      : src_(lines_for(from, row_slack)), dst_(lines_for(size, row_slack)), mask_(dst_) {}

  // Both are filled anew, so that no kernel finds the caches otherwise than the last.
  Call load(const OwnedCall& call, const Terms& terms) {
    return {.dst = place(call.dst, terms, dst_),
            .src = place(call.src, terms, src_),
            .how = call.how,
            .mask = call.mask ? std::optional<ConstImageView>(place(*call.mask, terms, mask_))
                              : std::nullopt,
            .is_placed = true};
  }

  // Reads every byte of the source and writes every byte of the destination.
  static void copy(const Call& call) {
    const auto src_bytes = static_cast<std::size_t>(call.src.stride * call.src.height);
    const auto dst_bytes = static_cast<std::size_t>(call.dst.stride * call.dst.height);
    for (std::size_t at = 0; at < std::max(src_bytes, dst_bytes);
         at += std::min(src_bytes, dst_bytes)) {
      std::memcpy(call.dst.data + (dst_bytes > src_bytes ? at : 0),
                  call.src.data + (src_bytes > dst_bytes ? at : 0),
                  std::min({src_bytes, dst_bytes, std::max(src_bytes, dst_bytes) - at}));
    }
  }

 private:
  struct alignas(64) Line {
    std::array<std::uint8_t, 64> bytes;
  };

  static std::size_t lines_for(Size size, int row_slack) {
    return static_cast<std::size_t>((4 * size.width + row_slack) / 64 + 1) *
               static_cast<std::size_t>(size.height) +
           4;
  }

  static ImageView place(const Image& image, const Terms& terms, std::vector<Line>& lines) {
    const ConstImageView from = image.view();
    const ImageView to{lines[0].bytes.data(), from.width, from.height,
                       rounded_up(from.stride + terms.row_slack, terms.address_multiple),
                       from.format};
    for (int y = 0; y < from.height; ++y) std::copy_n(from.row(y), from.stride, to.row(y));
    return to;
  }

  std::vector<Line> src_;
  std::vector<Line> dst_;
  std::vector<Line> mask_;
};

// Plain bytes, so that it can come back from the child.
struct Measured {
  std::size_t rounds = 0;  // none, if the kernel declined
  std::array<double, kMostRounds> seconds{};
  bool includes_pipe = false;
  Tally errors;
};

class Race {
 public:
  Race(const std::vector<Job>& jobs, const BenchInput& input, const Settings& settings,
       bool is_picture)
      : jobs_(jobs),
        settings_(settings),
        buffers_(input.from, input.size, most_row_slack(jobs)),
        measured_(jobs.size() + 1) {
    Random random(settings.seed, 0);
    const auto content = [&](Size size, int offset) {
      const Image& tile = input.picture;
      if (!is_picture) return draw(Content::noise, size, Format::rgba, random);
      return drawn(size.width, size.height, Format::rgba, [&](int x, int y) {
        // From its middle, so that a small size still has some of what it shows.
        return tile.at((x + (1 + offset) * tile.width() / 2) % tile.width(),
                       (y + (3 + 2 * offset) * tile.height() / 6) % tile.height());
      });
    };
    const Image src = content(input.from, 0);
    const Image dst = content(input.size, 1);
    const Image mask = jobs.front().how.has_mask() ? content(input.size, 0) : Image();
    for (const Job& job : jobs) calls_.push_back(call_of(job, src, dst, mask));
  }

  std::vector<Measured> run() {
    std::vector<std::size_t> runners{jobs_.size()};
    for (std::size_t i = 0; i < jobs_.size(); ++i) {
      if (warm_up_and_judge(i)) runners.push_back(i);
    }
    double spent = 0;
    for (std::size_t round = 0;
         round < kMostRounds && (round < kLeastRounds || spent < kSecondsOfRounds); ++round) {
      spent += seconds_of([&] {
        for (const std::size_t i : runners)
          measured_[i].seconds[measured_[i].rounds++] = time(i).first;
      });
      // Each follows each other in turn.
      Random(round, 0).shuffle(runners);
    }
    return measured_;
  }

 private:
  static int most_row_slack(const std::vector<Job>& jobs) {
    int most = 0;
    for (const Job& job : jobs) most = std::max(most, job.subject->terms.row_slack);
    return most;
  }

  static OwnedCall call_of(const Job& job, Image src, const Image& dst, const Image& mask) {
    // Neither clear nor opaque, so that no kernel can skip the work.
    if (job.how.is_solid())
      src = filled(src.width(), src.height(), src.format(), {200, 90, 30, 220});
    OwnedCall call{job.how, converted(src.view(), job.formats.src),
                   converted(dst.view(), job.formats.dst)};
    if (job.how.has_mask())
      call.mask = converted(mask.view(), job.how.blend()->mask_format(job.formats.src));
    for (const auto& [input, image] :
         {std::pair(kS, call.src.view()), std::pair(kD, call.dst.view())}) {
      if (call.how.needs_premultiplied(input))
        reference::blend_in_double({image, image, Blending{BlendOp::premultiply}});
    }
    call.make_valid();
    return call;
  }

  // The last is the copy.
  std::pair<double, ImageView> time(std::size_t i) {
    if (i == jobs_.size()) {
      const Call call = buffers_.load(calls_.front(), {});
      return {seconds_of([&] { Buffers::copy(call); }), call.dst};
    }
    const Subject& subject = *jobs_[i].subject;
    const Call call = buffers_.load(calls_[i], subject.terms);
    if (!subject.takes_widths(call.src.width, call.dst.width)) throw Declined(call);
    if (!subject.run_timed) return {seconds_of([&] { subject.run(call); }), call.dst};
    std::optional<double> own;
    const double all = seconds_of([&] { own = subject.run_timed(call); });
    measured_[i].includes_pipe = !own;
    return {own.value_or(all), call.dst};
  }

  bool warm_up_and_judge(std::size_t i) {
    Image actual;
    try {
      const ImageView result = time(i).second;
      actual = copy_of(result);
    } catch (const Declined&) {
      return false;
    }
    const OwnedCall& call = calls_[i];
    // No contract is at stake, so none has to find counterexamples.
    Settings counting = settings_;
    counting.contract = parse_contract("within:255");

    measured_[i].errors =
        (call.how.blend() != nullptr
             ? compare_blend(call, actual, counting, jobs_[i].subject->writes_alpha)
             : compare_scale(call, std::move(actual), counting))
            .all_channels();
    time(i);
    return true;
  }

  const std::vector<Job>& jobs_;
  const Settings& settings_;
  Buffers buffers_;
  std::vector<OwnedCall> calls_;
  std::vector<Measured> measured_;
};

BenchResult time_together(const std::vector<Job>& jobs, const BenchInput& input,
                          const Settings& settings) {
  BenchResult result{input.from, input.size, {}, {}};
  const std::string op = jobs.front().subject->op_name();
  for (const bool is_picture : {false, true}) {
    const auto race = [&](const Advance& /*advance*/) {
      const std::vector<Measured> all = Race(jobs, input, settings, is_picture).run();
      return std::string(reinterpret_cast<const char*>(all.data()), all.size() * sizeof(Measured));
    };
    const std::string bytes = run_isolated(race, settings.timeout).bytes;
    std::vector<Measured> measured(jobs.size() + 1);
    bytes.copy(reinterpret_cast<char*>(measured.data()), measured.size() * sizeof(Measured));
    for (std::size_t i = 0; i < measured.size(); ++i) {
      Timing timing{"copy", op, "memcpy", is_picture, {}};
      if (i < jobs.size()) {
        timing.subject = jobs[i].subject->name;
        timing.target = jobs[i].subject->target;
        timing.params = jobs[i].params();
      }
      timing.seconds.assign(measured[i].seconds.begin(),
                            measured[i].seconds.begin() + measured[i].rounds);
      std::sort(timing.seconds.begin(), timing.seconds.end());
      timing.includes_pipe = measured[i].includes_pipe;
      timing.errors = measured[i].errors;
      if (!timing.seconds.empty()) {
        result.timings.push_back(std::move(timing));
      } else if (!is_picture) {
        result.notices.push_back(
            fmt::format("{} ({}) declines these sizes", timing.subject, timing.target));
      }
    }
    if (result.notices.size() == jobs.size())
      throw std::invalid_argument(
          "nothing was timed: every kernel declines these sizes; choose others");
  }
  return result;
}

}  // namespace

double Timing::quantile(double share) const {
  return seconds.at(
      static_cast<std::size_t>(std::lround(share * static_cast<double>(seconds.size() - 1))));
}

BenchResult bench(const std::vector<Job>& jobs, const BenchInput& input, const Settings& settings) {
  try {
    return time_together(jobs, input, settings);
  } catch (const KernelFailure&) {
    // Each alone tells which it was, and the others are then timed without it.
    std::vector<Job> survivors;
    std::vector<std::string> crashes;
    for (const Job& job : jobs) {
      try {
        time_together({job}, input, settings);
        survivors.push_back(job);
      } catch (const KernelFailure& failure) {
        crashes.push_back(fmt::format("{}: {}", job.subject->name, failure.what()));
        if (crashes.size() == jobs.size()) throw KernelFailure(failure.kind, crashes.back());
      } catch (const std::invalid_argument&) {
        survivors.push_back(job);  // it declines, which the next run notes
      }
    }
    if (crashes.empty()) throw;
    BenchResult result = time_together(survivors, input, settings);
    result.notices.insert(result.notices.end(), crashes.begin(), crashes.end());
    result.had_crash = true;
    return result;
  }
}

Image drawn_picture() {
  constexpr int kSide = 512;
  return drawn(kSide, kSide, Format::rgba, [](int x, int y) {
    const double outside =
        std::min(std::hypot(x - 200, y - 220) - 160, std::hypot(x - 400, y - 400) - 70);
    const double cover =
        std::max(std::clamp(0.5 - outside, 0.0, 1.0), 0.3 * std::clamp(1 - outside / 24, 0.0, 1.0));
    return Pixel{grey(x / 2)[0], grey(y / 2)[0], grey(255 - x * y / 1025)[0], to_byte(255 * cover)};
  });
}

}  // namespace pixoracle
