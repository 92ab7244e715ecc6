#pragma once
/// The curvature and the speed of each piece of a contact line, as the cells round it know them.
///
/// The curvature is measured just above the line, and the speed in the cells at the wall through which it
/// runs. Both are smoothed in time. At each look a cell also takes the mean of its neighbours, weighted by
/// how mixed they are. That smooths the values along the line, and carries them out into the tails of the
/// profile, which at a small angle are many cells long on the wall.

#include <meniscus/core/collective.hpp>
#include <meniscus/core/row_loops.hpp>
#include <meniscus/engine/executor.hpp>
#include <meniscus/fields/coupling.hpp>
#include <meniscus/fields/fields.hpp>
#include <mutex>
#include <numbers>
#include <numeric>

namespace meniscus::detail {

/// Phases are in the model's order, and two share the entries of the first. All ranks must make the same
/// calls.
class contact_lines {
 public:
  static constexpr int interval = 20;        ///< The steps between two looks.
  static constexpr int idle_interval = 100;  ///< The same while no interface is near a wall.

  /// How a wall answers a contact line.
  struct response {
    double time;   ///< Over which the speed is smoothed, in steps.
    double speed;  ///< At which the line would have its present angle.
    point wall_velocity;
  };
  /// `ask(cell, phase, other phase, angle in degrees)`, for the wall near that cell; empty if it has no slip
  /// length.
  using wall_law = function_ref<std::optional<response>(const cell_index&, int, int, double)>;

  contact_lines(const grid& cells, int phases) : cells_(cells), terms_(phases == 2 ? 1 : phases) {}

  bool is_idle() const { return is_idle_; }

  /// At which `phase` advances over the wall in this cell.
  double speed_at(const cell_index& cell, int phase) const {
    const sample* const found = known_at(cell, terms_ == 1 ? 0 : phase);
    return found == nullptr ? 0 : terms_ == 1 && phase == 1 ? -found->speed : found->speed;
  }

  /// Measures, and gives the executor the new curvatures. Without `ask` it takes no speeds.
  [[gnu::noinline]] void look(executor& engine, const wall_law& ask) {
    pass_on(engine, survey(engine), ask, interval);
  }

  /// The first look, before any step. It carries the values out to all cells at once.
  [[gnu::cold]] void begin(executor& engine, const wall_law& ask) {
    constexpr int passes = 12;
    const std::vector<finding> found = survey(engine);
    for (int pass = 0; pass < passes && (pass == 0 || !is_idle_); ++pass) pass_on(engine, found, ask, 0);
  }

  /// Call when the time step has changed by this `ratio`.
  void rescale(double ratio) {
    for (sample& each : known_) each.speed *= ratio;
  }

  /// The numbers of each sample in a `record`, and the samples that a cell can have.
  static constexpr std::size_t record_length = 8;
  int terms() const { return terms_; }

  /// For a checkpoint: the members of each `sample` in turn, in the order of their places.
  [[gnu::cold]] std::vector<double> record() const {
    std::vector<sample> own;
    std::ranges::copy_if(known_, std::back_inserter(own),
                         [&](const sample& each) { return cells_.part.contains(cell_of(each)); });
    own = cells_.ranks->gather(own);
    std::ranges::sort(own, {}, &sample::place);
    std::vector<double> numbers;
    for (const sample& each : own)
      numbers.insert(numbers.end(), {each.place, each.mixing, each.depth, each.bend, each.cosine, each.speed,
                                     each.has_angle, each.has_speed});
    return numbers;
  }

  [[gnu::cold]] void restore(executor& engine, const std::vector<double>& stored) {
    std::vector<sample> all;
    const double places = double(cells_.geometry.bounds().cells()) * terms_;
    for (std::size_t k = 0; k + record_length <= stored.size(); k += record_length)
      if (stored[k] >= 0 && stored[k] < places)
        all.push_back({stored[k], stored[k + 1], stored[k + 2], stored[k + 3], stored[k + 4], stored[k + 5],
                       stored[k + 6], stored[k + 7]});
    adopt(engine, std::move(all));
  }

 private:
  /// One phase in one cell.
  struct sample {
    double place;  ///< That of the cell in the box, times the number of entries, plus that of the phase.
    double mixing, depth;
    double bend = 0, cosine = 0, speed = 0;
    double has_angle = 0, has_speed = 0;  ///< 1 once `cosine` and `speed` are known.
  };

