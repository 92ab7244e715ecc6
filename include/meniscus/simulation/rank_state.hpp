#pragma once
/// One rank's share of a simulation. Each of its parts has a header in rank/, and uses only the parts before
/// it.

#include <meniscus/simulation/necks.hpp>
#include <meniscus/simulation/rank/control.hpp>
#include <meniscus/simulation/rank/frame.hpp>

namespace meniscus::detail {

/// All ranks must make the same calls in the same order.
class rank_state {
 public:
  [[gnu::cold]] rank_state(std::shared_ptr<const scheme> model, const domain& geometry, const mixture& fluids,
                           const options& settings)
      : inputs(std::move(model), geometry, fluids, settings) {}
  rank_state(const rank_state&) = delete;
  rank_state& operator=(const rank_state&) = delete;
  [[gnu::cold]] ~rank_state() = default;

  rank_inputs inputs;
  rank_fields fields{inputs};  ///< Read them through `running`, since edits may be pending.
  rank_walls walls{inputs, fields};
  rank_drops drops{inputs, fields};
  rank_gas gas{inputs, fields};
  rank_momentum momentum{inputs, fields};
  rank_start start{inputs, fields, walls, drops, gas, momentum};
  rank_pace pace{inputs, fields, walls, start};
  rank_frame frame{inputs, fields, walls, start};
  rank_control control{inputs, fields, walls, gas, start, pace};

  rank_fields& running() { return start.running(); }

  /// The steps, of the present length, that come nearest to `time`; zero if that is past.
  double steps_until(double time) const {
    return std::max(std::ceil((time - pace.time()) / inputs.units().time - 0.5), 0.0);
  }

  /// Takes `count` steps, or as many as reach the time `until`. Between them it does the work that is due
  /// only every so many.
  void advance(std::int64_t count, double until) {
    std::int64_t& steps = fields.steps;
    if (steps == 0 && count > 0) pace.look();
    if (count > 0) frame.begin();
    executor& engine = running().engine();
    fields.forget_fractions();
    if (steps == 0 && count > 0 && steps_until(until) > 0) walls.follow();
    const neck_finder necks(inputs);
    const bool has_necks = necks.is_needed();
    for (const std::int64_t last = steps + count; steps < last && steps_until(until) > 0;) {
      const std::optional<int> wall_interval = walls.interval();
      auto length = std::min(double(last - steps), steps_until(until));
      const auto stop_every = [&](int interval) {
        length = std::min(length, double(interval - steps % interval));
      };
      stop_every(rank_momentum::interval);
      if (inputs.holds_gas) stop_every(gas_interval);
      if (drops.exist()) stop_every(rank_drops::interval);
      if (wall_interval) stop_every(*wall_interval);
      if (inputs.is_in_si()) stop_every(rank_pace::interval);
      if (has_necks) stop_every(neck_finder::interval);
      if (frame.follows()) stop_every(rank_frame::interval);
      if (control.has_course()) length = std::min(length, control.steps_to_change());
      engine.step(std::int64_t(length));
      momentum.count(std::int64_t(length));
      steps += std::int64_t(length);
      if (wall_interval && steps % *wall_interval == 0) walls.follow();
      if (steps % rank_drops::interval == 0) drops.hold();
      if (steps % gas_interval == 0) gas.hold();
      if (steps % rank_momentum::interval == 0) momentum.keep();
      if (frame.follows() && steps % rank_frame::interval == 0) frame.look();
      if (has_necks && steps % neck_finder::interval == 0) necks.give(fields);
      if (steps % rank_pace::interval == 0) pace.look();
      control.catch_up();
    }
  }
};

}  // namespace meniscus::detail
