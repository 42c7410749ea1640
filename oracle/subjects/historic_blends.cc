// Integer blend formulas that pixops and Pillow have shipped or proposed, faults included.
// docs/historic.md lists what each gets wrong.
#include <cstdlib>

#include "oracle/subjects/built_in.h"

namespace pixoracle {
namespace {

using Word = std::uint32_t;

// Division by 255, correctly rounded for 0..65662.
constexpr int to8(int value) {
  const int biased = value + 128;
  return (biased + (biased >> 8)) >> 8;
}

// A formula is made from the two alphas of a pixel, and then gives its alpha and each colour.
struct Alphas {
  int sa;
  int da;
  int beta = (255 - sa) * da;
  int w = 255 * sa + beta;

  [[nodiscard]] int alpha() const { return to8(w); }
  [[nodiscard]] Word alpha_16_16() const { return static_cast<Word>(sa) << 16; }
};

struct PixopsTo8 : Alphas {
  [[nodiscard]] int colour(int s, int d) const { return to8(s * sa + (255 - sa) * d); }
};

template <Word kBias>
struct Pixops224a4 : Alphas {
  [[nodiscard]] int colour(int s, int d) const {
    const Word a = alpha_16_16();
    return static_cast<int>(
        ((0xff0000 - a) * static_cast<Word>(d) + a * static_cast<Word>(s) + kBias) >> 24);
  }
};

struct Pixops224a4Alt : Alphas {
  [[nodiscard]] int colour(int s, int d) const {
    return d + static_cast<int>((alpha_16_16() * static_cast<Word>(s - d) + 0xffffff) >> 24);
  }
};

struct PixopsPremul : Alphas {
  [[nodiscard]] int alpha() const { return colour(sa, da); }
  [[nodiscard]] int colour(int s, int d) const { return s + to8((255 - sa) * d); }
};

struct PixopsStraight : Alphas {
  [[nodiscard]] int colour(int s, int d) const {
    const int step = (255 * sa * std::abs(s - d) + w / 2) / w;
    return s > d ? d + step : d - step;
  }
};

struct PixopsStraightBranchless : Alphas {
  [[nodiscard]] int colour(int s, int d) const {
    return d + (255 * sa * (s - d) + (((s - d) >> 8) ^ (w / 2))) / w;
  }
};

struct PillowDouble : Alphas {
  double x = sa / 255.0;
  double o = x + (da / 255.0) * (1 - x);
  double c = x / o;

  // NOLINTBEGIN(bugprone-incorrect-roundings): the formula under audit
  [[nodiscard]] int alpha() const { return static_cast<int>(255 * o + 0.5); }
  [[nodiscard]] int colour(int s, int d) const {
    return static_cast<int>(s * c + d * (1 - c) + 0.5);
  }
  // NOLINTEND(bugprone-incorrect-roundings)
};

template <int kBias>
struct PillowBytes : Alphas {
  int o = sa + (beta + kBias) / 255;
  int p = (255 * sa / o) & 255;
  int q = (beta / o) & 255;

  [[nodiscard]] int alpha() const { return o; }
  [[nodiscard]] int colour(int s, int d) const { return (s * p + d * q + kBias) / 255; }
};

struct Pillow12Bit : Alphas {
  int o = 16 * sa + ((16 * beta + (beta >> 4) + 128) >> 8);
  int p = 65280 * sa / o;
  int q = 256 * beta / o;

  [[nodiscard]] int alpha() const { return (o + 7) >> 4; }
  [[nodiscard]] int colour(int s, int d) const {
    const int j = s * p + d * q + 2048;
    return (j + (j >> 8)) >> 12;
  }
};

struct Pillow7Bit : Alphas {
  int p = 32640 * 255 * sa / w;

  [[nodiscard]] int colour(int s, int d) const {
    const int j = s * p + d * (32640 - p) + 16384;
    return (j + (j >> 8)) >> 15;
  }
};

template <BlendOp kOp, class Formula>
void run(const ImageView& dst, const ConstImageView& src, const Blending& /*how*/) {
  for (int y = 0; y < dst.height; ++y) {
    const std::uint8_t* in = src.row(y);
    std::uint8_t* out = dst.row(y);
    for (const std::uint8_t* end = in + std::ptrdiff_t{4} * dst.width; in < end;
         in += 4, out += 4) {
      if (kOp == BlendOp::over_straight && in[3] == 0) continue;
      const Formula formula{{in[3], out[3]}};
      out[0] = static_cast<std::uint8_t>(formula.colour(in[0], out[0]));
      out[1] = static_cast<std::uint8_t>(formula.colour(in[1], out[1]));
      out[2] = static_cast<std::uint8_t>(formula.colour(in[2], out[2]));
      if (kOp != BlendOp::over_opaque) out[3] = static_cast<std::uint8_t>(formula.alpha());
    }
  }
}

template <BlendOp kOp, class Formula>
Subject historic(const std::string& name, std::string summary) {
  return {"historic/" + name, "scalar",
          std::move(summary), FormatPair{Format::rgba, default_dst_format(kOp, Format::rgba)},
          Blending{kOp},      calling<Blending>(run<kOp, Formula>)};
}

}  // namespace

std::vector<Subject> historic_blends() {
  using enum BlendOp;
  return {
      historic<over_opaque, PixopsTo8>("pixops-to8", "division by 255 with two shifts"),
      historic<over_opaque, Pixops224a4<0>>("pixops-22-4a4", "gdk-pixbuf's composite_line_22_4a4"),
      historic<over_opaque, Pixops224a4<0xffffff>>("pixops-22-4a4-fix", "its proposed repair"),
      historic<over_opaque, Pixops224a4Alt>("pixops-22-4a4-alt", "its second proposed repair"),
      historic<over_premul, PixopsPremul>("pixops-premul", "division by 255 with two shifts"),
      historic<over_straight, PixopsStraight>("pixops-straight", "one rounded division"),
      historic<over_straight, PixopsStraightBranchless>("pixops-straight-branchless",
                                                        "the same, without the branch"),
      historic<over_straight, PillowDouble>("pillow-double", "in doubles"),
      historic<over_straight, PillowBytes<0>>("pillow-truncating", "8-bit weights, truncated"),
      historic<over_straight, PillowBytes<127>>("pillow-rounded", "8-bit weights, rounded"),
      historic<over_straight, Pillow12Bit>("pillow-12bit", "12-bit weights"),
      historic<over_straight, Pillow7Bit>("pillow-7bit", "7 extra bits, as in Pillow 9.4"),
  };
}

}  // namespace pixoracle
