#include "optimized/scale/prepared.h"
#include "optimized/scale/request.h"
#include "optimized/views.h"

namespace pixoracle {

void optimized::scale_on(const Target& target, const ImageView& dst, const ConstImageView& src,
                         const Scale& how) {
  check_scale(dst, src, how);
  check_views(dst, src);
  PreparedScale(target, dst, src, how).run(dst, src, {0, dst.height});
}

void scale(const ImageView& dst, const ConstImageView& src, const Scale& how) {
  optimized::scale_on(optimized::supported_targets().front(), dst, src, how);
}

}  // namespace pixoracle
