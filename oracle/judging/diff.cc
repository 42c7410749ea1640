#include "oracle/judging/diff.h"

#include <tuple>

#include "oracle/judging/closeup.h"
#include "oracle/judging/digest.h"
#include "oracle/results/failures.h"

namespace pixoracle {
namespace {

struct Difference {
  int y = 0;
  int x = 0;
  std::size_t channel = 0;
  Sample sample;

  [[nodiscard]] auto order() const { return std::tuple(y, x, channel); }
};

}  // namespace

Entry diff_images(const Image& expected, const Image& actual, const Contract& contract) {
  const Format format = expected.format();
  const bool has_alpha = info_of(format).has_alpha();
  Entry entry;
  entry.kind = Entry::Kind::diff;
  entry.op = "diff";
  entry.params = {{"format", name_of(format)}};
  entry.tops = tops_of(info_of(format));
  entry.contract = contract.name();
  entry.channels = stored_channels({}, format, has_alpha);

  Failures<Difference> failures;
  const double seconds = seconds_of([&] {
    for (int y = 0; y < expected.height(); ++y) {
      for (int x = 0; x < expected.width(); ++x) {
        const Pixel want = expected.at(x, y);
        const Pixel got = actual.at(x, y);
        for (auto& [name, tally] : entry.channels) {
          const auto channel = static_cast<std::size_t>(name == Channel::gray ? Channel::r : name);
          const int error = got[channel] - want[channel];
          const Sample sample{got[channel], want[channel], static_cast<double>(error), false};
          tally.add(sample);
          if (!contract.allows(error, 1)) failures.offer({y, x, channel, sample});
        }
      }
    }
  });
  entry.parts = {{"image", false, seconds}};
  entry.parts[0].digest = digest_of(actual.view(), true, 0);

  for (const auto& [kind, found] : failures.examples()) {
    entry.counterexamples.push_back({kind,
                                     {{"x", found.x}, {"y", found.y}},
                                     {},
                                     channel_name(found.channel, format),
                                     std::to_string(found.sample.expected),
                                     found.sample,
                                     ""});
  }
  entry.images = {relaid(expected.view(), Format::rgba), relaid(actual.view(), Format::rgba),
                  has_alpha, ""};
  const Difference centre =
      failures.worst.value_or(Difference{actual.height() / 2, actual.width() / 2, 0, {}});
  Closeup& closeup = entry.images->closeup;
  closeup.window = closeup_window(actual, centre.x, centre.y);
  const Image part = cropped(entry.images->expected, closeup.window);
  closeup.exact.assign(part.view().data, part.view().row(part.height()));
  return entry;
}

}  // namespace pixoracle
