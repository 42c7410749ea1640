// The captioned pictures of one entry.
#pragma once

#include <optional>

#include "oracle/identify/identify.h"
#include "oracle/results/result.h"
#include "reports/diff_image.h"

namespace pixoracle {

// Expected, actual and their differences, side by side.
Image plot_overview(const Entry& entry, const ImagePair& images, const DiffImage& colour,
                    const std::optional<DiffImage>& alpha);

// How many levels each axis shows. Those of a narrow format would fill only a corner.
Size levels_shown(const Entry& entry, const HeatMap& map);

Image plot_heat_map(const Entry& entry, const HeatMap& map);

Image plot_histogram(const Entry& entry);

// The weights that impulses showed, as dots over the ideal curve.
Image plot_filter(const Identity& identity);

}  // namespace pixoracle
