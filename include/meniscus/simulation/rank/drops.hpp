#pragma once
/// The work on drops that do not merge which is due only every so many steps: it numbers the parts of those
/// that have broken, breaks the films whose time has come, and holds the volumes.
///
/// Where three drops meet, a cell holds two of them in one layer, and a little passes from one to the other.
/// So each drop gives back what it has gained, through its whole interface. The sum over all drops is left as
/// it is.

#include <meniscus/simulation/drops/drop_edits.hpp>
#include <meniscus/simulation/drops/drop_joining.hpp>
#include <meniscus/simulation/drops/drop_parting.hpp>
#include <meniscus/simulation/drops/drop_record.hpp>
#include <meniscus/simulation/film.hpp>
#include <meniscus/simulation/rank/fields.hpp>

namespace meniscus::detail {

/// Every call does nothing in a model without such drops. All ranks must make the same calls in the same
/// order.
class rank_drops {
 public:
  static constexpr int interval = 100;

  rank_drops(const rank_inputs& inputs, rank_fields& state)
      : inputs_(inputs), cells_(inputs.cells), state_(state) {}

  bool exist() const { return inputs_.traits.separate_phase.has_value(); }

  film_lifetime lifetime;  ///< Without one, no film breaks.

  /// For a change of this phase in `start`. A drop that `is_filled` takes the next number; the start numbers
  /// any other.
  std::optional<drop_edit> edit(starting_state& start, phase fluid, bool is_filled) {
    if (!exist()) return std::nullopt;
    const bool is_drop = fluid.index() == place();
    return drop_edit(start, place(), is_drop, is_drop && is_filled ? ++last_.last_number : 0,
                     has_gas(inputs_.fluids));
  }

  /// Call every `interval` steps.
  [[gnu::noinline]] void hold() {
    if (!exist()) return;
    note(), absorb_strays();
    if (part()) take_volumes();
    follow_films();
    if (const std::vector specks = films_of_specks(films_, [&](int number) { return is_speck(number); });
        !specks.empty())
      unite(specks), read(), take_volumes(), follow_films();
    if (lifetime) break_films(films_due());
    // A gas keeps its volume by its pressure.
    if (!inputs_.holds_gas || inputs_.fluids.density[place()] > inputs_.fluids.density[1 - place()])
      give_back();
  }

  /// Takes note of what the steps have done to the volumes. Call it before the user edits the state.
  [[gnu::noinline]] void note() {
    if (!exist()) return;
    read();
    const auto before = last_.drops;
    take_volumes();
    for (auto& [number, drop] : last_.drops)
      if (extents_[number].is_open)
        drop.excess = 0;
      else if (before.contains(number))
        drop.excess += drop.volume - before.at(number).volume;
  }

  /// Takes the drops as the user has set them.
  [[gnu::cold]] void adopt() {
    if (!exist()) return;
    read();
    std::vector<film_extent> joined;
    for (const auto& [pair, each] : films_of(*layers_, cells_, width()))
      if (each.is_broken) joined.push_back(each);
    if (!joined.empty()) take_volumes(), unite(joined), read();
    part(), take_volumes(), follow_films();
  }

  separate_drops_view view() {
    read();
    separate_drops_view result{field<>(cells_.part), field<int>(cells_.part), {}, {}};
    layers_->copy_parted(result.fraction);
    for_each_row(cells_.part, [&](const cell_index& first, int length) {
      std::transform(&layers_->owner[first], &layers_->owner[first] + length, &result.owners[first],
                     [](int number) { return std::max(number, 0); });
    });
    for (const auto& [number, extent] : census_of(*layers_, cells_).extents)
      if (const double volume = shown(extent.volume); volume > 0) result.volumes[number] = volume;
    for (const auto& [pair, each] : films_of(*layers_, cells_, width())) result.films.push_back(shown(each));
    return result;
  }

  /// For a checkpoint; empty if there is nothing to keep.
  std::vector<double> record() const { return exist() ? last_.numbers() : std::vector<double>{}; }
  void restore(drop_record stored) { last_ = std::move(stored); }

