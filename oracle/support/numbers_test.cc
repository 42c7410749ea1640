#include "oracle/support/numbers.h"

#include <gtest/gtest.h>

namespace pixoracle {
namespace {

TEST(Fraction, IsReadExactly) {
  EXPECT_EQ(to_text(parse_fraction("0.1", "x")), "1/10");
  EXPECT_EQ(to_text(parse_fraction("-.75", "x")), "-3/4");
  EXPECT_EQ(to_text(parse_fraction("6/4", "x")), "3/2");
  EXPECT_EQ(to_text(parse_fraction("2.000000000000", "x")), "2");
  EXPECT_EQ(to_text(parse_fraction("1/2147483647", "x")), "1/2147483647");
}

TEST(Fraction, RefusesWhatItCannotHold) {
  for (const char* text : {"", ".", "-", "1/0", "1/-2", ".-5", "1e3", "1.2.3", "1/2/3", "0,5", " 1",
                           "2147483648", "0.00000000001", "-9223372036854775808"}) {
    EXPECT_THROW(parse_fraction(text, "x"), std::invalid_argument) << text;
  }
}

TEST(Integer, KeepsToItsRange) {
  EXPECT_EQ(parse_integer("255", "x", 0, 255), 255);
  for (const char* text : {"256", "-1", "1.0", "", "0x10"}) {
    EXPECT_THROW(parse_integer(text, "x", 0, 255), std::invalid_argument) << text;
  }
}

TEST(Count, IsGroupedInThrees) {
  EXPECT_EQ(with_commas(999), "999");
  EXPECT_EQ(with_commas(1000), "1,000");
  EXPECT_EQ(with_commas(4294967296), "4,294,967,296");
}

}  // namespace
}  // namespace pixoracle
