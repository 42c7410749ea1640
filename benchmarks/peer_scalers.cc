#include "benchmarks/peer_scalers.h"

#include <libyuv.h>
#include <libyuv/scale_rgb.h>
#include <zimg.h>

#include <cstring>

#include <opencv2/imgproc.hpp>
extern "C" {
#include <libswscale/swscale.h>
}

namespace pixoracle {
namespace {

std::shared_ptr<std::uint8_t> aligned_bytes(std::size_t count) {
  count = count / 64 * 64 + 128;
  return {static_cast<std::uint8_t*>(std::memset(std::aligned_alloc(64, count), 0, count)),
          std::free};
}

int stride_of(const ImageView& image) { return static_cast<int>(image.stride); }

Peer libyuv_peer(const ImageView& dst, const ImageView& src, libyuv::FilterMode mode) {
  return {"libyuv", [=] {
            const auto call = [&](auto function) {
              function(src.data, stride_of(src), src.width, src.height, dst.data, stride_of(dst),
                       dst.width, dst.height, mode);
            };
            src.format == Format::gray  ? call(libyuv::ScalePlane)
            : src.format == Format::rgb ? call(libyuv::RGBScale)
                                        : call(libyuv::ARGBScale);
          }};
}

Peer opencv_peer(const ImageView& dst, const ImageView& src, int interpolation) {
  cv::setNumThreads(0);
  const auto wrap = [](const ImageView& image) {
    return cv::Mat(image.height, image.width, CV_8UC(info_of(image.format).bytes), image.data,
                   static_cast<std::size_t>(image.stride));
  };
  return {"opencv", [from = wrap(src), to = wrap(dst), interpolation] {
            cv::resize(from, to, to.size(), 0, 0, interpolation);
          }};
}

Peer swscale_peer(const ImageView& dst, const ImageView& src, int flags) {
  const AVPixelFormat format = src.format == Format::gray  ? AV_PIX_FMT_GRAY8
                               : src.format == Format::rgb ? AV_PIX_FMT_RGB24
                                                           : AV_PIX_FMT_RGBA;
  const std::shared_ptr<SwsContext> context(
      sws_getContext(src.width, src.height, format, dst.width, dst.height, format, flags, nullptr,
                     nullptr, nullptr),
      sws_freeContext);
  return {"swscale", [=] {
            const std::array<const std::uint8_t*, 4> from{src.data};
            const std::array<std::uint8_t*, 4> to{dst.data};
            sws_scale(context.get(), from.data(), std::array<int, 4>{stride_of(src)}.data(), 0,
                      src.height, to.data(), std::array<int, 4>{stride_of(dst)}.data());
          }};
}

Peer zimg_peer(const ImageView& dst, const ImageView& src, zimg_resample_filter_e filter) {
  const auto format_of = [](const ImageView& image) {
    zimg_image_format format;
    zimg_image_format_default(&format, ZIMG_API_VERSION);
    format.width = static_cast<unsigned>(image.width);
    format.height = static_cast<unsigned>(image.height);
    format.pixel_type = ZIMG_PIXEL_BYTE;
    format.color_family = ZIMG_COLOR_GREY;
    return format;
  };
  zimg_graph_builder_params params;
  zimg_graph_builder_params_default(&params, ZIMG_API_VERSION);
  params.resample_filter = filter;
  params.cpu_type = ZIMG_CPU_AUTO_64B;
  const zimg_image_format from = format_of(src);
  const zimg_image_format to = format_of(dst);
  const std::shared_ptr<zimg_filter_graph> graph(zimg_filter_graph_build(&from, &to, &params),
                                                 zimg_filter_graph_free);
  std::size_t bytes = 0;
  zimg_filter_graph_get_tmp_size(graph.get(), &bytes);
  return {
      "zimg", [=, scratch = aligned_bytes(bytes)] {
        const zimg_image_buffer_const input{ZIMG_API_VERSION,
                                            {{src.data, src.stride, ZIMG_BUFFER_MAX}}};
        const zimg_image_buffer output{ZIMG_API_VERSION, {{dst.data, dst.stride, ZIMG_BUFFER_MAX}}};
        zimg_filter_graph_process(graph.get(), &input, &output, scratch.get(), nullptr, nullptr,
                                  nullptr, nullptr);
      }};
}

}  // namespace

Frame::Frame(Size size, Format format) {
  const std::ptrdiff_t stride = (std::ptrdiff_t{size.width} * info_of(format).bytes + 63) / 64 * 64;
  bytes = aligned_bytes(static_cast<std::size_t>(stride * size.height));
  view = {bytes.get(), size.width, size.height, stride, format};
}

std::vector<Peer> peers_for(const ImageView& dst, const ImageView& src, Filter filter) {
  const bool enlarges = dst.width > src.width;
  const bool is_plane = src.format == Format::gray;  // zimg takes nothing else
  std::vector<Peer> peers;
  if (filter == Filter::nearest) {
    peers = {libyuv_peer(dst, src, libyuv::kFilterNone), opencv_peer(dst, src, cv::INTER_NEAREST),
             swscale_peer(dst, src, SWS_POINT)};
    if (is_plane) peers.push_back(zimg_peer(dst, src, ZIMG_RESIZE_POINT));
  } else if (filter == Filter::bilinear) {
    peers = {libyuv_peer(dst, src, libyuv::kFilterBilinear),
             opencv_peer(dst, src, cv::INTER_LINEAR)};
    // When they reduce, these two widen it.
    if (enlarges) peers.push_back(swscale_peer(dst, src, SWS_BILINEAR));
    if (enlarges && is_plane) peers.push_back(zimg_peer(dst, src, ZIMG_RESIZE_BILINEAR));
  } else if (filter == Filter::area) {
    peers = {opencv_peer(dst, src, cv::INTER_AREA)};
    // Otherwise, these two take bilinear or whole pixels in its place.
    if (!enlarges) peers.push_back(swscale_peer(dst, src, SWS_AREA));
    if (2 * dst.width == src.width) peers.push_back(libyuv_peer(dst, src, libyuv::kFilterBox));
  } else {
    const bool is_cubic = filter == Filter::cubic;
    peers = {swscale_peer(dst, src, is_cubic ? SWS_BICUBIC : SWS_LANCZOS)};
    if (enlarges)
      peers.push_back(opencv_peer(dst, src, is_cubic ? cv::INTER_CUBIC : cv::INTER_LANCZOS4));
    if (is_plane)
      peers.push_back(zimg_peer(dst, src, is_cubic ? ZIMG_RESIZE_BICUBIC : ZIMG_RESIZE_LANCZOS));
  }
  return peers;
}

}  // namespace pixoracle
