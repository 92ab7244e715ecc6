#include <doctest/doctest.h>

#include <meniscus/io/raw_voxels.hpp>
#include <meniscus/io/stl.hpp>
#include <meniscus/io/stl_parser.hpp>
#include <random>
#ifdef MENISCUS_WITH_PNG
#include <meniscus/io/png_mask.hpp>
#endif

#include "helpers.hpp"
#include "support/refusal.hpp"
#include "support/scratch_folder.hpp"

using namespace meniscus;
using doctest::Contains;
using namespace meniscus::testing;

namespace {

const std::vector<triangle> brick = block({-1.5, 1, 2}, {5, 4, 7.25});

std::string as_text(const std::vector<triangle>& triangles) {
  std::string text = "solid a brick\n";
  for (const triangle& corners : triangles) {
    text += " facet normal 0 0 0\n  outer loop\n";
    for (const point& p : corners) text += fmt::format("   vertex {:e} {:+} {}\n", p[0], p[1], p[2]);
    text += "  endloop\n endfacet\n";
  }
  return text + "endsolid a brick\n";
}

std::string as_binary(const std::vector<triangle>& triangles, std::string bytes = "",
                      std::uint32_t more = 0) {
  const auto put = [&](std::uint32_t word) {
    for (int i = 0; i < 4; ++i) bytes += static_cast<char>(word >> 8 * i);
  };
  bytes.resize(80, ' ');
  put(triangles.size() + more);
  for (const triangle& corners : triangles) {
    bytes.append(12, '\0');
    for (const point& corner : corners)
      for (const double value : corner) put(std::bit_cast<std::uint32_t>(static_cast<float>(value)));
    bytes.append(2, '\0');
  }
  return bytes;
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

/// One to three faults of the kinds that disks, downloads and editors make.
std::string damaged(std::string bytes, std::mt19937& random) {
  const std::vector<std::string> words{"nan",
                                       "1e308",
                                       "-1e-320",
                                       "1e29",
                                       "+",
                                       "\xFF\xFF\xFF\xFF",
                                       "\xEF\xBB\xBF",
                                       "\r",
                                       " ",
                                       "facet",
                                       "endsolid\nsolid",
                                       std::string(4, '\0')};
  for (auto faults = 1 + random() % 3; faults > 0 && !bytes.empty(); --faults) {
    const std::size_t at = random() % bytes.size(), length = random() % 60;
    const std::string& word = words[random() % words.size()];
    switch (random() % 7) {
      case 0:
        bytes.resize(at);
        break;
      case 1:
        bytes.erase(at, length);
        break;
      case 2:
        bytes.insert(random() % bytes.size(), bytes.substr(at, length));
        break;
      case 3:
        bytes.insert(at, word);
        break;
      case 4:
        bytes.replace(at, word.size(), word);
        break;
      // A change to all copies of a value leaves a mesh closed, and so reaches the code behind the parser.
      case 5:
        bytes = replaced(bytes, bytes.substr(at, 4), word);
        break;
      default:
        bytes[at] = static_cast<char>(random());
    }
  }
  return bytes;
}

}  // namespace

TEST_CASE("a raw file has x fastest, in each format and in any part") {
  const scratch_folder folder;
  const box size{5, 4, 3};
  const auto value_at = [](const cell_index& cell) { return cell[0] + 10 * cell[1] + 100 * cell[2]; };
  std::string narrow, little, big;
  for (int i = 0; i < 60; ++i) {
    const auto low = static_cast<char>(value_at({i % 5, i / 5 % 4, i / 20}));
    narrow += low;
    little += {low, '\x81'};
    big += {'\x81', low};
  }
  for (const auto& [bytes, format, base] :
       {std::tuple{narrow, voxel_format::uint8, 0}, std::tuple{little, voxel_format::uint16, 0x8100},
        std::tuple{big, voxel_format::uint16_big_endian, 0x8100}}) {
    const raw_voxels image(saved(folder / "grès de Bentheim.raw", bytes), size, format);
    for (const region& part : {size.whole(), region{{1, 2, 1}, {4, 4, 3}}, region{{4, 0, 2}, {5, 1, 3}}}) {
      field<std::uint16_t> expected(part);
      for_each_cell(part,
                    [&, first = base](const cell_index& cell) { expected[cell] = first + value_at(cell); });
      CHECK(image.read(part) == expected);
    }
    CHECK_THROWS_AS(image.read(size.whole().grown(1, 3)), input_error);
  }
}

TEST_CASE("a scan keeps each pore voxel, those of its end layers too, whatever its labels") {
  const scratch_folder folder;
  const box size{20, 18, 16};
  std::mt19937 random(5);
  std::string bytes;
  long pores = 0, clay = 0;
  vec<long, 3> on_face{};
  for (int i = 0; i < 20 * 18 * 16; ++i) {
    const int value = std::array{0, 0, 0, 7, 255}[random() % 5];
    bytes += static_cast<char>(value);
    clay += value == 7;
    if (value != 255) continue;
    ++pores;
    on_face += {i % 20 == 0, i / 20 % 18 == 0, i / 360 == 0};
  }
  const raw_voxels scan(saved(folder / "scan.raw", bytes), size);
  domain rock(size);
  const auto given = rock.add(scan, {{0, wall{}}, {7, wall{.contact_angle = {30}}}}, {255});
  CHECK(count(labels_of(rock), fluid_label) == pores);
  CHECK(count(labels_of(rock), given.at(7)) == clay);
  CHECK(std::get<wall>(rock.at(given.at(7))).contact_angle[0] == 30);
  for (int axis = 0; axis < 3; ++axis) {
    region layer = size.whole();
    layer.end[axis] = 1;
    CHECK(count(rock.labels(layer), fluid_label) == on_face[axis]);
  }

  domain unmapped(size);
  unmapped.add(scan, {{255, wall{}}});
  CHECK(refusal([&] { labels_of(unmapped); }) == Contains("has the label 7"));
  CHECK(refusal([&] { domain(box{18, 20, 16}).add(scan, {}); }) == Contains("the image is 20 x 18 x 16"));
  CHECK(refusal([&] { rock.add(scan, {{-1, wall{}}}); }) == Contains("voxel label is -1"));
}

TEST_CASE("a part of a raw file is read without the rest") {
  const scratch_folder folder;
  const auto path = saved(folder / "sparse.raw", "");
  const box size{2048, 2048, 1100};
  std::filesystem::resize_file(path, size.cells() - 1);
  std::ofstream(path, std::ios::binary | std::ios::app) << '\x01';
  domain rock(size);
  rock.add(raw_voxels(path, size), {{1, wall{}}});
  const field<label> corner =
      rock.labels({size.size() - cell_index{2, 2, 2}, size.size() + cell_index{2, 2, 2}});
  CHECK(count(corner) == 1);
  CHECK(corner[{2047, 2047, 1099}] == 1);
}

TEST_CASE("a raw file of the wrong length is refused with the sizes that would fit") {
  const scratch_folder folder;
  const auto refusal_of = [&](std::size_t bytes, const box& size) {
    return refusal([&] { return raw_voxels(saved(folder / "a.raw", std::string(bytes, '\0')), size); });
  };
  CHECK(refusal_of(16799, {24, 14, 50}) == Contains("cut off by 1 byte"));
  CHECK(refusal_of(16800, {24, 14, 40}) == Contains("would fit: 24 x 14 x 50 (8-bit)"));
  CHECK(refusal_of(33600, {24, 14, 50}) == Contains("fits with 16-bit"));
  CHECK(refusal_of(27000, {32, 32, 32}) == Contains("would fit: 30 x 30 x 30"));
  CHECK(refusal_of(600, {20, 20}) == Contains("20 x 30"));
  CHECK(refusal_of(0, {1'000'000, 1'000'000, 1'000'000}) == Contains("has 0 bytes"));
  CHECK_THROWS_AS(raw_voxels(folder / "missing.raw", box{2, 2}), file_error);
  CHECK_THROWS_AS(raw_voxels(folder.path(), box{2, 2}), file_error);
}

TEST_CASE("a file is named for what it holds, whatever its name") {
  using detail::file_kind;
  const scratch_folder folder;
  const auto format_of = [&](const std::string& bytes) {
    return detail::kind_of(saved(folder / "a.raw", bytes)).format;
  };
  for (const std::string& bytes : {as_text(brick), as_utf16(as_text(brick)), as_binary(brick),
                                   as_binary(brick, "", -12), as_binary(brick) + std::string(340, '\0')})
    CHECK(format_of(bytes) == file_kind::stl);
  CHECK(format_of("# pores\n0\n1\n") == file_kind::text_voxels);
  std::mt19937 random(7);
  for (const char solid : {'\0', '\1', '\xFF'})
    for (int round = 0; round < 100; ++round) {
      std::string voxels(84 + 50 * 6, '\0');
      for (char& voxel : voxels) voxel = random() % 4 == 0 ? solid : '\0';
      CHECK(format_of(voxels) == file_kind::unknown);
    }
  const auto as_raw = [&](const std::string& bytes) {
    return refusal([&] { return raw_voxels(saved(folder / "a.raw", bytes), box{2, 2}); });
  };
  CHECK(as_raw(std::string("II*\0\x08\0\0\0", 8)) == Contains("is a TIFF picture"));
  CHECK(as_raw("\x89PNG\r\n\x1A\n") == Contains("is a PNG picture"));
  CHECK(as_raw("0\n1\n1\n0\n") == Contains("is a text file of numbers"));
  CHECK(as_raw("GIF8") == "");  // A file of the right length is raw, whatever its first voxels spell.
}

TEST_CASE("STL files are read as people save them") {
  const scratch_folder folder;
  const std::string text = as_text(brick), mark = "\xEF\xBB\xBF";
  std::string upper = text;
  for (char& letter : upper) letter = static_cast<char>(std::toupper(letter));
  for (const std::string& bytes :
       {text,
        upper,
        mark + replaced(text, "\n", "\r\n"),
        replaced(text, "\n", "\r"),
        replaced(text, " ", "\t "),
        "\n\n" + text + "\n\x1A",
        text.substr(0, text.size() - 1),
        replaced(text, " a brick", ""),
        replaced(text, "a brick", "pièce facet"),
        replaced(text, "0 0 0", "-1.#IND nan 0"),
        as_utf16(text),
        as_text({brick.begin(), brick.begin() + 5}) + mark + as_text({brick.begin() + 5, brick.end()}),
        as_binary(brick),
        as_binary(brick, "solid brick\nfacet normal 0 0 1"),
        as_binary(brick) + "\r\n",
        replaced(text, ".", ","),
        replaced(text, "e+", "D+"),
        replaced(text, " end", " end "),
        replaced(text, "endsolid", "end solid"),
        replaced(text, " normal 0 0 0", ""),
        replaced(text, " +", ", +"),
        replaced(text, "solid a brick\n f", "solid\ncolor 1 0 0\n f"),
        as_binary(brick) + std::string(340, '\0'),
        as_binary(brick) + std::string(100, '\x1A'),
        as_binary(brick, "", -12),
        as_binary(brick, "solid", -5),
        as_binary(brick, "", -12) + std::string(340, '\0')}) {
    CAPTURE(bytes);
    CHECK(read_stl(saved(folder / "pièce n° 1.STL", bytes)).triangles() == brick);
  }
}

TEST_CASE("an STL file that is cut off, open or malformed is refused with its cause") {
  const scratch_folder folder;
  const auto refusal_of = [&](const std::string& bytes) {
    return refusal([&] { read_stl(saved(folder / "part.stl", bytes)); });
  };
  const std::string text = as_text(brick), binary = as_binary(brick, "solid");
  const std::vector<triangle> open(brick.begin() + 1, brick.end());
  CHECK(refusal_of(as_text(open)) == Contains("part.stl\": the mesh is open at 3 edge(s)"));
  CHECK(refusal_of(as_binary(open)) == Contains("open at 3 edge(s)"));
  CHECK(refusal_of(as_binary(brick, "solid", 4'000'000'000)) == Contains("counts 4000000012 triangles"));
  CHECK(refusal_of(replaced(text, "7.25", "7,25")) == Contains("line 5 has \"7,25\""));
  CHECK(refusal_of(binary + binary) == Contains("damaged"));
  CHECK(refusal_of("ISO-10303-21;\nHEADER;") == Contains("it is a STEP file"));
  CHECK(refusal_of(replaced(text, "7.25", "nan")) == Contains("finite number"));
  CHECK(refusal_of(as_binary(block({}, {1, 1, INFINITY}))) == Contains("coordinate inf"));
  CHECK(refusal_of(as_text({})) == Contains("no triangles"));
  CHECK(refusal_of("<html>404</html>") == Contains("neither"));
  CHECK_THROWS_AS(read_stl(folder / "missing.stl"), file_error);

  for (const auto& [bytes, whole] :
       {std::pair{text, text.rfind("endsolid") + 8}, std::pair{binary, binary.size()}})
    for (std::size_t length = 5; length < whole; ++length) {
      const std::string_view rest = std::string_view(bytes).substr(0, length);
      CAPTURE(rest);
      CHECK(refusal([&] { detail::parse_stl(rest); }) == Contains("cut off"));
    }
}

TEST_CASE("a damaged STL file is refused or gives a usable solid") {
  std::mt19937 random(11);
  const std::array seeds{as_text(brick), as_binary(brick, "solid"), as_utf16(as_text(brick)),
                         as_binary(ball({}, 3, 1))};
  int accepted = 0, refused = 0;
  for (int round = 0; round < 20'000; ++round) {
    CAPTURE(round);
    // A buffer of the exact size, so that a sanitizer sees any read beyond its end.
    const std::string bytes = damaged(seeds[round % 4], random);
    const std::vector<char> exact(bytes.begin(), bytes.end());
    try {
      const triangle_mesh mesh(detail::parse_stl({exact.data(), exact.size()}));
      for (const triangle_mesh& placed : {mesh, mesh.fitted(box{4, 4, 4})}) {
        CHECK(detail::is_finite(placed.distance({1.5, 2.5, 3.5})));
        placed.warn_of_unseen_parts(box{4, 4, 4}, [](const std::string&) {});
      }
      ++accepted;
    } catch (const input_error&) {
      ++refused;
    }
  }
  CHECK(accepted > 500);
  CHECK(refused > 500);
}

TEST_CASE("a raw file of any length is refused, or read to its last voxel") {
  const scratch_folder folder;
  std::mt19937 random(13);
  const auto side = [&] { return 1 + static_cast<int>(random() % 7); };
  for (int round = 0; round < 300; ++round) {
    const box size = round % 2 == 0 ? box{side(), side()} : box{side(), side(), side()};
    const auto format = static_cast<voxel_format>(round % 3);
    const std::size_t needed = size.cells() * (format == voxel_format::uint8 ? 1 : 2);
    const std::string bytes = damaged(std::string(needed, '\1'), random);
    const auto read = [&] {
      return raw_voxels(saved(folder / "a.raw", bytes), size, format).read(size.whole());
    };
    if (bytes.size() == needed)
      CHECK(read().values().back() % 256 ==
            static_cast<unsigned char>(bytes[needed - (format == voxel_format::uint16 ? 2 : 1)]));
    else
      CHECK_THROWS_AS(read(), input_error);
  }
}

#ifdef MENISCUS_WITH_PNG
namespace {

/// Three pixels wide and two high.
template <class Channel = std::uint8_t>
std::string as_png(png_uint_32 format, const std::vector<Channel>& channels) {
  png_image picture{};
  picture.version = PNG_IMAGE_VERSION;
  picture.width = 3;
  picture.height = 2;
  picture.format = format;
  std::string bytes(1000, '\0');
  png_alloc_size_t length = bytes.size();
  REQUIRE(png_image_write_to_memory(&picture, bytes.data(), &length, 0, channels.data(), 0, nullptr) != 0);
  return bytes.substr(0, length);
}

}  // namespace

TEST_CASE("a PNG mask is solid where it is dark, and stands upright") {
  const scratch_folder folder;
  const box size{3, 2};
  const auto read = [&](const std::string& bytes) {
    return read_png_mask(saved(folder / "mäsk 1.png", bytes));
  };
  const field<std::uint16_t> expected = voxel_array(size, {0, 0, 1, 1, 1, 0}).read(size.whole());
  const std::string grey = as_png(PNG_FORMAT_GRAY, {0, 127, 128, 255, 200, 30});
  for (const std::string& bytes :
       {grey, as_png(PNG_FORMAT_GA, {0, 255, 0, 255, 0, 0, 0, 0, 255, 255, 0, 255}),
        as_png(PNG_FORMAT_RGB, {0, 0, 0, 0, 0, 255, 255, 255, 0, 255, 255, 255, 0, 255, 0, 90, 0, 0}),
        as_png<std::uint16_t>(PNG_FORMAT_LINEAR_Y, {0, 255, 65535, 65535, 60000, 0})})
    CHECK(read(bytes).read(size.whole()) == expected);

  CHECK(refusal([&] { read("GIF89a"); }) == Contains("not a whole PNG picture (it is a GIF picture)"));
  std::mt19937 random(17);
  for (int round = 0; round < 300; ++round) {
    try {
      CHECK(read(damaged(grey, random)).read(size.whole()) == expected);
    } catch (const input_error& fault) {
      CHECK(std::string(fault.what()).find("mäsk 1.png") != std::string::npos);
    }
  }
}
#endif
