// For tests: our best kernel, with a fault laid over its output.
#pragma once

#include <functional>

#include "oracle/check/check.h"
#include "oracle/check/select_jobs.h"
#include "oracle/inputs/blend_tuples.h"

namespace pixoracle {

// Given a pixel's inputs and place, changes the correct result.
using Fault = std::function<void(const BlendPixels& given, Pixel& result)>;

inline Subject with_fault(BlendOp op, const Fault& fault) {
  const auto run = [fault](const ImageView& dst, const ConstImageView& src, const Blend& how) {
    const Image before = converted(dst, Format::rgba);
    blend(dst, src, how);
    for (int y = 0; y < dst.height; ++y) {
      for (int x = 0; x < dst.width; ++x) {
        Pixel result = pixel_at(dst, x, y);
        fault({pixel_at(src, x, y), before.at(x, y), how.opacity, {src.format, dst.format}, x, y},
              result);
        set_pixel(dst, x, y, result);
      }
    }
  };
  return {"faulty", "scalar", "", std::nullopt, Blend{op}, calling<Blend>(run), {"opacity"}};
}

// A formula has no other paths, so only its sweep is run.
inline Subject as_formula(Subject subject) {
  subject.is_formula = true;
  return subject;
}

inline Entry check_subject(const Subject& subject, Selection selection = {},
                           const char* contract = "nearest", int threads = 2) {
  const std::vector<Subject> subjects{subject};
  selection.subjects = {subject.name};
  const Settings settings{parse_contract(contract), Effort::quick, 1, threads};
  return check(select_jobs(subjects, selection), settings, {}).entries.at(0);
}

}  // namespace pixoracle
