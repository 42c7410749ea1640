// The PicZoom scalers, faults included. docs/historic.md lists what each gets wrong.
#include <algorithm>
#include <array>
#include <cmath>

#include "oracle/subjects/built_in.h"

namespace pixoracle {
namespace {

// The source pixels of one destination pixel along one axis, and their weights in 256ths.
struct Taps {
  std::array<std::int64_t, 4> index{};
  std::array<int, 4> weight{256};
  std::size_t count = 1;
};

std::int64_t step_of(int from, int to) { return 65536 * std::int64_t{from} / to + 1; }

Taps divide(int x, int from, int to) { return {{std::int64_t{x} * from / to}}; }

// It may run past the source. Held to one pixel past, that stays within the oracle's guards.
Taps step(int x, int from, int to) {
  return {{std::min<std::int64_t>(x * step_of(from, to) >> 16, from)}};
}

template <std::size_t kCount>
Taps around(int x, int from, int to, std::array<int, 4> (*weights_at)(int phase)) {
  const std::int64_t position = x * step_of(from, to) + step_of(from, to) / 2 - 32768;
  Taps taps{{}, weights_at(static_cast<int>(position >> 8) & 255), kCount};
  for (std::int64_t index = (position >> 16) - (kCount == 4 ? 1 : 0);
       std::int64_t & tap : taps.index) {
    tap = std::clamp<std::int64_t>(index++, 0, from - 1);
  }
  return taps;
}

Taps bilinear(int x, int from, int to) {
  return around<2>(x, from, to, [](int phase) { return std::array{256 - phase, phase, 0, 0}; });
}

// Truncating toward zero raises the negative weights.
int cubic_table(int distance) {
  const double r = distance / 256.0;
  const double weight = r <= 1 ? 1 - 2 * r * r + r * r * r : -(r - 1) * (r - 2) * (r - 2);
  return static_cast<int>(std::trunc(256 * weight + 0.5));
}

Taps cubic(int x, int from, int to) {
  return around<4>(x, from, to, [](int phase) {
    return std::array{cubic_table(256 + phase), cubic_table(phase), cubic_table(256 - phase),
                      cubic_table(512 - phase)};
  });
}

template <Taps (*kTaps)(int, int, int)>
void run(const ImageView& dst, const ConstImageView& src, const Scale& /*how*/) {
  std::vector<Taps> columns(static_cast<std::size_t>(dst.width));
  for (int x = 0; Taps & taps : columns) taps = kTaps(x++, src.width, dst.width);
  for (int y = 0; y < dst.height; ++y) {
    const Taps down = kTaps(y, src.height, dst.height);
    std::uint8_t* out = dst.row(y);
    for (const Taps& across : columns) {
      std::array<int, 4> sums{};
      for (std::size_t j = 0; j < down.count; ++j) {
        for (std::size_t i = 0; i < across.count; ++i) {
          const std::uint8_t* pixel = src.data + down.index[j] * src.stride + 4 * across.index[i];
          for (int& sum : sums) sum += down.weight[j] * across.weight[i] * *pixel++;
        }
      }
      for (const int sum : sums) *out++ = static_cast<std::uint8_t>(std::clamp(sum >> 16, 0, 255));
    }
  }
}

template <Taps (*kTaps)(int, int, int)>
Subject historic(const std::string& name, std::string summary, Scale convention) {
  convention.alpha = AlphaMode::independent;
  return {"historic/piczoom-" + name, "scalar", std::move(summary), FormatPair{}, convention,
          calling<Scale>(run<kTaps>)};
}

}  // namespace

std::vector<Subject> historic_scalers() {
  const Scale nearest{.filter = Filter::nearest, .align = Align::corner};
  return {
      historic<divide>("divide", "nearest, by a division for each pixel", nearest),
      historic<step>("step", "nearest, by a step in 16.16 fixed point", nearest),
      historic<bilinear>("bilinear", "bilinear, with 8-bit phases", {.filter = Filter::bilinear}),
      historic<cubic>("cubic", "cubic:-1, from a table of 8-bit weights",
                      {.filter = Filter::cubic, .cubic_a = {-1, 1}}),
  };
}

}  // namespace pixoracle
