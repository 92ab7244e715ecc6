#pragma once
/// A picture of one layer of cells.

#include <meniscus/core/plane.hpp>
#include <meniscus/io/picture.hpp>
#include <meniscus/simulation/flow_view.hpp>

namespace meniscus::detail {

/// Paints the layer that `cut` passes through, with `pixels` along its longer side. Fractions are
/// interpolated between the cell centres; solid cells keep their edges. Only rank 0 gets the picture.
class slice_painter {
 public:
  slice_painter(const flow_view& flow, const plane& cut, int pixels)
      : flow_(flow), axes_(axes_across(cut.axis)) {
    const box& bounds = flow.bounds();
    layer_[cut.axis] = std::min(static_cast<int>(cut.position), bounds.size(cut.axis) - 1);
    const double scale = double(pixels) / std::max(bounds.size(axes_[0]), bounds.size(axes_[1]));
    for (int i = 0; i < 2; ++i) size_[i] = std::max(1, int(std::lround(scale * bounds.size(axes_[i]))));

    // The pixels whose centres lie in this rank's cells. Rows count upwards here.
    const region part = flow.part();
    if (layer_[cut.axis] < part.begin[cut.axis] || layer_[cut.axis] >= part.end[cut.axis]) return;
    own_.end[2] = 1;
    for (int i = 0; i < 2; ++i)
      for (int at = 0; at < size_[i]; ++at) {
        own_.begin[i] += coordinate(i, at) < part.begin[axes_[i]] ? 1 : 0;
        own_.end[i] += coordinate(i, at) < part.end[axes_[i]] ? 1 : 0;
      }
  }

  picture paint() const {
    const std::vector<region> parts = flow_.ranks().gather(std::vector{own_});
    const std::vector<pixel> pixels = gather_on_first(flow_.ranks(), own_pixels());
    if (flow_.ranks().rank() != 0) return {};
    picture result({{}, size_});
    auto next = pixels.begin();
    for (const region& part : parts)
      for_each_cell(part, [&](const cell_index& at) { result[{at[0], size_[1] - 1 - at[1], 0}] = *next++; });
    return result;
  }

 private:
  double coordinate(int i, int at) const { return (at + 0.5) * flow_.bounds().size(axes_[i]) / size_[i]; }

  /// The cell that holds the centre of pixel `at` less `shift`, and how far into that cell it lies.
  cell_index cell_under(const cell_index& at, double shift, vec<double, 2>& into) const {
    cell_index cell = layer_;
    for (int i = 0; i < 2; ++i) {
      const double position = coordinate(i, at[i]) - shift;
      cell[axes_[i]] = static_cast<int>(position + 1) - 1;
      into[i] = position - cell[axes_[i]];
    }
    return cell;
  }

  double interpolated(const field<>& values, const cell_index& at) const {
    vec<double, 2> into{};
    const cell_index low = cell_under(at, 0.5, into);
    cell_index right{}, up{};
    right[axes_[0]] = up[axes_[1]] = 1;
    const auto row = [&](const cell_index& left) {
      return values[left] + into[0] * (values[left + right] - values[left]);
    };
    return (1 - into[1]) * row(low) + into[1] * row(low + up);
  }

  /// Colours are weighted by the square of the fraction, which keeps faint traces of a phase from tinting it.
  std::vector<pixel> own_pixels() const {
    field<colour> mixed(own_);
    field<> weight(own_);
    const std::optional<phase> separate = flow_.separate_phase();
    const separate_drops_view drops = separate ? flow_.separate_drops() : separate_drops_view{};
    for (int index = 0; index < flow_.fluids().phases(); ++index) {
      const field<> fraction = flow_.with_halo(separate ? drops.fraction : flow_.fraction(phase{index + 1}));
      const bool is_drop = separate == phase{index + 1};
      const colour pure = colour_of(separate ? 1 : index);
      for_each_cell(own_, [&](const cell_index& at) {
        vec<double, 2> into{};
        const double found = interpolated(fraction, at),
                     share = std::max(separate && !is_drop ? 1 - found : found, 0.0);
        mixed[at] += share * share * (is_drop ? colour_of_drop(drops.owners[cell_under(at, 0, into)]) : pure);
        weight[at] += share * share;
      });
    }
    const field<label> solid = flow_.solid();
    std::vector<pixel> pixels;
    pixels.reserve(own_.cells());
    for_each_cell(own_, [&](const cell_index& at) {
      vec<double, 2> into{};
      pixels.push_back(
          pixel_of(solid[cell_under(at, 0, into)] != fluid_label ? solid_colour : mixed[at] / weight[at]));
    });
    return pixels;
  }

  const flow_view& flow_;
  vec<int, 2> axes_;
  cell_index layer_{};
  cell_index size_{1, 1, 1};
  region own_;
};

}  // namespace meniscus::detail
