#pragma once
/// The definitions for geometry/domain.hpp.

#include <meniscus/core/runtime.hpp>
#include <meniscus/geometry/domain.hpp>
#include <meniscus/geometry/sliding.hpp>
#include <meniscus/geometry/surface_checks.hpp>

namespace meniscus {
namespace detail {

[[gnu::cold]] inline box box_of_lengths(const std::vector<double>& lengths, double cell_size) {
  require_positive("cell size", cell_size);
  if (lengths.size() != 2 && lengths.size() != 3)
    refuse("the size has {} numbers; give two or three", lengths.size());
  cell_index cells{};
  for (int axis = 0; axis < std::ssize(lengths); ++axis) {
    const double count = std::round(lengths[axis] / cell_size);
    if (!is_finite(count) || count < 1 || count > box::longest_side)
      refuse("size along {} is {} m, which is {:.3g} cells of {} m; it must be 1 to {} cells", "xyz"[axis],
             lengths[axis], lengths[axis] / cell_size, cell_size, box::longest_side);
    cells[axis] = static_cast<int>(count);
  }
  return lengths.size() == 2 ? box{cells[0], cells[1]} : box{cells[0], cells[1], cells[2]};
}

}  // namespace detail

[[gnu::cold]] MENISCUS_INLINE domain::domain(const std::vector<double>& lengths, const resolution& cells)
    : box_(detail::box_of_lengths(lengths, cells.cell_size)), cell_size_(cells.cell_size), faces_(6) {
  for (int axis = 0; axis < box_.dimensions(); ++axis)
    rounding_ = std::max(rounding_, std::abs(size()[axis] / lengths[axis] - 1));
  if (cells.depth) set_depth(*cells.depth);
}

MENISCUS_INLINE domain& domain::set(face side, surface kind) {
  if (axis_of(side) < box_.dimensions()) {
    faces_[static_cast<int>(side)] = std::move(kind);
    return *this;
  }
  if (!depth_) detail::refuse("a two-dimensional box has no face {}; its floor is y_min", name_of(side));
  const wall* const skin = std::get_if<wall>(&kind);
  if (skin == nullptr || !skin->is_plain() || skin->slip_length || skin->hysteresis != 0 ||
      skin->contact_angle_at)
    detail::refuse("the face {} of a channel with a depth must be a wall that has only a contact angle",
                   name_of(side));
  detail::validate_wall(*skin, "the wall at " + name_of(side), 2);
  plates_[is_high(side) ? 1 : 0] = *skin;
  return *this;
}

[[gnu::cold]] MENISCUS_INLINE domain& domain::set_depth(double gap) {
  detail::require_positive("depth", gap);
  if (box_.dimensions() == 3 || is_axisymmetric_)
    detail::refuse("only a plane, two-dimensional domain has a depth; leave it out");
  depth_ = gap;
  return *this;
}

[[gnu::cold]] MENISCUS_INLINE int domain::add_inner(face side, inlet entry) {
  inlet* const outer = std::get_if<inlet>(&faces_[static_cast<int>(side)]);
  if (outer == nullptr)
    detail::refuse(
        "the face {} is no inlet; set one first, with a speed of 0 if the rest of the face is closed",
        name_of(side));
  outer->inner.push_back(std::move(entry));
  return outer->streams() - 2;
}

[[gnu::cold]] MENISCUS_INLINE domain domain::in_cells() const {
  domain result = *this;
  if (depth_) result.depth_ = *depth_ / cell_size();
  result.cell_size_.reset();
  return result;
}

MENISCUS_INLINE std::function<double(const point&)> domain::distance_to(label which) const {
  if (which >= label_of(face::x_min) || !solids_.at(which - 1).distance) return nullptr;
  return [distance = solids_[which - 1].distance, periods = periods()](const point& position) {
    return distance(position, periods);
  };
}

MENISCUS_INLINE field<label> domain::labels(const region& part) const {
  field<label> result(part);
  for (const stretch& z : stretches(2, part))
    for (const stretch& y : stretches(1, part))
      for (const stretch& x : stretches(0, part)) {
        field<label> inside({{x.low, y.low, z.low}, {x.high + 1, y.high + 1, z.high + 1}});
        for (const auto& paint : painters_) paint(inside, periods());
        for_each_cell({{x.begin, y.begin, z.begin}, {x.end(), y.end(), z.end()}},
                      [&](const cell_index& cell) {
                        const image &i = x.at(cell[0]), &j = y.at(cell[1]), &k = z.at(cell[2]);
                        label found = inside[{i.coordinate, j.coordinate, k.coordinate}];
                        for (const label beyond : {i.beyond, j.beyond, k.beyond})
                          if (beyond != fluid_label &&
                              (found == fluid_label || std::holds_alternative<wall>(at(beyond))))
                            found = beyond;
                        result[cell] = found;
                      });
      }
  return result;
}

[[gnu::cold]] MENISCUS_INLINE void domain::validate_surfaces() const {
  for (int axis = 0; axis < box_.dimensions(); ++axis)
    if (is<periodic>(face_of(axis, false)) != is<periodic>(face_of(axis, true)))
      detail::refuse("only one of the faces {} and {} is periodic; set both or neither",
                     name_of(face_of(axis, false)), name_of(face_of(axis, true)));
  for (int i = 0; i < 2 * box_.dimensions(); ++i)
    detail::validate_face(faces_[i], static_cast<face>(i), box_.dimensions());
  for (int i = 0; i < solids(); ++i)
    detail::validate_solid(std::get<wall>(solids_[i].skin), fmt::format("solid {}", i + 1),
                           box_.dimensions());
  if (!is_axisymmetric_) return;
  if (!is<symmetry>(face::x_min))
    detail::refuse(
        "the face x_min is the axis of this axisymmetric domain, so it cannot be set; leave that out");
  const auto require_axial = [](const surface& kind) {
    if (const wall* const skin = std::get_if<wall>(&kind);
        skin != nullptr && (skin->velocity[0] != 0 || skin->spin != point{}))
      detail::refuse(
          "a wall spins or moves along x; in an axisymmetric domain it can only slide along the axis, y");
  };
  for (const surface& kind : faces_) require_axial(kind);
  for (const solid_body& body : solids_) require_axial(body.skin);
}

[[gnu::cold]] MENISCUS_INLINE void domain::validate() const {
  validate_surfaces();
  for (int i = 0; i < solids(); ++i) {
    wall skin = std::get<wall>(solids_[i].skin);
    skin.velocity = skin.velocity / cell_size(), skin.pivot = skin.pivot / cell_size();
    if (skin.velocity != point{} || skin.spin != point{})
      detail::sliding_check(box_, static_cast<label>(i + 1), distance_to(static_cast<label>(i + 1)))
          .require(skin, [&](const region& part) { return labels(part); });
  }
}

MENISCUS_INLINE std::vector<domain::stretch> domain::stretches(int axis, const region& part) const {
  std::vector<stretch> result;
  for (int i = part.begin[axis]; i < part.end[axis]; ++i) {
    const image next = fold(axis, i);
    if (result.empty() || std::abs(next.coordinate - result.back().images.back().coordinate) > 1)
      result.push_back({i, next.coordinate, next.coordinate, {}});
    stretch& last = result.back();
    last.low = std::min(last.low, next.coordinate);
    last.high = std::max(last.high, next.coordinate);
    last.images.push_back(next);
  }
  return result;
}

}  // namespace meniscus
