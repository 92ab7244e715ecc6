// A libFuzzer target for the readers of files. MENISCUS_READER picks one; CONTRIBUTING.md has the commands.
// A reader may refuse its input. Any other exception, a sanitizer's report or a broken promise is a fault.
#include <zlib.h>

#include <meniscus/io/csv.hpp>
#include <meniscus/io/png_mask.hpp>
#include <meniscus/io/raw_voxels.hpp>
#include <meniscus/io/scan_files.hpp>
#include <meniscus/io/stl.hpp>
#include <meniscus/io/stl_parser.hpp>
#include <meniscus/io/text_voxels.hpp>
#include <meniscus/io/vtk_index.hpp>

#include "support/analytic_flow.hpp"
#include "support/scratch_folder.hpp"
#include "support/settings.hpp"

using namespace meniscus;

namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

std::filesystem::path saved(std::string_view bytes) {
  static const testing::scratch_folder folder;
  detail::put(folder / "input", "wb", {bytes});
  return folder / "input";
}

void stl(std::string_view bytes) {
  const std::vector<triangle> triangles = detail::parse_stl(bytes);
  const auto use = [](const triangle_mesh& mesh) {
    const triangle_mesh placed = mesh.fitted(box{3, 3, 3});
    for (const triangle_mesh& each : {mesh, placed})
      require(detail::is_finite(each.distance({1.5, 1.5, 0.5})));
    placed.warn_of_unseen_parts(box{3, 3}, [](const std::string&) {});
  };
  use(triangle_mesh::sheet(triangles, 1));
  use(triangle_mesh(triangles));
}

/// The first byte gives the size.
void voxels(std::string_view bytes) {
  const int code = static_cast<unsigned char>(bytes[0]);
  const box size = code < 128 ? box{1 + code % 8, 1 + code / 8 % 4} : box{1 + code % 4, 1 + code / 4 % 4, 2};
  const std::filesystem::path file = saved(bytes.substr(1));
  detail::kind_of(file);
  if (code / 32 % 2 == 0)
    read_text_voxels(file, size).read(size.whole());
  else
    raw_voxels(file, size, static_cast<voxel_format>(code % 3)).read(size.whole());
}

/// Random changes never pass a PNG's checksums, so the input is also wrapped into a file that has them right.
void png(std::string_view bytes) {
  std::string file(bytes);
  if (!bytes.starts_with("\x89PNG") && bytes.size() > 16) {
    file = "\x89PNG\r\n\x1A\n";
    const auto put = [&](std::size_t word) {
      for (const int shift : {24, 16, 8, 0}) file += static_cast<char>(word >> shift);
    };
    const auto chunk = [&](const std::string& named) {
      put(named.size() - 4);
      file += named;
      put(crc32(0, reinterpret_cast<const Bytef*>(named.data()), named.size()));
    };
    const auto take = [&](std::size_t count) {
      const std::string part(bytes.substr(0, count));
      bytes.remove_prefix(part.size());
      return part;
    };
    const std::string lengths = take(2), head = take(5);
    chunk("IHDR" + std::string{0, 0, 0, head[0], 0, 0, 0, head[1], head[2], head[3], 0, 0, head[4]});
    if (const int count = lengths[0] & 15) chunk("PLTE" + take(3 * std::size_t(count)));
    if (const int count = lengths[1] & 7) chunk("tRNS" + take(count));
    uLongf length = compressBound(bytes.size());
    std::string packed(length, '\0');
    compress2(reinterpret_cast<Bytef*>(packed.data()), &length, reinterpret_cast<const Bytef*>(bytes.data()),
              bytes.size(), 0);
    chunk("IDAT" + packed.substr(0, length));
    chunk("IEND");
  }
  detail::png_mask_reader(file).mask();
}

/// NumPy, MetaImage and, with the component, TIFF.
void scans(std::string_view bytes) {
  const scan image = read_scan(saved(bytes));
  image.thresholded(1).read(overlap(image.size().whole(), {{}, {8, 8, 8}}));
}

void toml(std::string_view bytes) {
  const apps::source values = apps::read_toml(saved(bytes).string());
  for (const auto& entry : values.table("units").values) values.table("units").word(entry.first);
  for (const auto& entry : values.values) values.numbers(entry.first);
}

/// Continuing a series twice at one step gives the same file as once.
void series(std::string_view bytes) {
  static testing::analytic_flow flow(box{4, 4}, {[](const point&) { return 0.0; }});
  flow.step = 50;
  const auto twice = [&](const auto& go_on) {
    const std::filesystem::path file = saved(bytes);
    go_on(file);
    const std::string once = detail::content_of(file);
    go_on(file);
    require(detail::content_of(file) == once);
  };
  twice([](const std::filesystem::path& file) {
    detail::vtk_index index(file);
    index.drop_from(50);
    index.add(50, 50, "fields_00000050.vti");
    index.save();
  });
  twice([](const std::filesystem::path& file) { csv_series{file}.write(flow, {{"a", 1}, {"b,\"", 2}}); });
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const std::map<std::string, void (*)(std::string_view)> readers{
      {"stl", stl}, {"voxels", voxels}, {"png", png}, {"scans", scans}, {"toml", toml}, {"series", series}};
  static const char* const name = std::getenv("MENISCUS_READER");
  try {
    if (size > 0) readers.at(name != nullptr ? name : "stl")({data, size});
  } catch (const input_error&) {
    return 0;
  } catch (const file_error&) {
    return 0;
  }
  return 0;
}