 private:
  /// The user's place of the drops' phase.
  int place() const { return inputs_.traits.separate_phase.value(); }
  double width() const { return inputs_.fluids.interface_width; }
  double now() const { return inputs_.time_at(state_.steps); }

  void read() {
    if (!layers_) layers_ = std::make_unique<layer_map>(cells_, width());
    layers_->read(state_.engine(), state_.order().model_place(place()));
  }

  /// A drop that has shrunk to less than a cell is forgotten.
  void take_volumes() {
    drop_census found = census_of(*layers_, cells_);
    extents_ = std::move(found.extents), strays_ = std::move(found.strays);
    std::erase_if(extents_, [](const auto& entry) { return entry.second.volume < 1; });
    std::erase_if(last_.drops, [&](const auto& entry) { return !extents_.contains(entry.first); });
    for (const auto& [number, extent] : extents_) last_.drops[number].volume = extent.volume;
  }

  void follow_films() {
    films_ = films_of(*layers_, cells_, width());
    std::erase_if(last_.touched, [&](const auto& entry) { return !films_.contains(entry.first); });
    for (const auto& [pair, each] : films_) last_.touched.try_emplace(pair, now());
  }

  bool is_speck(int number) const {
    const domain& where = cells_.geometry;
    return !extents_.contains(number) ||
           round_volume(extents_.at(number).volume, where, width()) <
               speck_volume(where.is_axisymmetric() ? 3 : cells_.dimensions(), width());
  }

  /// In the user's units.
  double shown(double amount) const {
    return inputs_.asked.space.cell_volume() * round_volume(amount, cells_.geometry, width());
  }

  film shown(const film_extent& each) const {
    const domain& where = inputs_.asked.space;
    const auto volume = [&](int number) {
      return last_.drops.contains(number) ? shown(last_.drops.at(number).volume) : 0;
    };
    const auto since = last_.touched.find(each.drops);
    return {each.drops,
            {volume(each.drops[0]), volume(each.drops[1])},
            where.cell_area() * cells_.geometry.girth(0.5) *
                norm(generate<3>([&](int a) { return double(each.faces[a]); })),
            where.cell_size() * std::max(each.thickness, 0.0),
            since == last_.touched.end() ? 0 : now() - since->second};
  }

  bool part() {
    if (!part_drops(*layers_, cells_, width(), last_.last_number)) return false;
    return write_owners(), true;
  }

  void write_owners() {
    state_.engine().set(fields::kept_owners,
                        [&](const cell_index& first, int /*component*/, std::span<double> row) {
                          std::transform(&layers_->owner[first], &layers_->owner[first] + row.size(),
                                         row.begin(), [](int number) { return std::max(number, 0); });
                        });
  }

  /// Adds fractions of the drops to the `populations`.
  void add(std::string_view populations, field<> amounts) {
    const double sign = state_.order().model_place(place()) == 0 ? 1 : -1;
    state_.engine().add(populations, inputs_.traits.stores_fraction.value().pattern,
                        times(sign, std::move(amounts)));
  }

  /// What has been torn off a drop becomes part of the one that it lies in.
  void absorb_strays() {
    constexpr double faintest = 0.05;
    const bool has_some =
        std::ranges::any_of(strays_, [&](const cell_index& cell) { return layers_->other[cell] > faintest; });
    if (maximum_over(*cells_.ranks, has_some ? 1 : 0) == 0) return;
    field<> changes(cells_.part);
    for (const cell_index& cell : strays_) changes[cell] = -layers_->other[cell];
    add(fields::spill_populations, std::move(changes));
    read(), take_volumes();
  }

