// The picture of a blend kernel.
#pragma once

#include "oracle/judging/blend_judge.h"
#include "oracle/subjects/job.h"

namespace pixoracle {

// Runs the kernel on the plane of the op's two picture axes through the given pixels.
ImagePair draw_plane(const Job& job, const BlendJudge& judge, const BlendPixels& through);

// Whether the two images differ somewhere by at least half of that many levels.
bool shows_as_much(const ImagePair& images, int levels);

// To draw through, where nothing failed.
BlendPixels ordinary_pixels(const BlendDomain& blend);

}  // namespace pixoracle
