#pragma once
/// Where a stage of the fused sweep finds its fields, worked out at compile time.

#include <meniscus/engine/loops.hpp>
#include <meniscus/engine/pipeline.hpp>

namespace meniscus::detail {

/// Where a stage finds a field.
struct field_place {
  int column = 0;      ///< In an entry of the directory, or among the slots.
  int held = -1;       ///< Among the values that its loop holds in registers; -1 if it is only in memory.
  int components = 0;  ///< Of a held field that this stage writes; otherwise 0.
  readers stored_for = readers::none;
};

/// The fields that a stage lists, reads first.
struct row_layout {
  int columns, radius;
  int held, before, after;  ///< The values that its loop holds: in all, before this stage, and after it.
  vec<field_place, 32> fields;

  constexpr bool is_read_by_links() const {
    return std::any_of(fields.begin(), fields.end(),
                       [](const field_place& own) { return own.stored_for == readers::links; });
  }
};

/// For a stage that runs by itself, and writes straight to memory.
constexpr row_layout layout_of(const stage_graph& graph, int stage) {
  const stage_info& info = graph.stages[stage];
  row_layout result{graph.fields.size() + 1, info.radius(), 0, 0, 0, {}};
  int next = 0;
  for (const auto* uses : {&info.reads, &info.writes})
    for (const field_use& use : *uses)
      result.fields[next++].column =
          graph.fields[use.field].lasts == lifetime::streamed ? graph.first_slot(use.field) : use.field;
  return result;
}

/// For a stage of the loop `own`, which holds the transient fields that it writes. `readers_of(field)`
/// says who else needs each.
template <std::invocable<int> Readers>
constexpr row_layout layout_of(const stage_graph& graph, int stage, const loop& own,
                               const Readers& readers_of) {
  const stage_info& info = graph.stages[stage];
  row_layout result = layout_of(graph, stage);
  for (const int member : own) {
    if (member == stage) result.before = result.held;
    for (const field_use& use : graph.stages[member].writes) {
      if (graph.fields[use.field].lasts != lifetime::transient) continue;
      const int components = graph.fields[use.field].components;
      for (int k = 0; k < info.reads.size(); ++k)
        if (info.reads[k].field == use.field) result.fields[k].held = result.held;
      for (int k = 0; k < info.writes.size(); ++k)
        if (info.writes[k].field == use.field)
          result.fields[info.reads.size() + k] = {use.field, result.held, components, readers_of(use.field)};
      result.held += components;
    }
    if (member == stage) result.after = result.held;
  }
  return result;
}

/// The place of a field among all that a stage lists, and the widest radius at which it does so.
template <class S>
constexpr std::pair<int, int> find_use(std::string_view name) {
  std::pair found{-1, 0};
  int place = 0;
  const auto visit = [&]<class Use>(Use) {
    if (Use::field::name == name) found = {place, std::max(found.second, Use::radius)};
    ++place;
  };
  if constexpr (link_stage<S>) visit(use_of<typename S::streamed>{});
  for_each_use<typename S::reads>(visit);
  for_each_use<typename writes_of<S>::type>(visit);
  return found;
}

}  // namespace meniscus::detail
