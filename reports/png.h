// PNG files in and out, as stored sample values: no gamma or colour profile is applied.
#pragma once

#include <filesystem>
#include <string>

#include "oracle/support/image.h"

namespace pixoracle {

struct ImageFile {
  Image image;    // rgba
  int top_level;  // in the file. Any other than 255 was rounded to 8 bits
  bool has_alpha;
  bool is_animated = false;  // and so this is only its first frame
};

// Throws std::runtime_error with the cause.
ImageFile read_png(const std::filesystem::path& path);

// The file is grey or RGB, with or without alpha, as the format is. A comment goes into a text
// chunk.
std::string png_bytes(const Image& image, const std::string& comment = "");
// Slower, for a page that may hold hundreds. With `indexed`, the image has at most 256 colours.
std::string small_png_bytes(const Image& image, bool indexed = false);
void write_png(const std::filesystem::path& path, const Image& image,
               const std::string& comment = "");

}  // namespace pixoracle
