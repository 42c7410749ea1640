// Right values in the wrong bytes.
#include <algorithm>

#include <fmt/core.h>

#include "oracle/diagnosis/questions.h"
#include "oracle/identify/errors.h"

namespace pixoracle {
namespace {

// For each channel, the one that stands in for it.
using Places = std::array<std::size_t, 4>;
constexpr Places kOwnPlaces{0, 1, 2, 3};

Image reordered(const Image& image, const Places& from) {
  return changed(image, [&](const Pixel& pixel) {
    return Pixel{pixel[from[0]], pixel[from[1]], pixel[from[2]], pixel[from[3]]};
  });
}

struct Reading {
  Places src = kOwnPlaces;
  Places dst = kOwnPlaces;
  Places result = kOwnPlaces;
  double error = 0;  // of the channel that fits worst
};

// Gives each channel of the result the value that is nearest to it.
void fit(const Judged& judged, Reading& reading) {
  OwnedCall call = judged.call;
  call.src = reordered(call.src, reading.src);
  call.dst = reordered(call.dst, reading.dst);
  const std::vector<double> values = estimated_values(call);
  for (std::size_t channel = 0; channel < 4; ++channel) {
    std::optional<double> least;
    for (const std::size_t from :
         {channel, (channel + 1) % 4, (channel + 2) % 4, (channel + 3) % 4}) {
      Errors errors;
      for (std::size_t at = 0; at < values.size(); at += 4) {
        // Pixels that are read in another order need not be valid, and may overflow.
        if (!std::isnan(judged.exact[at + channel]) &&
            (values[at + from] < 255 || judged.got(at + channel) == 255))
          errors.add(judged.got(at + channel) - values[at + from]);
      }
      if (errors.count * 32 < values.size() && from != channel) continue;
      if (least && errors.rms() >= *least) continue;
      least = errors.rms();
      reading.result[channel] = from;
    }
    reading.error = std::max(reading.error, least.value_or(0));
  }
}

std::string moves(const Places& places, const char* phrase) {
  std::string text;
  for (std::size_t channel = 0; channel < places.size(); ++channel) {
    if (places[channel] != channel)
      text += fmt::format("{} {} for {}", text.empty() ? phrase : ",", "rgba"[places[channel]],
                          "rgba"[channel]);
  }
  return text;
}

}  // namespace

std::optional<Finding> find_channel_swap(const std::vector<Judged>& samples) {
  constexpr std::int64_t kMostPixels = 100'000;
  if (samples.empty() || !samples[0].first_failure() || samples[0].largest_error() < 24 ||
      samples[0].call.pixels() > kMostPixels)
    return std::nullopt;
  const Judged& judged = samples[0];
  Errors declared;
  for (std::size_t i = 0; i < judged.exact.size(); ++i) declared.add(judged.error(i));
  std::optional<Reading> best;
  Places places = kOwnPlaces;
  do {
    for (Reading reading :
         {Reading{places, kOwnPlaces}, Reading{kOwnPlaces, places}, Reading{places, places}}) {
      const auto moves_missing_alpha = [](const Places& order, const Image& image) {
        return order[kAlpha] != kAlpha && !info_of(image.format()).has_alpha();
      };
      if (moves_missing_alpha(reading.src, judged.call.src) ||
          moves_missing_alpha(reading.dst, judged.call.dst))
        continue;
      fit(judged, reading);
      if (!best || reading.error < best->error - 0.01) best = reading;
    }
  } while (std::next_permutation(places.begin(), places.end()));
  if (!best || best->error > 2 || best->error * 5 > declared.rms()) return std::nullopt;
  const std::string text = moves(best->src, "; in the source it takes") +
                           moves(best->dst, "; in the destination it takes") +
                           moves(best->result, "; in the result it stores");
  if (text.empty()) return std::nullopt;
  return Finding{
      FindingKind::channel_swap,
      fmt::format(
          "the typical error falls from {:.0f} levels to {:.1f} with bytes in another order: {}. "
          "Formats are named in memory order, so see to --format and --dst-format, or to the "
          "shuffle",
          declared.rms(), best->error, text.substr(2))};
}

}  // namespace pixoracle
