#pragma once
/// Which stages of a sweep share one loop over a row, so that fields pass between them in registers.

#include <meniscus/engine/plan/plan.hpp>

namespace meniscus::detail {

inline constexpr int longest_loop = 12;

/// Stages of one reach, in order.
using loop = short_list<int, longest_loop>;
using loop_list = short_list<loop, most_stages>;

constexpr bool lists(const field_uses& uses, int field) {
  return std::any_of(uses.begin(), uses.end(), [&](const field_use& use) { return use.field == field; });
}

constexpr bool feeds(const stage_info& from, const stage_info& to) {
  return std::any_of(from.writes.begin(), from.writes.end(),
                     [&](const field_use& use) { return lists(to.reads, use.field); });
}

/// The stages of a loop that read other cells, and those that feed them. Beside a wall they run beforehand.
[[gnu::cold]] constexpr loop wall_stages(const stage_graph& graph, const loop& own) {
  std::array<bool, longest_loop> needed{};
  for (int k = own.size(); k-- > 0;) {
    needed[k] = graph.stages[own[k]].radius() > 0;
    for (int later = k + 1; later < own.size(); ++later)
      needed[k] = needed[k] || (needed[later] && feeds(graph.stages[own[k]], graph.stages[own[later]]));
  }
  loop result;
  for (int k = 0; k < own.size(); ++k)
    if (needed[k]) result.push_back(own[k]);
  return result;
}

/// The loops of a time step, in order. A stage that writes state runs as soon as it can, which frees the
/// registers of all that it reads.
[[gnu::cold]] constexpr loop_list shared_loops(const stage_graph& graph, const plan& sweep) {
  std::array<bool, most_stages> done{};
  const auto updates = [&](int stage) { return graph.touches_state(graph.stages[stage].writes); };
  const auto is_ready = [&](int stage) {
    const stage_info& info = graph.stages[stage];
    for (const int* before = sweep.order.begin(); *before != stage; ++before)
      if (!done[*before] && (feeds(graph.stages[*before], info) || feeds(info, graph.stages[*before])))
        return false;
    return !done[stage] && info.role != stage_role::linking;
  };
  const auto lead = [&](int stage) { return sweep.reach[stage]; };
  const auto can_join = [&](loop own, int stage) {
    if (own.size() == longest_loop || lead(own[0]) != lead(stage)) return false;
    // A processor overlaps the rounds of a short loop, which it cannot do for a long one.
    if (graph.stages[stage].starts_loop) return false;
    // Two stencils in one loop need more registers than there are.
    if (graph.stages[stage].radius() > 0 && wall_stages(graph, own).size() > 0) return false;
    own.push_back(stage);
    const loop beforehand = wall_stages(graph, own);
    return std::none_of(beforehand.begin(), beforehand.end(), updates);
  };
  loop_list result;
  for (loop own;;) {
    int next = -1;
    for (const int stage : sweep.order)
      if (is_ready(stage) &&
          (next < 0 || std::pair{lead(stage), updates(stage)} > std::pair{lead(next), updates(next)}))
        next = stage;
    if (own.size() > 0 && (next < 0 || !can_join(own, next))) result.push_back(std::exchange(own, {}));
    if (next < 0) return result;
    own.push_back(next);
    done[next] = true;
  }
}

/// A loop for each stage. Sweeps that run once take these, so that all can share one compiled copy.
constexpr loop_list separate_loops(const stage_graph& graph, const plan& sweep) {
  loop_list result;
  for (const int stage : sweep.order) {
    loop alone;
    alone.push_back(stage);
    if (graph.stages[stage].role != stage_role::linking) result.push_back(alone);
  }
  return result;
}

/// Who needs a field in memory. Link stages run in few rows, so the others need not store what only they
/// read.
enum class readers { none, links, loops };

/// Those among the stages of the sweep that are not in `own`.
constexpr readers readers_outside(const stage_graph& graph, const plan& sweep, const loop& own, int field) {
  readers result = readers::none;
  for (const int stage : sweep.order)
    if (std::find(own.begin(), own.end(), stage) == own.end() && lists(graph.stages[stage].reads, field))
      result =
          std::max(result, graph.stages[stage].role == stage_role::linking ? readers::links : readers::loops);
  return result;
}

}  // namespace meniscus::detail
