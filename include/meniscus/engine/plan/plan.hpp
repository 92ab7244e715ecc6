#pragma once
/// From what stages read and write to their order, their lags, and the depth of each ring buffer.

#include <algorithm>
#include <array>
#include <meniscus/engine/field_kinds.hpp>

namespace meniscus::detail {

/// A vector that can leave a constant expression.
template <class Item, int Capacity>
class short_list {
 public:
  constexpr void push_back(const Item& item) { items_.at(size_++) = item; }
  constexpr int size() const { return size_; }
  constexpr const Item& operator[](int i) const { return items_[i]; }
  constexpr Item& operator[](int i) { return items_[i]; }
  constexpr const Item* begin() const { return items_.data(); }
  constexpr const Item* end() const { return items_.data() + size_; }

 private:
  std::array<Item, Capacity> items_{};
  int size_ = 0;
};

inline constexpr int most_fields = 80, most_stages = 64;

struct field_info {
  std::string_view name;
  lifetime lasts = lifetime::transient;
  int components = 0;
  unsigned (*odd_axes)(int) = nullptr;
  int directions = 0;  ///< Of a set of populations.
  const cell_index* velocity = nullptr;
  const double* weight = nullptr;
  int values =
      components;  ///< The numbers that a cell stores; fewer than the components if they are moments.
  /// From one set of populations to its stored values, and back.
  void (*pack)(const double*, double*) = nullptr;
  void (*unpack)(const double*, double*) = nullptr;
  bool mirrors_at_inlets = false, exchanges_with_solids = false;  ///< See `link_stage`.
  double trace = 0;                                               ///< See `population_field`.
  bool sleeps = false;  ///< In a time step it is zero in every cell that is asleep.
  quantity unit = quantity::number;

  constexpr int sets() const { return components / directions; }

  constexpr bool is_state() const { return lasts == lifetime::kept || lasts == lifetime::streamed; }
};

struct field_use {
  int field = 0, radius = 0;
};

/// A stage may read this many fields, and write as many.
inline constexpr int most_uses = 16;
using field_uses = short_list<field_use, most_uses>;

enum class stage_role { stepping, starting, linking };

struct stage_info {
  stage_role role = stage_role::stepping;
  field_uses reads, writes;
  bool starts_loop = false;
  bool reads_sums_only = false;  ///< Of the populations that it lists.
  field_uses zero_without = {};  ///< See stage.hpp.
  bool sleeps = false;           ///< It writes only zeros in a cell that has no awake one within one cell.

  constexpr int radius() const {
    int most = 0;
    for (const field_use& use : reads) most = std::max(most, use.radius);
    return most;
  }
};

/// All fields and stages of a model.
struct stage_graph {
  int dimensions = 0;
  short_list<field_info, most_fields> fields;
  short_list<stage_info, most_stages> stages;

  /// The number of the field with this name; -1 if there is none.
  constexpr int find(std::string_view name) const {
    for (int i = 0; i < fields.size(); ++i)
      if (fields[i].name == name) return i;
    return -1;
  }
  /// The stored values of the fields before this one, which is its place in the state of a cell.
  constexpr int first_value(int field) const {
    int count = 0;
    for (int i = 0; i < field; ++i) count += fields[i].is_state() ? fields[i].values : 0;
    return count;
  }
  /// All the values in the state of a cell.
  constexpr int record() const { return first_value(fields.size()); }

  /// Whether some stage reads the field in other cells than its own.
  constexpr bool is_read_nearby(int field) const {
    for (const stage_info& stage : stages)
      for (const field_use& use : stage.reads)
        if (use.field == field && use.radius > 0) return true;
    return false;
  }

  constexpr bool can_sleep() const {
    return std::any_of(fields.begin(), fields.end(), [](const field_info& field) { return field.trace > 0; });
  }

