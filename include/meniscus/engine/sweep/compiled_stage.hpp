#pragma once
/// The kernels of a model as a table of function pointers, which is all that the sweep knows of the model's
/// types.

#include <meniscus/engine/sweep/gather_kernel.hpp>
#include <meniscus/engine/sweep/link_kernel.hpp>

namespace meniscus::detail {

/// Runs some stages on one row of cells.
template <std::floating_point T>
using row_kernel = void (*)(stage_addresses, const row_job<T>&);
/// Runs a link stage on the cut links of one row.
template <std::floating_point T>
using link_kernel = void (*)(stage_addresses, const link_job<T>&);

/// The kernels of one stage. Those that it has no use for are null.
template <std::floating_point T>
struct compiled_stage {
  row_kernel<T> shared = nullptr;  ///< The loop of a time step that starts with this stage.
  row_kernel<T> alone = nullptr;   ///< This stage by itself, to start a run or to show a field.
  link_kernel<T> links = nullptr;
  row_kernel<T> gather = nullptr;  ///< Of the state that it writes in a step.
};

/// Adds the lines of the state that hold `field`, or just the sums of its sets, unless `found` has them.
template <std::floating_point T>
constexpr void add_lines(line_set& found, const stage_graph& graph, int field, int reach, bool sums_only) {
  constexpr int each = std::max<int>(1, line_bytes / sizeof(batch<T>));  // Values in a line.
  const field_info& info = graph.fields[field];
  const int stride = sums_only && info.lasts == lifetime::streamed ? info.values / info.sets() : 1;
  for (int k = 0; k < info.values && info.is_state() && reach < prefetched_reaches; k += stride) {
    const int value = graph.first_value(field) + k;
    if (std::none_of(found.lines.begin(), found.lines.begin() + found.count,
                     [&](const line_set::line& known) {
                       return known.reach == reach &&
                              (sums_only ? known.value == value : known.value / each == value / each);
                     }))
      found.add({reach, sums_only ? value : value / each * each});
  }
}

/// The lines of all state that a stage writes.
template <std::floating_point T>
constexpr line_set lines_of(const stage_graph& graph, int stage) {
  line_set found;
  for (const field_use& use : graph.stages[stage].writes) add_lines<T>(found, graph, use.field, 0, false);
  return found;
}

/// The loops of a model's time step.
template <class Pipeline>
struct step_of {
  static constexpr model_shape model = model_shape::of(Pipeline::graph, Pipeline::halo);
  static constexpr plan sweep = plan_to_update(Pipeline::graph, stage_role::stepping);
  static constexpr loop_list loops = shared_loops(Pipeline::graph, sweep);

  static constexpr row_layout layout(int which, int member) {
    return layout_of(Pipeline::graph, model, loops[which][member], loops[which],
                     [=](int field) { return readers_outside(Pipeline::graph, sweep, loops[which], field); });
  }

  /// This loop's share of the lines of the state that the next rows will read. It is in proportion to the
  /// values that the loop writes. The loops that sleep share out their own lines.
  template <std::floating_point T>
  static constexpr line_set share_of_lines(int which) {
    const stage_graph& graph = Pipeline::graph;
    line_set all{}, own{};
    int before = 0, through = 0, total = 0;
    for (int k = 0; k < loops.size(); ++k) {
      if (k == which) before = total;
      for (const int stage : loops[k]) {
        const stage_info& info = graph.stages[stage];
        if (info.sleeps != graph.stages[loops[which][0]].sleeps) continue;
        for (const field_use& use : info.reads)
          add_lines<T>(all, graph, use.field, sweep.reach[stage], info.reads_sums_only);
        for (const field_use& use : info.writes) total += graph.fields[use.field].components;
      }
      if (k == which) through = total;
    }
    for (int k = all.count * before / std::max(total, 1); k < all.count * through / std::max(total, 1); ++k)
      own.add(all.lines[k]);
    own.turns = through - before;
    return own;
  }

  /// The kernel of the loop `Which`.
  template <std::floating_point T, int Which, int... Member>
  static constexpr row_kernel<T> kernel(std::integer_sequence<int, Member...> /*members*/) {
    return &run_row<T, share_of_lines<T>(Which),
                    placed<typename Pipeline::template stage_type<loops[Which][Member]>, loops[Which][Member],
                           layout(Which, Member),
                           layout_beside_wall(Pipeline::graph, model, loops[Which][Member]), T>...>;
  }
};

constexpr row_layout layout_alone(const stage_graph& graph, const model_shape& model, int stage) {
  loop alone;
  alone.push_back(stage);
  return layout_of(graph, model, stage, alone, [](int /*field*/) { return readers::loops; });
}

template <class F>
using is_state = std::bool_constant<F::lasts != lifetime::transient>;

/// `Written` are the state fields of the stage with this `Number`.
template <std::floating_point T, class Pipeline, int Number, field_tag... Written>
constexpr row_kernel<T> gather_of(field_list<Written...> /*state*/) {
  constexpr const stage_graph& graph = Pipeline::graph;
  constexpr model_shape model = step_of<Pipeline>::model;
  // In three dimensions a whole plane passes between the reading of a row and its gathering.
  constexpr line_set lines = Pipeline::dimensions == 3 ? lines_of<T>(graph, Number) : line_set{};
  return &gather_row<
      T, model.record, lines,
      gathered<Written, model,
               field_place{graph.find(Written::name), graph.first_value(graph.find(Written::name))}, T>...>;
}

/// All kernels of the stage with this `Number` but its `shared` one.
template <std::floating_point T, class Pipeline, int Number>
constexpr compiled_stage<T> compile_stage() {
  using S = typename Pipeline::template stage_type<Number>;
  constexpr const stage_graph& graph = Pipeline::graph;
  constexpr model_shape model = step_of<Pipeline>::model;
  constexpr row_layout layout = layout_of(graph, model, Number);
  compiled_stage<T> code;
  if constexpr (link_stage<S>)
    code.links = &run_links<S, Number, layout, T>;
  else if constexpr (layout.is_starting || !graph.touches_state(graph.stages[Number].writes))
    code.alone = &run_row<
        T, line_set{},
        placed<S, Number, layout_alone(graph, model, Number), layout_beside_wall(graph, model, Number), T>>;
  else
    code.gather = gather_of<T, Pipeline, Number>(boost::mp11::mp_filter<is_state, typename S::writes>{});
  return code;
}

template <std::floating_point T, class Pipeline, int... Number, int... Loop>
constexpr auto compile_stages(std::integer_sequence<int, Number...> /*stages*/,
                              std::integer_sequence<int, Loop...> /*loops*/) {
  using step = step_of<Pipeline>;
  std::array<compiled_stage<T>, sizeof...(Number)> table{compile_stage<T, Pipeline, Number>()...};
  ((table[step::loops[Loop][0]].shared =
        step::template kernel<T, Loop>(std::make_integer_sequence<int, step::loops[Loop].size()>{})),
   ...);
  return table;
}

/// The kernels of each stage of a model.
template <std::floating_point T, class Pipeline>
inline constexpr auto compiled_stages =
    compile_stages<T, Pipeline>(std::make_integer_sequence<int, Pipeline::graph.stages.size()>{},
                                std::make_integer_sequence<int, step_of<Pipeline>::loops.size()>{});

}  // namespace meniscus::detail
