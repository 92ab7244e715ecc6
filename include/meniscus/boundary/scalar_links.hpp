#pragma once
/// The populations of a scalar that return from a wall or an open face:
///
///     a set value (anti-bounce-back):    f(e) = -f*(-e) + 2 w l (1 - e·u / cs²),
///     a set flux J:                      f(e) = f*(-e) + 2 w J e·n / cs²,
///     an open face:                      f(e) = f*(-e) + 2 w q e·u / cs².
///
/// f* is the population after the collision, e a lattice velocity of weight w that points into the fluid, and
/// n the normal. l is the amount that the cell would hold at the set value, u its velocity, and q the amount
/// that the fluid carries: that of the cell, or at an inlet that of what enters. Any other wall insulates.
/// The links with the velocity e that cross a unit of true area number e·n, so a flux refers to that area.

#include <meniscus/boundary/wall_links.hpp>
#include <meniscus/core/model_inputs.hpp>

namespace meniscus::boundary {

/// `Physics` has `reads`, `carried(cell, set)`, `holding(cell, value)`, which is l, and `entering(cell, set,
/// value, composition)`.
template <field_tag Field, class Physics>
class scalar_links {
  using L = typename Field::lattice_type;
  using velocity = fields::velocity<L::dimensions>;

 public:
  using streamed = Field;
  using reads = joined<field_list<velocity, fields::wall_normal<L::dimensions>>, typename Physics::reads>;
  static constexpr bool exchanges_with_solids = true;

  /// `conditions` has those of each set.
  scalar_links(const model_inputs& inputs, std::vector<scalar_conditions> conditions, const Physics& physics)
      : faces_(inputs.faces), conditions_(std::move(conditions)), physics_(physics) {}

  template <class Cell, std::floating_point T>
  void operator()(const Cell& cell, const cut_links<T>& cut) const {
    for (std::size_t k = 0; k < cut.links.size(); ++k) {
      const cut_link& link = cut.links[k];
      const auto found = conditions_[cut.set].find(surface_key(link.beyond, link.stream));
      const scalar_condition& given = found == conditions_[cut.set].end() ? insulating_ : found->second;
      const double left = cut.collided(opposite(link.direction)), weight = 2 * L::weight[link.direction];
      const int side = link.beyond - label_of(face::x_min);
      const double inflow =
          side >= 0 && faces_[side].is_open ? through_face(cell, cut.set, link, faces_[side], given)
          : given.flux == 0
              ? 0
              : given.flux *
                    std::abs(dot(normal_at<L::dimensions>(cell, link), velocity_of<L>(link.direction)));
      double returned = left + weight / L::sound_speed_squared * inflow;
      if (given.value && (side < 0 || !faces_[side].is_open))
        returned =
            weight * physics_.holding(cell, *given.value) * (1 - along(cell, link) / L::sound_speed_squared) -
            left;
      cut.returned[k] = static_cast<T>(returned);
    }
  }

 private:
  /// e·u.
  template <class Cell>
  static double along(const Cell& cell, const cut_link& link) {
    return dot(cell[velocity{}], velocity_of<L>(link.direction));
  }

  template <class Cell>
  double through_face(const Cell& cell, int set, const cut_link& link, const face_condition& open,
                      const scalar_condition& given) const {
    const int axis = (link.beyond - label_of(face::x_min)) / 2;
    const double speed =
        open.pressure ? cell[velocity{}][axis] * L::velocity[link.direction][axis] : link.speed;
    const bool enters = speed > 0 && !open.composition.empty();
    return speed * (enters ? physics_.entering(cell, set, given.value, open.composition_of(link.stream))
                           : physics_.carried(cell, set));
  }

  std::array<face_condition, 6> faces_;
  std::vector<scalar_conditions> conditions_;
  scalar_condition insulating_;
  Physics physics_;
};

}  // namespace meniscus::boundary
