#pragma once
/// What can bound the fluid: the kinds of face, and the wall of a solid. Values are in the units of the
/// domain.

#include <cmath>
#include <functional>
#include <map>
#include <memory>
#include <meniscus/core/field.hpp>
#include <meniscus/core/mixture.hpp>
#include <meniscus/core/vec.hpp>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace meniscus {

/// What leaves through this face enters through the opposite one.
struct periodic {};

/// A mirror plane, which is also a free-slip wall.
struct symmetry {};

/// A solid surface. It may move within itself: a plane slides, a cylinder spins about its axis.
struct wall {
  /// In degrees, for the pairs 12, 13, ..., 23, ..., each measured through the first phase of its pair.
  /// Empty means 90 for all.
  std::vector<double> contact_angle = {};
  point velocity = {};
  point spin = {};   ///< Angular velocity about `pivot`, in radians for each time; along z in two dimensions.
  point pivot = {};  ///< A point on the axis of `spin`.
  /// The wall of a shape lies where the shape cuts each link. Without this it is the staircase of the solid
  /// cells, which is faster but converges at first order.
  bool interpolated = true;
  /// On a face, takes non-equilibrium extrapolation in place of bounce-back. The N-phase model has it.
  bool extrapolated = false;
  /// The advancing angle less the receding one, in degrees. They lie evenly about the contact angle, and a
  /// contact line is pinned between them.
  double hysteresis = 0;
  /// In place of `contact_angle`: the angle through phase 1 against phase 2, as a function of the centre of a
  /// solid cell. Further phases get the angles of `contact_angles`.
  std::function<double(const point&)> contact_angle_at = {};
  /// By the name of a scalar: the value that the wall holds, or the flux that it gives to the fluid. It
  /// insulates against any other scalar.
  std::map<std::string, double> values = {}, fluxes = {};
  /// Navier's slip length, which also sets how fast a contact line moves, however small it is. By default it
  /// is 1 nm in SI, if the model has Cox's law, and otherwise zero.
  std::optional<double> slip_length = std::nullopt;

  double slip() const { return slip_length.value_or(0); }
  /// In lattice units, a slip length below a thousandth moves only contact lines.
  bool slips() const { return slip() >= 1e-3; }
  /// Whether populations just bounce back along the links that it cuts half way.
  bool is_plain() const {
    return velocity == point{} && spin == point{} && !slips() && !extrapolated && values.empty() &&
           fluxes.empty();
  }
  point velocity_at(const point& position) const { return velocity + cross(spin, position - pivot); }
};

/// A wall with these angles for two phases, in degrees through the first.
inline wall with_hysteresis(double advancing, double receding) {
  return {.contact_angle = {(advancing + receding) / 2}, .hysteresis = advancing - receding};
}

/// A `wall::contact_angle_at` from an array of degrees, such as one beside the voxels of a scan. Beyond the
/// array the nearest cell holds. In SI, give the domain's `cell_size`.
inline std::function<double(const point&)> angles_from(field<> degrees, double cell_size = 1) {
  if (degrees.empty()) detail::refuse("the array of contact angles is empty; give one angle for each cell");
  return [held = std::make_shared<const field<>>(std::move(degrees)), cell_size](const point& at) {
    const region& part = held->part();
    return (*held)[generate<3>([&](int a) {
      return std::clamp(int(std::floor(at[a] / cell_size)), part.begin[a], part.end[a] - 1);
    })];
  };
}

/// A face through which fluid of a set composition enters. Give one of `speed`, `flow_rate` and `pressure`.
struct inlet {
  /// The volume fraction of each phase.
  std::vector<double> composition = {};
  std::optional<double> speed = std::nullopt;      ///< Mean over the open part of the face, inwards.
  std::optional<double> flow_rate = std::nullopt;  ///< Volume for each time.
  std::optional<double> pressure = std::nullopt;
  /// The shape of the velocity over the face, in any scale. Flat if empty. It is sampled when the inlet is
  /// set.
  std::function<double(const point&)> profile = {};
  /// By the name of a scalar: its value in what enters. Any other has the value of the cells at the inlet.
  std::map<std::string, double> values = {};
  /// Further inlets, each of which takes the part of the face that is `within` it; see `domain::add_inlet`.
  std::vector<inlet> inner = {};
  /// Of an inner inlet: negative where it lies on the face.
  std::function<double(const point&)> within = {};

  /// This inlet for 0, and the inner ones from 1.
  const inlet& stream(int number) const { return number == 0 ? *this : inner[number - 1]; }
  int streams() const { return 1 + static_cast<int>(inner.size()); }
};

/// The `inlet::composition` of one of the fluids alone.
inline std::vector<double> composition_of(const mixture& fluids, phase fluid) {
  fluids.require(fluid);
  std::vector<double> composition(fluids.phases());
  composition[fluid.index()] = 1;
  return composition;
}

/// A face at a set pressure, through which any phase may leave.
struct outlet {
  double pressure = 0;
  /// Makes the face a membrane, or porous plate, which lets only this phase through, either way. To the
  /// others it is a wall. The Allen-Cahn models have it.
  std::optional<phase> passes = std::nullopt;
};

using surface = std::variant<periodic, symmetry, wall, inlet, outlet>;

}  // namespace meniscus
