#include "reports/png.h"

#include <png.h>
#include <sys/stat.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <stdexcept>
#include <system_error>

#include <fmt/format.h>

#include "reports/files.h"

namespace pixoracle {
namespace {

// libpng's handler must not return. An exception unwinds through its C frames, which hold nothing
// that the structures below do not free.
[[noreturn]] void throw_error(png_structp /*png*/, png_const_charp message) {
  throw std::runtime_error(message);
}
void ignore_warning(png_structp /*png*/, png_const_charp /*message*/) {}

struct Reader {
  png_structp png =
      png_create_read_struct(PNG_LIBPNG_VER_STRING, nullptr, throw_error, ignore_warning);
  png_infop info = png_create_info_struct(png);

  ~Reader() { png_destroy_read_struct(&png, &info, nullptr); }
};

struct Writer {
  png_structp png =
      png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, throw_error, ignore_warning);
  png_infop info = png_create_info_struct(png);

  ~Writer() { png_destroy_write_struct(&png, &info); }
};

struct CloseFile {
  void operator()(std::FILE* file) const { std::fclose(file); }
};

void check_signature(std::FILE* file) {
  std::array<png_byte, 8> signature{};
  const std::size_t size = std::fread(signature.data(), 1, signature.size(), file);
  if (std::ferror(file) != 0) {
    throw std::runtime_error(std::generic_category().message(errno) + "; name an image file");
  }
  if (size == signature.size() && png_sig_cmp(signature.data(), 0, size) == 0) return;
  if (size == 0) throw std::runtime_error("it is empty; save it again");
  const bool jpeg = signature[0] == 0xFF && signature[1] == 0xD8;
  throw std::runtime_error(
      std::string(jpeg ? "it is a JPEG" : "it is not a PNG, PPM, PGM or PAM") +
      (jpeg ? "; save it as PNG" : "; save it as PNG, or name a pixel dump .raw"));
}

// A few bytes that claim a huge image get no memory for it.
void require_plausible_size(std::FILE* file, const Reader& reader) {
  constexpr std::uint64_t kBestRatio = 1032;  // that zlib can reach
  const std::uint64_t width = png_get_image_width(reader.png, reader.info);
  const std::uint64_t height = png_get_image_height(reader.png, reader.info);
  struct stat status {};
  if (std::max(width, height) > kMaxSide || width * height > kMaxPixels ||
      fstat(fileno(file), &status) != 0 || !S_ISREG(status.st_mode))
    return;
  if (png_get_rowbytes(reader.png, reader.info) * height >
      kBestRatio * static_cast<std::uint64_t>(status.st_size))
    throw std::invalid_argument(fmt::format(
        "it is cut off, being too short for {}x{}; save or copy it again", width, height));
}

ImageFile decode(std::FILE* file) {
  const Reader reader;
  png_init_io(reader.png, file);
  png_set_sig_bytes(reader.png, 8);
  png_set_user_limits(reader.png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);  // Image states our own
  png_set_keep_unknown_chunks(reader.png, PNG_HANDLE_CHUNK_ALWAYS,
                              reinterpret_cast<png_const_bytep>("acTL"), 1);
  png_read_info(reader.png, reader.info);
  require_plausible_size(file, reader);
  ImageFile result{
      Image(static_cast<int>(png_get_image_width(reader.png, reader.info)),
            static_cast<int>(png_get_image_height(reader.png, reader.info)), Format::rgba),
      png_get_bit_depth(reader.png, reader.info) == 16 ? 65'535 : 255,
      (png_get_color_type(reader.png, reader.info) & PNG_COLOR_MASK_ALPHA) != 0 ||
          png_get_valid(reader.png, reader.info, PNG_INFO_tRNS) != 0};
  png_unknown_chunkp kept = nullptr;
  result.is_animated = png_get_unknown_chunks(reader.png, reader.info, &kept) > 0;
  png_set_expand(reader.png);
  png_set_scale_16(reader.png);
  png_set_gray_to_rgb(reader.png);
  png_set_add_alpha(reader.png, 255, PNG_FILLER_AFTER);
  const int passes = png_set_interlace_handling(reader.png);
  png_read_update_info(reader.png, reader.info);
  for (int pass = 0; pass < passes; ++pass) {
    for (int y = 0; y < result.image.height(); ++y) {
      png_read_row(reader.png, result.image.view().row(y), nullptr);
    }
  }
  png_read_end(reader.png, nullptr);
  return result;
}

void append_bytes(png_structp png, png_bytep bytes, std::size_t size) {
  static_cast<std::string*>(png_get_io_ptr(png))
      ->append(reinterpret_cast<const char*>(bytes), size);
}

// Level 2 is several times faster than the default.
constexpr int kFast = 2;
constexpr int kSmall = 6;

// With a palette, the image's grey levels are indices into it.
std::string encode(const Image& picture, int compression, std::string comment,
                   const std::vector<png_color>& palette = {}) {
  const FormatInfo& format = info_of(picture.format());
  const Format stored = format.is_grey()     ? format.id
                        : format.has_alpha() ? Format::rgba
                                             : Format::rgb;
  if (stored != format.id)
    return encode(converted(picture.view(), stored), compression, std::move(comment));
  const int colour_type = (format.is_grey() ? 0 : PNG_COLOR_MASK_COLOR) |
                          (format.has_alpha() ? PNG_COLOR_MASK_ALPHA : 0) |
                          (palette.empty() ? 0 : PNG_COLOR_TYPE_PALETTE);
  const ConstImageView image = picture.view();
  std::string bytes;
  const Writer writer;
  png_set_write_fn(writer.png, &bytes, append_bytes, [](png_structp /*png*/) {});
  png_set_user_limits(writer.png, kMaxSide, kMaxSide);
  png_set_compression_level(writer.png, compression);
  png_set_IHDR(writer.png, writer.info, static_cast<png_uint_32>(image.width),
               static_cast<png_uint_32>(image.height), 8, colour_type, PNG_INTERLACE_NONE,
               PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  if (!palette.empty())
    png_set_PLTE(writer.png, writer.info, palette.data(), static_cast<int>(palette.size()));
  std::string key = "Comment";
  png_text text{};
  text.compression = PNG_ITXT_COMPRESSION_NONE;
  text.key = key.data();
  text.text = comment.data();
  if (!comment.empty()) png_set_text(writer.png, writer.info, &text, 1);
  png_write_info(writer.png, writer.info);
  for (int y = 0; y < image.height; ++y) png_write_row(writer.png, image.row(y));
  png_write_end(writer.png, nullptr);
  return bytes;
}

}  // namespace

ImageFile read_png(const std::filesystem::path& path) {
  const auto refusal = [&](const std::string& cause) {
    return std::runtime_error(fmt::format("cannot read '{}': {}", path.string(), cause));
  };
  const std::unique_ptr<std::FILE, CloseFile> file(std::fopen(path.c_str(), "rb"));
  if (!file) throw refusal(std::generic_category().message(errno) + "; check the path");
  try {
    check_signature(file.get());
  } catch (const std::runtime_error& error) {
    throw refusal(error.what());
  }
  try {
    return decode(file.get());
  } catch (const std::invalid_argument& too_large) {
    throw refusal(too_large.what());
  } catch (const std::runtime_error& error) {
    throw refusal(std::feof(file.get()) != 0
                      ? "it is cut off; save or copy it again"
                      : fmt::format("it is damaged ({}); save or copy it again", error.what()));
  }
}

std::string png_bytes(const Image& image, const std::string& comment) {
  return encode(image, kFast, comment);
}

std::string small_png_bytes(const Image& image, bool indexed) {
  if (!indexed) return encode(image, kSmall, "");
  std::vector<Pixel> colours;
  std::vector<png_color> palette;
  const Image indices = drawn(image.width(), image.height(), Format::gray, [&](int x, int y) {
    const Pixel colour = image.at(x, y);
    const auto index = std::find(colours.begin(), colours.end(), colour) - colours.begin();
    if (index == std::ssize(colours)) {
      colours.push_back(colour);
      palette.push_back({colour[0], colour[1], colour[2]});
    }
    return grey(static_cast<int>(index));
  });
  return encode(indices, kSmall, "", palette);
}

void write_png(const std::filesystem::path& path, const Image& image, const std::string& comment) {
  write_file(path, png_bytes(image, comment));
}

}  // namespace pixoracle
