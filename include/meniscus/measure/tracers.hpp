#pragma once
/// Massless particles that move with the fluid, by the trapezoidal rule
///
///     x' = x + Δt [u(x, t) + u(x', t + Δt)] / 2.
///
/// x is a position, u the velocity of the fluid, and Δt the time between two updates. In a rigid rotation
/// that rule keeps the radius exactly.

#include <meniscus/measure/points.hpp>
#include <meniscus/simulation/run_control.hpp>

namespace meniscus {

/// An observer: pass it to `run`. Every rank holds all particles. One that reaches an open face stays there.
class tracers {
 public:
  static constexpr bool reads_fields = false;

  /// `interval` counts steps, in SI too. An update costs about a step, and should move no particle more than
  /// two cells.
  explicit tracers(std::vector<point> positions, std::int64_t interval = 32)
      : positions_(std::move(positions)), interval_(interval) {
    if (interval < 1) detail::refuse("tracers are to move every {} steps; it must be 1 or more", interval);
  }

  /// Inside the box.
  const std::vector<point>& positions() const { return positions_; }
  /// Empty until the first update.
  const std::vector<point>& velocities() const { return velocities_; }

  /// Brings the particles to the present step of `flow`. All ranks must call.
  void update(const flow_view& flow) {
    if (seen_at_ == flow.time()) return;
    const field<point> velocity = flow.velocity();
    const double elapsed = seen_at_ ? flow.time() - *seen_at_ : 0;
    // A box that follows a phase leaves particles behind, and they stay at its rear.
    for (point& position : positions_) position = seen_at_ ? stepped(flow, position, {}) : position;
    std::vector<point> moved = positions_,
                       there = seen_at_ ? velocities_ : measure::interpolate(flow, velocity, moved);
    for (int round = 0; round < 3 && seen_at_; ++round) {
      for (std::size_t k = 0; k < moved.size(); ++k)
        moved[k] = stepped(flow, positions_[k], 0.5 * elapsed * (velocities_[k] + there[k]));
      there = measure::interpolate(flow, velocity, moved);
    }
    positions_ = std::move(moved), velocities_ = std::move(there), seen_at_ = flow.time();
  }

  std::int64_t next_due(std::int64_t step) const { return (step / interval_ + 1) * interval_; }
  bool observe(const flow_view& flow, const run_progress& /*run*/) { return update(flow), true; }

 private:
  static point stepped(const flow_view& flow, const point& position, const point& step) {
    const domain& where = flow.geometry();
    if (!(norm(step) < box::longest_side * where.cell_size()))
      return position;  // The run has diverged, and will say so.
    point cells = flow.in_cells(position + step);
    for (int axis = 0; axis < where.bounds().dimensions(); ++axis) {
      const double size = where.bounds().size(axis), x = cells[axis];
      cells[axis] = where.is_periodic(axis) ? x - size * std::floor(x / size) : std::clamp(x, 0.0, size);
    }
    return flow.position_at(cells);
  }

  std::vector<point> positions_, velocities_;
  std::int64_t interval_;
  std::optional<double> seen_at_;
};

}  // namespace meniscus
