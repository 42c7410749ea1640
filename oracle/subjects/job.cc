#include "oracle/subjects/job.h"

#include "oracle/results/scale_flags.h"

namespace pixoracle {

Levels BlendDomain::levels_of(Input input) const {
  if (input == kK) return opacity;
  const bool missing = (input == kSa && !info_of(formats.src).has_alpha()) ||
                       (input == kDa && !info_of(formats.dst).has_alpha());
  return missing ? Levels{} : kAllLevels;
}

Params format_params(const FormatPair& formats) {
  return {{"format", name_of(formats.src)}, {"dst_format", name_of(formats.dst)}};
}

Params BlendDomain::params() const {
  Params params = format_params(formats);
  if (opacity.count() > 1) {
    params.emplace_back("opacity", opacity.text());
  } else if (opacity.first != 255 || info_of(op).has(kMixesByOpacity)) {
    params.emplace_back("opacity", opacity.first);
  }
  return params;
}

Params Job::params() const {
  return how.scale() != nullptr ? scale_params(*how.scale(), formats) : domain().params();
}

}  // namespace pixoracle
