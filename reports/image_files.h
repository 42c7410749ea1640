// Image files of any kind that we read or write: PNG, Netpbm, and raw dumps of pixels.
#pragma once

#include "reports/png.h"

namespace pixoracle {

// By its name. It has rows without padding, and nothing else.
bool is_raw_file(const std::filesystem::path& path);
// Both throw std::runtime_error with the cause. The second tells the kind of file by its content.
Image read_raw(const std::filesystem::path& path, Size size, Format format);
ImageFile read_image(const std::filesystem::path& path);

// The name says which kind of file, and any that says nothing gives a PNG.
void write_image(const std::filesystem::path& path, const Image& image);

}  // namespace pixoracle
