#pragma once
/// Lets the box follow a phase along one axis.
///
/// Whenever the centre of the phase has moved by a few cells, the whole state is moved back by as many. The
/// layers at the rear are dropped, and the one at the front is repeated. No velocity changes, so the frame
/// stays that of the laboratory. A repeated layer would feed its own errors back, so its traces of other
/// phases are dropped, and the sound along the axis is damped.

#include <meniscus/core/plane.hpp>
#include <meniscus/simulation/field_halo.hpp>
#include <meniscus/simulation/rank/start.hpp>

namespace meniscus::detail {

/// All ranks must make the same calls in the same order.
class rank_frame {
 public:
  static constexpr int interval = 50;

  rank_frame(const rank_inputs& inputs, rank_fields& state, rank_walls& walls, rank_start& start)
      : inputs_(inputs), cells_(inputs.cells), state_(state), walls_(walls), start_(start) {}

  bool follows() const { return followed_.has_value(); }
  /// Where the lowest corner of the box lies, in cells.
  const point& corner() const { return corner_; }

  [[gnu::cold]] void follow(phase fluid, std::optional<int> axis) {
    inputs_.fluids.require(fluid);
    if (axis) require_axis(cells_.geometry.bounds(), *axis);
    const int along = axis.value_or(likely_axis());
    require_uniform(along);
    if (!followed_ || followed_->fluid != fluid || followed_->axis != along)
      followed_ = {fluid, along, std::nullopt};
  }

  /// Call before each run of steps.
  void begin() {
    if (followed_ && !followed_->anchor) followed_->anchor = centre();
  }

  /// Call every `interval` steps.
  [[gnu::noinline]] void look() {
    const std::optional<double> now = centre();
    if (!followed_->anchor) followed_->anchor = now;
    if (!now) return;
    const int axis = followed_->axis;
    double moved = *now - *followed_->anchor;
    if (cells_.geometry.is_periodic(axis)) moved = std::remainder(moved, cells_.geometry.bounds().size(axis));
    // A centre also leaps, when a drop leaves or joins. The box then catches up bit by bit.
    constexpr double least_shift = 3, most_shift = 8;
    if (std::abs(moved) >= least_shift) shift(axis, int(std::clamp(moved, -most_shift, most_shift)));
  }

  /// For a checkpoint: the corner, the phase, the axis, and the place of the centre in the box if that is
  /// known.
  std::vector<double> record() const {
    if (!followed_) return {};
    std::vector<double> list{corner_[0], corner_[1], corner_[2], double(followed_->fluid.number),
                             double(followed_->axis)};
    if (followed_->anchor) list.push_back(*followed_->anchor);
    return list;
  }

  /// Whether `list` can be a `record`.
  bool is_record(const std::vector<double>& list) const {
    return list.empty() ||
           (list.size() >= 5 && std::ranges::all_of(list, is_finite) && list[3] >= 1 &&
            list[3] <= inputs_.fluids.phases() && list[4] >= 0 && list[4] < cells_.dimensions());
  }

  void restore(const std::vector<double>& list) {
    corner_ = list.empty() ? point{} : point{list[0], list[1], list[2]};
    if (!list.empty()) followed_ = {phase{int(list[3])}, int(list[4]), std::nullopt};
    if (followed_) followed_->anchor = list.size() > 5 ? std::optional(list[5]) : std::nullopt;
  }

 private:
  struct target {
    phase fluid;
    int axis;
    std::optional<double> anchor;  ///< Where its centre is to stay in the box.
  };

  /// An axis with an inlet comes first, then one along which gravity acts, then one that does not end in
  /// walls. The longer side decides between equals.
  int likely_axis() const {
    const domain& where = cells_.geometry;
    const auto rank = [&](int axis) {
      const face low = face_of(axis, false), high = face_of(axis, true);
      return std::tuple{!(axis == 0 && where.is_axisymmetric()),
                        where.is<inlet>(low) || where.is<inlet>(high), inputs_.settings.gravity[axis] != 0,
                        !where.is<wall>(low) && !where.is<wall>(high) && !where.is<symmetry>(low),
                        where.bounds().size(axis)};
    };
    int best = 0;
    for (int axis = 1; axis < cells_.dimensions(); ++axis) best = rank(axis) > rank(best) ? axis : best;
    return best;
  }

