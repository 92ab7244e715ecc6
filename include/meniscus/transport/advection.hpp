#pragma once
/// The velocity that advects the phases in step t, from the velocity u of the flow:
///
///     instant: u(t),        smoothed: [u(t) + u(t - 1)] / 2.

#include <meniscus/engine/stage.hpp>
#include <meniscus/fields/fields.hpp>

namespace meniscus::advection {

struct role {};

/// A stage that writes state calls `velocity<D>(cell)` once a step, or `start<D>(cell)` before the first. It
/// lists the velocity and `kept<D>` among its reads, and `kept<D>` among its writes.
template <class A>
concept policy = std::same_as<typename A::role, role> && requires {
  typename A::template kept<2>;
};

/// The velocity of this step.
struct instant {
  using role = advection::role;
  static constexpr std::string_view name = "instant";

  template <int D>
  using kept = field_list<>;

  template <int D>
  static auto velocity(auto& cell) {
    return cell[fields::velocity<D>{}];
  }
  template <int D>
  static void start(auto& /*cell*/) {}
};

/// The mean of this step's velocity and the last one's. It filters out the checkerboard mode that changes
/// sign in every step, which viscosity does not damp and interfaces amplify. It stores one vector a cell.
struct smoothed {
  using role = advection::role;
  static constexpr std::string_view name = "smoothed";

  template <int D>
  struct last_velocity : vector_field<D, lifetime::kept> {
    static constexpr std::string_view name = "last velocity";
    static constexpr quantity unit = quantity::velocity;
  };
  template <int D>
  using kept = field_list<last_velocity<D>>;

  template <int D>
  static auto velocity(auto& cell) {
    const auto now = cell[fields::velocity<D>{}], before = cell[last_velocity<D>{}];
    cell.set(last_velocity<D>{}, now);
    return value_of<decltype(cell)>(0.5) * (now + before);
  }
  template <int D>
  static void start(auto& cell) {
    cell.set(last_velocity<D>{}, cell[fields::velocity<D>{}]);
  }
};

}  // namespace meniscus::advection
