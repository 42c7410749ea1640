// The image files that a command names.
#pragma once

#include <string>

#include "cli/arguments.h"
#include "oracle/support/owned_call.h"

namespace pixoracle {

// Refuses a file whose colours `format` cannot hold. Only a dump needs the size, which `flag`
// gives.
Image load_image(const std::string& path, Format format, std::optional<Size> size = {},
                 const char* flag = "--size");

void require_same_size(const Image& first, const std::string& first_path, const Image& second,
                       const std::string& second_path);

// The size of the output: that of --size, or else that of the first of those files that is no dump.
std::optional<Size> size_of_dumps(const Arguments& arguments,
                                  const std::vector<std::string>& paths);

void require_destination(const Arguments& arguments, const Blending& how);
// Without --dst, the destination is all zero bytes.
OwnedCall load_blend_images(const Arguments& arguments, const Blending& how,
                            const FormatPair& formats, std::optional<Size> size);

// The destination is --dst, or all zero bytes of the given size. The sizes must agree.
OwnedCall load_scale_case(const Arguments& arguments, const Scale& how, const FormatPair& formats,
                          std::optional<Size> size);

// Those of --src, --dst, --mask-image and --actual that are named, and have a blend's size.
std::vector<std::string> blend_paths(const Arguments& arguments);

}  // namespace pixoracle
