#pragma once
/// The link stage of a flow or a phase. wall_links.hpp has the rules of walls. Those of open faces are
///
///     velocity inlet (bounce-back):             f(e) = f*(-e) + 2 w m e·U / cs²,
///     flow at a pressure (anti-bounce-back):    f(e) = -f*(-e) + 2 w [l + m (4.5 (e·u)² - 1.5 u·u)].
///
/// f* is the population after the collision, and e a lattice velocity of weight w that points into the fluid.
/// U is the velocity of the inlet and u that of the cell. m and l are `carried` and `level` of
/// `population_physics`.

#include <meniscus/boundary/wall_links.hpp>
#include <meniscus/core/model_inputs.hpp>
#include <meniscus/engine/stage.hpp>
#include <meniscus/fields/fields.hpp>

namespace meniscus::boundary {

/// What `links` must know of a set of populations whose equilibrium is
/// w (level + carried (e·u / cs² + 4.5 (e·u)² - 1.5 u·u)). Besides its `reads` it has
/// - `carried(cell, set)`;
/// - `entering(cell, set, composition)`: `carried` for fluid of these fractions. Without it, what enters
///   carries as much as the cell does;
/// - for a flow, `level(cell, pressure)`: the level at which the cell would have this physical pressure;
/// - for a flow, `viscosity(cell)`, the kinematic one, and optionally `drive(cell)`, the G of wall_links.hpp;
/// - for a flow that `knows_shares`, and so can have a membrane, `share(cell, composition)`: the cell's
/// fraction of that pure phase;
/// - optionally `mixedness(cell)`, which is 1 - Σ c², for a flow whose pressure varies across a flat
/// interface;
/// - optionally `is_relative`, if the populations are stored relative to the pressure of their cell, and
///   `sent(cell, direction)`: what a population then gains for its link as it leaves.
template <class P>
concept population_physics = std::copy_constructible<P> && requires {
  typename P::reads;
};

/// The mass that a cell gains from a sliding face is removed from its rest population. At a solid, a phase
/// gains the volume that the flow gains, so a pure phase stays pure.
///
/// At a face with a pressure, a flow gets anti-bounce-back. An outlet returns each population to its own
/// cell, and is free of shear stress. An inlet reflects it specularly, so that the fluid flows as if a mirror
/// image of the box stood before it. The populations of a phase cross such a face with the velocity of the
/// cell, and do not diffuse.
///
/// The flow itself leaves through an outlet a little faster or slower than its last cell moves. Where a gas
/// makes a jet there, that difference would keep a speck of it alive. So with `follows_flow`, a phase leaves
/// with the very volume that the flow lets out.
///
/// An outlet that imposed one pressure across such an interface would pump fluid along it. So there the link
/// straight across the outlet takes the mean of that rule and of an inlet with the velocity of its cell.
///
/// A membrane is an outlet across which only one phase is carried. Where a cell holds more than a trace of
/// another, the membrane lets fluid in but not out.
template <field_tag Field, population_physics Physics>
class links {
  using L = typename Field::lattice_type;
  using velocity = fields::velocity<L::dimensions>;

 public:
  using streamed = Field;
  static constexpr bool is_flow = Field::name == fields::flow_populations;
  using reads =
      joined<field_list<velocity, fields::face_head>, typename Physics::reads,
             std::conditional_t<is_flow, field_list<fields::wall_normal<L::dimensions>>, field_list<>>>;
  static constexpr bool mirrors_at_inlets = is_flow;

  links(const model_inputs& inputs, const Physics& physics, bool follows_flow = false)
      : faces_(inputs.faces), gravity_(inputs.gravity), physics_(physics), follows_flow_(follows_flow) {
    for (int side = 0; side < 6; ++side) {
      has_membrane_ = has_membrane_ || !faces_[side].passed.empty();
      if (has_membrane_ && is_flow && !knows_shares)
        detail::refuse("the outlet at {} is a membrane, which this model lacks; take an Allen-Cahn model",
                       name_of(face(side)));
      if (faces_[side].extrapolated_to)
        detail::refuse(
            "the wall at {} is extrapolated, but this model only bounces back; leave that out, or take the "
            "N-phase model",
            name_of(face(side)));
    }
  }

