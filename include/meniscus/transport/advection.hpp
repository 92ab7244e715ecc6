#pragma once
/// Which velocity carries the phases.

#include <meniscus/fields/fields.hpp>
#include <meniscus/engine/stage.hpp>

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

/// The mean of this step's velocity and the last one's. A pattern that changes sign from cell to cell and
/// from step to step escapes viscosity, and interfaces feed it; this hides it from them. It stores a vector a
/// cell.
struct smoothed {
  using role = advection::role;
  static constexpr std::string_view name = "smoothed";

  template <int D>
  struct last_velocity : vector_field<D, lifetime::kept> {
    static constexpr std::string_view name = "last velocity";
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
