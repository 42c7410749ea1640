// What `identify` finds out, from a subject or from one pair of images.
#pragma once

#include "oracle/identify/matches.h"
#include "oracle/subjects/job.h"

namespace pixoracle {

struct Identity {
  std::string subject;
  std::string target;
  std::string sizes;  // that it was fitted at
  ScaleFit fit;       // a blend has only its matches
  FormatPair formats{};
  std::string hint{};  // for where nothing fits
};

// Two, for a scaler whose enlarging and reducing no one set of flags describes.
std::vector<Identity> identify_subject(const Job& job, const Settings& settings);

struct ImageQuestion {
  bool as_blend;
  bool as_scale;
  bool has_dst;
  Scale base;        // with the options that are not searched for
  Blending blend{};  // likewise: its mask, and whether its source is solid
};

// `seen` holds one observation, whose own options are ignored.
ScaleFit identify_image(Observations& seen, const ImageQuestion& question);

}  // namespace pixoracle
