#pragma once
/// What a stage is: one link in the chain of a time step, written for one cell.
///
///     struct smooth {
///       using reads = field_list<within<1, temperature>>;
///       using writes = field_list<warming>;
///       void operator()(auto& cell) const {
///         cell.set(warming{}, stencil::isotropic::laplacian<d2q9>(cell.around(temperature{})));
///       }
///     };
///
/// A cell stands for one lattice cell or for a `batch` of them, so a stage never branches on a value. It has
/// - `cell[field{}]`, the value here;
/// - `cell.around(field{})`, the `neighbourhood`. Inside a wall or beyond an open face it reads as the mirror
///   image along the line of sight. `cell.around(field{}, make_rule)` changes that: beside a wall the engine
///   calls `make_rule()` once, and the result as `rule(offset, image)` for the value one step away;
/// - `cell.is_fluid(offset)`, which is 1 or 0, in a stage that reads one cell away. The engine compiles
///   such a stage twice, and `Cell::may_touch_solid` is false in the copy that serves all other cells;
/// - `cell.is_zero_nearby(field{})`, a `bool` that is true only if the field is zero within one cell. Use it
///   to skip work, in a way that changes no bit of a result;
/// - `cell.set(field{}, value)`;
/// - `cell.get(field{}, k)` and `cell.set(field{}, k, number)` for component k alone. That spares registers
///   if a field has many;
/// - `cell.populations(field{}, set)`, the `collision::slots` of one set. Read them with `sum()`,
///   `moments()` or `all()`, and start them with `assign(f)`. A stage that calls only `sum()` can say so with
///   `static constexpr bool reads_sums_only = true`, which saves memory traffic.
///
/// The engine orders the stages by what they read and write, and drops those whose results are not needed.
/// It fuses stages into one loop over a row where it can; `static constexpr bool starts_loop = true` splits a
/// loop whose values do not fit the registers.
///
/// With `using zero_without = field_list<...>;` a stage promises to write only zeros in a cell if all those
/// fields are zero there, or `within` their radius. The engine then skips the stage far from the populations
/// that are awake; see `population_field`.

#include <array>
#include <boost/mp11/list.hpp>
#include <meniscus/engine/field_kinds.hpp>
#include <meniscus/geometry/domain.hpp>
#include <span>

namespace meniscus {

template <class... Fields>
using field_list = boost::mp11::mp_list<Fields...>;

/// Several `field_list`s as one.
template <class... Lists>
using joined = boost::mp11::mp_append<Lists...>;

/// In a stage's `reads`: the field is read up to `Radius` cells away along each axis.
template <int Radius, field_tag Field>
struct within {
  static_assert(Radius >= 0 && Radius <= 2, "a stage reads at most two cells away: split it into two stages");
};

template <class S>
concept stage = std::copy_constructible<S> && requires {
  typename S::reads;
  typename S::writes;
};

/// The `value` type that a cell computes with.
template <class Cell>
using value_of = typename std::remove_cvref_t<Cell>::value_type;

/// A link from a fluid cell into a wall or an open face that does more than bounce back.
struct cut_link {
  int direction = 0;  ///< Of the population that comes back; it points into the fluid.
  label beyond = fluid_label;
  std::uint8_t stream = 0;    ///< At an inlet, 0 or the number of an inner one.
  double speed = 0;           ///< The velocity of the surface, dotted with that of `direction`.
  double fraction = 0.5;      ///< The share of the link that lies in the fluid.
  bool is_reflected = false;  ///< What comes back goes on along the face, as from a mirror.
  /// `domain::girth` at the middle of the link, and at the centre of its cell.
  double area = 1, volume = 1;
  double slip_length = 0;

  bool is_at_solid() const { return beyond < label_of(face::x_min); }
};

/// A number for each face of the box, and a last one for all solids.
using link_messages = std::array<double, 7>;

/// The cut links of one cell and one set of populations, just after the collision.
template <std::floating_point T>
struct cut_links {
  std::span<const cut_link> links;
  int set;
  const T* arrived;  ///< For each link, the population that headed into it, before the collision.
  T* returned;       ///< For each link, what comes back in the next step: the stage sets it.
  T* const* slots;
  std::ptrdiff_t x;
  /// What the link stages of this cell pass on to each other, in the order of the equations. It starts at
  /// zero.
  link_messages& passed;

  /// The population of `direction` after the collision. Only the resting one may be changed.
  T& collided(int direction) const { return slots[opposite(direction)][x]; }
};

/// Says what comes back along the cut links of the populations `streamed`. It is called as
/// `stage(cell, cut_links)` for one cell at a time, and reads only that cell. The engine cancels the net gain
/// from all solids, unless the stage has `static constexpr bool exchanges_with_solids = true`. A population
/// comes back into the cell that it left. But if the stage has `static constexpr bool mirrors_at_inlets =
/// true`, an inlet with a pressure reflects it as a mirror does.
template <class S>
concept link_stage = std::copy_constructible<S> && field_tag<typename S::streamed> && requires {
  typename S::reads;
};

namespace detail {

/// Keeps the mirror image that a wall shows.
struct plain_image {
  auto operator()() const {
    return [](auto /*step*/, const auto& image) { return image; };
  }
};

}  // namespace detail
}  // namespace meniscus