  /// Adds so much volume to the drop of each number.
  void grow(const std::map<int, double>& changes) {
    field<> amounts(cells_.part);
    for_each_row(cells_.part, cells_.threads, [&](const cell_index& first, int length) {
      const double* const own = &layers_->own[first];
      const int* const owner = &layers_->owner[first];
      double* const row = &amounts[first];
      double rate = 0;
      for (int x = 0; x < length; ++x) {
        if (x == 0 || owner[x] != owner[x - 1])
          rate = changes.contains(owner[x]) ? changes.at(owner[x]) / extents_.at(owner[x]).mixing : 0;
        row[x] = rate * std::max(own[x] - own[x] * own[x], 0.0);
      }
    });
    add(inputs_.traits.stores_fraction.value().field, std::move(amounts));
    for (const auto& [number, change] : changes) last_.drops[number].volume += change;
  }

  /// Only drops that touch take part, so the others move exactly as they would in any model. The volume of
  /// one at an open face is free, so those make up for the rest. Without any, all share what is left over.
  void give_back() {
    constexpr double gain = 0.5, most_shift = 0.05;  // The latter is that of a fraction, over c (1 - c).
    std::map<int, double> changes;
    for (const auto& [pair, time] : last_.touched)
      for (const int number : pair)
        if (extents_.contains(number) && extents_[number].mixing > 1) changes[number] = 0;
    if (changes.empty()) return;
    const bool has_open =
        std::ranges::any_of(changes, [&](const auto& entry) { return extents_[entry.first].is_open; });
    const auto weight = [&](int number) {
      return extents_[number].is_open || !has_open ? extents_[number].mixing : 0;
    };
    double excess = 0, weights = 0, share = gain;
    for (const auto& [number, change] : changes)
      excess += last_.drops[number].excess, weights += weight(number);
    for (auto& [number, change] : changes) {
      change = weight(number) / weights * excess - last_.drops[number].excess;
      share = std::min(share, most_shift * extents_[number].mixing / std::max(std::abs(change), 1e-30));
    }
    for (auto& [number, change] : changes) change *= share, last_.drops[number].excess += change;
    grow(changes);
  }

  /// Makes one drop of those on both sides of each film, and returns the new number of each old one.
  [[gnu::cold]] std::map<int, int> unite(const std::vector<film_extent>& films) {
    std::map<int, int> numbers = joined_numbers(
        films, [&](int number) { return is_speck(number); }, last_.last_number);
    add(fields::spill_populations, times(-1, rename_joined(*layers_, cells_.part, numbers))), write_owners();
    return numbers;
  }

  /// The first rank decides, so a lifetime may be random.
  [[gnu::cold]] std::vector<film_extent> films_due() const {
    std::vector<film_extent> due;
    collectively(*cells_.ranks, [&] {
      for (const auto& [pair, each] : films_) {
        const film seen = shown(each);
        const double time = lifetime(seen);
        if (!(time >= 0))
          refuse("the time after which the drops {} and {} merge is {}; it must be at least 0", pair[0],
                 pair[1], time);
        if (seen.age >= time && cells_.ranks->rank() == 0) due.push_back(each);
      }
    });
    return cells_.ranks->gather(due);
  }

  /// The drops give up elsewhere as much as their bridges take.
  [[gnu::cold]] void break_films(const std::vector<film_extent>& due) {
    if (due.empty()) return;
    std::map<int, int> numbers = unite(due);
    read(), take_volumes();
    std::map<int, double> changes;
    field<> bridges(cells_.part);
    for (const film_extent& each : due) {
      const int number = numbers[each.drops[0]];
      if (extents_.contains(number))
        changes[number] = last_.drops[number].volume,
        lay_bridge(*layers_, cells_, width(), each, number, bridges);
    }
    add(inputs_.traits.stores_fraction.value().field, std::move(bridges));
    read(), take_volumes();
    for (auto& [number, change] : changes) change -= last_.drops[number].volume;
    grow(changes);
    read(), take_volumes(), follow_films();
  }

  const rank_inputs& inputs_;
  const grid& cells_;
  rank_fields& state_;
  std::unique_ptr<layer_map> layers_;
  std::map<int, drop_extent> extents_;  ///< Of the `layers_`.
  std::vector<cell_index> strays_;
  std::map<drop_pair, film_extent> films_;
  drop_record last_;
};

}  // namespace meniscus::detail
