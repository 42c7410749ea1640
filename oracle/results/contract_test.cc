#include "oracle/results/contract.h"

#include <gtest/gtest.h>

namespace pixoracle {
namespace {

// Which errors of -5/4 to +5/4, in quarters, pass.
std::string passing_quarters(const char* contract) {
  std::string marks;
  for (int quarters = -5; quarters <= 5; ++quarters) {
    marks += parse_contract(contract).allows(quarters, 4) ? '#' : '.';
  }
  return marks;
}

TEST(Contract, DrawsItsLinesWhereItsDefinitionDoes) {
  EXPECT_EQ(passing_quarters("exact"), "....####...");
  EXPECT_EQ(passing_quarters("nearest"), "...#####...");
  EXPECT_EQ(passing_quarters("faithful"), "..#######..");
  EXPECT_EQ(passing_quarters("within:1"), ".#########.");
  EXPECT_EQ(passing_quarters("Within:0.25"), "....###....");
  EXPECT_EQ(passing_quarters("within:0"), ".....#.....");
}

TEST(Contract, GivesTheEndsOfTheRangeThatItAllows) {
  for (const char* text : {"exact", "nearest", "faithful", "within:0", "within:7/3"}) {
    const Contract contract = parse_contract(text);
    for (const std::int64_t denominator : {1, 2, 3, 254, 255, 65025, 16581375}) {
      EXPECT_TRUE(contract.allows(contract.lowest_residual(denominator), denominator));
      EXPECT_TRUE(contract.allows(contract.highest_residual(denominator), denominator));
      EXPECT_FALSE(contract.allows(contract.lowest_residual(denominator) - 1, denominator));
      EXPECT_FALSE(contract.allows(contract.highest_residual(denominator) + 1, denominator));
    }
  }
}

TEST(Contract, RefusesMalformedText) {
  for (const char* text :
       {"", "close", "within", "within:", "within:-1", "exact:1", "within:1:2"}) {
    EXPECT_THROW(parse_contract(text), std::invalid_argument) << text;
  }
}

}  // namespace
}  // namespace pixoracle
