#pragma once
/// Keeps the momentum of a box in which fluids move under gravity, and no wall can take any of it.
///
/// Across a jump of the density the schemes conserve momentum only to a few per cent of the buoyancy. So in a
/// periodic box whose `reference_density` is its mean density, a rising bubble would speed all the fluid up
/// without end. Every so many steps, a uniform velocity restores the momentum to what gravity has given. That
/// changes the frame of reference, and nothing else.

#include <meniscus/simulation/rank/fields.hpp>

namespace meniscus::detail {

/// All ranks must make the same calls in the same order.
class rank_momentum {
 public:
  /// A look reads the density and the velocity, at the cost of two steps.
  static constexpr int interval = 400;

  rank_momentum(const rank_inputs& inputs, const rank_fields& state) : inputs_(inputs), state_(state) {}

  /// Call after each run of steps, in which gravity must not have changed.
  void count(std::int64_t steps) {
    // One step at a time, so that no bit depends on how a run is cut into calls.
    for (; known_ && steps > 0; --steps) known_->impulse += known_->net_mass * inputs_.settings.gravity;
  }

  /// Call when the user has edited the state or the body force.
  void forget() { known_.reset(); }

  /// Call every `interval` steps.
  [[gnu::noinline]] void keep() {
    const vec<bool, 3> is_free = free_axes();
    if (is_free == vec<bool, 3>{} || state_.has_body_force()) return forget();
    field<> density = state_.read<double>(fields::density::name);
    const field<point> velocity = state_.read<point>(fields::velocity<3>::name);
    std::array<exact_sum, 5> own;
    for_each_cell(inputs_.cells.part, [&](const cell_index& cell) {
      const double volume = inputs_.cells.geometry.girth(cell[0] + 0.5), mass = volume * density[cell];
      for (int axis = 0; axis < 3; ++axis)
        if (is_free[axis]) own[axis] += mass * velocity[cell][axis];
      own[3] += mass, own[4] += volume;
    });
    const auto [x, y, z, mass, volume] = sum_over(*inputs_.cells.ranks, own);
    const point momentum{x, y, z};
    const point wanted = generate<3>(
        [&, given = known_ ? known_->impulse : momentum](int a) { return is_free[a] ? given[a] : 0; });
    if (wanted != momentum) add_velocity((wanted - momentum) / mass, std::move(density));
    known_ = {wanted, mass - inputs_.settings.reference_density.value_or(0) * volume};
  }

  /// For a checkpoint; empty if nothing is known.
  std::vector<double> record() const {
    if (!known_) return {};
    return {known_->impulse[0], known_->impulse[1], known_->impulse[2], known_->net_mass};
  }

  void restore(const std::vector<double>& stored) {
    forget();
    if (stored.size() == 4) known_ = {{stored[0], stored[1], stored[2]}, stored[3]};
  }

 private:
  struct balance {
    point impulse;    ///< The momentum that the box should have.
    double net_mass;  ///< On which gravity acts.
  };

  /// The periodic axes along which gravity acts, unless something else can change the momentum.
  vec<bool, 3> free_axes() const {
    const domain& geometry = inputs_.cells.geometry;
    const model_traits& traits = inputs_.traits;
    const bool is_alone = traits.stores_pressure && !traits.leaves_enclosed_gas && !traits.weight_varies &&
                          inputs_.settings.reference_density && !inputs_.has_walls() &&
                          mixture_extremes(inputs_.fluids).density_ratio > 1;
    return generate<3>(
        [&](int a) { return is_alone && geometry.is_periodic(a) && inputs_.settings.gravity[a] != 0; });
  }

  void add_velocity(const point& change, field<> density) const {
    executor& engine = state_.engine();
    const field_info& info = engine.graph().fields[engine.graph().find(fields::flow_populations)];
    std::vector<double> populations(info.directions), pattern(info.values);
    for (int i = 0; i < info.directions; ++i)
      populations[i] =
          3 * info.weight[i] * dot(change, generate<3>([&](int a) { return double(info.velocity[i][a]); }));
    info.pack(populations.data(), pattern.data());
    for (double& value : density.values()) value /= inputs_.traits.momentum_scale(value);
    engine.add(info.name, pattern, density);
  }

  const rank_inputs& inputs_;
  const rank_fields& state_;
  std::optional<balance> known_;
};

}  // namespace meniscus::detail
