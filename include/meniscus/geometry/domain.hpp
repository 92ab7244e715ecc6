#pragma once
/// Where the fluid is: a box, what its faces are, and the solids in it.

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <meniscus/core/field.hpp>
#include <meniscus/geometry/shape.hpp>
#include <meniscus/geometry/surfaces.hpp>
#include <meniscus/geometry/voxels.hpp>
#include <numbers>
#include <set>
#include <utility>
#include <vector>

namespace meniscus {

/// What a cell belongs to: 0 is fluid, 1 to 249 are the solids in the order they were added, and 250 to 255
/// lie beyond the six faces.
using label = std::uint8_t;
inline constexpr label fluid_label = 0;
constexpr label label_of(face side) { return static_cast<label>(250 + static_cast<int>(side)); }

/// What makes a domain one in SI.
struct resolution {
  double cell_size;                            ///< The edge of a cell, in m.
  std::optional<double> depth = std::nullopt;  ///< In m; see `domain::set_depth`.
};

/// A box that is periodic and empty until faces are set and solids are added. If it has a cell size, all that
/// goes into a simulation on it or comes out of one is in SI; otherwise it is in lattice units.
class domain {
 public:
  domain(const box& size) : box_(size), faces_(6) {}  // NOLINT(*-explicit-*): a box is a periodic domain

  /// `lengths` are those along x, y and, in 3D, z, in m. Each is rounded to whole cells.
  domain(const std::vector<double>& lengths, const resolution& cells);

  /// In cells.
  const box& bounds() const { return box_; }
  bool is_in_si() const { return cell_size_.has_value(); }
  /// 1 in lattice units.
  double cell_size() const { return cell_size_.value_or(1); }
  /// The lengths of the box; zero along z in two dimensions.
  point size() const { return 2 * cell_size() * box_.centre(); }
  std::optional<double> depth() const { return depth_; }
  /// The third edge of a cell. In a plane that is the depth or, without one, a unit of length.
  double thickness() const {
    return depth_.value_or(box_.dimensions() == 3 || is_axisymmetric_ ? cell_size() : 1);
  }
  double cell_area() const { return cell_size() * thickness(); }
  double cell_volume() const { return cell_size() * cell_area(); }
  /// The floor or the lid of a channel with a depth, if that has been set.
  const std::optional<wall>& plate(bool is_lid) const { return plates_[is_lid ? 1 : 0]; }
  /// By how much rounding has changed a length of the box at most, as a share of that length.
  double rounding() const { return rounding_; }

  const surface& at(face side) const { return faces_[static_cast<int>(side)]; }
  template <class Kind>
  bool is(face side) const {
    return std::holds_alternative<Kind>(at(side));
  }
  bool is_periodic(int axis) const { return is<periodic>(face_of(axis, false)); }
  int solids() const { return static_cast<int>(solids_.size()); }

  bool is_axisymmetric() const { return is_axisymmetric_; }
  /// In lattice units, the volume of a cell whose centre lies at `x`: 1, or in an axisymmetric domain that of
  /// the ring, 2πx.
  double girth(double x) const { return is_axisymmetric_ ? 2 * std::numbers::pi * x : 1; }

  /// The surface of a solid, or the face, that `which` stands for.
  const surface& at(label which) const {
    return which >= label_of(face::x_min) ? faces_[which - label_of(face::x_min)]
                                          : solids_.at(which - 1).skin;
  }
  /// The signed distance to a solid that was added as a shape, with all lengths in cells; empty for voxels
  /// and faces.
  std::function<double(const point&)> distance_to(label which) const;

  /// How a shape goes on across the periodic faces, if the box's lowest corner lies at `corner`.
  detail::repetition images(const point& corner = {}) const { return {corner, cell_size() * periods()}; }

  /// Whether the wall `which` lies where its shape cuts each link, and not half way.
  bool is_interpolated(label which) const {
    return which < label_of(face::x_min) && solids_.at(which - 1).distance &&
           std::get<wall>(at(which)).interpolated;
  }

