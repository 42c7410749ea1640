extern "C" {
#include <libswscale/swscale.h>
}

#include <memory>

#include "oracle/subjects/libraries/table.h"

namespace pixoracle::adapter {
namespace {

// One plane, as in video. For RGB, libswscale converts to YUV and back, which is more than a scale.
Table::Kernel scale_plane(int flags) {
  return [flags](const pixoracle_request& request) {
    const auto& [dst, src, options] = request;
    // It cuts its filters short for an image of a few pixels, and a long reduction takes two steps.
    const auto is_ordinary = [](int from, int to) {
      return from >= 8 && to >= 8 && from <= 16 * to;
    };
    if (!fits_16_bits(request) || !is_ordinary(src.width, dst.width) ||
        !is_ordinary(src.height, dst.height))
      return PIXORACLE_DECLINED;
    const std::unique_ptr<SwsContext, decltype(&sws_freeContext)> context(
        sws_getContext(src.width, src.height, AV_PIX_FMT_GRAY8, dst.width, dst.height,
                       AV_PIX_FMT_GRAY8, flags, nullptr, nullptr, nullptr),
        sws_freeContext);
    if (!context) return PIXORACLE_DECLINED;
    const std::array<const std::uint8_t*, 4> from{src.data};
    const std::array<std::uint8_t*, 4> to{dst.data};
    const std::array<int, 4> from_strides{stride_of(src)};
    const std::array<int, 4> to_strides{stride_of(dst)};
    sws_scale(context.get(), from.data(), from_strides.data(), 0, src.height, to.data(),
              to_strides.data());
    return PIXORACLE_DONE;
  };
}

void fill(Table& table) {
  struct Algorithm {
    const char* name;
    const char* declaration;
    int flag;
    const char* call;
  };
  for (const auto& [name, declaration, flag, call] : std::initializer_list<Algorithm>{
           {"point", "filter=nearest", SWS_POINT, "SWS_POINT"},
           {"area", "filter=area enlarge_filter=bilinear", SWS_AREA, "SWS_AREA"},
           {"bilinear", "filter=bilinear antialias=yes", SWS_BILINEAR, "SWS_BILINEAR"},
           {"bicubic", "filter=cubic:-3/5 antialias=yes", SWS_BICUBIC, "SWS_BICUBIC"},
           {"lanczos", "filter=lanczos antialias=yes", SWS_LANCZOS, "SWS_LANCZOS"}}) {
    // FFmpeg's own frames are aligned and padded so, and its SIMD relies on that.
    const std::string line =
        std::string("op=scale format=gray alpha=independent address_multiple=32 row_slack=64 ") +
        declaration + " name=" + name;
    table.add(line, std::string("sws_scale, ") + call, scale_plane(flag));
    table.add(line + "-accurate", std::string("sws_scale, ") + call + " and SWS_ACCURATE_RND",
              scale_plane(flag | SWS_ACCURATE_RND));
  }
}

}  // namespace
}  // namespace pixoracle::adapter

const pixoracle_table* pixoracle_subjects() {
  static pixoracle::adapter::Table table(AV_STRINGIFY(LIBSWSCALE_VERSION));
  if (table.get()->count == 0) pixoracle::adapter::fill(table);
  return table.get();
}
