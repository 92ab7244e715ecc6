#pragma once
/// Runs the fused sweep on threads and ranks. It is the same code for every model.

#include <meniscus/core/collective.hpp>
#include <meniscus/engine/threads.hpp>
#include <meniscus/engine/wavefront.hpp>

namespace meniscus::detail {

template <std::floating_point T>
class fused_executor final : public executor {
 public:
  fused_executor(const grid& cells, const stage_graph& graph, std::vector<compiled_stage<T>> stages, int halo)
      : store_(cells, graph, std::move(stages), halo), shell_halo_(cells, halo, !cells.blocks.is_cut(0)) {}

  const stage_graph& graph() const override { return store_.graph; }

  void set(std::string_view name, const row_writer& write) override {
    const int field = number_of(name);
    const field_info& info = store_.graph.fields[field];
    if (info.lasts == lifetime::transient)
      refuse("the field \"{}\" is worked out in each step, and cannot be set", name);
    collectively(*store_.cells.ranks, [&] { write_rows(field, write); });
    if (info.lasts == lifetime::given)
      halo_exchange<T>(store_.cells, store_.halo).fill(store_.with_halo(field));
  }

  void forget(std::string_view name) override {
    const int field = number_of(name);
    if (store_.graph.fields[field].lasts != lifetime::given) return;
    store_.arrays[field] = {};
    stepping_.reset();
  }

  void start() override {
    crew starting(store_, plan_to_update(store_.graph, stage_role::starting), sweep_kind::start);
    run(starting, {sweep_kind::start}, 1);
  }

  void step(std::int64_t count) override {
    if (!stepping_)
      stepping_.emplace(store_, plan_to_update(store_.graph, stage_role::stepping), sweep_kind::step);
    run(*stepping_, {sweep_kind::step}, count);
  }

  void view(std::string_view name, const row_reader& read) override {
    const int field = number_of(name);
    const plan sweep = plan_to_view(store_.graph, field);
    if (sweep.fault != plan_fault::none) refuse("the field \"{}\" exists only while a run starts", name);
    for (const int stage : sweep.order)
      if (store_.graph.touches_state(store_.graph.stages[stage].writes))
        refuse("the field \"{}\" comes from a stage that advances the state, so it cannot be shown", name);
    crew viewing(store_, sweep, sweep_kind::view);
    run(viewing, {sweep_kind::view, field, &read}, 1);
  }

  std::map<std::pair<std::size_t, int>, double> gains(std::string_view name) override {
    population_store<T>& populations = *store_.populations[number_of(name)];
    const link_table& table = populations.links();
    std::map<std::pair<std::size_t, int>, double> result;
    for (std::size_t row = 0; row + 1 < table.first_mended.size(); ++row)
      for (std::size_t k = table.first_mended[row]; k < table.first_mended[row + 1]; ++k)
        result[{row * store_.cells.size()[0] + table.mended_x[k], table.mended[k].direction}] =
            populations.gain(k, 0);
    return result;
  }

 private:
  /// A plan, and a wavefront for each share of the tiles.
  struct crew {
    plan sweep;
    std::vector<std::unique_ptr<wavefront<T>>> fronts;
    std::vector<haloed<T>> shell;

    crew(storage<T>& store, const plan& stages, sweep_kind kind) : sweep(stages) {
      for (const int stage : sweep.order)
        for (const field_use& use : store.graph.stages[stage].writes) {
          if (!sweep.is_source[stage]) continue;
          padded_array<T>& array = store.arrays[use.field];
          if (array.empty())
            array = {store.shape, store.graph.fields[use.field].components, page_use::sparse};
          shell.push_back(store.with_halo(use.field));
        }
      for (int share = 0; share < store.tiles.shares(); ++share)
        fronts.push_back(std::make_unique<wavefront<T>>(store, sweep, kind, store.tiles.tiles(share)));
    }
  };

  void write_rows(int field, const row_writer& write) {
    const int components = store_.graph.fields[field].components;
    const bool is_state = store_.graph.fields[field].is_state();
    const auto& populations = store_.populations[field];
    if (!populations && store_.arrays[field].empty()) {
      store_.arrays[field] = {store_.shape, components, page_use::sparse};
      stepping_.reset();
    }
    const cell_index size = store_.cells.size();
    std::vector<double> values(size[0]);
    std::vector<T*> slots(components);
    for_each_cell({{}, {1, size[1], size[2]}}, [&](const cell_index& row) {
      if (populations) populations->find_slots(row[1], row[2], parity_, true, slots.data());
      for (int component = 0; component < components; ++component) {
        write(store_.cells.part.begin + row, component, values);
        T* const target = populations ? slots[component] + populations->shift(row[1], row[2])
                                      : store_.arrays[field].at(row, component);
        // Pages of a given field that hold only zeros stay untouched, and cost no memory.
        for (int x = 0; x < size[0]; ++x)
          if (is_state || target[x] != static_cast<T>(values[x])) target[x] = static_cast<T>(values[x]);
      }
      if (populations) populations->adopt(populations->row_number(row[1], row[2]), parity_, slots.data());
    });
  }

  /// Only the thread that calls talks to other ranks.
  void run(crew& team, const sweep_task& task, std::int64_t count) {
    const bool alone = store_.cells.ranks->size() == 1, steps = task.kind == sweep_kind::step;
    const bool balances = needs_balance(store_.cells.geometry);
    MENISCUS_OMP(omp parallel num_threads(store_.tiles.shares())) {
      [[maybe_unused]] const flush_subnormals guard;
      const auto for_each_front = [&](const auto& visit) {
        for (int share = team_member(); share < store_.tiles.shares(); share += team_size())
          visit(*team.fronts[share]);
        MENISCUS_OMP(omp barrier)
      };
      const auto on_first_thread = [&](const auto& action) {
        if (team_member() == 0) action();
        MENISCUS_OMP(omp barrier)
      };
      for (std::int64_t done = 0; done < count; ++done) {
        const int parity = static_cast<int>((parity_ + done) % 2);
        for_each_front([&](wavefront<T>& front) { front.prepare(parity); });
        on_first_thread([&] { shell_halo_.start(team.shell); });
        for (const bool waits : {false, true}) {
          if (waits && alone) break;
          if (waits) on_first_thread([&] { shell_halo_.finish(team.shell); });
          for_each_front([&](wavefront<T>& front) { front.sweep(parity, task, waits); });
        }
        if (steps && (balances || !alone)) on_first_thread([&] { finish_links(1 - parity, balances); });
      }
    }
    if (steps) parity_ = static_cast<int>((parity_ + count) % 2);
  }

  void finish_links(int parity, bool balances) {
    for (const auto& populations : store_.populations)
      if (populations && balances) populations->balance(*store_.cells.ranks, parity);
    mail_.clear();
    for (const auto& populations : store_.populations)
      if (populations) populations->pack(parity, mail_);
    mail_.start(*store_.cells.ranks);
    mail_.finish(*store_.cells.ranks);
    for (auto last = store_.populations.rbegin(); last != store_.populations.rend(); ++last)
      if (*last) (*last)->unpack(parity, mail_);
  }

  storage<T> store_;
  halo_exchange<T> shell_halo_;
  std::optional<crew> stepping_;  ///< Made again when an array comes or goes.
  mailbox<T> mail_;
  int parity_ = 0;
};

}  // namespace meniscus::detail