  [[gnu::cold]] void require_uniform(int axis) const {
    const domain& where = cells_.geometry;
    if (axis == 0 && where.is_axisymmetric()) refuse("an axisymmetric box can move only along its axis, y");
    bool varies =
        any_wall(where, [](label, const wall& skin) { return static_cast<bool>(skin.contact_angle_at); });
    for_each_cell(cells_.part, [&](const cell_index& cell) {
      cell_index next = cell;
      varies =
          varies || (++next[axis] < where.bounds().size(axis) && cells_.labels[next] != cells_.labels[cell]);
    });
    if (maximum_over(*cells_.ranks, varies ? 1 : 0) > 0)
      refuse(
          "the box cannot follow a phase along {}, since its solids or its contact angles vary along that "
          "axis; "
          "name another axis, or take a longer box",
          "xyz"[axis]);
  }

  /// Of the cells that the phase fills more than half; empty if there are none.
  std::optional<double> centre() const {
    const int axis = followed_->axis, size = cells_.geometry.bounds().size(axis);
    const field<> share = start_.running().fraction(followed_->fluid);
    state_.forget_fractions();
    std::vector<std::int64_t> layers(size);
    for_each_cell(cells_.part, [&](const cell_index& cell) {
      if (share[cell] > 0.5) layers[cell[axis]] += whole_girth(cells_.geometry, cell);
    });
    layers = counts_over(*cells_.ranks, layers);
    const double turn = 2 * std::numbers::pi / size;
    double count = 0, moment = 0, cosine = 0, sine = 0;
    for (int i = 0; i < size; ++i) {
      const auto weight = double(layers[i]);
      count += weight, moment += weight * i;
      cosine += weight * std::cos(turn * i), sine += weight * std::sin(turn * i);
    }
    if (count == 0) return std::nullopt;
    return cells_.geometry.is_periodic(axis) ? std::atan2(sine, cosine) / turn : moment / count;
  }

  /// The mean over the fluid cells at a face.
  double mean_at(face side, const field<>& values) const {
    std::array<exact_sum, 2> own;
    for_each_cell_at(cells_, side, [&](const cell_index& cell) { own[0] += values[cell], own[1] += 1.0; });
    const auto [total, count] = sum_over(*cells_.ranks, own);
    return count > 0 ? total / count : 0;
  }

  /// Gives each cell the value of the one that is `by` further along `axis`.
  void move(field<>& values, int axis, int by) const {
    cell_index step{};
    step[axis] = by > 0 ? 1 : -1;
    const halo_plan plan = plan_of_one_layer(cells_);
    field<> wide(cells_.part.grown(1, cells_.dimensions()));
    for (int k = 0; k < std::abs(by); ++k) {
      for_each_row(cells_.part, [&](const cell_index& first, int length) {
        std::copy_n(&values[first], length, &wide[first]);
      });
      fill_field_halo(cells_, plan, wide);
      for_each_row(cells_.part, [&](const cell_index& first, int length) {
        std::copy_n(&wide[first + step], length, &values[first]);
      });
    }
  }

  /// The pressure goes on into the new layers with its slope. It keeps its level at a face that sets one, or
  /// else at the front.
  void move_pressure(field<>& pressure, int axis, int by) const {
    if (cells_.geometry.is_periodic(axis)) return move(pressure, axis, by);
    const face front = face_of(axis, by > 0);
    const std::array faces = inputs_.for_model(state_.order()).faces;
    const auto held =
        std::ranges::find_if(faces, [](const face_condition& side) { return side.pressure.has_value(); });
    const face gauge = held == faces.end() ? front : face(held - faces.begin());
    field<> behind = pressure;
    move(behind, axis, by > 0 ? -2 : 2);  // Over two cells, a ripple of the lattice has no slope.
    const double slope = (mean_at(front, pressure) - mean_at(front, behind)) / 2,
                 level = mean_at(gauge, pressure);
    move(pressure, axis, by);
    const int size = cells_.geometry.bounds().size(axis);
    for_each_cell(cells_.part, [&](const cell_index& cell) {
      pressure[cell] += slope * std::max(0, by > 0 ? cell[axis] + by + 1 - size : -by - cell[axis]);
    });
    const double change = level - mean_at(gauge, pressure);
    for (double& value : pressure.values()) value += change;
  }

