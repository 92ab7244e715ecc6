#pragma once
/// Runs the fused sweep on threads and ranks. It is the same code for every model.

#include <meniscus/engine/threads.hpp>
#include <meniscus/engine/wavefront.hpp>

namespace meniscus::detail {

template <std::floating_point T>
class fused_executor final : public executor {
 public:
  fused_executor(const grid& cells, const stage_graph& graph, std::vector<compiled_stage<T>> stages, int halo)
      : store_(cells, graph, std::move(stages), halo) {}

  const stage_graph& graph() const override { return store_.graph; }

  void set(std::string_view name, const row_writer& write) override {
    const int field = number_of(name);
    const field_info& info = store_.graph.fields[field];
    if (info.lasts == lifetime::transient)
      refuse("the field \"{}\" is worked out in each step, and cannot be set", name);
    if (info.is_state()) touch_state();
    collectively(*store_.cells.ranks, [&] { write_rows(field, write); });
    if (info.is_state())
      fill_ghosts();
    else
      fill_halo<T>(store_.cells, store_.model.depth, {&store_.given[field], info.components, info.odd_axes});
  }

  void forget(std::string_view name) override {
    if (store_.given[number_of(name)].empty()) return;
    store_.given[number_of(name)] = {};
    stepping_.clear();
  }

  void start() override {
    touch_state();
    sweep_once(plan_to_update(store_.graph, stage_role::starting), {});
    fill_ghosts();
  }

  /// Only the thread that calls talks to other ranks.
  void step(std::int64_t count) override {
    const bool balances = needs_balance(store_.cells), alone = store_.cells.ranks->size() == 1;
    prepare_steps();
    in_team(shares(), [&](team& threads) {
      for (std::int64_t done = 0; done < count && threads.is_well(); ++done) {
        const int now = static_cast<int>((parity_ + done) % 2), next = 1 - now;
        threads.share_out([&](int share) { stepping_[share]->sweep(sweep_kind::step, now, {}); });
        if (balances) threads.on_first([&] { balance_links(next); });
        if (store_.state.has_local_ghosts())
          threads.share_out([&](int share) { store_.state.copy_ghosts(next, share, shares()); });
        if (!alone) threads.on_first([&] { store_.state.exchange_ghosts(next); });
      }
    });
    parity_ = static_cast<int>((parity_ + count) % 2);
  }

  void view(std::string_view name, const row_reader& read) override { show(number_of(name), false, read); }

  void preview(std::string_view name, const row_reader& read) override { show(number_of(name), true, read); }

  void view_links(std::string_view name, label which, const link_reader& read) override {
    const int field = number_of(name);
    const grid& cells = store_.cells;
    const field_info& info = store_.graph.fields[field];
    const row_visitor show_left = [&](const wavefront<T>& front, const region& tile, int y, int z,
                                      int count) {
      for (int i = 1; i < info.directions; ++i) {
        const T* const left =
            front.populations() + store_.slots.at(field, 0, opposite(i), count, tile.extent(1) + 2);
        for (int x = tile.begin[0]; x < tile.end[0]; ++x)
          if (const cell_index cell = cells.part.begin + cell_index{x, y, z};
              cells.labels[cell - info.velocity[i]] == which && cells.labels[cell] == fluid_label)
            read(cell, i, left[x - tile.begin[0]], false);
      }
    };
    prepare_steps();
    for_each_share([&](int share) { stepping_[share]->sweep(sweep_kind::trial, parity_, show_left); });
    for_each_arrival(field, 0,
                     [&](const auto& arrival, const cut_link& link, double gain, double correction) {
                       if (link.beyond == which)
                         read(cells.part.begin + arrival.cell, arrival.direction, gain + correction, true);
                     });
  }

 private:
  using row_visitor = typename wavefront<T>::row_visitor;

  int shares() const { return store_.tiles.shares(); }

  void for_each_share(const std::function<void(int)>& work) const {
    in_team(shares(), [&](team& threads) { threads.share_out(work); });
  }

  /// Each thread is the first to write its own rows, which puts them into the memory nearest to it.
  void touch_state() {
    if (!std::exchange(is_touched_, true)) for_each_share([&](int share) { store_.state.touch(share); });
  }

  void fill_ghosts() {
    store_.state.copy_ghosts(parity_, 0, 1);
    store_.state.exchange_ghosts(parity_);
  }

  void prepare_steps() {
    if (!stepping_.empty()) return;
    const plan sweep = plan_to_update(store_.graph, stage_role::stepping);
    std::vector<std::unique_ptr<wavefront<T>>> fronts;
    for (int share = 0; share < shares(); ++share)
      fronts.push_back(std::make_unique<wavefront<T>>(store_, sweep, true, share));
    stepping_ = std::move(fronts);
  }

  void sweep_once(const plan& sweep, const row_visitor& visit) {
    for_each_share([&](int share) {
      wavefront<T>(store_, sweep, false, share).sweep(sweep_kind::single, parity_, visit);
    });
  }

