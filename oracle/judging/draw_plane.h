// The picture of a blend kernel.
#pragma once

#include "oracle/judging/blend_judge.h"
#include "oracle/subjects/job.h"

namespace pixoracle {

// Runs the kernel on the plane of the op's two picture axes through the given pixels.
ImagePair draw_plane(const Job& job, const BlendJudge& judge, const BlendPixels& through);

// To draw through, where nothing failed.
BlendPixels ordinary_pixels(const BlendDomain& blend);

}  // namespace pixoracle
