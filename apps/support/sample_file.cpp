#include "sample_file.hpp"

#include <meniscus/geometry/file_kind.hpp>
#include <meniscus/geometry/png_mask.hpp>
#include <meniscus/geometry/raw_voxels.hpp>
#include <meniscus/geometry/stl.hpp>
#include <meniscus/geometry/text_voxels.hpp>

namespace examples {
namespace {

using namespace meniscus;
using detail::file_kind;
using detail::refuse;

domain sample_from_stl(example& setup, const std::string& file, const wall& skin) {
  domain sample{setup.size({64, 64, 64})};
  const auto mesh = [&] {
    if (setup.has("thickness")) return read_stl_sheet(file, setup.positive("thickness", 0));
    try {
      return read_stl(file);
    } catch (const input_error& fault) {
      if (!std::string_view(fault.what()).ends_with("thickness")) throw;
      refuse("{} with --thickness", fault.what());
    }
  };
  sample.add(mesh().fitted(sample.bounds()), skin);
  return sample;
}

template <voxel_image Image>
domain sample_from_voxels(example& setup, const Image& image, const wall& skin) {
  std::map<int, wall> solid;
  for (const auto value : setup.integers("solid", {1}, 0, 65535)) solid[int(value)] = skin;
  const auto pore = setup.integers("pore", {solid.contains(0) ? 1 : 0}, 0, 65535);
  domain sample{setup.size(image.size())};
  sample.add(image, solid, {pore.begin(), pore.end()});
  return sample;
}

/// The voxels of a raw file may spell anything, so a length that fits `--size` outweighs all marks but the
/// signature of a PNG. Digits count as bytes only if `--solid` or `--voxel` says so.
file_kind kind_of_sample(example& setup, const std::string& file) {
  const file_kind found = detail::kind_of(file);
  if (found.format == file_kind::png) return found;
  // The STL reader can say what is wrong with a damaged file.
  if (normalised(file).ends_with(".stl") && found.format != file_kind::foreign) return {file_kind::stl};
  if (setup.has("voxel") && found.format != file_kind::stl) return {};
  const bool fits = setup.has("size") && setup.size({1, 1}).cells() == std::filesystem::file_size(file);
  if (!fits || found.format != file_kind::text_voxels) return fits ? file_kind{} : found;
  return std::ranges::max(setup.integers("solid", {1}, 0, 65535)) > 9 ? file_kind{} : found;
}

}  // namespace

domain read_sample(example& setup, const std::string& file, const wall& skin) {
  const file_kind kind = kind_of_sample(setup, file);
  if (kind.format == file_kind::foreign)
    refuse(
        "\"{}\" is {}; --geometry reads PNG, STL, and voxels as raw data or as text, so export it as one of "
        "those",
        file, kind.name);
  if (kind.format == file_kind::stl) return sample_from_stl(setup, file, skin);
  if (kind.format == file_kind::png) return sample_from_voxels(setup, read_png_mask(file), skin);
  if (!setup.has("size"))
    refuse("\"{}\" is {}, which does not hold its size; give --size NX NY [NZ]", file,
           kind.format == file_kind::unknown ? "taken for a raw file" : kind.name);
  const box bounds = setup.size({1, 1});
  if (kind.format == file_kind::text_voxels)
    return sample_from_voxels(setup, read_text_voxels(file, bounds), skin);
  const std::map<std::string, voxel_format> formats{{"uint8", voxel_format::uint8},
                                                    {"uint16", voxel_format::uint16},
                                                    {"uint16-big-endian", voxel_format::uint16_big_endian}};
  const voxel_format format = formats.at(setup.choice("voxel", {"uint8", "uint16", "uint16-big-endian"}));
  return sample_from_voxels(setup, raw_voxels{file, bounds, format}, skin);
}

}  // namespace examples
