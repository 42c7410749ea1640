// A scaler that goes wrong only at some zooms, or only on large images.
#include <numeric>

#include <fmt/format.h>

#include "oracle/diagnosis/surroundings.h"
#include "oracle/judging/scale_judge.h"
#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

struct Sizes {
  Size from;
  Size to;
};

struct Outcome {
  std::uint64_t samples = 0;
  std::uint64_t failed = 0;
  double worst = 0;  // of the failures
  std::string text{};

  void merge(const Outcome& other) {
    samples += other.samples;
    failed += other.failed;
    worst = std::max(worst, other.worst);
  }
};

// The rectangle around the failing pixels, as long as none of them was written.
struct Unwritten {
  bool are_all = true;
  int left = kMaxSide;
  int top = kMaxSide;
  int right = 0;
  int bottom = 0;

  void add(int x, int y) {
    left = std::min(left, x);
    top = std::min(top, y);
    right = std::max(right, x);
    bottom = std::max(bottom, y);
  }
  [[nodiscard]] std::string text() const {
    return are_all
               ? fmt::format(", and pixels are left unwritten within x = {} to {} and y = {} to {}",
                             left, right, top, bottom)
               : "";
  }
};

// The content is the same at every size, so that it cannot be the cause.
class SizeProbe {
 public:
  SizeProbe(const Probe& probe, bool is_white) : probe_(probe), is_white_(is_white) {}

  [[nodiscard]] Outcome at(const Sizes& sizes) const {
    Random random(0, 8);
    OwnedCall call = probe_.noise(sizes.from, sizes.to, Content::opaque_noise, random);
    if (is_white_)
      call.src = filled(call.src.width(), call.src.height(), call.src.format(), grey(255));
    Outcome outcome;
    Spot worst;
    Unwritten unwritten;
    const auto count = [&](const Spot& spot, const Image& actual) {
      if (outcome.failed++ == 0 || std::abs(spot.sample.error) > outcome.worst) worst = spot;
      outcome.worst = std::abs(worst.sample.error);
      unwritten.are_all =
          unwritten.are_all && actual.at(spot.x, spot.y) == call.dst.at(spot.x, spot.y);
      unwritten.add(spot.x, spot.y);
    };
    if (!probe_.for_each_failure(call, count)) return outcome;
    outcome.samples = 4 * static_cast<std::uint64_t>(call.dst.size().pixels());
    if (outcome.failed > 0)
      outcome.text = fmt::format("on {}, x={} y={} of {} gives {} instead of {} in channel {}{}",
                                 is_white_ ? "white" : "noise", worst.x, worst.y, call.sizes(),
                                 worst.sample.got, worst.sample.expected,
                                 channel_name(worst.channel, call.dst.format()), unwritten.text());
    return outcome;
  }

 private:
  const Probe& probe_;
  bool is_white_;
};

// A rare error can miss a small image by chance, so there must be room for many of them.
bool is_clearly_better(const Outcome& other, const Outcome& failing) {
  if (other.samples == 0) return false;
  if (failing.worst >= 4 && 8 * other.worst < failing.worst) return true;
  return other.failed == 0 && failing.failed * other.samples >= 30 * failing.samples;
}

std::optional<Finding> by_zoom(const SizeProbe& probe, const Sizes& sizes, const Outcome& failing) {
  const int across = std::gcd(sizes.from.width, sizes.to.width);
  const int down = std::gcd(sizes.from.height, sizes.to.height);
  const FractionXY zoom{{sizes.to.width / across, sizes.from.width / across},
                        {sizes.to.height / down, sizes.from.height / down}};
  if (std::max({zoom.x.numerator, zoom.x.denominator, zoom.y.numerator, zoom.y.denominator}) > 64)
    return std::nullopt;
  const int wide = 40 / zoom.x.numerator + 3;
  const int high = 24 / zoom.y.numerator + 3;
  const auto with_more = [&](int columns, int rows) {
    return probe.at({{wide * zoom.x.denominator + columns, high * zoom.y.denominator + rows},
                     {wide * zoom.x.numerator, high * zoom.y.numerator}});
  };
  const Outcome exact = with_more(0, 0);
  if (exact.failed == 0 || 8 * exact.worst < failing.worst ||
      !is_clearly_better(with_more(1, 1), exact))
    return std::nullopt;
  const bool needs_across = is_clearly_better(with_more(1, 0), exact);
  const bool needs_down = is_clearly_better(with_more(0, 1), exact);
  const bool may_overflow = exact.worst >= 4 && sizes.to.pixels() < sizes.from.pixels();
  const std::string across_text = to_text(zoom.x) + " across";
  const std::string down_text = to_text(zoom.y) + " down";
  return Finding{
      FindingKind::size_dependent,
      fmt::format("it fails at a zoom of exactly {}, and not with a source that is one pixel "
                  "larger: {}. See to the path for that zoom{}",
                  needs_across == needs_down
                      ? across_text + (needs_down ? " and " : " or ") + down_text
                  : needs_across ? across_text
                                 : down_text,
                  exact.text, may_overflow ? ", and to the range of its sums" : "")};
}

}  // namespace

std::optional<Finding> explain_by_size(const Probe& probe, const OwnedCall& call) {
  if (probe.job().from || probe.job().size) return std::nullopt;
  // Some zooms have ties and others none, which is no fault of a size.
  Probe own = probe.allowing_ties();
  own.follow(call);
  const Sizes sizes{call.src.size(), call.dst.size()};
  for (const bool is_white : {false, true}) {
    const SizeProbe by_size(own, is_white);
    const Outcome failing = by_size.at(sizes);
    if (failing.failed == 0) continue;
    if (std::optional<Finding> finding = by_zoom(by_size, sizes, failing)) return finding;
    Outcome ordinary;
    for (const Sizes& other : {Sizes{{100, 47}, {61, 29}},
                               {{37, 17}, {100, 45}},
                               {{101, 18}, {43, 41}},
                               {{23, 53}, {71, 19}}})
      ordinary.merge(by_size.at(other));
    if (!is_clearly_better(ordinary, failing)) continue;
    const bool is_large =
        std::max({sizes.from.width, sizes.from.height, sizes.to.width, sizes.to.height}) > 256;
    return Finding{
        FindingKind::size_dependent,
        fmt::format("it {} at four ordinary pairs of sizes, but {}. {}",
                    ordinary.failed == 0 ? "passes"
                                         : fmt::format("is within {:.1f} levels", ordinary.worst),
                    failing.text,
                    is_large ? "See to the range of sums, steps and coordinates, and to any path "
                               "for large images"
                             : "See to what is special about these sizes")};
  }
  return std::nullopt;
}

}  // namespace pixoracle
