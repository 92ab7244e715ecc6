#pragma once
/// What ImageJ and OME-TIFF write into the description of a TIFF file.

#include <meniscus/io/array_files.hpp>

namespace meniscus::detail {

struct tiff_description {
  std::string text;

  /// ImageJ has a line KEY=VALUE, and OME an attribute KEY="VALUE". Empty if there is neither.
  std::string_view word(std::string_view key) const {
    for (const auto& [opening, end] :
         {std::pair{fmt::format("\n{}=", key), '\n'}, {fmt::format(" {}=\"", key), '"'}})
      if (const std::size_t at = text.find(opening); at != std::string::npos)
        return std::string_view(text).substr(at + opening.size(),
                                             text.find(end, at + opening.size()) - at - opening.size());
    return {};
  }

  std::optional<double> number(std::string_view key) const { return parse_decimal(word(key)); }

  /// Some programs call the slices of a stack channels or frames, so one of the three may be many.
  void require_one_stack() const {
    const auto count = [&](std::string_view imagej, std::string_view ome) {
      return number(imagej).value_or(number(ome).value_or(1));
    };
    const double channels = count("channels", "SizeC"), slices = count("slices", "SizeZ"),
                 frames = count("frames", "SizeT");
    constexpr double most_colours = 4;
    if (channels > 1 && (slices * frames > 1 || channels <= most_colours))
      refuse("it has {} channels, and a scan has one; save one of them", channels);
    if (slices > 1 && frames > 1) refuse("it has {} frames in time; save one of them", frames);
  }

  /// ImageJ stores signed integers of 16 bits as unsigned ones, with a calibration that takes this from them.
  double shift() const {
    constexpr double lowest = -32768;
    return number("cf") == 0 && number("c0") == lowest && number("c1") == 1 ? lowest : 0;
  }

  /// In m. `edges` are those of a pixel by the resolution of the file. Refuses voxels that are no cubes.
  std::optional<double> voxel_size(std::vector<double> edges) const {
    std::string_view unit = word("unit");
    if (const std::optional<double> across = number("PhysicalSizeX")) {
      edges = {*across, number("PhysicalSizeY").value_or(*across)};
      unit = word("PhysicalSizeXUnit").empty() ? "um" : word("PhysicalSizeXUnit");
    }
    if (const std::optional<double> spacing = number(number("PhysicalSizeX") ? "PhysicalSizeZ" : "spacing");
        spacing && *spacing != 0) {
      edges.resize(2, 1);
      edges.push_back(std::abs(*spacing));
    }
    require_cubes(edges);
    const std::map<std::string_view, double> metres{{"nm", 1e-9},       {"um", 1e-6},     {"µm", 1e-6},
                                                    {"\\u00B5m", 1e-6}, {"micron", 1e-6}, {"microns", 1e-6},
                                                    {"mm", 1e-3},       {"cm", 1e-2},     {"m", 1}};
    return edges.empty() || !metres.contains(unit) ? std::nullopt : std::optional(edges[0] * metres.at(unit));
  }
};

}  // namespace meniscus::detail
