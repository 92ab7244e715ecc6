#pragma once
/// Massless particles that move with the fluid, by the trapezoidal rule
///
///     x' = x + Δt [u(x, t) + u(x', t + Δt)] / 2.
///
/// x is a position, u the velocity of the fluid, and Δt the time between two updates. In a rigid rotation
/// that rule keeps the radius exactly.

#include <fmt/ranges.h>

#include <meniscus/measure/points.hpp>
#include <meniscus/simulation/run_control.hpp>
#include <numeric>

namespace meniscus {

/// An observer: pass it to `run`. Every rank holds all particles. One that reaches an open face stays there.
/// They are part of a checkpoint: after a restart, tracers with the same starting positions go on from there.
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
    detail::notebook& notes = detail::notes_of(flow);
    if (key_.empty()) {
      const point total = std::accumulate(positions_.begin(), positions_.end(), point{});
      key_ = notes.claim(
          fmt::format("{} tracers whose starts add up to {:.9g}", positions_.size(), fmt::join(total, " ")));
    }
    detail::notebook::note& note = notes.open(key_, flow.steps_done());
    if (!note.latest.empty() && recall(note.latest) == flow.time()) return;
    if (note.earlier.empty())
      velocities_ = measure::interpolate(flow, flow.velocity(), positions_);
    else
      move_on(flow, flow.velocity(), flow.time() - recall(note.earlier));
    note.latest = {flow.time()};
    for (std::size_t k = 0; k < positions_.size(); ++k)
      for (const point& each : {positions_[k], velocities_[k]})
        note.latest.insert(note.latest.end(), each.begin(), each.end());
  }

  std::int64_t next_due(std::int64_t step) const { return (step / interval_ + 1) * interval_; }
  bool observe(const flow_view& flow, const run_progress& /*run*/) {
    const detail::look_scope look(detail::notes_of(flow), flow.steps_done() % interval_ != 0);
    return update(flow), true;
  }

 private:
  /// Takes the particles from a note, which holds a time and then each position and velocity. Gives the time.
  double recall(const std::vector<double>& note) {
    if (note.size() != 1 + 6 * positions_.size()) detail::notebook::refuse_note(key_);
    velocities_.resize(positions_.size());
    for (std::size_t k = 0; k < positions_.size(); ++k)
      for (int a = 0; a < 3; ++a)
        positions_[k][a] = note[1 + 6 * k + a], velocities_[k][a] = note[4 + 6 * k + a];
    return note[0];
  }

  void move_on(const flow_view& flow, const field<point>& velocity, double elapsed) {
    // A box that follows a phase leaves particles behind, and they stay at its rear.
    for (point& position : positions_) position = stepped(flow, position, {});
    std::vector<point> moved = positions_, there = velocities_;
    for (int round = 0; round < 3; ++round) {
      for (std::size_t k = 0; k < moved.size(); ++k)
        moved[k] = stepped(flow, positions_[k], 0.5 * elapsed * (velocities_[k] + there[k]));
      there = measure::interpolate(flow, velocity, moved);
    }
    positions_ = std::move(moved), velocities_ = std::move(there);
  }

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
  std::string key_;  ///< Of the note; empty until the first update.
};

}  // namespace meniscus
