#include "cli/image_inputs.h"

#include <stdexcept>

#include <fmt/format.h>

#include "oracle/results/scale_flags.h"
#include "reports/image_files.h"
#include "reports/wording.h"

namespace pixoracle {

namespace {

ImageFile read_with_notes(const std::string& path) {
  ImageFile file = read_image(path);
  if (file.is_animated)
    fmt::print(stderr, "pixoracle: note: '{}' is animated, and only its first frame is read\n",
               one_line(path));
  if (file.top_level != 255) {
    fmt::print(
        stderr, "pixoracle: note: '{}' has {}, and is rounded to 8{}\n", one_line(path),
        file.top_level == 65'535 ? "16 bits" : fmt::format("levels up to {}", file.top_level),
        file.top_level == 65'535 ? "" : " bits");
  }
  return file;
}

Image red_as_alpha(const Image& rgba) {
  return drawn(rgba.width(), rgba.height(), Format::a8,
               [&](int x, int y) { return grey(0, rgba.at(x, y)[0]); });
}

Image load_mask(const std::string& path, Format format, std::optional<Size> size) {
  if (is_raw_file(path) || format != Format::a8) return load_image(path, format, size);
  const Image image = read_with_notes(path).image;
  if (image != with_alpha(image, 255))
    fmt::print(stderr,
               "pixoracle: note: the mask is the red or grey level of '{}', and not its alpha\n",
               one_line(path));
  return red_as_alpha(image);
}

// One pixel will do, in a dump too.
Image load_colour(const std::string& path, Format format, std::optional<Size> size) {
  std::error_code unknown;
  const bool is_one_pixel =
      std::filesystem::file_size(path, unknown) == static_cast<unsigned>(info_of(format).bytes);
  Image image = load_image(path, format, is_one_pixel ? Size{} : size);
  if (changed(image, [&](const Pixel& /*pixel*/) { return image.at(0, 0); }) !=
      relaid(image.view(), format))
    throw std::invalid_argument(
        fmt::format("'{}' has several colours; give one of a single pixel, or drop --solid", path));
  return image;
}

}  // namespace

Image load_image(const std::string& path, Format format, std::optional<Size> size,
                 const char* flag) {
  if (is_raw_file(path)) {
    if (size) return read_raw(path, *size, format);
    throw std::invalid_argument(fmt::format(
        "'{}' is a dump, which does not say its size; give {} WIDTHxHEIGHT", path, flag));
  }
  ImageFile file = read_with_notes(path);
  if (format == Format::a8 && !file.has_alpha) return red_as_alpha(file.image);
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

std::optional<Size> size_of_dumps(const Arguments& arguments,
                                  const std::vector<std::string>& paths) {
  if (const auto text = arguments.value("--size")) return parse_size(*text, "--size");
  const auto known = std::ranges::find_if_not(paths, is_raw_file);
  if (known == paths.end() || std::ranges::none_of(paths, is_raw_file)) return std::nullopt;
  return read_image(*known).image.size();
}

std::vector<std::string> blend_paths(const Arguments& arguments) {
  std::vector<std::string> paths;
  for (const std::string flag : {"--actual", "--dst", "--mask-image", "--src"}) {
    if (arguments.has(flag) && !(flag == "--src" && arguments.has("--solid")))
      paths.push_back(arguments.flags.at(flag));
  }
  return paths;
}

OwnedCall load_blend_images(const Arguments& arguments, const Blending& how,
                            const FormatPair& formats, std::optional<Size> size) {
  const std::string& src_path = arguments.flags.at("--src");
  const auto dst_path = arguments.value("--dst");
  const auto mask_path = arguments.value("--mask-image");
  if (how.has_mask() && !mask_path)
    throw std::invalid_argument("the mask is missing; name it with --mask-image");
  OwnedCall images{how,
                   how.is_solid ? load_colour(src_path, formats.src, size)
                                : load_image(src_path, formats.src, size),
                   {}};
  if (dst_path) images.dst = load_image(*dst_path, formats.dst, size);
  if (mask_path) images.mask = load_mask(*mask_path, how.mask_format(formats.src), size);
  if (how.is_solid) {
    const Size whole = dst_path      ? images.dst.size()
                       : images.mask ? images.mask->size()
                                     : size.value_or(images.src.size());
    images.src = repeating(images.src, 0, 0, whole);
  }
  if (!dst_path) images.dst = Image(images.src.width(), images.src.height(), formats.dst);
  require_same_size(images.src, src_path, images.dst, dst_path.value_or(""));
  if (images.mask)
    require_same_size(images.dst, dst_path.value_or(src_path), *images.mask,
                      mask_path.value_or(""));
  if (size && *size != images.dst.size())
    throw std::invalid_argument(fmt::format("'{}' is {} but the output is {}; give them one size",
                                            dst_path.value_or(src_path), images.dst.size_text(),
                                            size->text()));
  return images;
}

void require_destination(const Arguments& arguments, const Blending& how) {
  if (arguments.has("--dst") || !how.reads_destination()) return;
  throw std::invalid_argument(
      fmt::format("{} needs the image under the source; name it with --dst", how.info().name));
}

OwnedCall load_scale_case(const Arguments& arguments, const Scale& how, const FormatPair& formats,
                          std::optional<Size> size) {
  const auto dst_path = arguments.value("--dst");
  if (!size && !dst_path)
    throw std::invalid_argument("the output has no size; give --size WIDTHxHEIGHT, or --dst");
  const auto from = arguments.value("--from");
  const std::string& src_path = arguments.flags.at("--src");
  OwnedCall call{
      how,
      load_image(src_path, formats.src,
                 from ? std::optional(parse_size(*from, "--from")) : std::nullopt, "--from"),
      {}};
  if (from && parse_size(*from, "--from") != call.src.size())
    throw std::invalid_argument(fmt::format("'{}' is {} but --from is {}; drop --from", src_path,
                                            call.src.size_text(), *from));
  call.dst = dst_path ? load_image(*dst_path, formats.dst, size)
                      : Image(size->width, size->height, formats.dst);
  if (size && *size != call.dst.size()) {
    throw std::invalid_argument(fmt::format("'{}' is {} but the output is {}; give them one size",
                                            dst_path.value_or(""), call.dst.size_text(),
                                            size->text()));
  }
  return call;
}

}  // namespace pixoracle
