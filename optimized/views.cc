#include "optimized/views.h"

#include <cstdlib>
#include <stdexcept>
#include <string>

#include "model/formats.h"

namespace pixoracle::optimized {

void check_view(const ConstImageView& view, const char* role) {
  const auto refuse = [&](const char* cause) {
    throw std::invalid_argument(std::string("the ") + role + " " + cause);
  };
  if (!is_known(view.format)) refuse("has an unknown format");
  if (view.width < 0 || view.height < 0) refuse("has a negative size");
  if (view.width == 0 || view.height == 0) return;
  if (view.data == nullptr) refuse("has no data");
  const std::ptrdiff_t row_bytes = std::ptrdiff_t{view.width} * layout_of(view.format).bytes;
  if (view.height > 1 && std::abs(view.stride) < row_bytes) {
    refuse("has a stride shorter than its rows; strides count bytes");
  }
}

void check_views(const ConstImageView& dst, const ConstImageView& src) {
  check_view(dst, "destination");
  check_view(src, "source");
  if (!FormatPair{src.format, dst.format}.is_legal()) {
    throw std::invalid_argument(FormatPair::kRule);
  }
}

}  // namespace pixoracle::optimized
