#pragma once
/// The row loops of a model, without their types: the sweep makes one call for each row and loop.

#include <memory>
#include <meniscus/engine/row_kernel.hpp>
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
};

template <std::floating_point T, class... Placed>
kernel<row_job<T>> loop_of(const Placed&... members) {
  return {&run_row<T, Placed...>, boost::hana::basic_tuple<Placed...>(members...)};
}

/// The loops of a model's time step.
template <class Pipeline>
struct step_of {
  static constexpr plan sweep = plan_to_update(Pipeline::graph, stage_role::stepping);
  static constexpr loop_list loops = shared_loops(Pipeline::graph, sweep);

  static constexpr row_layout layout(int which, int member) {
    return layout_of(Pipeline::graph, loops[which][member], loops[which],
                     [=](int field) { return readers_outside(Pipeline::graph, sweep, loops[which], field); });
  }

  template <std::floating_point T, int Which, int... Member>
  static kernel<row_job<T>> compile(const Pipeline& stages,
                                    std::integer_sequence<int, Member...> /*members*/) {
    return loop_of<T>(place<layout(Which, Member)>(stages.template at<loops[Which][Member]>())...);
  }
};

constexpr row_layout layout_alone(const stage_graph& graph, int stage) {
  loop alone;
  alone.push_back(stage);
  return layout_of(graph, stage, alone, [](int /*field*/) { return readers::loops; });
}

template <std::floating_point T, class Pipeline>
std::vector<compiled_stage<T>> compile(const Pipeline& stages) {
  constexpr const stage_graph& graph = Pipeline::graph;
  std::vector<compiled_stage<T>> result(graph.stages.size());
  stages.for_each_stage([&]<int Number, class S>(constant<Number>, const S& body) {
    constexpr stage_info info = graph.stages[Number];
    constexpr row_layout layout = layout_of(graph, Number);
    compiled_stage<T>& code = result[Number];
    if constexpr (link_stage<S>)
      code.links = {&run_links<S, layout, T>, body};
    else if constexpr (info.role == stage_role::starting || !graph.touches_state(info.writes))
      code.alone = loop_of<T>(place<layout_alone(graph, Number)>(body));
    if constexpr (layout.radius > 0)
      code.beside_wall = {&run_beside_wall<placed<S, layout>, T>, place<layout>(body)};
  });
  using step = step_of<Pipeline>;
  unroll<step::loops.size()>([&]<int Which>(constant<Which>) {
    result[step::loops[Which][0]].shared = step::template compile<T, Which>(
        stages, std::make_integer_sequence<int, step::loops[Which].size()>{});
  });
  return result;
}

}  // namespace meniscus::detail
