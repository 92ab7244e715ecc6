#pragma once
/// One rank's share of a simulation. Each of its parts has a header in rank/, and uses only the parts before
/// it.

#include <meniscus/simulation/rank/control.hpp>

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
  rank_gas gas{inputs, fields};
  rank_momentum momentum{inputs, fields};
  rank_start start{inputs, fields, walls, gas, momentum};
  rank_control control{inputs, fields, walls, gas, start};

  rank_fields& running() { return start.running(); }

  /// Takes `count` steps, and between them does the work that is due only every so many.
  void advance(std::int64_t count) {
    executor& engine = running().engine();
    fields.forget_fractions();
    std::int64_t& steps = fields.steps;
    if (steps == 0 && count > 0) walls.follow();
    for (const std::int64_t last = steps + count; steps < last;) {
      const std::optional<int> wall_interval = walls.interval();
      const auto next_multiple = [&](std::int64_t interval) { return (steps / interval + 1) * interval; };
      std::int64_t next = std::min(last, next_multiple(rank_momentum::interval));
      if (inputs.holds_gas) next = std::min(next, next_multiple(gas_interval));
      if (control.has_course()) next = std::min(next, next_multiple(control.interval()));
      if (wall_interval) next = std::min(next, next_multiple(*wall_interval));
      engine.step(next - steps);
      momentum.count(next - steps);
      steps = next;
      if (wall_interval && steps % *wall_interval == 0) walls.follow();
      if (steps % gas_interval == 0) gas.hold();
      if (steps % rank_momentum::interval == 0) momentum.keep();
      if (control.has_course() && steps % control.interval() == 0) control.follow_course(steps);
    }
  }
};

}  // namespace meniscus::detail
