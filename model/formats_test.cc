#include "model/formats.h"

#include <gtest/gtest.h>

namespace pixoracle {
namespace {

// A C function cannot be asked in a static assertion.
TEST(Formats, HaveTheirSizeInTheCInterface) {
  for (const FormatInfo& format : kTable<Format>)
    EXPECT_EQ(pixoracle_pixel_bytes(format.c_value), format.bytes) << format.name;
}

static_assert(is_enumerator<Format::gray>() && !is_enumerator<static_cast<Format>(200)>());

}  // namespace
}  // namespace pixoracle