  /// Tells of details of a solid's shape that the cells miss, if the shape can find them.
  void warn_of_unseen_parts(label which, const warning_handler& warn) const {
    if (const auto& inspect = solids_.at(which - 1).inspect) inspect(warn);
  }

  domain& set(face side, surface kind);

  /// Gives a two-dimensional box a floor and a lid that lie `gap` apart. They drag on the fluids and curve
  /// the interfaces, and volumes, flow rates and forces are those of the whole depth. They have the contact
  /// angles of the other walls, unless the faces z_min and z_max are set.
  domain& set_depth(double gap);

  /// Lets `entry` take the place of the inlet at `side` where the face lies in `body`, and gives its place in
  /// `inlet::inner`. A later inlet covers an earlier one.
  template <shape Shape>
  int add_inlet(face side, const Shape& body, inlet entry) {
    detail::validate_shape(body);
    entry.within = [body](const point& position) { return detail::side_of(body, position); };
    return add_inner(side, std::move(entry));
  }

  /// A copy in lattice units, but for its surfaces, which the caller must convert.
  domain in_cells() const;

  /// Gives a solid another wall.
  domain& set(label which, const wall& skin) {
    if (which == fluid_label || which > solids())
      detail::refuse("there is no solid {}; the domain has {}", int{which}, solids());
    solids_[which - 1].skin = skin;
    return *this;
  }

  /// Makes a two-dimensional box the (r, z) plane of a body of revolution, for a model on the lattice
  /// `d2q9_rz`. The face x_min becomes the axis, and x_max a symmetry face unless it has been set.
  domain& make_axisymmetric() {
    if (box_.dimensions() != 2)
      detail::refuse("the box is {}; an axisymmetric one has two sizes, the radius and the height",
                     box_.name());
    if (depth_) detail::refuse("the domain has a depth, so it cannot be axisymmetric; leave one of them out");
    is_axisymmetric_ = true;
    if (is<periodic>(face::x_max)) set(face::x_max, symmetry{});
    return set(face::x_min, symmetry{});
  }

  /// Sets both faces across `axis`.
  domain& set_both(int axis, const surface& kind) {
    if (axis < 0 || axis > 2) detail::refuse("axis is {}; it must be 0 (x), 1 (y) or 2 (z)", axis);
    return set(face_of(axis, false), kind).set(face_of(axis, true), kind);
  }

  /// Makes the cells whose centres lie in `body` solid. A later solid covers an earlier one.
  template <shape Shape>
  label add(const Shape& body, const wall& skin = {}) {
    detail::validate_shape(body);
    require_room_for(1);
    const auto held = std::make_shared<const Shape>(body);
    solids_.push_back({skin,
                       [held, dx = cell_size()](const point& position, const point& periods) {
                         return detail::distance_of(*held, dx * position, {{}, dx * periods}) / dx;
                       },
                       [held, size = box_, dx = cell_size()](const warning_handler& warn) {
                         detail::inspect_shape(*held, size, warn, dx);
                       }});
    const auto which = static_cast<label>(solids());
    painters_.emplace_back(
        [held, which, size = box_, dx = cell_size()](field<label>& cells, const point& periods) {
          for_each_cell(cells.part(), [&](const cell_index& cell) {
            // A periodic image covers no other solid, which may be that image with a label of its own.
            const point reach = cells[cell] == fluid_label ? dx * periods : point{};
            if (detail::side_of(*held, dx * size.position(cell), {{}, reach}) < 0) cells[cell] = which;
          });
        });
    return which;
  }

