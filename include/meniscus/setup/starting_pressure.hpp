#pragma once
/// The state of incompressible fluids at the moment of their release, from two Poisson equations. A start
/// from it sends out no sound.

#include <atomic>
#include <meniscus/core/model_inputs.hpp>
#include <meniscus/setup/link_survey.hpp>
#include <meniscus/setup/poisson_solver.hpp>

namespace meniscus::detail {

/// The equation ∇·((F - ∇P) / ρ) = 0 on the links along the axes. All ranks must make the same calls.
class pressure_problem {
 public:
  /// The pressure beside a cell at a face, if that face sets it.
  using face_pressure = std::function<std::optional<double>(face, const cell_index&)>;

  /// `density` covers the rank's part.
  pressure_problem(const grid& cells, const field<>& density, face_pressure held)
      : cells_(cells), finest_(cells, 0), held_(std::move(held)), volume_(finest_.zeros()), source_(volume_) {
    for_each_fluid_cell([&](const cell_index& cell) { volume_[cell] = 1 / density[cell]; });
    finest_.share(volume_);
    for (int axis = 0; axis < cells.dimensions(); ++axis)
      for_each_link(
          axis, [&](const cell_index& cell, const cell_index& next, int side, std::optional<double> outside) {
            const double girth = area(cell, next);
            if (outside)
              finest_.anchor[cell] += 2 * girth * volume_[cell],
                  source_[cell] += 2 * girth * volume_[cell] * *outside, is_anchored_ = true;
            else if (side > 0)
              finest_.link[axis][cell] = girth * (volume_[cell] + volume_[next]) / 2;
          });
  }

  /// Adds the component `force(cell)` along `axis`. A link takes the mean of F/ρ at its ends or, if the force
  /// acts `on_links`, the mean of F times that of 1/ρ.
  [[gnu::noinline]] void add_force(int axis, function_ref<double(const cell_index&)> force,
                                   bool on_links = false) {
    field<> f = finest_.zeros();
    for_each_fluid_cell([&](const cell_index& cell) { f[cell] = force(cell); });
    finest_.share(f);
    for_each_link(
        axis, [&](const cell_index& cell, const cell_index& next, int side, std::optional<double> outside) {
          source_[cell] -= side * area(cell, next) *
                           (outside    ? f[cell] * volume_[cell]
                            : on_links ? (f[cell] + f[next]) * (volume_[cell] + volume_[next]) / 4
                                       : (f[cell] * volume_[cell] + f[next] * volume_[next]) / 2);
        });
  }

  /// Lets a volume into a cell from outside.
  void add_inflow(const cell_index& cell, double volume) { source_[cell] += volume; }

  /// P over the rank's part and one more layer. Unless a face sets the pressure, its mean weighted by 1/ρ is
  /// zero, so it is near zero in a light fluid. Call it once.
  [[gnu::noinline]] field<> solve() {
    field<> pressure = poisson_solver(cells_, std::move(finest_)).solve(std::move(source_));
    finest_ = poisson_grid(cells_, 0);  // For its shape; made only now, to keep the peak of memory down.
    std::array<exact_sum, 2> own;
    std::vector<double> terms(cells_.part.extent(0));
    for_each_row(cells_.part, [&](const cell_index& first, int length) {
      const std::span<const double> volumes(&volume_[first], length);  // Zero in solid cells.
      std::transform(volumes.begin(), volumes.end(), &pressure[first], terms.begin(), std::multiplies{});
      own[0].add(terms), own[1].add(volumes);
    });
    const auto [weighted, weight] = sum_over(*cells_.ranks, own);
    const double level = maximum_over(*cells_.ranks, is_anchored_ ? 1 : 0) > 0 ? 0 : weighted / weight;
    for_each_cell(cells_.part, [&](const cell_index& cell) {
      pressure[cell] = cells_.labels[cell] == fluid_label ? pressure[cell] - level : 0;
    });
    finest_.share(pressure);
    return pressure;
  }

