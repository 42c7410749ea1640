#include <libyuv.h>

#include "oracle/subjects/libraries/table.h"

namespace pixoracle::adapter {
namespace {

template <auto kConvert>
void convert(const pixoracle_request& request) {
  const auto& [dst, src, options] = request;
  kConvert(src.data, stride_of(src), dst.data, stride_of(dst), dst.width, dst.height);
}

template <auto kBlend>
void blend(const pixoracle_request& request) {
  const auto& [dst, src, options] = request;
  kBlend(src.data, stride_of(src), dst.data, stride_of(dst), dst.data, stride_of(dst), dst.width,
         dst.height);
}

void blend_plane(const pixoracle_request& request) {
  const auto& [dst, src, options] = request;
  const pixoracle_image& mask = *pixoracle_mask_of(&request);
  libyuv::BlendPlane(src.data, stride_of(src), dst.data, stride_of(dst), mask.data, stride_of(mask),
                     dst.data, stride_of(dst), dst.width, dst.height);
}

Table::Kernel scale_with(libyuv::FilterMode filter, bool (*applies)(const pixoracle_request&)) {
  return [filter, applies](const pixoracle_request& request) {
    const auto& [dst, src, options] = request;
    // It turns the filter off for a source of one column, which is another formula.
    const bool unfiltered = filter != libyuv::kFilterNone && src.width == 1;
    if (unfiltered || !fits_16_bits(request) || !applies(request)) return PIXORACLE_DECLINED;
    libyuv::ARGBScale(src.data, stride_of(src), src.width, src.height, dst.data, stride_of(dst),
                      dst.width, dst.height, filter);
    return PIXORACLE_DONE;
  };
}

// The mask is the whole library's. A process runs one kernel, so it is set once.
void add_for_target(Table& table, const std::string& target, int cpu_mask) {
  const auto add = [&](const std::string& declaration, const std::string& call,
                       const Table::Kernel& kernel) {
    table.add("format=bgra target=" + target + " " + declaration, call,
              [kernel, cpu_mask](const pixoracle_request& request) {
                static int current_mask = 0;
                if (current_mask != cpu_mask) libyuv::MaskCpuFlags(current_mask = cpu_mask);
                return kernel(request);
              });
  };
  // It documents an opaque result.
  add("name=blend op=over-premul alpha_result=no", "ARGBBlend",
      in_pieces(blend<libyuv::ARGBBlend>));
  add("name=add op=plus-premul", "ARGBAdd", in_pieces(blend<libyuv::ARGBAdd>));
  add("name=blend-plane op=lerp mask=a8 format=gray", "BlendPlane", in_pieces(blend_plane));
  add("name=attenuate op=premultiply", "ARGBAttenuate", in_pieces(convert<libyuv::ARGBAttenuate>));
  add("name=unattenuate op=unpremultiply", "ARGBUnattenuate",
      in_pieces(convert<libyuv::ARGBUnattenuate>));
  const std::string scaler = " op=scale alpha=independent";
  add("name=nearest filter=nearest" + scaler, "ARGBScale, kFilterNone",
      scale_with(libyuv::kFilterNone, fits_16_bits));
  // It centres its samples on an axis that shrinks, and joins the ends of one that grows.
  add("name=bilinear-down filter=bilinear" + scaler, "ARGBScale, kFilterBilinear, reducing",
      scale_with(libyuv::kFilterBilinear, only_shrinks));
  add("name=bilinear-up filter=bilinear align=ends" + scaler,
      "ARGBScale, kFilterBilinear, enlarging", scale_with(libyuv::kFilterBilinear, only_grows));
}

}  // namespace
}  // namespace pixoracle::adapter

const pixoracle_table* pixoracle_subjects() {
  static pixoracle::adapter::Table table(std::to_string(LIBYUV_VERSION));
  if (table.get()->count == 0) {
    pixoracle::adapter::add_for_target(table, "simd", -1);
    pixoracle::adapter::add_for_target(table, "c", 1);
  }
  return table.get();
}
