#pragma once
/// The definitions for geometry/domain.hpp.

#include <meniscus/core/runtime.hpp>
#include <meniscus/geometry/domain.hpp>
#include <meniscus/geometry/sliding.hpp>
#include <meniscus/geometry/surface_checks.hpp>

namespace meniscus {

MENISCUS_INLINE field<label> domain::labels(const region& part) const {
  field<label> result(part);
  for (const stretch& z : stretches(2, part))
    for (const stretch& y : stretches(1, part))
      for (const stretch& x : stretches(0, part)) {
        field<label> inside({{x.low, y.low, z.low}, {x.high + 1, y.high + 1, z.high + 1}});
        for (const auto& paint : painters_) paint(inside);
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
    const wall& skin = std::get<wall>(solids_[i].skin);
    if (skin.velocity != point{} || skin.spin != point{})
      detail::sliding_check(box_, static_cast<label>(i + 1), solids_[i].distance)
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