  /// Makes the new cells pure that are nearly so.
  void purify_front(std::vector<field<>>& fractions, int axis, int by) const {
    constexpr double trace = 0.005;
    if (cells_.geometry.is_periodic(axis)) return;
    region front = cells_.geometry.bounds().whole();
    (by > 0 ? front.begin[axis] : front.end[axis]) = by > 0 ? front.end[axis] - by : -by;
    for_each_cell(overlap(front, cells_.part), [&](const cell_index& cell) {
      if (std::ranges::all_of(
              fractions, [&](const field<>& c) { return std::abs(c[cell] - std::round(c[cell])) < trace; }))
        for (field<>& c : fractions) c[cell] = std::round(c[cell]);
    });
  }

  /// The mean velocity along `axis` in each layer across it.
  std::vector<double> layer_means(const field<point>& velocity, int axis) const {
    constexpr double quantum = 0x1p-36;  // Whole numbers add up in any order.
    const int size = cells_.geometry.bounds().size(axis);
    std::vector<std::int64_t> sums(size + 1);
    for_each_cell(cells_.part, [&](const cell_index& cell) {
      if (!inputs_.is_fluid(cell) || !(std::abs(velocity[cell][axis]) < 1)) return;
      sums[cell[axis]] += whole_girth(cells_.geometry, cell) * std::int64_t(velocity[cell][axis] / quantum);
      if (cell[axis] == 0) sums[size] += whole_girth(cells_.geometry, cell);
    });
    sums = counts_over(*cells_.ranks, sums);
    std::vector<double> means(size);
    for (int i = 0; i < size; ++i) means[i] = quantum * double(sums[i]) / double(sums[size]);
    return means;
  }

  /// The mean velocity that all layers have but for sound. It is empty unless an end of the box sets it, and
  /// no side is open.
  std::optional<double> flux_to_keep(const field<point>& velocity, int axis) const {
    const std::array faces = inputs_.for_model(state_.order()).faces;
    for (int side = 0; side < 6; ++side)
      if (axis_of(face(side)) == axis ? faces[side].is_periodic : faces[side].is_open) return std::nullopt;
    const std::vector<double> means = layer_means(velocity, axis);
    if (!faces[int(face_of(axis, false))].pressure) return means.front();
    return faces[int(face_of(axis, true))].pressure ? std::nullopt : std::optional(means.back());
  }

  void level_fluxes(field<point>& velocity, int axis, double flux) const {
    const std::vector<double> means = layer_means(velocity, axis);
    for_each_cell(cells_.part, [&](const cell_index& cell) {
      if (inputs_.is_fluid(cell)) velocity[cell][axis] += flux - means[cell[axis]];
    });
  }

  [[gnu::cold]] void shift(int axis, int by) {
    const auto move_fields = [&](starting_state& now) {
      for (field<>& share : now.fractions) move(share, axis, by);
      purify_front(now.fractions, axis, by);
      const std::optional<double> flux = flux_to_keep(now.velocity, axis);
      for (auto& [name, values] : now.scalars) move(values, axis, by);
      move_pressure(now.pressure, axis, by);
      field<> speed(cells_.part);
      for (int a = 0; a < cells_.dimensions(); ++a) {
        for_each_cell(cells_.part, [&](const cell_index& cell) { speed[cell] = now.velocity[cell][a]; });
        move(speed, axis, by);
        for_each_cell(cells_.part, [&](const cell_index& cell) { now.velocity[cell][a] = speed[cell]; });
      }
      if (flux) level_fluxes(now.velocity, axis, *flux);
    };
    const auto move_rest = [&](const field_info& /*info*/, std::span<field<>> values) {
      for (field<>& component : values) move(component, axis, by);
    };
    start_.rework(move_fields, move_rest, [&] { walls_.shift(axis, by); });
    corner_[axis] += by;
  }

  const rank_inputs& inputs_;
  const grid& cells_;
  rank_fields& state_;
  rank_walls& walls_;
  rank_start& start_;
  std::optional<target> followed_;
  point corner_ = {};
};

}  // namespace meniscus::detail