  constexpr bool touches_state(const field_uses& uses) const {
    return std::any_of(uses.begin(), uses.end(),
                       [&](const field_use& use) { return fields[use.field].is_state(); });
  }
};

/// Finds the stages that sleep. What is awake spreads along a chain of stages by the radius of each.
constexpr void find_sleepers(stage_graph& graph) {
  constexpr int everywhere = 2;
  std::array<int, most_fields> spread{};
  for (int field = 0; field < graph.fields.size(); ++field)
    spread[field] = graph.fields[field].trace > 0 ? 0 : everywhere;
  for (int i = 0; i < graph.stages.size(); ++i) {
    stage_info& s = graph.stages[i];
    if (s.sleeps || s.role != stage_role::stepping || s.zero_without.size() == 0) continue;
    int own = 0;
    for (const field_use& needed : s.zero_without) own = std::max(own, spread[needed.field] + needed.radius);
    s.sleeps =
        own < everywhere && std::all_of(s.writes.begin(), s.writes.end(), [&](const field_use& use) {
          return !graph.fields[use.field].is_state() || (own == 0 && graph.fields[use.field].trace > 0);
        });
    if (!s.sleeps) continue;
    for (const field_use& use : s.writes) spread[use.field] = own, graph.fields[use.field].sleeps = own == 0;
    i = -1;  // An earlier stage may read what this one writes.
  }
}

enum class plan_fault { none, no_writer, two_writers, cycle, wide_update, wide_state, stale_state, restless };

/// The stages that one sweep runs, in order.
struct plan {
  short_list<int, most_stages> order;
  /// For each stage, how far beyond a tile its results are needed. It runs that many rows ahead of the front.
  std::array<int, most_stages> reach{};
  /// For each field, the rows (in three dimensions, planes) that its ring holds; 0 if it has none.
  std::array<int, most_fields> depth{};
  /// For each field, the widest radius at which a stage reads it.
  std::array<int, most_fields> radius{};
  std::array<int, most_fields> writer{};
  int halo = 0;
  plan_fault fault = plan_fault::none;
};

class planner {
 public:
  /// When `starting`, a starting stage takes the place of the stepping stage that writes the same field.
  constexpr planner(const stage_graph& graph, bool starting) : graph_(graph) {
    result_.writer.fill(-1);
    find_writers(stage_role::stepping);
    if (starting) find_writers(stage_role::starting);
  }

  /// Adds the stages that work out the transient field `field`.
  constexpr void need(int field) {
    if (graph_.fields[field].lasts != lifetime::transient) return;
    if (result_.writer[field] < 0) return fail(plan_fault::no_writer);
    add(result_.writer[field]);
  }

  /// Like `need`, for a field that is looked at in each row once all stages have passed it.
  constexpr void show(int field) {
    shown_[field] = true;
    need(field);
  }

  /// Adds the stages of `role` that write state. They come last, since the others read the old state.
  [[gnu::noinline]] constexpr void update_state(stage_role role) {
    const auto updates = [&](const stage_info& s) {
      return s.role == role && graph_.touches_state(s.writes);
    };
    for (const stage_info& s : graph_.stages)
      if (updates(s) || (role == stage_role::stepping && s.role == stage_role::linking))
        for (const field_use& use : s.reads) need(use.field);
    std::array<bool, most_fields> written{};
    for (int i = 0; i < graph_.stages.size(); ++i) {
      const stage_info& s = graph_.stages[i];
      if (!updates(s)) continue;
      if (s.radius() > 0) fail(plan_fault::wide_update);
      for (const field_use& use : s.writes)
        if (role == stage_role::stepping && graph_.fields[use.field].trace > 0 && !s.sleeps)
          fail(plan_fault::restless);
      for (const field_use& use : s.reads)
        if (written[use.field]) fail(plan_fault::stale_state);
      for (const field_use& use : s.writes) written[use.field] = true;
      add(i);
    }
    if (role == stage_role::stepping)
      for (int i = 0; i < graph_.stages.size(); ++i)
        if (graph_.stages[i].role == stage_role::linking) add(i);
  }

