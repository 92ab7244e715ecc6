#pragma once
/// The row loops of a model, without their types: the sweep makes one call for each row and loop.

#include <memory>
#include <meniscus/engine/sweep/row_kernel.hpp>
#include <vector>

namespace meniscus::detail {

/// A function, and the stages that it runs.
template <class Job>
class kernel {
 public:
  kernel() = default;
  template <std::copy_constructible Body>
  kernel(void (*run)(const void*, const Job&), const Body& body)
      : run_(run),
        body_(
            static_cast<const void*>(new Body(body)),
            +[](const void* held) { delete static_cast<const Body*>(held); }) {}

  explicit kernel(void (*run)(const void*, const Job&)) : run_(run) {}

  explicit operator bool() const { return run_ != nullptr; }
  void operator()(const Job& job) const { run_(body_.get(), job); }

 private:
  void (*run_)(const void*, const Job&) = nullptr;
  std::shared_ptr<const void> body_;
};

/// Those that the stage has no use for are empty.
template <std::floating_point T>
struct compiled_stage {
  kernel<row_job<T>> shared;  ///< The loop of a time step that starts with this stage.
  kernel<row_job<T>> alone;
  kernel<row_job<T>> beside_wall;
  kernel<link_job<T>> links;
  std::vector<kernel<row_job<T>>> gathers;  ///< One for each state field that the stage writes in a step.
};

template <std::floating_point T, line_set Lines = line_set{}, class... Placed>
kernel<row_job<T>> loop_of(const Placed&... members) {
  return {&run_row<T, Lines, Placed...>, boost::hana::basic_tuple<Placed...>(members...)};
}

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

template <std::floating_point T>
constexpr line_set lines_of(const stage_graph& graph, int field) {
  line_set found;
  add_lines<T>(found, graph, field, 0, false);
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

  /// This loop's share of the lines of the state that the next rows will read. The loops that compute take
  /// them in turn, which keeps the memory bus evenly busy.
  template <std::floating_point T>
  static constexpr line_set share_of_lines(int which) {
    line_set all{}, own{};
    short_list<int, most_stages> takers;
    for (int k = 0; k < loops.size(); ++k) {
      bool computes = false;
      for (const int stage : loops[k]) {
        const stage_info& info = Pipeline::graph.stages[stage];
        computes = computes || !info.reads_sums_only;
        for (const field_use& use : info.reads)
          add_lines<T>(all, Pipeline::graph, use.field, sweep.reach[stage], info.reads_sums_only);
      }
      if (computes) takers.push_back(k);
    }
    for (int k = 0; k < all.count && takers.size() > 0; ++k)
      if (takers[takers.size() - 1 - k % takers.size()] == which) own.add(all.lines[k]);
    return own;
  }

  template <std::floating_point T, int Which, int... Member>
  static kernel<row_job<T>> compile(const Pipeline& stages,
                                    std::integer_sequence<int, Member...> /*members*/) {
    return loop_of<T, share_of_lines<T>(Which)>(
        place<layout(Which, Member)>(stages.template at<loops[Which][Member]>())...);
  }
};

constexpr row_layout layout_alone(const stage_graph& graph, const model_shape& model, int stage) {
  loop alone;
  alone.push_back(stage);
  return layout_of(graph, model, stage, alone, [](int /*field*/) { return readers::loops; });
}

template <std::floating_point T, class Pipeline>
[[gnu::noinline, gnu::cold]] std::vector<compiled_stage<T>> compile(const Pipeline& stages) {
  using step = step_of<Pipeline>;
  constexpr const stage_graph& graph = Pipeline::graph;
  std::vector<compiled_stage<T>> result(graph.stages.size());
  stages.for_each_stage([&]<int Number, class S>(constant<Number>, const S& body) {
    constexpr stage_info info = graph.stages[Number];
    constexpr row_layout layout = layout_of(graph, step::model, Number);
    compiled_stage<T>& code = result[Number];
    if constexpr (link_stage<S>) {
      code.links = {&run_links<S, layout, T>, body};
    } else if constexpr (info.role == stage_role::starting || !graph.touches_state(info.writes)) {
      code.alone = loop_of<T>(place<layout_alone(graph, step::model, Number)>(body));
    } else {
      for_each_use<typename S::writes>([&]<class Use>(Use) {
        using F = typename Use::field;
        constexpr int field = Pipeline::graph.find(F::name);
        // In three dimensions a whole plane passes between the reading of a row and its gathering.
        constexpr line_set lines =
            Pipeline::dimensions == 3 ? lines_of<T>(Pipeline::graph, field) : line_set{};
        if constexpr (F::lasts != lifetime::transient)
          code.gathers.emplace_back(
              &gather_row<F, step::model, field_place{field, Pipeline::graph.first_value(field)}, lines, T>);
      });
    }
    if constexpr (layout.radius > 0)
      code.beside_wall = {&run_beside_wall<placed<S, layout>, T>, place<layout>(body)};
  });
  unroll<step::loops.size()>([&]<int Which>(constant<Which>) {
    result[step::loops[Which][0]].shared = step::template compile<T, Which>(
        stages, std::make_integer_sequence<int, step::loops[Which].size()>{});
  });
  return result;
}

}  // namespace meniscus::detail