  /// An entry of `fields::line_survey`.
  struct finding {
    cell_index cell;
    int phase;
    double mixing = 0, depth = 0, sine = 0, bend = 0, cosine = 0, trust = 0;
    point normal = {};
    int other = 1;  ///< The phase that it meets.
  };

  /// Of a cell that measures: it is within W/2 of the interface.
  static constexpr double least_mixing = 0.4;
  static constexpr double largest_bend = 0.25;  ///< A tighter curve is not resolved.
  /// A greater change of the depth between two looks comes from the user's edit, and is no speed.
  static constexpr double largest_move = 3;
  static constexpr double least_sine = 0.05;  ///< Of the angle, for the speed along the wall.

  double place_of(const cell_index& cell, int phase) const {
    return double(cells_.geometry.bounds().whole().offset(cell) * terms_ + phase);
  }
  cell_index cell_of(const sample& each) const {
    const std::int64_t offset = std::int64_t(each.place) / terms_;
    const cell_index size = cells_.geometry.bounds().size();
    return {int(offset % size[0]), int(offset / size[0] % size[1]), int(offset / size[0] / size[1])};
  }

  std::size_t row_of(const cell_index& cell) const {
    return cell[1] + std::size_t(cell[2]) * cells_.geometry.bounds().size(1);
  }

  /// From the last look; null if that had none.
  const sample* known_at(cell_index cell, int phase) const {
    if (known_.empty()) return nullptr;
    if (!cells_.part.contains(cell))
      for (int axis = 0; axis < cells_.dimensions(); ++axis)
        cell[axis] = cells_.geometry.fold(axis, cell[axis]).coordinate;
    const double place = place_of(cell, phase);
    const std::size_t row = row_of(cell);
    const sample *const first = known_.data() + row_starts_[row], *const end =
                                                                      known_.data() + row_starts_[row + 1];
    const sample* const found = std::ranges::lower_bound(first, end, place, {}, &sample::place);
    return found != end && found->place == place ? found : nullptr;
  }

  [[gnu::noinline]] std::vector<finding> survey(executor& engine) const {
    constexpr std::array members{&finding::mixing, &finding::depth,  &finding::sine,
                                 &finding::bend,   &finding::cosine, &finding::trust};
    constexpr int size = members.size();
    const int dimensions = cells_.dimensions();
    std::vector<finding> all;
    std::mutex guard;
    const std::array names{fields::line_survey<2>::name, fields::normals<2, 2>::name};
    // One thread shows all components of a row in turn.
    engine.view_together(
        names, [&](int which, const cell_index& first, int component, std::span<const double> row) {
          thread_local std::vector<finding> own;
          const int phase = component / (which == 0 ? size : dimensions);
          if (which == 0 && component == 0) own.clear();
          if (which == 0 && component % size == 0)
            for (int x = 0; x < std::ssize(row); ++x)
              if (row[x] > 0 && cells_.labels[first + cell_index{x}] == fluid_label)
                own.push_back({first + cell_index{x}, phase});
          for (finding& each : own)
            if (each.phase == phase)
              (which == 0 ? each.*members[component % size] : each.normal[component % dimensions]) =
                  row[each.cell[0] - first[0]];
          if (which == 0 || component + 1 < terms_ * dimensions || own.empty()) return;
          for (std::size_t k = 0; k < own.size() && terms_ > 1; ++k) own[k].other = partner(own[k], own);
          const std::lock_guard lock(guard);
          all.insert(all.end(), own.begin(), own.end());
        });
    return all;
  }

  /// The most mixed of the other phases in a cell of `row`.
  static int partner(const finding& one, const std::vector<finding>& row) {
    finding best{.cell = one.cell, .phase = one.phase == 0 ? 1 : 0};
    for (const finding& each : row)
      if (each.cell == one.cell && each.phase != one.phase && each.mixing > best.mixing) best = each;
    return best.phase;
  }

  /// The weighted mean of what the cells round a finding have known.
  sample inherited(const finding& now) const {
    sample result{place_of(now.cell, now.phase), now.mixing, now.depth};
    double with_angle = 0, with_speed = 0;
    for_each_cell(region{now.cell, now.cell + cell_index{1, 1, 1}}.grown(1, cells_.dimensions()),
                  [&](const cell_index& cell) {
                    if (const sample* const near =
                            cells_.labels[cell] == fluid_label ? known_at(cell, now.phase) : nullptr) {
                      with_angle += near->mixing * near->has_angle;
                      result.bend += near->mixing * near->bend, result.cosine += near->mixing * near->cosine;
                      with_speed += near->mixing * near->has_speed,
                          result.speed += near->mixing * near->speed;
                    }
                  });
    if (with_angle > 0) result.bend /= with_angle, result.cosine /= with_angle, result.has_angle = 1;
    if (with_speed > 0) result.speed /= with_speed, result.has_speed = 1;
    return result;
  }

