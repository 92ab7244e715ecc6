#pragma once
/// Runs the fused sweep on threads and ranks. It is the same code for every model.

#include <meniscus/engine/parallel/threads.hpp>
#include <meniscus/engine/sweep/wavefront.hpp>
#include <meniscus/engine/walls/leak_canceller.hpp>

namespace meniscus::detail {

template <std::floating_point T>
class fused_executor final : public executor {
 public:
  [[gnu::cold]] fused_executor(const grid& cells, const stage_graph& graph,
                               std::span<const compiled_stage<T>> kernels, built_stages stages, int halo)
      : store_(cells, graph, kernels, std::move(stages), halo),
        fill_halo_(cells, store_.model.depth),
        leaks_(store_),
        row_(cells.size()[0]),
        watches_(shares()) {}

  void retune(built_stages stages) override { store_.stages = std::move(stages); }

  const stage_graph& graph() const override { return store_.graph; }

  void set(std::string_view name, row_writer write) override {
    const int field = number_of(name);
    const field_info& info = store_.graph.fields[field];
    if (info.lasts == lifetime::transient)
      refuse("the field \"{}\" is worked out in each step, and cannot be set", name);
    if (info.is_state()) touch_state(), watches_.assign(shares(), {});
    if (info.trace > 0) store_.awake.wake_all();
    collectively(*store_.cells.ranks, [&] { write_rows(field, write); });
    if (info.is_state())
      fill_ghosts();
    else
      fill_halo_(store_.given[field], info);
  }

  void set_cells(std::string_view name, std::span<const cell_index> cells,
                 std::span<const double> values) override {
    const field_info& info = store_.graph.fields[number_of(name)];
    const given_array<T>& given = array_of(number_of(name));
    for (std::size_t k = 0; k < values.size(); ++k)
      given.at(cells[k / info.components] - store_.cells.part.begin, int(k % info.components)) =
          static_cast<T>(values[k]);
    fill_halo_(given, info);
  }

  void add(std::string_view name, std::span<const double> pattern, const field<>& amounts) override {
    const int first = store_.graph.first_value(number_of(name));
    if (store_.graph.fields[number_of(name)].trace > 0) store_.awake.wake_all();
    for_each_share([&](int share) {
      for (const region& band : store_.tiles.bands(share))
        population_store<T>::for_each_row(band, [&](int y, int z) {
          const double* const row = &amounts[store_.cells.part.begin + cell_index{0, y, z}];
          for (int k = 0; k < std::ssize(pattern); ++k)
            if (pattern[k] != 0) store_.state.add_to_row(parity_, y, z, first + k, pattern[k], row);
        });
    });
    fill_ghosts();
  }

  void survey_links(bool anew) override { anew ? store_.list_links() : store_.survey_listed_links(); }

  void forget(std::string_view name) override {
    if (store_.given[number_of(name)].empty()) return;
    store_.given[number_of(name)] = {};
    forget_sweeps();
  }

