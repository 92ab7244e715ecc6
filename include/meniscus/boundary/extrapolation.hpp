#pragma once
/// Non-equilibrium extrapolation at a wall on a face of the box (Guo, Zheng and Shi 2002):
///
///     f(e) = f*(e) + f_eq(e, 2U - u) - f_eq(e, u).
///
/// f* is the population of the cell after the collision, and e a lattice velocity that points into the fluid.
/// f_eq is the equilibrium, U the velocity of the wall and u that of the cell.

#include <meniscus/boundary/links.hpp>

namespace meniscus::boundary {

/// The inputs with each `extrapolated` wall changed to bounce-back. The populations of a phase need that,
/// since extrapolation would carry the phase through the wall.
inline model_inputs bouncing(model_inputs inputs) {
  for (face_condition& side : inputs.faces) side.extrapolated_to.reset();
  return inputs;
}

/// `links` for a flow, with extrapolation at the walls that are `extrapolated`. The mass that a cell gains
/// there is removed from its rest population, so that the wall does not leak.
template <field_tag Field, population_physics Physics>
class extrapolation {
  using L = typename Field::lattice_type;
  static constexpr int d = L::dimensions;

 public:
  using streamed = Field;
  using reads = typename links<Field, Physics>::reads;

  static constexpr bool mirrors_at_inlets = links<Field, Physics>::mirrors_at_inlets;

  extrapolation(const model_inputs& inputs, const Physics& physics, bool follows_flow = false)
      : faces_(inputs.faces), physics_(physics), others_(bouncing(inputs), physics, follows_flow) {}

  template <class Cell, std::floating_point T>
  void operator()(const Cell& cell, const cut_links<T>& cut) const {
    others_(cell, cut);
    double gained = 0;
    for (std::size_t k = 0; k < cut.links.size(); ++k) {
      const cut_link& link = cut.links[k];
      const int side = link.beyond - label_of(face::x_min);
      if (side < 0 || !faces_[side].extrapolated_to) continue;
      const auto here = cell[fields::velocity<d>{}];
      const auto behind =
          generate<d>([&](int a) { return 2 * (*faces_[side].extrapolated_to)[a] - here[a]; });
      const double change = moving_part(link.direction, behind) - moving_part(link.direction, here);
      const T bounced = cut.returned[k];
      cut.returned[k] =
          static_cast<T>(cut.collided(link.direction) + physics_.carried(cell, cut.set) * change);
      gained += cut.returned[k] - bounced;
    }
    cut.collided(0) -= static_cast<T>(gained);
  }

 private:
  /// What the velocity `u` adds to the equilibrium, for each unit that is carried.
  static double moving_part(int direction, const vec<double, d>& u) {
    const double speed = dot(u, velocity_of<L>(direction));
    return L::weight[direction] * (3 * speed + 4.5 * speed * speed - 1.5 * dot(u, u));
  }

  std::array<face_condition, 6> faces_;
  Physics physics_;
  links<Field, Physics> others_;
};

}  // namespace meniscus::boundary
