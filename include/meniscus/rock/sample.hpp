#pragma once
/// A scanned rock, and how it is laid into a box for a job.

#include <meniscus/geometry/isolated_pores.hpp>
#include <meniscus/measure/totals.hpp>

namespace meniscus::rock {

/// Phase 1 is the one that does not wet the rock, and phase 2 the one that does.
inline constexpr phase non_wetting{1}, wetting{2};

/// If the image has a `voxel_size`, all that goes into a job or comes out of it is in SI.
struct sample {
  scan image;
  int axis = 0;  ///< Of the flow.
  /// The wall of each value of the image that is solid. Anything but its angles is in lattice units.
  std::map<int, wall> solids = {{1, wall{.contact_angle = {135}}}};
  std::set<int> pores = {0};  ///< The values that are fluid.
  /// In place of the angles of those walls: one for each voxel, in degrees.
  std::optional<scan> angles = std::nullopt;
  /// The walls have crevices that the voxels miss, as those of grains have. See capillary_pressure.hpp.
  bool is_rough = true;
};

/// What is added to a sample along the flow.
struct layout {
  bool is_mirrored = false;  ///< Its mirror image lies behind it.
  bool is_periodic = false;
  int before = 0, behind = 0;  ///< The layers of fluid in the two reservoirs.
};

/// The solid of a sample in a box in lattice units.
inline domain laid_out(const sample& rock, const layout& laid) {
  if (rock.pores.empty()) detail::refuse("the sample lists no value as a pore; give at least one");
  const auto arranged = [&](scan image, int pore) {
    if (laid.is_mirrored) image = image.mirrored(rock.axis);
    const int layers = std::max(laid.before, laid.behind);
    image = image.with_reservoirs(rock.axis, layers, pore);
    region kept = image.size().whole();
    kept.begin[rock.axis] += layers - laid.before, kept.end[rock.axis] -= layers - laid.behind;
    return image.cropped(kept);
  };
  const scan image = arranged(rock.image, *rock.pores.begin());
  std::map<int, wall> solids = rock.solids;
  if (rock.angles) {
    if (rock.angles->size() != rock.image.size())
      detail::refuse("the angles are {}, but the scan is {}; they must agree", rock.angles->size().name(),
                     rock.image.size().name());
    const auto angle_at = angles_from(arranged(*rock.angles, 90).values(image.size().whole()));
    for (auto& [value, skin] : solids) skin.contact_angle = {}, skin.contact_angle_at = angle_at;
  }
  domain geometry{image.size()};
  geometry.add(image, solids, rock.pores);
  return geometry;
}

/// A sample that is ready for a job: its sides are symmetry planes. All ranks must construct it.
struct core {
  domain geometry;
  int axis;
  layout laid;
  isolated_pores isolated;

  core(domain solid, int along, const layout& how, const communicator& ranks)
      : geometry(sealed(std::move(solid), how.is_periodic ? along : -1)),
        axis(along),
        laid(how),
        isolated(geometry, axis, ranks) {}

  double length() const { return geometry.bounds().size(axis); }
  point direction() const {
    return generate<3>([&](int a) { return a == axis ? 1.0 : 0.0; });
  }
  face entrance() const { return face_of(axis, false); }
  face exit() const { return face_of(axis, true); }

  /// The cells of the sample itself, without its reservoirs and its mirror image.
  region own_cells() const {
    region own = geometry.bounds().whole();
    own.begin[axis] = laid.before;
    own.end[axis] = laid.before + (own.end[axis] - laid.before - laid.behind) / (laid.is_mirrored ? 2 : 1);
    return own;
  }

  /// Of those cells, with the isolated pores.
  double own_porosity() const {
    const double added = (laid.before + laid.behind) / length();
    return (isolated.porosity - added) / (1 - added);
  }

  void require_path() const {
    if (isolated.through == 0)
      detail::refuse("no path leads through the fluid along {}; check the solid labels and the axis",
                     "xyz"[axis]);
  }

  /// Makes the pores solid that do not lead through.
  void fill_isolated() {
    require_path();
    if (!std::exchange(is_filled_, true)) isolated.fill_in(geometry);
  }

  /// The layers before a membrane that are kept wet, for interfaces of this `width`.
  static double wet_layers(double width) { return std::ceil(1.5 * width); }

  /// The share of the pores that a phase fills. A meniscus is pinned half an interface width inside the mouth
  /// of a pore, and stops short of a membrane. So those layers are left out with the reservoirs, unless the
  /// sample is hardly longer.
  double saturation(const flow_view& flow, phase fluid) const {
    const double width = flow.fluids().interface_width;
    double low = laid.before, high = length() - laid.behind;
    if (const double mouth = std::round(width / 2); high - low > 3 * width) {
      low += laid.before > 0 ? mouth : 0;
      high -= laid.behind > 0 ? mouth : has_membrane() ? wet_layers(width) : 0;
    }
    field<> filled = flow.fraction(fluid), open(flow.part());
    const field<label> solid = flow.solid();
    for_each_cell(flow.part(), [&](const cell_index& cell) {
      open[cell] = solid[cell] == fluid_label && cell[axis] >= low && cell[axis] < high ? 1 : 0;
      filled[cell] *= open[cell];
    });
    return measure::total(flow, filled) / measure::total(flow, open);
  }

  bool has_membrane() const {
    const auto* const out = std::get_if<outlet>(&geometry.at(exit()));
    return out != nullptr && out->passes;
  }

 private:
  static domain sealed(domain solid, int periodic_axis) {
    for (int across = 0; across < solid.bounds().dimensions(); ++across)
      if (across != periodic_axis) solid.set_both(across, symmetry{});
    return solid;
  }

  bool is_filled_ = false;
};

/// The layers of a reservoir. An interface on an open face meets it at a right angle, and so could not enter
/// a pore that began there.
inline int reservoir_layers(const mixture& fluids) {
  return int(std::min(std::ceil(3 * fluids.interface_width), 1.0 * box::longest_side));
}

}  // namespace meniscus::rock