  void start() override {
    touch_state(), watches_.assign(shares(), {}), store_.awake.wake_all();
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
        threads.share_out([&](int share) {
          stepping_[share]->sweep(sweep_kind::step, now, {}, watches_[share].begin_step());
        });
        if (balances) {
          threads.on_first([&] { leaks_.settle(); });
          threads.share_out([&](int share) { leaks_.correct(next, share); });
        }
        if (store_.state.has_local_ghosts())
          threads.share_out([&](int share) { store_.state.copy_ghosts(next, share, shares()); });
        if (!alone) threads.on_first([&] { store_.state.exchange_ghosts(next); });
      }
    });
    parity_ = static_cast<int>((parity_ + count) % 2);
  }

  std::optional<runaway> first_runaway() const override {
    std::optional<runaway> first;
    for (const runaway_watch<T>& each : watches_)
      if (const std::optional<runaway> own = each.found(); own && (!first || own->precedes(*first)))
        first = own;
    return first;
  }

  void view(std::string_view name, row_reader read) override { show(number_of(name), false, read); }

  void view_together(std::span<const std::string_view> names, rows_reader read) override {
    short_list<int, most_fields> fields;
    for (const std::string_view name : names) fields.push_back(number_of(name));
    const front_list& fronts = fronts_to_view(fields);
    const auto show_all = [&](const wavefront<T>& front, const region& tile, int y, int z, int /*count*/) {
      for (int which = 0; which < fields.size(); ++which)
        show_row(front, fields[which], tile, y, z,
                 [&](const cell_index& first, int component, std::span<const double> row) {
                   read(which, first, component, row);
                 });
    };
    for_each_share([&](int share) { fronts[share]->sweep(sweep_kind::single, parity_, show_all); });
  }

  void preview(std::string_view name, row_reader read) override { show(number_of(name), true, read); }

  void view_links(std::string_view name, label which, link_reader read) override {
    const int field = number_of(name);
    const grid& cells = store_.cells;
    const field_info& info = store_.graph.fields[field];
    const auto show_left = [&](const wavefront<T>& front, const region& tile, int y, int z, int count) {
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
    const link_balance balance = settled_balance(store_, field, 0);
    store_.for_each_mender(field, [&](const link_mender<T>& mender) {
      for (const mended_links::arrival& each : mender.arrivals())
        if (const double gain = mender.gain(0, each); mender.link_of(each).beyond == which)
          read(cells.part.begin + each.cell, each.direction,
               gain + balance.correction(each.is_at_solid, gain), true);
    });
  }

 private:
  using row_visitor = typename wavefront<T>::row_visitor;
  using front_list = std::vector<std::unique_ptr<wavefront<T>>>;  ///< By share.

  int shares() const { return store_.tiles.shares(); }

  [[gnu::noinline]] void for_each_share(function_ref<void(int)> work) const {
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

  [[gnu::cold]] front_list fronts_of(const plan& sweep, bool streams) {
    front_list fronts;
    for (int share = 0; share < shares(); ++share)
      fronts.push_back(std::make_unique<wavefront<T>>(store_, sweep, streams, share));
    return fronts;
  }

  /// Keeps the last five: one for the user's program, and four for the jobs of the simulation itself.
  const front_list& fronts_to_view(const short_list<int, most_fields>& fields) {
    for (const auto& [viewed, fronts] : viewing_)
      if (std::ranges::equal(fields, viewed)) return fronts;
    if (viewing_.size() == 5) viewing_.erase(viewing_.begin());
    return viewing_.emplace_back(fields, fronts_of(plan_to_show(fields, false), false)).second;
  }

  void prepare_steps() {
    if (stepping_.empty()) stepping_ = fronts_of(plan_to_update(store_.graph, stage_role::stepping), true);
  }

  /// Call when the array of a given field comes or goes.
  [[gnu::cold]] void forget_sweeps() { stepping_.clear(), viewing_.clear(); }

  const given_array<T>& array_of(int given) {
    if (store_.given[given].empty()) {
      store_.given[given] = {store_.walls, store_.graph.fields[given].components,
                             !store_.graph.is_read_nearby(given)};
      forget_sweeps();
    }
    return store_.given[given];
  }

  void sweep_once(const plan& sweep, row_visitor visit) {
    for_each_share([&](int share) {
      wavefront<T>(store_, sweep, false, share).sweep(sweep_kind::single, parity_, visit);
    });
  }

  [[gnu::cold]] plan plan_to_show(const short_list<int, most_fields>& fields, bool starting) const {
    planner steps(store_.graph, starting);
    for (const int field : fields) {
      steps.show(field);
      const plan sweep = steps.finish();
      const std::string_view name = store_.graph.fields[field].name;
      if (store_.graph.fields[field].lasts != lifetime::transient)
        refuse("the field \"{}\" is stored, and not worked out in a sweep; read it by itself", name);
      if (sweep.fault != plan_fault::none) refuse("the field \"{}\" exists only while a run starts", name);
      for (const int stage : sweep.order)
        if (store_.graph.touches_state(store_.graph.stages[stage].writes))
          refuse("the field \"{}\" comes from a stage that advances the state, so it cannot be shown", name);
    }
    return steps.finish();
  }

  [[gnu::noinline]] void show_row(const wavefront<T>& front, int field, const region& tile, int y, int z,
                                  row_reader read) const {
    const cell_index first = store_.cells.part.begin + cell_index{tile.begin[0], y, z};
    const std::size_t length = tile.extent(0);
    for (int component = 0; component < store_.graph.fields[field].components; ++component) {
      const T* const row = front.row(field, y, z) + component * store_.pitch + tile.begin[0];
      if constexpr (std::same_as<T, double>) {
        read(first, component, std::span(row, length));
      } else {
        std::array<double, most_tile_lines * line_bytes / sizeof(T)>
            widened;  // NOLINT(*-member-init): filled next
        std::copy_n(row, length, widened.begin());
        read(first, component, std::span<const double>(widened.data(), length));
      }
    }
  }

  void show(int field, bool starting, row_reader read) {
    if (store_.graph.fields[field].lasts != lifetime::transient)
      return for_each_share([&](int share) { show_stored(field, share, read); });
    short_list<int, most_fields> alone;
    alone.push_back(field);
    sweep_once(plan_to_show(alone, starting),
               [&](const wavefront<T>& front, const region& tile, int y, int z, int /*count*/) {
                 show_row(front, field, tile, y, z, read);
               });
  }

  void show_stored(int field, int share, row_reader read) const {
    const field_info& info = store_.graph.fields[field];
    const given_array<T>& given = store_.given[field];
    const int first = store_.graph.first_value(field);
    std::vector<double> values(store_.cells.size()[0]);
    for (const region& band : store_.tiles.bands(share))
      population_store<T>::for_each_row(band, [&](int y, int z) {
        for (int k = 0; k < info.values; ++k) {
          const auto take = [&](int x, const T& stored) { values[x] = stored; };
          if (info.is_state()) store_.state.for_each_stored(parity_, y, z, first + k, take);
          if (!given.empty()) given.for_each_stored(y, z, k, int(values.size()), take);
          read(store_.cells.part.begin + cell_index{0, y, z}, k, values);
        }
      });
  }

  void write_rows(int field, row_writer write) {
    const field_info& info = store_.graph.fields[field];
    const given_array<T>& given = info.is_state() ? store_.given[field] : array_of(field);
    const int first = store_.graph.first_value(field);
    const std::span<double> values = row_;
    population_store<T>::for_each_row({{}, store_.cells.size()}, [&](int y, int z) {
      for (int k = 0; k < info.values; ++k) {
        write(store_.cells.part.begin + cell_index{0, y, z}, k, values);
        // Pages that hold only zeros stay untouched, and cost no memory.
        const auto put = [&](int x, T& stored) {
          if (info.is_state() || stored != static_cast<T>(values[x])) stored = static_cast<T>(values[x]);
        };
        if (info.is_state())
          store_.state.for_each_stored(parity_, y, z, first + k, put);
        else
          given.for_each_stored(y, z, k, int(values.size()), put);
      }
    });
  }

  storage<T> store_;
  halo_filler<T> fill_halo_;
  leak_canceller<T> leaks_;
  std::vector<double> row_;
  std::vector<runaway_watch<T>> watches_;  ///< By share.
  front_list stepping_;
  /// The sweeps of `view_together`, by their fields.
  std::vector<std::pair<short_list<int, most_fields>, front_list>> viewing_;
  int parity_ = 0;
  bool is_touched_ = false;
};

}  // namespace meniscus::detail
