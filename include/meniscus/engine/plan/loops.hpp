#pragma once
/// Which stages of a sweep share one loop over a row, so that fields pass between them in registers.

#include <meniscus/engine/plan/plan.hpp>
#include <tuple>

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

/// How far the stages of a loop read.
constexpr int radius_of(const stage_graph& graph, const loop& own) {
  int most = 0;
  for (const int stage : own) most = std::max(most, graph.stages[stage].radius());
  return most;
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
  const auto sleeps = [&](int stage) { return graph.stages[stage].sleeps; };
  const auto can_join = [&](const loop& own, int stage) {
    if (own.size() == longest_loop || lead(own[0]) != lead(stage)) return false;
    if (sleeps(own[0]) != sleeps(stage)) return false;
    // A processor overlaps the rounds of a short loop, which it cannot do for a long one.
    if (graph.stages[stage].starts_loop) return false;
    // Two stencils in one loop need more registers than there are.
    return graph.stages[stage].radius() == 0 || radius_of(graph, own) == 0;
  };
  loop_list result;
  for (loop own;;) {
    // Stages that sleep come first, unless that would end a loop of the others.
    const auto rank = [&](int stage) {
      const bool goes_on = own.size() > 0 && lead(own[0]) == lead(stage) && !sleeps(own[0]);
      return std::tuple{lead(stage), sleeps(stage) != goes_on, updates(stage)};
    };
    int next = -1;
    for (const int stage : sweep.order)
      if (is_ready(stage) && (next < 0 || rank(stage) > rank(next))) next = stage;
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

/// Who needs a field in memory. Link stages run in few rows, and stages that sleep in few batches, so the
/// others need not store what only they read.
enum class readers { none, links, sleepers, loops };

/// Those among the stages of the sweep that are not in `own`.
constexpr readers readers_outside(const stage_graph& graph, const plan& sweep, const loop& own, int field) {
  readers result = readers::none;
  for (const int stage : sweep.order) {
    const stage_info& info = graph.stages[stage];
    if (std::find(own.begin(), own.end(), stage) != own.end() || !lists(info.reads, field)) continue;
    const bool is_rare = info.sleeps && !graph.stages[own[0]].sleeps && sweep.radius[field] == 0;
    result = std::max(result, info.role == stage_role::linking ? readers::links
                              : is_rare                        ? readers::sleepers
                                                               : readers::loops);
  }
  return result;
}

}  // namespace meniscus::detail