  template <class Cell, std::floating_point T>
  void operator()(const Cell& cell, const cut_links<T>& cut) const {
    const double carried = physics_.carried(cell, cut.set);
    auto walls = walls_of(cell, cut);
    double gained = 0;
    for (std::size_t k = 0; k < cut.links.size(); ++k) {
      const cut_link& link = cut.links[k];
      const double left = cut.collided(opposite(link.direction));
      const int side = link.beyond - label_of(face::x_min);
      if (side < 0 || !faces_[side].is_open) {
        cut.returned[k] = static_cast<T>(left + walls(link));
        if (side >= 0) gained += link.area / link.volume * (cut.returned[k] - left);
      } else if (faces_[side].pressure) {
        cut.returned[k] = static_cast<T>(at_pressure(cell, cut, k, faces_[side]));
      } else {
        // Links that a wall has taken from the edge of an inlet would have carried their share of the flux.
        const double flux = entering(cell, cut.set, faces_[side].composition_of(link.stream)) * link.speed;
        cut.returned[k] = static_cast<T>(left + weight(link) * flux);
        gained +=
            link.area / link.volume * (weight(link) - (link.direction <= 2 * L::dimensions ? 1 : 0)) * flux;
      }
    }
    cut.collided(0) -= static_cast<T>(gained);
    match_at_solids(cut, carried);
    if constexpr (knows_shares)
      if (has_membrane_) seal_membranes(cell, cut);
    if (follows_flow_) match_at_outlets(cell, cut, carried);
  }

 private:
  static constexpr bool knows_shares = requires { requires Physics::knows_shares; };

  static double weight(const cut_link& link) {
    return 2 * L::weight[link.direction] / L::sound_speed_squared;
  }

  /// A function that gives the gain of a wall link.
  template <class Cell, std::floating_point T>
  auto walls_of(const Cell& cell, const cut_links<T>& cut) const {
    if constexpr (is_flow)
      return wall_links<Field, Physics, Cell, T>(physics_, cell, cut);
    else
      return [carried = physics_.carried(cell, cut.set)](const cut_link& link) {
        return weight(link) * carried * link.speed;
      };
  }

  /// A flow passes on the volume that its links gain at solids, and a phase takes that volume.
  template <std::floating_point T>
  static void match_at_solids(const cut_links<T>& cut, double carried) {
    double gain = 0, weights = 0;
    for (std::size_t k = 0; k < cut.links.size(); ++k)
      if (const cut_link& link = cut.links[k]; link.is_at_solid())
        gain += link.area * (cut.returned[k] - cut.collided(opposite(link.direction))),
            weights += link.area * weight(link);
    if (weights == 0) return;
    double& volume = cut.passed.back();
    if constexpr (is_flow) {
      volume = gain / carried;
    } else {
      const double lack = (carried * volume - gain) / weights;
      for (std::size_t k = 0; k < cut.links.size(); ++k)
        if (cut.links[k].is_at_solid()) cut.returned[k] += static_cast<T>(lack * weight(cut.links[k]));
    }
  }

  /// Calls `visit(side, the link straight across it, what the cell gains there)` for each outlet at the cell.
  template <std::floating_point T, std::invocable<int, std::size_t, double> Visit>
  void for_each_outlet(const cut_links<T>& cut, const Visit& visit) const {
    for (std::size_t straight = 0; straight < cut.links.size(); ++straight) {
      const cut_link& across = cut.links[straight];
      const int side = across.beyond - label_of(face::x_min);
      if (across.direction > 2 * L::dimensions || side < 0 || !faces_[side].is_outlet()) continue;
      double gain = 0;
      for (std::size_t k = 0; k < cut.links.size(); ++k)
        if (const cut_link& link = cut.links[k]; link.beyond == across.beyond)
          gain += link.area / across.area * (cut.returned[k] - cut.collided(opposite(link.direction)));
      visit(side, straight, gain);
    }
  }

  /// A flow passes on the volume that its links let in at each outlet, and a phase takes that volume.
  template <class Cell, std::floating_point T>
  void match_at_outlets(const Cell& cell, const cut_links<T>& cut, double carried) const {
    for_each_outlet(cut, [&](int side, [[maybe_unused]] std::size_t straight, double gain) {
      double& volume = cut.passed[side];
      if constexpr (is_flow) {
        volume = gain / carried;
      } else {  // What flows back in would otherwise feed an overshoot of the fraction.
        const double share = !faces_[side].passed.empty() ? entering(cell, cut.set, faces_[side].passed)
                             : volume > 0                 ? std::clamp(carried, 0.0, 1.0)
                                                          : carried;
        cut.returned[straight] += static_cast<T>(share * volume - gain);
      }
    });
  }

