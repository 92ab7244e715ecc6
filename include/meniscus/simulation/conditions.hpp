#pragma once
/// What can be changed while a simulation runs, in the units of its domain.

#include <array>
#include <meniscus/geometry/domain.hpp>

namespace meniscus {

/// A face keeps its kind, and an inlet with a pressure stays one with a pressure.
struct conditions {
  std::array<surface, 6> faces;
  std::vector<wall> solids;  ///< In the order of their labels.
  point gravity = {};
  std::vector<double> tension;    ///< For each pair of phases, as in `mixture`.
  std::vector<double> viscosity;  ///< Kinematic, for each phase.

  inlet& inlet_at(face side) { return face_as<inlet>(side, "inlet"); }
  outlet& outlet_at(face side) { return face_as<outlet>(side, "outlet"); }
  wall& wall_at(face side) { return face_as<wall>(side, "wall"); }
  wall& wall_at(label which) {
    if (which >= label_of(face::x_min)) return wall_at(face(which - label_of(face::x_min)));
    if (which == fluid_label || which > solids.size())
      detail::refuse("there is no solid {}; the domain has {}", int{which}, solids.size());
    return solids[which - 1];
  }

 private:
  template <class Kind>
  Kind& face_as(face side, std::string_view name) {
    Kind* const found = std::get_if<Kind>(&faces[int(side)]);
    if (found == nullptr) detail::refuse("the face {} is no {}; name one that is", name_of(side), name);
    return *found;
  }
};

/// Sets some conditions for this `time`, which in lattice units is the step.
/// It must depend on nothing else, and be the same on all ranks.
using time_course = std::function<void(conditions& now, double time)>;

}  // namespace meniscus
