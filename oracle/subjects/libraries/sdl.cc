#include <SDL.h>

#include <memory>

#include "oracle/subjects/libraries/table.h"

namespace pixoracle::adapter {
namespace {

struct Free {
  void operator()(SDL_Surface* surface) const { SDL_FreeSurface(surface); }
};
using Surface = std::unique_ptr<SDL_Surface, Free>;

Surface wrap(const pixoracle_image& image) {
  const Uint32 format = image.format == PIXORACLE_FORMAT_BGRA     ? SDL_PIXELFORMAT_ARGB8888
                        : image.format == PIXORACLE_FORMAT_RGB565 ? SDL_PIXELFORMAT_RGB565
                                                                  : SDL_PIXELFORMAT_RGB888;
  return Surface(SDL_CreateRGBSurfaceWithFormatFrom(image.data, image.width, image.height,
                                                    8 * pixoracle_pixel_bytes(image.format),
                                                    stride_of(image), format));
}

void blit(const pixoracle_request& request) {
  const Surface src = wrap(request.src);
  const bool only_converts = request.options.op == PIXORACLE_OP_CONVERT;
  SDL_SetSurfaceBlendMode(src.get(), only_converts ? SDL_BLENDMODE_NONE : SDL_BLENDMODE_BLEND);
  SDL_SetSurfaceAlphaMod(src.get(), static_cast<Uint8>(request.options.opacity));
  SDL_BlitSurface(src.get(), nullptr, wrap(request.dst).get(), nullptr);
}

template <auto kStretch>
int stretch(const pixoracle_request& request) {
  const bool done = fits_16_bits(request) && kStretch(wrap(request.src).get(), nullptr,
                                                      wrap(request.dst).get(), nullptr) == 0;
  return done ? PIXORACLE_DONE : PIXORACLE_DECLINED;
}

std::string version() {
  SDL_version linked{};
  SDL_GetVersion(&linked);
  return std::to_string(linked.major) + "." + std::to_string(linked.minor) + "." +
         std::to_string(linked.patch);
}

void fill(Table& table) {
  const std::string pixels = " format=bgra address_multiple=4";
  table.add("name=blit-xrgb op=over-opaque" + pixels, "SDL_BlitSurface, ARGB8888 onto XRGB8888",
            in_pieces(blit));
  table.add("name=blit-argb op=over-mixed" + pixels, "SDL_BlitSurface, ARGB8888 onto ARGB8888",
            in_pieces(blit));
  const std::string words = " dst_format=rgb565 address_multiple=4";
  table.add("name=blit-565 op=over-opaque format=bgra" + words,
            "SDL_BlitSurface, ARGB8888 onto RGB565", in_pieces(blit));
  table.add("name=fade-565 op=lerp format=rgb565" + words,
            "SDL_BlitSurface, RGB565 with an alpha mod", in_pieces(blit));
  table.add("name=narrow op=convert format=bgrx" + words, "SDL_BlitSurface, XRGB8888 to RGB565",
            in_pieces(blit));
  const std::string scaler = " op=scale alpha=independent" + pixels;
  table.add("name=stretch filter=nearest" + scaler, "SDL_SoftStretch", stretch<SDL_SoftStretch>);
  table.add("name=stretch-linear filter=bilinear" + scaler, "SDL_SoftStretchLinear",
            stretch<SDL_SoftStretchLinear>);
}

}  // namespace
}  // namespace pixoracle::adapter

const pixoracle_table* pixoracle_subjects() {
  static pixoracle::adapter::Table table(pixoracle::adapter::version());
  if (table.get()->count == 0) pixoracle::adapter::fill(table);
  return table.get();
}