  /// Turns the outflow into bounce-back as an interface comes near. In its tail the pressure is still that of
  /// the phase that passes.
  template <class Cell, std::floating_point T>
  void seal_membranes(const Cell& cell, const cut_links<T>& cut) const {
    constexpr double open_above = 0.98, sealed_below = 0.9;
    for_each_outlet(cut, [&](int side, std::size_t straight, double gain) {
      if (faces_[side].passed.empty() || gain >= 0) return;
      const double sealed = std::clamp(
          (open_above - physics_.share(cell, faces_[side].passed)) / (open_above - sealed_below), 0.0, 1.0);
      for (std::size_t k = 0; k < cut.links.size(); ++k)
        if (cut.links[k].beyond == cut.links[straight].beyond)
          cut.returned[k] +=
              static_cast<T>(sealed * (cut.collided(opposite(cut.links[k].direction)) - cut.returned[k]));
    });
  }

  template <class Cell>
  double entering(const Cell& cell, int set, const std::vector<double>& composition) const {
    if constexpr (requires { physics_.entering(cell, set, composition); })
      return physics_.entering(cell, set, composition);
    else
      return physics_.carried(cell, set);
  }

  static double along(const cut_link& link, const vec<double, L::dimensions>& u) {
    return dot(u, velocity_of<L>(link.direction));
  }

  /// The hydrostatic pressure where the link crosses a face across `axis`.
  template <class Cell>
  double head(const Cell& cell, const cut_link& link, int axis) const {
    point tangential = gravity_;
    tangential[axis] = 0;
    if (tangential == point{}) return 0;
    const auto [level, density] = cell[fields::face_head{}].values;
    if constexpr (requires { requires Physics::is_relative; })
      if (link.is_reflected) return level;  // The link itself adds the drop along the face.
    return level - 0.5 * density * along(link, generate<L::dimensions>([&](int a) { return tangential[a]; }));
  }

  template <class Cell, std::floating_point T>
  double at_pressure(const Cell& cell, const cut_links<T>& cut, std::size_t k,
                     const face_condition& open) const {
    const cut_link& link = cut.links[k];
    const auto u = cell[velocity{}];
    const int axis = (link.beyond - label_of(face::x_min)) / 2;
    const double left = cut.collided(opposite(link.direction)), carried = physics_.carried(cell, cut.set);
    if constexpr (requires { physics_.level(cell, 0.0); }) {
      const auto inertia = [&](const cut_link& any) {
        return 2 * L::weight[any.direction] * carried * (4.5 * math::pow<2>(along(any, u)) - 1.5 * dot(u, u));
      };
      // The shear stress is half the difference between a link and its mirror image in the normal of the
      // face.
      const auto stress = [&](std::size_t j) {
        return cut.arrived[j] + cut.collided(cut.links[j].direction) - inertia(cut.links[j]);
      };
      cell_index twin = -L::velocity[link.direction];
      twin[axis] = -twin[axis];
      double shear = 0;
      for (std::size_t j = 0; j < cut.links.size() && !open.composition.empty() && !link.is_reflected; ++j)
        if (cut.links[j].beyond == link.beyond && L::velocity[cut.links[j].direction] == twin)
          shear = (stress(k) - stress(j)) / 2;
      const double level = physics_.level(cell, *open.pressure + head(cell, link, axis));
      const double held = 2 * L::weight[link.direction] * level + inertia(link) + shear - left;
      if constexpr (requires { physics_.mixedness(cell); }) {
        constexpr double within_interface = 0.04;  // From a fraction of 0.02 on.
        if (open.is_outlet() && link.direction <= 2 * L::dimensions)
          return std::lerp(held, left + weight(link) * carried * along(link, u),
                           0.5 * std::clamp(physics_.mixedness(cell) / within_interface, 0.0, 1.0));
      }
      return held;
    } else {
      if (!open.passed.empty())
        return left + weight(link) * along(link, u) * entering(cell, cut.set, open.passed);
      const bool enters = !open.composition.empty() && u[axis] * L::velocity[link.direction][axis] > 0;
      return left +
             weight(link) * along(link, u) * (enters ? entering(cell, cut.set, open.composition) : carried);
    }
  }

  std::array<face_condition, 6> faces_;
  point gravity_;
  Physics physics_;
  bool follows_flow_, has_membrane_ = false;
};

}  // namespace meniscus::boundary
