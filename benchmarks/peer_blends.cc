#include "benchmarks/peer_blends.h"

#include <SDL.h>
#include <gdk-pixbuf/gdk-pixbuf.h>
#include <libyuv.h>
#include <pixman.h>

#include <QtGui/QImage>
#include <QtGui/QPainter>

#include <opencv2/imgproc.hpp>

namespace pixoracle {
namespace {

using enum BlendOp;
using Run = std::function<void()>;  // empty where the peer lacks the op

int stride_of(const ImageView& view) { return static_cast<int>(view.stride); }

Run pixman_blend(const ImageView& dst, const ImageView& src, Blend how) {
  using Picture = std::shared_ptr<pixman_image_t>;
  const auto wrap = [](const ImageView& view, pixman_format_code_t format) {
    return Picture(
        pixman_image_create_bits(format, view.width, view.height,
                                 reinterpret_cast<std::uint32_t*>(view.data), stride_of(view)),
        pixman_image_unref);
  };
  const auto composite = [&](pixman_op_t op, const Picture& above, const Picture& mask) -> Run {
    return [=, below = wrap(dst, PIXMAN_a8r8g8b8)] {
      pixman_image_composite32(op, above.get(), mask.get(), below.get(), 0, 0, 0, 0, 0, 0,
                               dst.width, dst.height);
    };
  };
  const pixman_color_t weight{0, 0, 0, static_cast<std::uint16_t>(257 * how.opacity)};
  const Picture solid(pixman_image_create_solid_fill(&weight), pixman_image_unref);
  if (how.op == over_premul || how.op == lerp) {
    return composite(PIXMAN_OP_OVER, wrap(src, how.op == lerp ? PIXMAN_x8r8g8b8 : PIXMAN_a8r8g8b8),
                     how.opacity < 255 ? solid : nullptr);
  }
  if (how.opacity < 255 || (how.op != premultiply && how.op != over_mixed && how.op != over_opaque))
    return {};
  // A straight source is its colours, through its own alpha as a mask.
  return composite(how.op == premultiply ? PIXMAN_OP_SRC : PIXMAN_OP_OVER,
                   wrap(src, PIXMAN_x8b8g8r8), wrap(src, PIXMAN_a8b8g8r8));
}

Run libyuv_blend(const ImageView& dst, const ImageView& src, Blend how) {
  const auto of_one = [&](auto function) -> Run {
    return [=] {
      function(src.data, stride_of(src), dst.data, stride_of(dst), dst.width, dst.height);
    };
  };
  const auto of_two = [&](auto function, auto... more) -> Run {
    return [=] {
      function(src.data, stride_of(src), dst.data, stride_of(dst), dst.data, stride_of(dst),
               dst.width, dst.height, more...);
    };
  };
  switch (how.op) {
    case modulate: return of_two(libyuv::ARGBMultiply);
    case premultiply: return of_one(libyuv::ARGBAttenuate);
    case unpremultiply: return of_one(libyuv::ARGBUnattenuate);
    case lerp: return of_two(libyuv::ARGBInterpolate, 255 - how.opacity);
    case over_premul: return how.opacity == 255 ? of_two(libyuv::ARGBBlend) : Run{};
    default: return {};
  }
}

Run qt_blend(const ImageView& dst, const ImageView& src, Blend how) {
  if (how.op == modulate) return {};
  const auto wrap = [](const ImageView& view, QImage::Format format) {
    return QImage(view.data, view.width, view.height, stride_of(view), format);
  };
  constexpr QImage::Format kStraight = QImage::Format_ARGB32;
  constexpr QImage::Format kPremultiplied = QImage::Format_ARGB32_Premultiplied;
  const bool only_copies = how.op == premultiply || how.op == unpremultiply || how.op == lerp;
  const bool takes_straight = how.op != over_premul && how.op != unpremultiply && how.op != lerp;
  const bool gives_straight = how.op == over_straight || how.op == unpremultiply;
  struct Canvas {
    QImage image;
    QPainter painter{&image};
  };
  const std::shared_ptr<Canvas> canvas(
      new Canvas{wrap(dst, how.op == over_opaque ? QImage::Format_RGB32
                           : gives_straight      ? kStraight
                                                 : kPremultiplied)});
  if (only_copies) canvas->painter.setCompositionMode(QPainter::CompositionMode_Source);
  canvas->painter.setOpacity(how.opacity / 255.0);
  return [canvas, layer = wrap(src, takes_straight ? kStraight : kPremultiplied)] {
    canvas->painter.drawImage(0, 0, layer);
  };
}

Run sdl_blend(const ImageView& dst, const ImageView& src, Blend how) {
  if (how.op != modulate && how.op != lerp && how.op != over_opaque && how.op != over_mixed)
    return {};
  const auto wrap = [](const ImageView& view, bool has_alpha) {
    return std::shared_ptr<SDL_Surface>(
        SDL_CreateRGBSurfaceWithFormatFrom(
            view.data, view.width, view.height, 32, stride_of(view),
            has_alpha ? SDL_PIXELFORMAT_ARGB8888 : SDL_PIXELFORMAT_RGB888),
        SDL_FreeSurface);
  };
  const auto above = wrap(src, how.op != lerp);
  SDL_SetSurfaceBlendMode(above.get(),
                          how.op == modulate ? SDL_BLENDMODE_MOD : SDL_BLENDMODE_BLEND);
  SDL_SetSurfaceAlphaMod(above.get(), how.opacity);
  return [above, below = wrap(dst, how.op == over_mixed)] {
    SDL_BlitSurface(above.get(), nullptr, below.get(), nullptr);
  };
}

Run opencv_blend(const ImageView& dst, const ImageView& src, Blend how) {
  cv::setNumThreads(1);
  const auto wrap = [](const ImageView& view) {
    return cv::Mat(view.height, view.width, CV_8UC4, view.data,
                   static_cast<std::size_t>(view.stride));
  };
  const cv::Mat above = wrap(src);
  const cv::Mat below = wrap(dst);
  const double share = how.opacity / 255.0;
  switch (how.op) {
    case modulate: return [=] { cv::multiply(above, below, below, 1.0 / 255); };
    case premultiply: return [=] { cv::cvtColor(above, below, cv::COLOR_RGBA2mRGBA); };
    case unpremultiply: return [=] { cv::cvtColor(above, below, cv::COLOR_mRGBA2RGBA); };
    case lerp: return [=] { cv::addWeighted(above, share, below, 1 - share, 0, below); };
    default: return {};
  }
}

Run gdk_pixbuf_blend(const ImageView& dst, const ImageView& src, Blend how) {
  if (how.op != over_straight) return {};
  const auto wrap = [](const ImageView& view) {
    return std::shared_ptr<GdkPixbuf>(
        gdk_pixbuf_new_from_data(view.data, GDK_COLORSPACE_RGB, TRUE, 8, view.width, view.height,
                                 stride_of(view), nullptr, nullptr),
        g_object_unref);
  };
  return [=, above = wrap(src), below = wrap(dst)] {
    gdk_pixbuf_composite(above.get(), below.get(), 0, 0, dst.width, dst.height, 0, 0, 1, 1,
                         GDK_INTERP_NEAREST, how.opacity);
  };
}

}  // namespace

std::vector<Peer> peers_for(const ImageView& dst, const ImageView& src, Blend how) {
  static constexpr std::array kLibraries{
      std::pair("pixman", &pixman_blend), std::pair("libyuv", &libyuv_blend),
      std::pair("qt", &qt_blend),         std::pair("sdl", &sdl_blend),
      std::pair("opencv", &opencv_blend), std::pair("gdk-pixbuf", &gdk_pixbuf_blend)};
  std::vector<Peer> peers;
  for (const auto& [name, set_up] : kLibraries) {
    Run run = set_up(dst, src, how);
    if (!run) continue;
    peers.emplace_back().name = name;
    peers.back().run = std::move(run);
  }
  return peers;
}

}  // namespace pixoracle
