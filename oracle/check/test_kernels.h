// For tests: our best kernel, with a fault laid over its output.
#pragma once

#include <functional>

#include "oracle/check/check.h"
#include "oracle/check/select_jobs.h"
#include "oracle/inputs/blend_tuples.h"

namespace pixoracle {

// Given a pixel's inputs and place, changes the correct result.
using Fault = std::function<void(const BlendPixels& given, Pixel& result)>;

inline Subject with_fault(const Blending& how, const Fault& fault) {
  const auto run = [fault](const Call& call) {
    const Image before = copy_of(call.dst);
    composite(call.dst, call.src, call.composite());
    for (int y = 0; y < call.dst.height; ++y) {
      for (int x = 0; x < call.dst.width; ++x) {
        Pixel result = pixel_at(call.dst, x, y);
        fault({call.how.is_solid() ? pixel_at(call.src, 0, 0) : pixel_at(call.src, x, y),
               before.at(x, y),
               call.how.opacity(),
               {call.src.format, call.dst.format},
               x,
               y,
               call.mask ? mask_at(*call.mask, x, y) : kAllOnes},
              result);
        set_pixel(call.dst, x, y, result);
      }
    }
  };
  return {"faulty", "scalar", "", std::nullopt, how, run, {"opacity"}, 1};
}
inline Subject with_fault(BlendOp op, const Fault& fault) {
  return with_fault(Blending{op}, fault);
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
