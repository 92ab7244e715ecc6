#pragma once
/// Where the bodies of gas are, and how large.
///
/// g is the sum of the fractions of the gases. The share of a cell that counts as gas is
///
///     s = clamp((g - ε) / (1 - 2ε), 0, 1),
///
/// which is flat in a nearly pure phase, where sound leaves ripples. A cell of an interface belongs to the
/// body that the steepest ascent of g leads to. So two bodies with a thin film between them each have their
/// own side of it. Bubbles that do not merge each have a fraction g of their own, and a cell may count for
/// two.

#include <meniscus/core/simd.hpp>
#include <meniscus/simulation/drops/layer_map.hpp>
#include <meniscus/simulation/gas/body_sums.hpp>
#include <meniscus/simulation/gas/volume_control.hpp>
#include <meniscus/simulation/rank/fields.hpp>
#include <unordered_map>

namespace meniscus::detail {

/// All ranks must make the same calls in the same order.
class gas_map {
 public:
  /// `is_gas` is 1 or 0 for each phase, in the model's order.
  [[gnu::cold]] gas_map(const grid& cells, std::vector<double> is_gas, double width, bool bubbles_stay_apart)
      : cells_(cells),
        is_gas_(std::move(is_gas)),
        width_(width),
        longest_ascent_(layer_map::longest_ascent(cells, width)),
        layers_(bubbles_stay_apart ? std::make_unique<layer_map>(cells, width) : nullptr),
        wide_(layers_ ? layers_->wide() : wide_part(cells, longest_ascent_)),
        gas_(wide_.known()),
        numbers_(wide_.known()) {}

  /// Reads the fractions, and finds the bodies.
  [[gnu::noinline]] bodies read(executor& engine) {
    read_gas(engine);
    bodies found = bodies_of_phase(cells_.geometry, gas_, cells_.part, *cells_.ranks, cells_.threads);
    found.paint(numbers_);
    wide_.fill_halo(gas_), wide_.fill_halo(numbers_);
    body_of_owner_.clear();
    for (int body = 0;
         const int number : layers_ ? owners_of(found, layers_->owner, *cells_.ranks) : std::vector<int>{})
      if (const auto [entry, is_new] = body_of_owner_.emplace(number, ++body); !is_new) entry->second = 0;
    find_rim();
    return found;
  }

  /// Of the bodies that `read` has just found.
  [[gnu::noinline]] std::vector<body_size> sizes(const bodies& found) const {
    body_sums<5> sums(found.count());
    // These terms are multiples of 1/2, so their sum does not depend on where ranks cut a run.
    for (const cell_run& run : found.runs)
      sums.add(run.body, {run.length * weight(run.first[0] + 0.5 * run.length), 0, 0, double(run.length)});
    for (const rim_cell& each : rim_) {
      const double g = each.fraction, volume = weight(each.cell[0] + 0.5);
      const bool is_stiff = g > body_fraction && 1 - g > 1 / high_density_ratio;
      sums.add(each.body, {volume * each.surplus, volume * g * (1 - g), volume * (1 - share(g)),
                           is_stiff ? -1.0 : 0, volume * g * (1 - g) * each.thinness});
    }
    std::vector<body_size> result;
    const double turn = cells_.geometry.girth(1);
    for (const auto& [volume, mixed, liquid, soft_cells, films] : sums.over(*cells_.ranks)) {
      // A pressure moves each piece of the surface in inverse proportion to the depth of the liquid there.
      const double lightness = films > 0 ? 1 + films * liquid / (4 / width_ * mixed * mixed) : 1;
      result.push_back({turn * volume, turn * 4 / width_ * mixed, turn * liquid / lightness, soft_cells > 0});
    }
    return result;
  }

  /// The number of the body to which a cell belongs; 0 for none.
  int owner(const cell_index& cell) const {
    const std::optional<cell_index> top =
        ascend(cell, [](const cell_index& /*at*/, double g) { return g > body_fraction; });
    return top ? numbers_[*top] : 0;
  }

