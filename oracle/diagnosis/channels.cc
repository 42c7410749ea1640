// Right values in the wrong bytes.
#include <algorithm>

#include <fmt/format.h>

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
  Places mask = kOwnPlaces;
  double error = 0;  // of the channel that fits worst
};

// Gives each channel of the result the value that is nearest to it.
void fit(const Judged& judged, Reading& reading) {
  OwnedCall call = judged.call;
  call.src = reordered(call.src, reading.src);
  call.dst = reordered(call.dst, reading.dst);
  if (reading.mask != kOwnPlaces) call.mask = reordered(call.mask.value(), reading.mask);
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

// One colour says too little of the source's order, so the rows of many become one image.
Judged stacked(const std::vector<Judged>& rows) {
  const auto stack = [&](const auto& image_of) {
    const Image& first = image_of(rows[0]);
    return drawn(first.width(), static_cast<int>(rows.size()), first.format(), [&](int x, int y) {
      return image_of(rows[static_cast<std::size_t>(y)]).at(x, 0);
    });
  };
  Judged all = rows[0];
  std::get<Blending>(all.call.how).is_solid = false;
  all.call.src = stack([](const Judged& row) -> const Image& { return row.call.src; });
  all.call.dst = stack([](const Judged& row) -> const Image& { return row.call.dst; });
  if (all.call.mask)
    all.call.mask = stack([](const Judged& row) -> const Image& { return row.call.mask.value(); });
  all.actual = stack([](const Judged& row) -> const Image& { return row.actual; });
  for (const Judged& row : std::span(rows).subspan(1)) {
    all.exact.insert(all.exact.end(), row.exact.begin(), row.exact.end());
    all.failing.insert(all.failing.end(), row.failing.begin(), row.failing.end());
  }
  return all;
}

// The errors as a part of each channel's range, times 255, if the bytes were in those formats.
double error_as(const Judged& judged, const FormatPair& formats) {
  const auto taken_as = [](const Image& image, Format format) {
    ConstImageView view = image.view();
    view.format = format;
    return copy_of(view);
  };
  OwnedCall call = judged.call;
  call.src = taken_as(call.src, formats.src);
  call.dst = taken_as(call.dst, formats.dst);
  const Image actual = taken_as(judged.actual, formats.dst);
  const std::vector<double> values = estimated_values(call);
  Errors errors;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (i % 4 < colour_count(formats.dst))
      errors.add((judged.level_in(actual, i) - values[i]) * 255 / info_of(formats.dst).top(i % 4));
  }
  return errors.rms();
}

// The fields of a 16-bit word differ in more than their order, so each other format is tried.
std::optional<Finding> find_other_words(const Judged& judged) {
  const FormatPair own = judged.call.formats();
  const auto choices = [](Format format) {
    std::vector<Format> all = values_of<Format>();
    std::erase_if(all, [&](Format other) {
      return other != format && !(info_of(other).is_narrow() && info_of(format).is_narrow());
    });
    return all;
  };
  const double declared = error_as(judged, own);
  std::pair best(declared, own);
  for (const Format src : choices(own.src)) {
    for (const Format dst : choices(own.dst)) {
      if (const double error = error_as(judged, {src, dst}); error < best.first - 0.01)
        best = {error, {src, dst}};
    }
  }
  constexpr double kRoundOff = 10;  // of four bits, when it is done badly
  if (best.first > kRoundOff || 4 * best.first > declared) return std::nullopt;
  return Finding{
      FindingKind::channel_swap,
      fmt::format(
          "the typical error falls from {:.0f}% of the range to {:.1f}% with{}. The fields of a "
          "16-bit format are named from the top bit of a little-endian word down",
          declared / 2.55, best.first / 2.55, to_flags(format_params(best.second)))};
}

}  // namespace

std::optional<Finding> find_channel_swap(const std::vector<Judged>& samples) {
  constexpr std::int64_t kMostPixels = 100'000;
  if (samples.empty() || samples[0].call.pixels() > kMostPixels) return std::nullopt;
  std::vector<Judged> alike;
  std::ranges::copy_if(samples, std::back_inserter(alike), [&](const Judged& one) {
    return one.call.how.is_solid() && one.call.how.opacity() == samples[0].call.how.opacity();
  });
  if (alike.size() == 1) return std::nullopt;
  alike.resize(std::min<std::size_t>(alike.size(), 16));
  const Judged judged = alike.empty() ? samples[0] : stacked(alike);
  const FormatPair formats = judged.call.formats();
  if (!judged.first_failure() || judged.largest_error() * 255 < 24 * info_of(formats.dst).top(0) ||
      colour_count(formats.src) * colour_count(formats.dst) == 0)
    return std::nullopt;
  if (formats.is_narrow()) {
    if (std::optional<Finding> finding =
            judged.call.how.blend() != nullptr ? find_other_words(judged) : std::nullopt)
      return finding;
    if (info_of(formats.src).is_narrow()) return std::nullopt;
  }
  Errors declared;
  for (std::size_t i = 0; i < judged.exact.size(); ++i) declared.add(judged.error(i));
  std::optional<Reading> best;
  Places places = kOwnPlaces;
  // The mask comes first, since another order of it can pass for one of both source and result.
  while (judged.call.how.has_mask() && judged.call.how.blend()->mask == Mask::per_channel &&
         std::next_permutation(places.begin(), places.end())) {
    Reading reading{.mask = places};
    fit(judged, reading);
    if (reading.result == kOwnPlaces && (!best || reading.error < best->error)) best = reading;
  }
  do {
    for (Reading reading :
         {Reading{places, kOwnPlaces}, Reading{kOwnPlaces, places}, Reading{places, places}}) {
      const auto moves_missing_alpha = [](const Places& order, const Image& image) {
        return order[kAlpha] != kAlpha && !info_of(image.format()).has_alpha();
      };
      if (moves_missing_alpha(reading.src, judged.call.src) ||
          moves_missing_alpha(reading.dst, judged.call.dst))
        continue;
      // Only the source's bytes can be in another order than a narrow destination's fields.
      if (formats.is_narrow() && reading.dst != kOwnPlaces) continue;
      fit(judged, reading);
      if (!best || reading.error < best->error - 0.01) best = reading;
    }
  } while (std::next_permutation(places.begin(), places.end()));
  if (!best || best->error > 2 || best->error * 5 > declared.rms()) return std::nullopt;
  const std::string text = moves(best->src, "; in the source it takes") +
                           moves(best->dst, "; in the destination it takes") +
                           moves(best->mask, "; in the mask it takes") +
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
