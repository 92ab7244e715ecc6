#pragma once
/// The populations of a scalar that return from a wall or an open face:
///
///     a set value (anti-bounce-back):    f(e) = -f*(-e) + 2 w l,
///     a set flux J:                      f(e) = f*(-e) + 2 w J (e·n)² / cs²,
///     an open face:                      f(e) = f*(-e) + 2 w q e·u / cs².
///
/// f* is the population after the collision, e a lattice velocity of weight w that points into the fluid, and
/// n the normal. l is the level of the equilibrium for the set value, u the velocity, and q the amount that
/// the fluid carries: that of the cell, or at an inlet that of what enters. Any other wall insulates.

#include <meniscus/core/model_inputs.hpp>
#include <meniscus/engine/stage.hpp>
#include <meniscus/fields/fields.hpp>

namespace meniscus::boundary {

/// `Physics` has `reads`, `carried(cell, set)`, `entering(set, value, composition)` and `level(value)`.
template <field_tag Field, class Physics>
class scalar_links {
  using L = typename Field::lattice_type;
  using velocity = fields::velocity<L::dimensions>;

 public:
  using streamed = Field;
  using reads = joined<field_list<velocity>, typename Physics::reads>;
  static constexpr bool exchanges_with_solids = true;

  /// `conditions` has those of each set.
  scalar_links(const model_inputs& inputs, std::vector<scalar_conditions> conditions, const Physics& physics)
      : faces_(inputs.faces), conditions_(std::move(conditions)), physics_(physics) {}

  template <class Cell, std::floating_point T>
  void operator()(const Cell& cell, const cut_links<T>& cut) const {
    for (std::size_t k = 0; k < cut.links.size(); ++k) {
      const cut_link& link = cut.links[k];
      const auto found = conditions_[cut.set].find(link.beyond);
      const scalar_condition& given = found == conditions_[cut.set].end() ? insulating_ : found->second;
      const double left = cut.collided(opposite(link.direction)), weight = 2 * L::weight[link.direction];
      const int side = link.beyond - label_of(face::x_min);
      const double inflow = side >= 0 && faces_[side].is_open
                                ? through_face(cell, cut.set, link, faces_[side], given)
                                : given.flux;
      const bool is_held = given.value && (side < 0 || !faces_[side].is_open);
      cut.returned[k] = static_cast<T>(is_held ? weight * physics_.level(*given.value) - left
                                               : left + weight / L::sound_speed_squared * inflow);
    }
  }

 private:
  template <class Cell>
  double through_face(const Cell& cell, int set, const cut_link& link, const face_condition& open,
                      const scalar_condition& given) const {
    const int axis = (link.beyond - label_of(face::x_min)) / 2;
    const double speed =
        open.pressure ? cell[velocity{}][axis] * L::velocity[link.direction][axis] : link.speed;
    return speed * (given.value && speed > 0 ? physics_.entering(set, *given.value, open.composition)
                                             : physics_.carried(cell, set));
  }

  std::array<face_condition, 6> faces_;
  std::vector<scalar_conditions> conditions_;
  scalar_condition insulating_;
  Physics physics_;
};

}  // namespace meniscus::boundary
