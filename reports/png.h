// PNG files in and out, as stored sample values: no gamma or colour profile is applied.
#pragma once

#include <filesystem>
#include <string>

#include "oracle/support/image.h"

namespace pixoracle {

struct PngFile {
  Image image;              // rgba
  bool was_16_bit = false;  // and so was rounded to 8
};

// Throws std::runtime_error with the cause.
PngFile read_png(const std::filesystem::path& path);

// The file is grey, RGB or RGBA, as the format is. A comment goes into a text chunk.
std::string png_bytes(const Image& image, const std::string& comment = "");
// Slower, for a page that may hold hundreds. With `indexed`, the image has at most 256 colours.
std::string small_png_bytes(const Image& image, bool indexed = false);
void write_png(const std::filesystem::path& path, const Image& image,
               const std::string& comment = "");

}  // namespace pixoracle
