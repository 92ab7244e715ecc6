#pragma once
/// Where a stage of the fused sweep finds its fields, worked out at compile time.

#include <meniscus/engine/memory/pages.hpp>
#include <meniscus/engine/pipeline.hpp>
#include <meniscus/engine/plan/loops.hpp>

namespace meniscus::detail {

/// What all stages of a model share.
struct model_shape {
  int dimensions, fields;
  int record;  ///< The values in the state of a cell.
  int depth;   ///< The halo, and one more cell, since tiles overlap by that much.

  static constexpr model_shape of(const stage_graph& graph, int halo) {
    return {graph.dimensions, graph.fields.size(), graph.record(), halo + 1};
  }
};

/// The values before cell 0 of a row of a ring, for a sweep that looks `depth` cells beyond a tile.
constexpr int ring_margin(int depth, int value_bytes) { return round_up(depth, line_bytes / value_bytes); }

/// A row of a ring, with its margins, has a bit of one word for each line.
inline constexpr int most_ring_lines = 63, most_tile_lines = 56;

/// The most cells of a tile along x. Rings then have a pitch that is known at compile time, so that one
/// pointer serves for all components of a field. A cut between columns is dear, but a model that stores whole
/// populations of several sets has so many rings that it loses more by spreading them out.
constexpr int widest_tile(const model_shape& model, int value_bytes) {
  constexpr int largest_lean_record = 24;
  const int lines = model.record <= largest_lean_record ? most_tile_lines : model.dimensions == 3 ? 16 : 32;
  const int line = line_bytes / value_bytes;
  return std::min(lines * line, most_ring_lines * line - 2 * ring_margin(model.depth, value_bytes));
}

/// From one component of a row of a ring to the next: an odd number of lines, which spreads them over the
/// cache.
constexpr int ring_pitch(const model_shape& model, int value_bytes) {
  return widest_tile(model, value_bytes) + 2 * ring_margin(model.depth, value_bytes) +
         line_bytes / value_bytes;
}

/// Where a stage finds a field. All members are zero by default, which keeps the symbols of the kernels
/// short.
struct field_place {
  int number = 0;        ///< In the `stage_graph`.
  int first = 0;         ///< Of its stored values, in the state of a cell.
  bool is_held = false;  ///< Whether its loop holds it in registers; otherwise it is only in memory.
  int held = 0;          ///< Its place among the values in those registers.
  int components = 0;    ///< Of a held field that this stage writes; otherwise 0.
  readers stored_for = readers::none;
  bool sleeps = false;     ///< It is zero in every cell that is asleep.
  bool is_packed = false;  ///< Of a given field; see `given_array`.
  int turn = 0;  ///< Of a field that this stage writes: the values that its loop has written before.
};

/// The fields that a stage lists, reads first.
struct row_layout {
  model_shape model;
  int count, radius;
  bool is_starting;
  int held, before, after;  ///< The values that its loop holds: in all, before this stage, and after it.
  vec<field_place, 2 * most_uses> fields;

  constexpr bool stores_for(readers who) const {
    return std::any_of(fields.begin(), fields.end(),
                       [=](const field_place& own) { return own.stored_for == who; });
  }
};

/// For a stage that runs by itself, and writes straight to memory.
constexpr row_layout layout_of(const stage_graph& graph, const model_shape& model, int stage) {
  const stage_info& info = graph.stages[stage];
  row_layout result{model,
                    info.reads.size() + info.writes.size(),
                    info.radius(),
                    info.role == stage_role::starting,
                    0,
                    0,
                    0,
                    {}};
  int next = 0;
  for (const auto* uses : {&info.reads, &info.writes})
    for (const field_use& use : *uses)
      result.fields[next++] = {
          .number = use.field,
          .first = graph.fields[use.field].is_state() ? graph.first_value(use.field) : 0,
          .sleeps = graph.fields[use.field].sleeps,
          .is_packed = graph.fields[use.field].lasts == lifetime::given && !graph.is_read_nearby(use.field)};
  return result;
}

/// For a stage of the loop `own`, which holds the transient fields that it writes. `readers_of(field)`
/// says who else needs each.
template <std::invocable<int> Readers>
constexpr row_layout layout_of(const stage_graph& graph, const model_shape& model, int stage, const loop& own,
                               const Readers& readers_of) {
  const stage_info& info = graph.stages[stage];
  row_layout result = layout_of(graph, model, stage);
  for (const int member : own) {
    if (member == stage) result.before = result.held;
    for (const field_use& use : graph.stages[member].writes) {
      if (graph.fields[use.field].lasts != lifetime::transient) continue;
      const int components = graph.fields[use.field].components;
      for (int k = 0; k < info.reads.size(); ++k)
        if (info.reads[k].field == use.field)
          result.fields[k].is_held = true, result.fields[k].held = result.held;
      for (int k = 0; k < info.writes.size(); ++k)
        if (info.writes[k].field == use.field)
          result.fields[info.reads.size() + k] = {use.field,   0,          true,
                                                  result.held, components, readers_of(use.field)};
      result.held += components;
    }
    if (member == stage) result.after = result.held;
  }
  int turn = 0;
  for (const int member : own)
    for (int k = 0; k < graph.stages[member].writes.size(); ++k) {
      if (member == stage) result.fields[info.reads.size() + k].turn = turn;
      turn += graph.fields[graph.stages[member].writes[k].field].components;
    }
  return result;
}

/// For the copy of a stage that runs beside a wall. It is handed the transient fields that it reads in its
/// own cell alone, and hands back its results. So it is the same in whichever loop the stage is.
constexpr row_layout layout_beside_wall(const stage_graph& graph, const model_shape& model, int stage) {
  const stage_info& info = graph.stages[stage];
  if (info.radius() == 0) return {};
  row_layout result = layout_of(graph, model, stage);
  for (int k = 0; k < result.count; ++k) {
    field_place& own = result.fields[k];
    const auto is_elsewhere = [&](const field_use& use) { return use.field == own.number && use.radius > 0; };
    if (graph.fields[own.number].lasts != lifetime::transient ||
        std::any_of(info.reads.begin(), info.reads.end(), is_elsewhere))
      continue;
    own.is_held = true, own.held = result.held;
    result.held += graph.fields[own.number].components;
    if (k < info.reads.size()) result.before = result.held;
  }
  return result;
}

/// The fields that a stage lists, in the order of `row_layout::fields`.
template <class S>
using uses_of = joined<typename reads_of<S>::type, typename writes_of<S>::type>;

/// The last place of a field in a list, or -1, and the widest radius at which the list has it.
struct found_use {
  int place = -1, radius = 0;
};

template <class... Uses>
constexpr found_use find_use(std::string_view name, field_list<Uses...> /*list*/) {
  const std::array<std::string_view, sizeof...(Uses)> names{use_of<Uses>::field::name...};
  const std::array<int, sizeof...(Uses)> radii{use_of<Uses>::radius...};
  found_use found;
  for (int k = 0; k < int{sizeof...(Uses)}; ++k)
    if (names[k] == name) found = {k, std::max(found.radius, radii[k])};
  return found;
}

template <class S, field_tag F>
inline constexpr found_use use_in = find_use(F::name, uses_of<S>{});

}  // namespace meniscus::detail
