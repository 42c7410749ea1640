#include "cli/image_inputs.h"

#include <stdexcept>

#include <fmt/core.h>

#include "reports/png.h"
#include "reports/wording.h"

namespace pixoracle {

Image load_image(const std::string& path, Format format) {
  PngFile file = read_png(path);
  if (file.was_16_bit) {
    fmt::print(stderr, "pixoracle: note: '{}' has 16 bits, and is rounded to 8\n", one_line(path));
  }
  if (format == Format::rgba) return std::move(file.image);
  bool loses_alpha = false;
  for (int y = 0; y < file.image.height(); ++y) {
    for (int x = 0; x < file.image.width(); ++x) {
      const Pixel pixel = file.image.at(x, y);
      loses_alpha |= pixel[kAlpha] != 255 && !info_of(format).has_alpha();
      if (info_of(format).is_grey() && (pixel[0] != pixel[1] || pixel[0] != pixel[2])) {
        throw std::invalid_argument(fmt::format(
            "'{}' has colour at x={} y={}; use a grey image or another --format", path, x, y));
      }
    }
  }
  if (loses_alpha) {
    fmt::print(stderr, "pixoracle: note: '{}' is read as {}, without its alpha\n", one_line(path),
               info_of(format).name);
  }
  return converted(file.image.view(), format);
}

void require_same_size(const Image& first, const std::string& first_path, const Image& second,
                       const std::string& second_path) {
  if (first.width() == second.width() && first.height() == second.height()) return;
  throw std::invalid_argument(fmt::format("'{}' is {} but '{}' is {}; give images of one size",
                                          first_path, first.size_text(), second_path,
                                          second.size_text()));
}

OwnedCall load_blend_images(const Arguments& arguments, const Operation& how,
                            const FormatPair& formats) {
  const std::string& src_path = arguments.flags.at("--src");
  const auto dst_path = arguments.value("--dst");
  if (!dst_path && info_of(how.blend()->op).reads_destination()) {
    throw std::invalid_argument(
        fmt::format("{} needs the image under the source; name it with --dst", how.name()));
  }
  OwnedCall images{how, load_image(src_path, formats.src), {}};
  images.dst = dst_path ? load_image(*dst_path, formats.dst)
                        : Image(images.src.width(), images.src.height(), formats.dst);
  require_same_size(images.src, src_path, images.dst, dst_path.value_or(""));
  return images;
}

OwnedCall load_scale_case(const Arguments& arguments, const Scale& how, const FormatPair& formats,
                          std::optional<Size> size) {
  const auto dst_path = arguments.value("--dst");
  if (!size && !dst_path)
    throw std::invalid_argument("the output has no size; give --size WIDTHxHEIGHT, or --dst");
  OwnedCall call{how, load_image(arguments.flags.at("--src"), formats.src), {}};
  call.dst =
      dst_path ? load_image(*dst_path, formats.dst) : Image(size->width, size->height, formats.dst);
  if (size && *size != call.dst.size()) {
    throw std::invalid_argument(fmt::format("'{}' is {} but the output is {}; give them one size",
                                            dst_path.value_or(""), call.dst.size_text(),
                                            size->text()));
  }
  return call;
}

}  // namespace pixoracle
