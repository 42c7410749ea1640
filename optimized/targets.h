// The kernels on a chosen instruction set. The public functions always take the best one.
#pragma once

#include <string_view>
#include <vector>

#include <pixoracle/blend.h>
#include <pixoracle/scale.h>

#include "optimized/line_kernels.h"

namespace pixoracle::optimized {

struct Target {
  std::string_view name;
  const LineKernels* kernels;
};

// What this CPU runs, best first. The last is always "scalar".
const std::vector<Target>& supported_targets();

// The names of the other instruction sets that have kernels on some CPU.
std::vector<std::string_view> lacked_targets();

void composite_on(const Target& target, const ImageView& dst, const ConstImageView& src,
                  const Composite& how);
void scale_on(const Target& target, const ImageView& dst, const ConstImageView& src,
              const Scale& how);

}  // namespace pixoracle::optimized
