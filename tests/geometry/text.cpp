#include <doctest/doctest.h>

#include <meniscus/io/text_voxels.hpp>

#include "helpers.hpp"
#include "support/refusal.hpp"
#include "support/scratch_folder.hpp"

using namespace meniscus;
using namespace meniscus::testing;
using doctest::Contains;

TEST_CASE("voxels are read from text as people and programs write it") {
  const scratch_folder folder;
  const box size{3, 2};
  const auto read = [&](const std::string& text) {
    return read_text_voxels(saved(folder / "a.dat", text), size).read(size.whole());
  };
  for (const std::string& text : std::vector<std::string>{
           "0\n1\n2\n1\n0\n0\n", "0 1 2 1 0 0", "0,1,2\r\n1,0,0\r\n\r\n",
           std::string("\xEF\xBB\xBF") + "0;1;2\r1;0;0", "012\n100\n", "3 2\n0\t1\t2\n1\t0\t0\n",
           "# 1 is rock\n0.0e+00 1.0e+00 2.0e+00 # y = 0\n1. 0. 0.\n", as_utf16("0 1 2\r\n1 0 0\r\n")}) {
    CAPTURE(text);
    CHECK(read(text) == voxel_array(size, {0, 1, 2, 1, 0, 0}).read(size.whole()));
  }
  CHECK(refusal([&] { read("0 1 2 1 0"); }) == Contains("a.dat\": it has 5 numbers"));
  CHECK(refusal([&] { read("0 1\n2 1\n0 0\n"); }) == Contains("give the size as 2 x 3"));
  CHECK(refusal([&] { read("0 1 2\r\n1 0.5 0"); }) == Contains("line 2 has \"0.5\""));
  CHECK(refusal([&] { read("0 1 2 1 0 65536"); }) == Contains("0 to 65535"));
}

TEST_CASE("a decimal number is read to the nearest double, or not at all") {
  CHECK(detail::parse_decimal("+0.1") == 0.1);
  CHECK(detail::parse_decimal("-2.2250738585072014E-308") == -2.2250738585072014e-308);
  for (const char* const text : {"", "+-1", " 1", "1,5", "0x10", "1e", "1e999", "nan", "inf", "."})
    CHECK(!detail::parse_decimal(text));
}
