#include "reports/image_files.h"

#include <cerrno>
#include <fstream>
#include <stdexcept>
#include <system_error>

#include <fmt/format.h>

#include "oracle/support/names.h"
#include "reports/files.h"
#include "reports/pnm.h"

namespace pixoracle {
namespace {

std::string extension_of(const std::filesystem::path& path) {
  return lower_case(path.extension().string());
}

[[noreturn]] void refuse_file(const std::filesystem::path& path, const std::string& cause) {
  throw std::runtime_error(fmt::format("cannot read '{}': {}", path.string(), cause));
}

// No more than `most` bytes are held.
std::string first_bytes(const std::filesystem::path& path, std::uint64_t most) {
  std::ifstream file(path, std::ios::binary);
  if (!file) refuse_file(path, std::generic_category().message(errno) + "; check the path");
  if (std::filesystem::is_directory(path))
    refuse_file(path, "it is a directory; name an image file");
  std::string bytes;
  std::array<char, 1 << 16> piece;
  while (file && bytes.size() < most) {
    file.read(piece.data(), static_cast<std::streamsize>(
                                std::min<std::uint64_t>(piece.size(), most - bytes.size())));
    bytes.append(piece.data(), static_cast<std::size_t>(file.gcount()));
  }
  return bytes;
}

}  // namespace

bool is_raw_file(const std::filesystem::path& path) {
  return extension_of(path) == ".raw" || extension_of(path) == ".bin";
}

Image read_raw(const std::filesystem::path& path, Size size, Format format) {
  const auto needed = static_cast<std::uint64_t>(size.pixels() * info_of(format).bytes);
  const std::string bytes = first_bytes(path, needed + 1);
  if (bytes.size() != needed) {
    std::error_code is_a_stream;
    const std::uintmax_t length = std::filesystem::file_size(path, is_a_stream);
    refuse_file(
        path, fmt::format(
                  "it has {}{} bytes, but {} in {} needs {}; see to the size and the format",
                  is_a_stream && bytes.size() > needed ? "at least " : "",
                  is_a_stream ? bytes.size() : length, size.text(), info_of(format).name, needed));
  }
  Image image(size.width, size.height, format);
  std::ranges::copy(bytes, image.view().data);
  return image;
}

ImageFile read_image(const std::filesystem::path& path) {
  // A pipe can be read only once, so there the name has to tell.
  const bool is_pnm = std::filesystem::is_regular_file(path)
                          ? starts_as_pnm(start_of_file(path))
                          : contains(Names{".pgm", ".ppm", ".pam", ".pnm"}, extension_of(path));
  if (!is_pnm) return read_png(path);
  // Eight bytes for each pixel, and a header.
  const std::string bytes = first_bytes(path, 8 * std::uint64_t{kMaxPixels} + (1 << 20));
  if (!starts_as_pnm(bytes)) refuse_file(path, "it is no PGM, PPM or PAM");
  try {
    return parse_pnm(bytes);
  } catch (const std::invalid_argument& error) {
    refuse_file(path, error.what());
  }
}

void write_image(const std::filesystem::path& path, const Image& image) {
  const ConstImageView view = image.view();
  const std::string extension = extension_of(path);
  if (contains(Names{".jpg", ".jpeg", ".webp", ".gif", ".bmp", ".tif", ".tiff", ".tga", ".avif"},
               extension))
    fmt::print(stderr,
               "pixoracle: note: we cannot write {}, so that file holds a PNG; name it .png\n",
               extension);
  write_file(path, is_raw_file(path) ? std::string(view.data, view.row(view.height))
                   : contains(Names{".pgm", ".ppm", ".pam"}, extension)
                       ? pnm_bytes(image, extension)
                       : png_bytes(image));
}

}  // namespace pixoracle