  /// Adds one solid for each entry of `solid`, which maps a value in the image to its wall. The values in
  /// `pore` are left as they are; any other value is refused. Returns the label that each value got.
  template <voxel_image Image>
  std::map<int, label> add(const Image& voxels, const std::map<int, wall>& solid,
                           const std::set<int>& pore = {0}) {
    if (voxels.size() != box_)
      detail::refuse("the image is {} but the box is {}; they must agree", voxels.size().name(), box_.name());
    require_room_for(solid.size());
    for (const auto& entry : solid) detail::voxel_value(entry.first);
    std::map<int, label> labels;
    for (const auto& [value, skin] : solid) {
      solids_.push_back({skin});
      labels[value] = static_cast<label>(solids());
    }
    painters_.emplace_back(
        [voxels, labels, pore, size = box_](field<label>& cells, const point& /*periods*/) {
          const field<std::uint16_t> values = voxels.read(cells.part());
          for_each_cell(cells.part(), [&](const cell_index& cell) {
            if (const auto found = labels.find(values[cell]); found != labels.end())
              cells[cell] = found->second;
            else if (!pore.contains(values[cell]))
              detail::refuse(
                  "voxel {} has the label {}, which is listed neither as solid nor as pore; add it to one of "
                  "them",
                  size.name_of(cell), values[cell]);
          });
        });
    return labels;
  }

  /// Where a coordinate outside the box has its image inside.
  struct image {
    int coordinate;              ///< Inside the box.
    bool mirrored = false;       ///< An odd number of symmetry planes lies between.
    label beyond = fluid_label;  ///< The wall or open face that lies between, if any.
  };

  image fold(int axis, int coordinate) const {
    const int n = box_.size(axis);
    image result{coordinate};
    for (int& i = result.coordinate; i < 0 || i >= n;) {
      const face side = face_of(axis, i >= n);
      if (is<periodic>(side)) return {(i % n + n) % n};
      if (!is<symmetry>(side)) return {std::clamp(i, 0, n - 1), result.mirrored, label_of(side)};
      i = i < 0 ? -1 - i : 2 * n - 1 - i;
      result.mirrored = !result.mirrored;
    }
    return result;
  }

  /// The label of each cell of `part`, which may reach outside the box. There a periodic or symmetry face
  /// shows the image of the inside, and any other face its own label. A wall wins over an open face, and a
  /// solid that touches an open face goes on behind it.
  field<label> labels(const region& part) const;

  /// Refuses a periodic face whose opposite is not periodic, and walls and open faces that make no sense.
  void validate() const;
  /// The same, but for the search of moving solids for motion across their surface.
  void validate_surfaces() const;

 private:
  struct solid_body {
    surface skin;
    std::function<double(const point&, const point& periods)> distance = {};  ///< In cells.
    std::function<void(const warning_handler&)> inspect = {};
  };

  /// Consecutive coordinates whose images are neighbours too, and lie from `low` to `high`.
  struct stretch {
    int begin, low, high;
    std::vector<image> images;
    int end() const { return begin + static_cast<int>(images.size()); }
    const image& at(int coordinate) const { return images[coordinate - begin]; }
  };

  int add_inner(face side, inlet entry);
  /// In cells; zero along an axis that is not periodic.
  point periods() const {
    return generate<3>([&](int axis) {
      return axis < box_.dimensions() && is_periodic(axis) ? double(box_.size(axis)) : 0;
    });
  }

  std::vector<stretch> stretches(int axis, const region& part) const;

  void require_room_for(std::size_t more) const {
    constexpr std::size_t most = label_of(face::x_min) - 1;
    if (solids_.size() + more > most)
      detail::refuse("a domain holds at most {} solids, not {}; join those with the same wall into one", most,
                     solids_.size() + more);
  }

  box box_;
  std::optional<double> cell_size_, depth_;
  double rounding_ = 0;
  std::array<std::optional<wall>, 2> plates_;
  bool is_axisymmetric_ = false;
  std::vector<surface> faces_;
  std::vector<solid_body> solids_;
  std::vector<std::function<void(field<label>&, const point& periods)>> painters_;
};

}  // namespace meniscus

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/geometry/impl/domain.hpp>
#endif