  [[gnu::noinline]] constexpr plan finish() const {
    plan result = result_;
    std::array<int, most_fields> ahead{}, behind{};  // The first and the last row that the readers need.
    for (int field = 0; field < most_fields; ++field) behind[field] = shown_[field] ? 0 : most_stages;
    for (int k = result.order.size(); k-- > 0;) {
      const int i = result.order[k];
      const stage_info& s = graph_.stages[i];
      int& reach = result.reach[i];
      for (const field_use& use : s.writes)
        if (graph_.fields[use.field].lasts == lifetime::transient) reach = std::max(reach, ahead[use.field]);
      for (const field_use& use : s.writes)
        if (graph_.fields[use.field].lasts == lifetime::transient)
          result.depth[use.field] = reach - std::min(reach, behind[use.field]) + 1;
      result.halo = std::max(result.halo, reach + s.radius());
      for (const field_use& use : s.reads) {
        const field_info& field = graph_.fields[use.field];
        if (field.is_state() && use.radius > 0)
          result.fault = result.fault == plan_fault::none ? plan_fault::wide_state : result.fault;
        result.radius[use.field] = std::max(result.radius[use.field], use.radius);
        ahead[use.field] = std::max(ahead[use.field], reach + use.radius);
        behind[use.field] = std::min(behind[use.field], reach - use.radius);
      }
    }
    return result;
  }

 private:
  constexpr void fail(plan_fault fault) {
    if (result_.fault == plan_fault::none) result_.fault = fault;
  }

  constexpr void find_writers(stage_role role) {
    for (int i = 0; i < graph_.stages.size(); ++i)
      if (graph_.stages[i].role == role)
        for (const field_use& use : graph_.stages[i].writes) {
          int& writer = result_.writer[use.field];
          if (writer >= 0 && graph_.stages[writer].role == role) fail(plan_fault::two_writers);
          writer = i;
        }
  }

  constexpr void add(int i) {
    if (added_[i]) return;
    if (open_[i]) return fail(plan_fault::cycle);
    open_[i] = true;
    for (const field_use& use : graph_.stages[i].reads) need(use.field);
    for (const field_use& use : graph_.stages[i].writes)
      if (result_.writer[use.field] != i) fail(plan_fault::two_writers);
    added_[i] = true;
    result_.order.push_back(i);
  }

  const stage_graph& graph_;
  plan result_;
  std::array<bool, most_stages> open_{}, added_{};
  std::array<bool, most_fields> shown_{};
};

/// The sweep that makes a time step, or with `stage_role::starting` the one that makes the first state.
constexpr plan plan_to_update(const stage_graph& graph, stage_role role) {
  planner steps(graph, role == stage_role::starting);
  steps.update_state(role);
  return steps.finish();
}

/// The sweep that works out one transient field and changes nothing. When `starting`, it works from the given
/// fields and not from the state.
constexpr plan plan_to_view(const stage_graph& graph, int field, bool starting = false) {
  planner steps(graph, starting);
  steps.need(field);
  return steps.finish();
}

/// The widest halo and the first fault of all the sweeps that `graph` can be asked for.
constexpr std::pair<int, plan_fault> survey(const stage_graph& graph) {
  std::pair result{1, plan_fault::none};
  const auto include = [&](const plan& sweep) {
    result.first = std::max(result.first, sweep.halo);
    if (result.second == plan_fault::none) result.second = sweep.fault;
  };
  const plan step = plan_to_update(graph, stage_role::stepping);
  include(step);
  include(plan_to_update(graph, stage_role::starting));
  for (int field = 0; field < graph.fields.size(); ++field)
    if (step.writer[field] >= 0) include(plan_to_view(graph, field));
  return result;
}

}  // namespace meniscus::detail
