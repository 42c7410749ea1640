// The PNG files that a command names.
#pragma once

#include <string>

#include "cli/arguments.h"
#include "oracle/support/owned_call.h"

namespace pixoracle {

// Refuses a file whose colours `format` cannot hold.
Image load_image(const std::string& path, Format format);

void require_same_size(const Image& first, const std::string& first_path, const Image& second,
                       const std::string& second_path);

OwnedCall load_blend_images(const Arguments& arguments, const Operation& how,
                            const FormatPair& formats);

// The destination is --dst, or all zero bytes of the given size. The sizes must agree.
OwnedCall load_scale_case(const Arguments& arguments, const Scale& how, const FormatPair& formats,
                          std::optional<Size> size);

}  // namespace pixoracle
