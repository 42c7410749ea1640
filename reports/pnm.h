// Netpbm's PGM, PPM and PAM files. Of several images in a file, the first is read.
#pragma once

#include "reports/png.h"

namespace pixoracle {

bool starts_as_pnm(std::string_view bytes);
// Throws std::invalid_argument with the cause.
ImageFile parse_pnm(std::string_view bytes);

// `extension` is ".pgm", ".ppm" or ".pam". Throws std::invalid_argument if that would lose a
// channel.
std::string pnm_bytes(const Image& image, std::string_view extension);

}  // namespace pixoracle