  /// The mean of `values` in each of some `earlier` bodies. The cells that are nearest to pure gas count
  /// most. The values must be of order 1 at most.
  [[gnu::cold]] std::vector<double> means(const bodies& earlier, const field<>& values) const {
    body_sums<2> sums(earlier.count());
    for (const cell_run& run : earlier.runs)
      for (cell_index cell = run.first; cell[0] < run.end(); ++cell[0]) {
        const double purity = math::pow<8>(share(gas_[cell]));
        sums.add(run.body, {purity * values[cell], purity});
      }
    std::vector<double> result;
    for (const auto& [weighted, total] : sums.over(*cells_.ranks))
      result.push_back(total > 0 ? weighted / total : 0);
    return result;
  }

  /// In each cell, s times the value of the `earlier` body that its gas has come from.
  [[gnu::cold]] field<> spread_by_origin(const bodies& earlier, const std::vector<double>& values) const {
    field<int> origins(gas_.part());
    earlier.paint(origins);
    wide_.fill_halo(origins);
    field<> result(cells_.part);
    for_each_cell(cells_.part, [&](const cell_index& cell) {
      if (const auto top = ascend(cell, [&](const cell_index& at, double /*g*/) { return origins[at] != 0; }))
        result[cell] = share(gas_[cell]) * values[origins[*top] - 1];
    });
    return result;
  }

  /// In each cell, `base` plus s times the value of its body. The result takes the memory of g, so it is the
  /// last call before the next `read`.
  [[gnu::noinline]] field<>& spread(const bodies& found, const std::vector<double>& values, double base) {
    for_each_row(cells_.part, cells_.threads,
                 [&](const cell_index& first, int length) { std::fill_n(&gas_[first], length, base); });
    for (const cell_run& run : found.runs)
      std::fill_n(&gas_[run.first], run.length, base + values[run.body - 1]);
    for (const rim_cell& each : rim_) gas_[each.cell] += each.surplus * values[each.body - 1];
    return gas_;
  }

 private:
  static constexpr double margin = 0.02;  ///< ε.

  /// A cell of an interface.
  struct rim_cell {
    cell_index cell;
    bool is_other = false;  ///< It counts for a bubble that does not own it.
    int body = 0;
    double fraction = 0;  ///< g.
    double thinness = 0;  ///< In a film, by how much the inverse of half its thickness exceeds 1/W.
    double surplus = 0;   ///< s, less 1 if the cell lies in a run of its body.
  };

  static double share(double g) { return std::clamp((g - margin) / (1 - 2 * margin), 0.0, 1.0); }
  /// The volume of a cell at `x`, over `domain::girth(1)`.
  double weight(double x) const { return cells_.geometry.is_axisymmetric() ? x : 1; }

  void read_gas(executor& engine) {
    const auto first_gas = std::ranges::find(is_gas_, 1.0) - is_gas_.begin();
    if (layers_) return layers_->read(engine, int(first_gas)), layers_->copy_parted(gas_);
    const std::array names{fields::fractions<2>::name};
    engine.view_together(names, [&](int, const cell_index& first, int place, std::span<const double> values) {
      if (is_gas_[place] == 0) return;
      double* const row = &gas_[first];
      if (place == first_gas)
        std::ranges::copy(values, row);
      else
        std::transform(values.begin(), values.end(), row, row, std::plus{});
      const label* const labels = &cells_.labels[first];
      for (std::size_t x = 0; x < values.size() && cells_.geometry.solids() > 0; ++x)
        if (labels[x] != fluid_label) row[x] = 0;
    });
  }