  void show(int field, bool starting, const row_reader& read) {
    const field_info& info = store_.graph.fields[field];
    if (info.lasts != lifetime::transient)
      return for_each_share([&](int share) { show_stored(field, share, read); });
    const plan sweep = plan_to_view(store_.graph, field, starting);
    if (sweep.fault != plan_fault::none) refuse("the field \"{}\" exists only while a run starts", info.name);
    for (const int stage : sweep.order)
      if (store_.graph.touches_state(store_.graph.stages[stage].writes))
        refuse("the field \"{}\" comes from a stage that advances the state, so it cannot be shown",
               info.name);
    sweep_once(sweep, [&](const wavefront<T>& front, const region& tile, int y, int z, int /*count*/) {
      for (int component = 0; component < info.components; ++component) {
        const T* const row = front.row(field, y, z) + component * store_.pitch + tile.begin[0];
        const cell_index first = store_.cells.part.begin + cell_index{tile.begin[0], y, z};
        if constexpr (std::same_as<T, double>)
          read(first, component, {row, row + tile.extent(0)});
        else
          read(first, component, std::vector<double>(row, row + tile.extent(0)));
      }
    });
  }

  void show_stored(int field, int share, const row_reader& read) const {
    const field_info& info = store_.graph.fields[field];
    const padded_array<T>& given = store_.given[field];
    const int first = store_.graph.first_value(field);
    std::vector<double> values(store_.cells.size()[0]);
    for (const region& band : store_.tiles.bands(share))
      population_store<T>::for_each_row(band, [&](int y, int z) {
        for (int k = 0; k < info.values; ++k) {
          if (!given.empty()) std::copy_n(given.at({0, y, z}, k), values.size(), values.begin());
          for (int x = 0; x < std::ssize(values) && info.is_state(); ++x)
            values[x] = store_.state.at(parity_, {x, y, z}, first + k);
          read(store_.cells.part.begin + cell_index{0, y, z}, k, values);
        }
      });
  }

  void write_rows(int field, const row_writer& write) {
    const field_info& info = store_.graph.fields[field];
    padded_array<T>& given = store_.given[field];
    if (!info.is_state() && given.empty()) {
      given = {store_.shape, info.components, page_use::sparse};
      stepping_.clear();
    }
    const int first = store_.graph.first_value(field);
    std::vector<double> values(store_.cells.size()[0]);
    population_store<T>::for_each_row({{}, store_.cells.size()}, [&](int y, int z) {
      for (int k = 0; k < info.values; ++k) {
        write(store_.cells.part.begin + cell_index{0, y, z}, k, values);
        for (int x = 0; x < std::ssize(values); ++x) {
          T& target =
              info.is_state() ? store_.state.at(parity_, {x, y, z}, first + k) : *given.at({x, y, z}, k);
          // Pages of a given field that hold only zeros stay untouched, and cost no memory.
          if (info.is_state() || target != static_cast<T>(values[x])) target = static_cast<T>(values[x]);
        }
      }
    });
  }

  /// `link_mender::for_each_arrival` on all tiles, after a sweep. All ranks must call.
  template <class Visit>
  requires std::invocable<Visit, const mended_links::arrival&, const cut_link&, double, double>
  void for_each_arrival(int field, int set, const Visit& visit) const {
    link_balance balance;
    store_.for_each_mender(field, [&](const link_mender<T>& mender) { mender.add_to(balance, set); });
    balance.settle(store_.cells);
    store_.for_each_mender(
        field, [&](const link_mender<T>& mender) { mender.for_each_arrival(balance, set, visit); });
  }

  /// Adds the corrections of `link_balance` to the state that a step has just stored.
  void balance_links(int parity) {
    for (int field = 0; field < store_.graph.fields.size(); ++field) {
      const field_info& info = store_.graph.fields[field];
      if (info.lasts != lifetime::streamed) continue;
      const int size = info.values / info.sets();
      const std::vector<double> effect = effect_of_directions(info);
      for (int set = 0, first = store_.graph.first_value(field); set < info.sets(); ++set, first += size)
        for_each_arrival(field, set, [&](const auto& arrival, const cut_link&, double, double correction) {
          for (int k = 0; k < size && correction != 0; ++k)
            store_.state.at(parity, arrival.cell, first + k) +=
                static_cast<T>(correction * effect[arrival.direction * size + k]);
        });
    }
  }

  /// The stored values of a set that has a population of 1 in one direction, for each direction in turn.
  static std::vector<double> effect_of_directions(const field_info& info) {
    std::vector<double> effect(std::size_t(info.directions) * info.values / info.sets()),
        unit(info.directions);
    for (int i = 0; i < info.directions; unit[i++] = 0) {
      unit[i] = 1;
      info.pack(unit.data(), &effect[i * info.values / info.sets()]);
    }
    return effect;
  }

  storage<T> store_;
  std::vector<std::unique_ptr<wavefront<T>>>
      stepping_;  ///< By share. Made again when an array comes or goes.
  int parity_ = 0;
  bool is_touched_ = false;
};

}  // namespace meniscus::detail
