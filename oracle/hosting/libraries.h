// The installed libraries that have an adapter. Adapters are separate files on the public
// interface, so the program starts without any of them.
#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "oracle/subjects/subject.h"

namespace pixoracle {

struct Library {
  std::string_view name;
  std::string_view package;  // Debian's
  std::string_view adapter;
};

inline constexpr std::array<Library, 9> kLibraries{{
    {"gdk-pixbuf", "libgdk-pixbuf-2.0-dev", "gdk_pixbuf.so"},
    {"pixman", "libpixman-1-dev", "pixman.so"},
    {"libyuv", "libyuv-dev", "libyuv.so"},
    {"sdl", "libsdl2-dev", "sdl.so"},
    {"qt", "qtbase5-dev", "qt.so"},
    {"opencv", "libopencv-imgproc-dev", "opencv.so"},
    {"swscale", "libswscale-dev", "swscale.so"},
    {"zimg", "libzimg-dev", "zimg.so"},
    {"pillow", "python3-pil", "pillow_subject.py"},
}};

// Throws std::runtime_error, naming the package, if the library is not there.
std::vector<Subject> library_subjects(const Library& library, double timeout);

}  // namespace pixoracle