  void find_rim() {
    rim_.clear();
    const auto is_mixed = [](double g) { return std::abs(g - 0.5) < 0.5 - margin; };
    const auto list = [&](const field<>& fraction, bool is_other) {
      for (const cell_run& run : runs_where(fraction, cells_.part, cells_.threads, is_mixed))
        for (int x = 0; x < run.length; ++x) rim_.push_back({run.first + cell_index{x}, is_other});
    };
    list(gas_, false);
    if (layers_) list(layers_->other, true);
    for_each_range(rim_.size(), cells_.threads, [&](std::size_t begin, std::size_t end) {
      for (rim_cell& each : std::span(rim_).subspan(begin, end - begin)) {
        if (layers_)
          survey_layers(each);
        else
          each.fraction = gas_[each.cell], each.body = owner(each.cell);
        each.surplus = share(each.fraction) - (!each.is_other && gas_[each.cell] > body_fraction ? 1 : 0);
      }
    });
    std::erase_if(rim_, [](const rim_cell& each) { return each.body == 0; });
  }

  void survey_layers(rim_cell& each) const {
    constexpr double least_thickness = 0.5, least_overlap = 3e-4;  // The second is that of a film of 2W.
    const std::size_t place = gas_.part().offset(each.cell);
    const double c = layers_->own.values()[place], q = layers_->other.values()[place];
    const cell_index from = each.is_other ? layers_->rival(each.cell).value_or(each.cell) : each.cell;
    const auto known = body_of_owner_.find(layers_->owner[from]);
    each.fraction = each.is_other ? q : c;
    each.body = known == body_of_owner_.end() ? 0 : known->second != 0 ? known->second : owner(from);
    if (const double overlap = c * q / std::max((1 - c) * (1 - q), 1e-9); overlap > least_overlap)
      each.thinness =
          std::max(2 / std::max(-width_ / 4 * std::log(float(overlap)), least_thickness) - 1 / width_, 0.0);
  }

  /// The first cell that `is_goal(cell, g)` on the steepest ascent from a cell that has some gas.
  template <std::predicate<const cell_index&, double> Goal>
  std::optional<cell_index> ascend(cell_index cell, const Goal& is_goal) const {
    if (!(gas_[cell] > margin)) return std::nullopt;
    const double* here = &gas_[cell];
    for (int steps = 0; !is_goal(cell, *here); ++steps) {
      if (steps == longest_ascent_) return std::nullopt;
      const std::size_t best = cells_.dimensions() == 2 ? steepest<2>(cell, here) : steepest<3>(cell, here);
      if (best == 0) return std::nullopt;
      here += wide_.jump(cell, int(best - 1)), cell = wide_.beyond(cell, int(best - 1));
    }
    return cell;
  }

  /// The face neighbour with the most gas, counted from 1 in the order -x, +x, -y, ...; 0 if none has more
  /// than the cell itself, whose g is `*here`.
  template <int D>
  std::size_t steepest(const cell_index& cell, const double* here) const {
    double most = *here;
    std::size_t best = 0;
    const int* const owners = layers_ ? &layers_->owner.values()[here - gas_.values().data()] : nullptr;
    unroll<2 * D>([&](int k) {
      const std::ptrdiff_t jump = wide_.jump(cell, k);
      const double g = owners && owners[jump] != owners[0] ? 0 : here[jump];
      best = g > most ? k + 1 : best, most = std::max(most, g);
    });
    return best;
  }

  const grid& cells_;
  std::vector<double> is_gas_;
  double width_;
  int longest_ascent_;  ///< In steps along the axes. g rises from ε to 1/2 within one interface width.
  std::unique_ptr<layer_map> layers_;  ///< If the bubbles do not merge.
  wide_part wide_;
  field<> gas_;         ///< g, with a halo.
  field<int> numbers_;  ///< Of the bodies, in the cells of their runs; stale in the others.
  std::vector<rim_cell> rim_;
  std::unordered_map<int, int> body_of_owner_;  ///< 0 for a bubble that has just broken.
};

}  // namespace meniscus::detail