  /// A new line starts with the speed that suits its angle, so the angle at the wall does not jump.
  sample next(const finding& now, const wall_law& ask, int steps) const {
    sample result = inherited(now);
    const double share = (now.mixing - least_mixing) / (1 - least_mixing);
    if (share <= 0) return result;
    if (now.trust > 0) {
      const double rate = result.has_angle > 0 ? share * now.trust : 1;
      result.bend += rate * (std::clamp(now.bend, -largest_bend, largest_bend) - result.bend);
      result.cosine += rate * (std::clamp(now.cosine, -1.0, 1.0) - result.cosine), result.has_angle = 1;
    }
    if (!ask || now.sine == 0 || result.has_angle == 0) return result;
    const std::optional<response> wall =
        ask(now.cell, now.phase, now.other,
            std::acos(std::clamp(result.cosine, -1.0, 1.0)) * 180 / std::numbers::pi);
    if (!wall) return result;
    const sample* const before = known_at(now.cell, now.phase);
    if (result.has_speed == 0 || steps == 0) {
      result.speed = wall->speed;
    } else if (before != nullptr && std::abs(now.depth - before->depth) < largest_move) {
      const double rise = (now.depth - before->depth) / steps + dot(now.normal, wall->wall_velocity);
      result.speed +=
          share * steps / (steps + wall->time) * (rise / std::max(now.sine, least_sine) - result.speed);
    }
    result.has_speed = 1;
    return result;
  }

  /// `steps` have passed since the last look.
  [[gnu::noinline]] void pass_on(executor& engine, const std::vector<finding>& found, const wall_law& ask,
                                 int steps) {
    std::vector<sample> own(found.size()), at_cuts;
    for_each_range(found.size(), cells_.threads, [&](std::size_t begin, std::size_t end) {
      for (std::size_t k = begin; k < end; ++k) own[k] = next(found[k], ask, steps);
    });
    if (cells_.ranks->size() > 1) {
      for (std::size_t k = 0; k < found.size(); ++k)
        if (!cells_.part.grown(-1, cells_.dimensions()).contains(found[k].cell)) at_cuts.push_back(own[k]);
      std::ranges::copy(cells_.ranks->gather(at_cuts), std::back_inserter(own));
    }
    adopt(engine, std::move(own));
  }

  /// Takes `samples` in place of the known ones, and gives the executor the curvatures of both.
  [[gnu::noinline]] void adopt(executor& engine, std::vector<sample> samples) {
    std::ranges::sort(samples, {}, &sample::place);
    const auto same = [](const sample& a, const sample& b) { return a.place == b.place; };
    samples.erase(std::unique(samples.begin(), samples.end(), same), samples.end());
    std::swap(known_, samples);
    const bool was_idle = std::exchange(is_idle_, maximum_over(*cells_.ranks, double(known_.size())) == 0);
    if (was_idle && is_idle_) return;
    row_starts_.assign(cells_.geometry.bounds().cells() / cells_.geometry.bounds().size(0) + 1, 0);
    for (const sample& each : known_) ++row_starts_[row_of(cell_of(each)) + 1];
    std::partial_sum(row_starts_.begin(), row_starts_.end(), row_starts_.begin());
    std::vector<cell_index> places;
    std::vector<double> bends;
    for (const std::vector<sample>* const list : {&samples, &known_})
      for (const sample& each : *list) {
        const cell_index cell = cell_of(each);
        if (!cells_.part.contains(cell)) continue;
        if (places.empty() || places.back() != cell)
          places.push_back(cell), bends.resize(bends.size() + terms_);
        bends[bends.size() - terms_ + std::int64_t(each.place) % terms_] = list == &known_ ? each.bend : 0;
      }
    engine.set_cells(fields::line_bends<2>::name, places, bends);
  }

  const grid& cells_;
  int terms_;
  std::vector<sample> known_;  ///< This rank's and those round its part, in the order of their places.
  std::vector<std::uint32_t> row_starts_;  ///< Where each row of the box begins in `known_`.
  bool is_idle_ = true;
};

}  // namespace meniscus::detail
