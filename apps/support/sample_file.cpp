#include "sample_file.hpp"

#include <meniscus/geometry/combinations.hpp>
#include <meniscus/io/raw_voxels.hpp>
#include <meniscus/io/scan_files.hpp>
#include <meniscus/io/stl.hpp>
#include <meniscus/io/text_voxels.hpp>

namespace apps {
namespace {

using namespace meniscus;
using detail::file_kind;
using detail::refuse;
namespace fs = std::filesystem;

domain sample_from_stl(app& setup, const std::string& file, const std::vector<wall>& skins) {
  if (skins.size() > 1) refuse("an STL file is one solid; give one angle");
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
  const triangle_mesh fitted = mesh().fitted(sample.bounds());
  setup.flag("inside") ? sample.add(~fitted, skins[0]) : sample.add(fitted, skins[0]);
  return sample;
}

/// The voxels of a raw file may spell anything, so a length that fits `--size` outweighs all marks but the
/// signature of a PNG or a NumPy array. Digits count as bytes only if `--solid` or `--voxel` says so.
file_kind kind_of_sample(app& setup, const std::string& file) {
  const file_kind found = detail::kind_of(file);
  if (found.format == file_kind::png || found.format == file_kind::npy) return found;
  if (found.format == file_kind::gzip && normalised(file).ends_with("gz")) return found;
  // The STL reader can say what is wrong with a damaged file.
  if (normalised(file).ends_with(".stl") && found.format != file_kind::foreign &&
      found.format != file_kind::tiff && found.format != file_kind::gzip)
    return {file_kind::stl};
  if (setup.has("voxel") && found.format != file_kind::stl) return {};
  const bool fits = setup.has("size") && setup.size({1, 1}).cells() == std::filesystem::file_size(file);
  if (!fits || found.format != file_kind::text_voxels) return fits ? file_kind{} : found;
  return std::ranges::max(setup.integers("solid", {1}, 0, 65535)) > 9 ? file_kind{} : found;
}

scan voxels_in(app& setup, const std::string& file, const file_kind& kind) {
  if (kind.format == file_kind::png && !setup.has("threshold")) return scan(read_png_mask(file));
  if (kind.format != file_kind::unknown && kind.format != file_kind::text_voxels &&
      kind.format != file_kind::gzip)
    return detail::scan_in(file, kind);
  if (!setup.has("size"))
    refuse("\"{}\" is {}, which does not hold its size; give --size NX NY [NZ]", file,
           kind.format == file_kind::unknown ? "taken for a raw file" : kind.name);
  const box bounds = setup.size({1, 1});
  if (kind.format == file_kind::text_voxels) return scan(read_text_voxels(file, bounds));
  const std::map<std::string, voxel_format> formats{{"uint8", voxel_format::uint8},
                                                    {"uint16", voxel_format::uint16},
                                                    {"uint16-big-endian", voxel_format::uint16_big_endian}};
  const voxel_format format = formats.at(setup.choice("voxel", {"uint8", "uint16", "uint16-big-endian"}));
  if (kind.format != file_kind::gzip) return scan(raw_voxels{file, bounds, format});
  return detail::naming_the_file("the gzip archive", file, [&](const fs::path& path) {
    return detail::packed_array_in(path, 0, bounds,
                                   {.bytes = format == voxel_format::uint8 ? 1 : 2,
                                    .is_big_endian = format == voxel_format::uint16_big_endian});
  });
}

/// After `--crop` and `--refine`, in that order.
scan cut_out(app& setup, scan image) {
  const int dimensions = image.size().dimensions();
  if (setup.has("crop")) {
    const auto ends = setup.integers("crop", {}, 0, box::longest_side);
    if (std::ssize(ends) != 2 * dimensions)
      refuse("crop has {} values; give the first voxel and the one past the last, for each of the {} axes",
             ends.size(), dimensions);
    region part = image.size().whole();
    for (std::size_t k = 0; k < ends.size(); ++k)
      (k % 2 == 0 ? part.begin : part.end)[int(k / 2)] = int(ends[k]);
    image = image.cropped(part);
  }
  return image.refined(int(setup.integer("refine", 1, 1, 1000)));
}

rock::sample sample_from_voxels(app& setup, scan image, const std::vector<wall>& skins, int axis) {
  if (const box stated = setup.size(image.size()); stated != image.size())
    refuse("the image is {} but the box is {}; they must agree", image.size().name(), stated.name());
  if (setup.has("threshold")) image = image.thresholded(setup.number("threshold", 0));
  const auto values = setup.integers("solid", {1}, 0, 65535);
  if (skins.size() > 1 && skins.size() != values.size())
    refuse("there are {} angles for {} solid value(s); give one for all, or one for each", skins.size(),
           values.size());
  std::map<int, wall> solid;
  for (std::size_t k = 0; k < values.size(); ++k) solid[int(values[k])] = skins[k % skins.size()];
  const auto pore = setup.integers("pore", {solid.contains(0) ? 1 : 0}, 0, 65535);

  std::optional<scan> angles;
  if (setup.has("angles")) {
    const std::string file = setup.word("angles", "");
    const scan whole = read_scan(file);
    if (whole.size() != image.size())
      refuse("the angles in \"{}\" are {}, but the scan is {}; they must agree", file, whole.size().name(),
             image.size().name());
    angles = cut_out(setup, whole);
  }
  if (setup.has("voxel-size")) image = image.with_voxel_size(setup.positive("voxel-size", 0));
  return {cut_out(setup, image), axis, solid, {pore.begin(), pore.end()}, angles};
}

}  // namespace

std::vector<option> with_sample_options(std::vector<option> own) {
  own.insert(
      own.begin(),
      {{"geometry",
        "A scan: TIFF, PNG, a folder of those, .npy, .mhd, or --size voxels, raw, gzipped or as text; or an "
        "STL file",
        takes::file},
       {"solid", "The voxel values that are solid; default 1", takes::integers},
       {"pore", "The voxel values that are fluid; default the one of 0 and 1 that is not solid",
        takes::integers},
       {"threshold", "For a grey scan: voxels from this value on become 1, and the others 0"},
       {"voxel", "Of a raw file: uint8, uint16 or uint16-big-endian", takes::word},
       {"crop", "X0 X1 Y0 Y1 [Z0 Z1]: keep the voxels from X0 up to but not including X1, and so on",
        takes::integers},
       {"voxel-size", "In m, if the file does not tell it; it makes a job one in SI"},
       {"refine", "Cells along the edge of a voxel", takes::integer},
       {"mirror", "Add the mirror image of the scan along the flow", takes::nothing},
       {"reservoirs",
        "Layers of fluid to add before the scan and, without a membrane, behind it; default three interface "
        "widths for a displacement",
        takes::integer},
       {"angles", "A scan of the same size with a contact angle for each voxel, in degrees", takes::file},
       {"inside", "The inside of the STL surface is the fluid", takes::nothing},
       {"thickness", "Of the wall that an open STL surface stands for", takes::number, quantity::length}});
  return own;
}

std::variant<domain, rock::sample> read_sample(app& setup, const std::string& file,
                                               const std::vector<wall>& skins, int axis) {
  if (fs::is_directory(file)) return sample_from_voxels(setup, read_scan(file), skins, axis);
  const file_kind kind = kind_of_sample(setup, file);
  if (kind.format != file_kind::stl)
    return sample_from_voxels(setup, voxels_in(setup, file, kind), skins, axis);
  if (setup.has("angles")) refuse("--angles goes with voxels, and \"{}\" is an STL file; give --angle", file);
  return sample_from_stl(setup, file, skins);
}

}  // namespace apps