  /// Makes `velocity` the mean over the two links of a cell along each axis, of which one into a wall has
  /// none.
  void stop_at_walls(field<point>& velocity) const {
    field<point> open(cells_.part);
    for (int axis = 0; axis < cells_.dimensions(); ++axis)
      for_each_link(axis, [&](const cell_index& cell, const cell_index&, int, std::optional<double>) {
        open[cell][axis] += 0.5 * velocity[cell][axis];
      });
    velocity = std::move(open);
  }

  /// Adds -∇P/ρ to `velocity`, as the mean over the two links of a cell along each axis.
  void add_acceleration(const field<>& pressure, field<point>& velocity) const {
    for (int axis = 0; axis < cells_.dimensions(); ++axis)
      for_each_link(
          axis, [&](const cell_index& cell, const cell_index& next, int side, std::optional<double> outside) {
            velocity[cell][axis] +=
                side * (outside ? volume_[cell] * (pressure[cell] - *outside)
                                : (volume_[cell] + volume_[next]) / 4 * (pressure[cell] - pressure[next]));
          });
  }

 private:
  double area(const cell_index& cell, const cell_index& next) const {
    return cells_.geometry.girth(0.5 * (cell[0] + next[0] + 1));
  }

  /// On several threads, so `visit` may write only to its own cell.
  template <std::invocable<const cell_index&> Visit>
  void for_each_fluid_cell(const Visit& visit) const {
    for_each_row(cells_.part, cells_.threads, [&](const cell_index& first, int length) {
      const label* const labels = &cells_.labels[first];
      for (int x = 0; x < length; ++x)
        if (labels[x] == fluid_label) visit(cell_index{first[0] + x, first[1], first[2]});
    });
  }

  /// Visits both links of each cell along `axis` that lead to fluid, or to a face with a pressure.
  template <std::invocable<const cell_index&, const cell_index&, int, std::optional<double>> Visit>
  void for_each_link(int axis, const Visit& visit) const {
    cell_index step{};
    step[axis] = 1;
    for_each_fluid_cell([&](const cell_index& cell) {
      for (const int side : {-1, 1}) {
        const cell_index next = cell + side * step;
        if (const face beyond = face_of(axis, side > 0); cells_.labels[next] == label_of(beyond)) {
          if (const std::optional<double> outside = held_(beyond, cell)) visit(cell, next, side, outside);
        } else if (volume_[next] > 0 && finest_.size[axis] > 1) {
          visit(cell, next, side, std::nullopt);
        }
      }
    });
  }

  const grid& cells_;
  poisson_grid finest_;
  face_pressure held_;
  field<> volume_, source_;
  std::atomic<bool> is_anchored_ = false;
};

/// The flow without divergence that is nearest to `velocity`, by the kinetic energy of the difference. With a
/// fluid at rest, that is the potential flow which the inlets with a speed set up at once. An empty field is
/// zero, and stays empty if there is no such inlet.
[[gnu::noinline]] inline field<point> impulsive_flow(const grid& cells,
                                                     const std::array<face_condition, 6>& faces,
                                                     const field<>& density, field<point> velocity = {}) {
  const auto is_pumped = [](const face_condition& side) { return side.is_open && !side.pressure; };
  if (std::ranges::none_of(faces, is_pumped) && velocity.empty()) return {};
  pressure_problem impulse(cells, density, [&](face side, const cell_index&) {
    return faces[int(side)].pressure ? std::optional(0.0) : std::nullopt;
  });
  for (int axis = 0; axis < cells.dimensions() && !velocity.empty(); ++axis)
    impulse.add_force(axis, [&](const cell_index& cell) { return density[cell] * velocity[cell][axis]; });
  if (velocity.empty()) velocity = field<point>(cells.part);
  impulse.stop_at_walls(velocity);
  for (int side = 0; side < 6; ++side) {
    if (!is_pumped(faces[side])) continue;
    for_each_cell_at(cells, face(side), [&](const cell_index& cell) {
      impulse.add_inflow(cell, inflow_at(cells, face(side), cell));
      velocity[cell] += inlet_link(cells, face(side), cell).speed / 2 * inwards_of(face(side));
    });
  }
  impulse.add_acceleration(impulse.solve(), velocity);
  return velocity;
}

}  // namespace meniscus::detail
