// Each trigger is the condition under which some kernel takes a path of its own. One of the calls
// that a check makes must meet it, whatever the seed.
#include <algorithm>
#include <map>

#include <gtest/gtest.h>

#include "oracle/inputs/blend_cases.h"
#include "oracle/inputs/zoom_cases.h"

namespace pixoracle {
namespace {

using Triggers = std::map<std::string, std::function<bool(const OwnedCall&)>>;

void expect_all_met(const std::vector<CaseSet>& sets, const Triggers& triggers) {
  for (const std::uint64_t seed : {1, 2}) {
    Triggers left = triggers;
    for (const CaseSet& set : sets) {
      for (std::size_t index = 0; index < set.count && !left.empty(); ++index) {
        const OwnedCall call = set.call(index, seed, 0);
        std::erase_if(left, [&](const auto& trigger) { return trigger.second(call); });
      }
    }
    for (const auto& trigger : left) ADD_FAILURE() << "seed " << seed << ": " << trigger.first;
  }
}

// How many pixels in a row hold, at most, counted through all rows.
int longest_run(const Image& image, const std::function<bool(int x, int y)>& holds) {
  int longest = 0;
  for (int i = 0, run = 0; i < image.size().pixels(); ++i) {
    run = holds(i % image.width(), i / image.width()) ? run + 1 : 0;
    longest = std::max(longest, run);
  }
  return longest;
}

int run_of_alpha(const Image& image, int alpha) {
  return longest_run(image, [&](int x, int y) { return image.at(x, y)[kAlpha] == alpha; });
}

int run_of_first_pixel(const Image& image) {
  return longest_run(image, [&](int x, int y) { return image.at(x, y) == image.at(0, 0); });
}

std::int64_t src_stride(const OwnedCall& call) {
  return call.src.view().stride + call.placement.src_gap;
}

TEST(Triggers, OfBlendsAreMet) {
  const Subject subject{"any", "scalar", "", FormatPair{}, Blending{BlendOp::over_opaque}};
  const Job job{&subject, Blending{BlendOp::over_opaque}, {Format::rgba, Format::rgbx}};
  const Settings settings{{}, Effort::quick};
  expect_all_met(
      {blend_content_cases(job, settings), blend_shape_cases(job, settings)},
      {{"a source that repeats A, A, B, B",
        [](const OwnedCall& call) {
          const Image& src = call.src;
          return src.width() > 256 && src.at(0, 0) != src.at(2, 0) &&
                 longest_run(src, [&](int x, int y) { return src.at(x, y) == src.at(x & 2, 0); }) >
                     256;
        }},
       {"a translucent source on white whose x bytes are 255 too",
        [](const OwnedCall& call) {
          const std::uint8_t* bytes = call.dst.bytes_at(0, 0);
          return call.dst.width() > 256 && std::count(bytes, bytes + 1024, 255) == 1024 &&
                 call.src.at(0, 0)[kAlpha] % 255 != 0;
        }},
       {"a clear run of over 2^16 pixels",
        [](const OwnedCall& call) {
          return call.src.width() > 1 << 16 && run_of_alpha(call.src, 0) > 1 << 16;
        }},
       {"a row that is one pixel for whole blocks of 1,024, and then is not",
        [](const OwnedCall& call) {
          const int width = call.src.width();
          return width > 1024 && width < 5000 && call.src.height() == 1 &&
                 run_of_first_pixel(call.src) >= width / 1024 * 1024 &&
                 run_of_first_pixel(call.src) < width;
        }},
       {"64 opaque rows, and then one that is not",
        [](const OwnedCall& call) {
          return call.src.height() > 64 && run_of_alpha(call.src, 255) >= 64 * call.src.width() &&
                 run_of_alpha(call.src, 255) < call.src.size().pixels();
        }},
       {"a long source that is 13 bytes past the destination's alignment",
        [](const OwnedCall& call) {
          const Placement& at = call.placement;
          return call.src.width() > 4096 && at.guard_before && at.src_slack - at.dst_slack == 13;
        }},
       {"padded rows with a stride of 4,096", [](const OwnedCall& call) {
          return call.src.height() > 1 && call.placement.src_gap > 0 && src_stride(call) == 4096;
        }}});
}

TEST(Triggers, OfBlendsOnLongRowsAreMetAtNormalEffort) {
  const Subject subject{"any", "scalar", "", FormatPair{}, Blending{BlendOp::lerp}};
  Job job{&subject, Blending{BlendOp::lerp}};
  job.opacity = kAllLevels;
  const auto is_multiple_of = [](int step) {
    return [step](const OwnedCall& call) {
      return call.dst.width() % step == 0 && run_of_alpha(call.src, 255) == 0;
    };
  };
  expect_all_met({blend_shape_cases(job, {}), blend_content_cases(job, {})},
                 {{"2^18 pixels, none of them opaque", is_multiple_of(1 << 18)},
                  {"whole chunks of 96 KiB", is_multiple_of(24'576)},
                  {"whole chunks of 10,000 pixels", is_multiple_of(10'000)},
                  {"a long row at opacity 0",
                   [](const OwnedCall& call) {
                     return call.dst.width() > 1 << 17 && call.how.opacity() == 0;
                   }},
                  {"a clear run of over 2^16 pixels in the destination",
                   [](const OwnedCall& call) {
                     return call.dst.width() > 1 << 16 && run_of_alpha(call.dst, 0) > 1 << 16;
                   }},
                  {"256 opaque rows, and then one that is not",
                   [](const OwnedCall& call) {
                     return call.src.height() > 256 &&
                            run_of_alpha(call.src, 255) >= 256 * call.src.width() &&
                            run_of_alpha(call.src, 255) < call.src.size().pixels();
                   }},
                  {"a dash of 32 translucent pixels, as many clear ones, and the dash again",
                   [](const OwnedCall& call) {
                     const Image& src = call.src;
                     const auto is_as_drawn = [&](int x, int y) {
                       return x < 96 && src.at(x, y) == (x / 32 == 1 ? Pixel{} : src.at(0, 0));
                     };
                     return src.width() >= 96 && src.width() < 999 &&
                            src.at(0, 0)[kAlpha] % 255 != 0 && longest_run(src, is_as_drawn) == 96;
                   }}});
}

TEST(Triggers, OfCommonScalerFaultsAreMetAtQuickEffort) {
  const Subject subject{"any", "scalar", "", FormatPair{}, Scale{}};
  const Job job{&subject, Scale{}};
  const auto is_half_but_for = [](int columns, int rows) {
    return [=](const OwnedCall& call) {
      const auto [width, height] = call.dst.size();
      return height >= 8 && call.src.size() == Size{2 * width + columns, 2 * height + rows};
    };
  };
  const auto overflows = [](std::int64_t from, std::int64_t to) {
    return from != to && from * to > std::int64_t{1} << 32;
  };
  expect_all_met(
      zoom_case_sets(job, {{}, Effort::quick}),
      {{"halved, with one row left over", is_half_but_for(0, 1)},
       {"halved, with one column left over", is_half_but_for(1, 0)},
       {"x times the width passes 32 bits",
        [&](const OwnedCall& call) { return overflows(call.src.width(), call.dst.width()); }},
       {"y times the height passes 32 bits",
        [&](const OwnedCall& call) { return overflows(call.src.height(), call.dst.height()); }}});
}

TEST(Triggers, OfScalersAreMet) {
  const Subject subject{"any", "scalar", "", FormatPair{}, Scale{}};
  const Job job{&subject, Scale{}};
  const auto is_reduced_by = [](const OwnedCall& call, int factor) {
    return call.src.size() == Size{factor * call.dst.width(), factor * call.dst.height()};
  };
  expect_all_met(
      zoom_case_sets(job, {}),
      {{"19 to 1 on both axes, with a sum beside a tie",
        [&](const OwnedCall& call) {
          int sum = 0;
          for (int i = 0; is_reduced_by(call, 19) && i < 361; ++i)
            sum += call.src.at(i % 19, i / 19)[0];
          return sum > 200 * 361 && (sum % 361 == 180 || sum % 361 == 181);
        }},
       {"48 to 1 on both axes", [&](const OwnedCall& call) { return is_reduced_by(call, 48); }},
       {"odd sides, halved with the remainders dropped",
        [](const OwnedCall& call) {
          return call.dst.height() >= 64 &&
                 call.src.size() == Size{2 * call.dst.width() + 1, 2 * call.dst.height() + 1};
        }},
       {"a tall image that is opaque but for its first pixel",
        [](const OwnedCall& call) {
          return call.src.height() > 32 && call.src.height() < 99 &&
                 call.src.at(0, 0)[kAlpha] != 255 &&
                 run_of_alpha(call.src, 255) == call.src.size().pixels() - 1;
        }},
       {"zooms that differ by less than one part in 1,000",
        [](const OwnedCall& call) {
          const double ratio =
              1.0 * call.src.width() * call.dst.height() / call.dst.width() / call.src.height();
          return std::abs(ratio - 1) > 1e-9 && std::abs(ratio - 1) < 1e-3;
        }},
       {"zooms that differ, and are one number in 16.16",
        [](const OwnedCall& call) {
          const auto [width, height] = call.dst.size();
          const std::int64_t across = call.src.width();
          const std::int64_t down = call.src.height();
          return across * height != down * width && (across << 16) / width == (down << 16) / height;
        }},
       {"white under a denominator of 257",
        [](const OwnedCall& call) {
          return call.src.width() == 257 && call.src.height() == call.dst.height() &&
                 call.src == filled(257, call.src.height(), Format::rgba, grey(255));
        }},
       {"whole factors, of which one is past 257",
        [](const OwnedCall& call) {
          return call.src.width() == 2 * call.dst.width() &&
                 call.src.height() % call.dst.height() == 0 &&
                 call.src.height() / call.dst.height() > 257;
        }},
       {"a source of over 2^32 levels in all",
        [](const OwnedCall& call) { return call.src.size().pixels() * 255 > 1LL << 32; }},
       {"a source index of 20 bits, for a small output",
        [](const OwnedCall& call) {
          return call.src.width() > 1 << 19 && call.dst.width() < 4096;
        }},
       {"several rows whose bytes are 0 in 16 bits",
        [](const OwnedCall& call) {
          return call.src.width() % 16'384 == 0 && call.src.height() > 1 && call.dst.height() > 1;
        }},
       {"an opaque tile of 128 beside one that is not",
        [](const OwnedCall& call) {
          return call.src.size() == Size{256, 256} &&
                 run_of_alpha(cropped(call.src, {0, 0, 128, 128}), 255) == 128 * 128 &&
                 run_of_alpha(cropped(call.src, {128, 0, 128, 128}), 255) < 128;
        }},
       {"an odd width doubled to a megapixel",
        [](const OwnedCall& call) {
          return call.src.width() % 2 == 1 && call.dst.size().pixels() > 1 << 20 &&
                 call.dst.size() == Size{2 * call.src.width(), 2 * call.src.height()};
        }},
       {"padded rows with a stride of 4,096", [](const OwnedCall& call) {
          return call.src.height() > 1 && call.placement.src_gap > 0 && src_stride(call) == 4096;
        }}});
}

}  // namespace
}  // namespace pixoracle
