#include <gdk-pixbuf/gdk-pixbuf.h>

#include <array>
#include <memory>

#include "oracle/subjects/libraries/table.h"

namespace pixoracle::adapter {
namespace {

struct Unref {
  void operator()(GdkPixbuf* pixbuf) const { g_object_unref(pixbuf); }
};
using Pixbuf = std::unique_ptr<GdkPixbuf, Unref>;

// No constructor makes RGBx: four channels without alpha have to be set as properties.
Pixbuf wrap(const pixoracle_image& image) {
  return Pixbuf(static_cast<GdkPixbuf*>(g_object_new(
      GDK_TYPE_PIXBUF, "n-channels", pixoracle_pixel_bytes(image.format), "has-alpha",
      static_cast<gboolean>(image.format == PIXORACLE_FORMAT_RGBA), "width", image.width, "height",
      image.height, "rowstride", stride_of(image), "pixels", image.data, nullptr)));
}

// A column whose second tap lies outside the source takes another routine. So the last one is
// blended from a copy with a spare column, which keeps the whole row in the routine under audit.
Table::Kernel blend_with(GdkInterpType interpolation) {
  return in_pieces([interpolation](const pixoracle_request& request) {
    const auto composite = [&](const pixoracle_image& src, int x, int width) {
      gdk_pixbuf_composite(wrap(src).get(), wrap(request.dst).get(), x, 0, width, src.height, x, 0,
                           1, 1, interpolation, request.options.opacity);
    };
    const auto [data, stride, format, width, height] = request.src;
    if (interpolation == GDK_INTERP_NEAREST) return composite(request.src, 0, width);
    if (width > 1) composite(request.src, 0, width - 1);
    std::vector<std::uint8_t> last(std::size_t{8} * static_cast<std::size_t>(height));
    for (std::ptrdiff_t y = 0; y < height; ++y)
      std::copy_n(data + y * stride + std::ptrdiff_t{4} * (width - 1), 4, last.data() + 8 * y);
    composite({last.data(), 8, format, 2, height}, width - 1, 1);
  });
}

int scale(const pixoracle_request& request, GdkInterpType interpolation) {
  const pixoracle_options& options = request.options;
  const double zoom_x = static_cast<double>(options.zoom_x[0]) / options.zoom_x[1];
  const double zoom_y = static_cast<double>(options.zoom_y[0]) / options.zoom_y[1];
  // A filter of over 1,000 taps in all makes it reduce in two steps, which is another formula. Down
  // to this zoom on both axes, none has as many.
  constexpr double kLeastZoom = 1.0 / 28;
  if (!fits_16_bits(request) ||
      (interpolation != GDK_INTERP_NEAREST && std::min(zoom_x, zoom_y) < kLeastZoom))
    return PIXORACLE_DECLINED;
  const auto [x, y, width, height] = options.rect;
  if (width == 0 || height == 0) return PIXORACLE_DONE;
  const Pixbuf src = wrap(request.src);
  const Pixbuf dst = wrap(request.dst);
  if (const auto [size, first, second, left, up] = options.checker; size > 0) {
    gdk_pixbuf_composite_color(src.get(), dst.get(), x, y, width, height, 0, 0, zoom_x, zoom_y,
                               interpolation, options.opacity, left + x, up + y, size,
                               static_cast<guint32>(first), static_cast<guint32>(second));
  } else if (options.blend != PIXORACLE_BLEND_SRC) {
    gdk_pixbuf_composite(src.get(), dst.get(), x, y, width, height, 0, 0, zoom_x, zoom_y,
                         interpolation, options.opacity);
  } else {
    gdk_pixbuf_scale(src.get(), dst.get(), x, y, width, height, 0, 0, zoom_x, zoom_y,
                     interpolation);
  }
  return PIXORACLE_DONE;
}

struct Interpolation {
  GdkInterpType type;
  std::string name;
  std::string filter;
};

void add_scalers(Table& table, const Interpolation& interpolation) {
  const auto add = [&](const std::string& function, const std::string& from, const std::string& to,
                       const std::string& more) {
    std::string name = function;
    std::replace(name.begin(), name.end(), '_', '-');
    table.add("name=" + name + "/" + interpolation.name + "-" + to + " op=scale filter=" +
                  interpolation.filter + " format=" + from + " dst_format=" + to + more,
              "gdk_pixbuf_" + function,
              [type = interpolation.type](const pixoracle_request& request) {
                return scale(request, type);
              });
  };
  for (const char* format : {"rgb", "rgba"}) add("scale", format, format, " takes=rect");
  for (const char* format : {"rgb", "rgbx", "rgba"}) {
    add("composite", "rgba", format, " blend=over takes=rect,opacity");
    add("composite_color", "rgba", format, " checker=8,999999,666666 takes=rect,opacity");
  }
}

void fill(Table& table) {
  const std::array<Interpolation, 4> interpolations{
      {{GDK_INTERP_NEAREST, "nearest", "nearest"},
       {GDK_INTERP_TILES, "tiles", "area"},
       {GDK_INTERP_BILINEAR, "bilinear", "pixops-bilinear"},
       {GDK_INTERP_HYPER, "hyper", "pixops-hyper"}}};
  const auto add = [&](const Interpolation& interpolation, const std::string& op,
                       const std::string& to) {
    table.add("name=blend/" + interpolation.name + "-" + to + " op=" + op + " dst_format=" + to,
              "gdk_pixbuf_composite at 1:1", blend_with(interpolation.type));
  };
  add(interpolations[2], "over-opaque", "rgbx");
  add(interpolations[2], "over-opaque", "rgb");
  add(interpolations[0], "over-opaque", "rgb");
  add(interpolations[0], "over-straight", "rgba");
  for (const Interpolation& interpolation : interpolations) add_scalers(table, interpolation);
}

}  // namespace
}  // namespace pixoracle::adapter

const pixoracle_table* pixoracle_subjects() {
  static pixoracle::adapter::Table table(gdk_pixbuf_version);
  if (table.get()->count == 0) pixoracle::adapter::fill(table);
  return table.get();
}
