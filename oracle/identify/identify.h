// What `identify` finds out, from a subject or from one pair of images.
#pragma once

#include "oracle/identify/matches.h"
#include "oracle/subjects/job.h"

namespace pixoracle {

// The weight of a source pixel by its distance from the sample point, as impulses show it.
struct FilterShape {
  struct Point {
    double distance;
    double measured;
    double ideal;  // under the best match, without its shift
  };

  std::string sizes;
  std::vector<Point> points;  // by distance
};

struct Identity {
  std::string subject;
  std::string target;
  std::string sizes;           // that it was fitted at
  std::vector<Match> matches;  // the best few, best first, measured on every sample
  std::vector<FilterShape> shapes{};
};

// Two, for a scaler that enlarges in one way and reduces in another.
std::vector<Identity> identify_subject(const Job& job, const Settings& settings);

struct ImageQuestion {
  bool as_blend;
  bool as_scale;
  bool has_dst;
  Scale base;        // with the options that are not searched for
  Blending blend{};  // likewise: its mask, and whether its source is solid
};

// `seen` holds one observation, whose own options are ignored.
std::vector<Match> identify_image(Observations& seen, const ImageQuestion& question);

// Of a convention that an image surely follows instead of its call's, or empty.
std::string flags_that_fit(const Observations& seen);

}  // namespace pixoracle
