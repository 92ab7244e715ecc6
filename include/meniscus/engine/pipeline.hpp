#pragma once
/// A model as the engine sees it: three Hana tuples of stages, and what follows from them at compile time.

#include <boost/hana/concat.hpp>
#include <boost/hana/for_each.hpp>
#include <meniscus/engine/plan.hpp>
#include <meniscus/engine/stage.hpp>

namespace meniscus {
namespace detail {

template <class Use>
struct use_of {
  using field = Use;
  static constexpr int radius = 0;
};
template <int Radius, class Field>
struct use_of<within<Radius, Field>> {
  using field = Field;
  static constexpr int radius = Radius;
};

template <class S>
struct writes_of {
  using type = typename S::writes;
};
template <link_stage S>
struct writes_of<S> {
  using type = field_list<>;
};

/// Calls `visit(use_of<Use>{})` for each entry of a `field_list`.
template <class List, class Visit>
constexpr void for_each_use(const Visit& visit) {
  boost::hana::for_each(List{}, [&]<class Use>(const Use&) { visit(use_of<Use>{}); });
}

template <field_tag F>
constexpr int enrol(stage_graph& graph) {
  if (const int known = graph.find(F::name); known >= 0) {
    if (graph.fields[known].components != F::components || graph.fields[known].lasts != F::lasts)
      throw "two different fields of this model have the same name: rename one";
    return known;
  }
  field_info info{F::name, F::lasts, F::components, &F::odd_axes};
  if constexpr (F::lasts == lifetime::streamed) {
    info.directions = F::lattice_type::size;
    info.velocity = F::lattice_type::velocity.data();
    info.weight = F::lattice_type::weight.data();
    info.values = F::sets * F::form::size;
    info.pack = &F::form::pack_numbers;
    info.unpack = &F::form::unpack_numbers;
  }
  graph.fields.push_back(info);
  return graph.fields.size() - 1;
}

template <class S>
constexpr void enrol_stage(stage_graph& graph, stage_role role) {
  stage_info info{role, {}, {}};
  if constexpr (link_stage<S>) info.reads.push_back({enrol<typename S::streamed>(graph), 0});
  if constexpr (requires { S::mirrors_at_inlets; })
    graph.fields[info.reads[0].field].mirrors_at_inlets = S::mirrors_at_inlets;
  if constexpr (requires { S::starts_loop; }) info.starts_loop = S::starts_loop;
  if constexpr (requires { S::reads_sums_only; }) info.reads_sums_only = S::reads_sums_only;
  for_each_use<typename S::reads>([&]<class Use>(Use) {
    info.reads.push_back({enrol<typename Use::field>(graph), Use::radius});
  });
  for_each_use<typename writes_of<S>::type>([&]<class Use>(Use) {
    info.writes.push_back({enrol<typename Use::field>(graph), 0});
  });
  graph.stages.push_back(info);
}

}  // namespace detail

template <int Dimensions, class Stepping, class Starting, class Linking>
class pipeline;

/// `Stepping` stages make a step and the fields that can be viewed. `Starting` stages make the first state
/// from given fields; each takes the place of the stepping stage that writes the same fields.
template <int Dimensions, stage... Stepping, stage... Starting, link_stage... Linking>
class pipeline<Dimensions, boost::hana::tuple<Stepping...>, boost::hana::tuple<Starting...>,
               boost::hana::tuple<Linking...>> {
 public:
  static constexpr int dimensions = Dimensions;

  static constexpr detail::stage_graph graph = [] {
    detail::stage_graph result{Dimensions, {}, {}};
    (detail::enrol_stage<Stepping>(result, detail::stage_role::stepping), ...);
    (detail::enrol_stage<Starting>(result, detail::stage_role::starting), ...);
    (detail::enrol_stage<Linking>(result, detail::stage_role::linking), ...);
    return result;
  }();

  pipeline(const boost::hana::tuple<Stepping...>& stepping, const boost::hana::tuple<Starting...>& starting,
           const boost::hana::tuple<Linking...>& linking)
      : stepping_(stepping), starting_(starting), linking_(linking) {}

  /// The stage at place `I` of `graph.stages`.
  template <int I>
  const auto& at() const {
    constexpr int stepping = sizeof...(Stepping), others = stepping + sizeof...(Starting);
    if constexpr (I < stepping)
      return boost::hana::at_c<I>(stepping_);
    else if constexpr (I < others)
      return boost::hana::at_c<I - stepping>(starting_);
    else
      return boost::hana::at_c<I - others>(linking_);
  }

  /// Calls `visit(constant<I>{}, at<I>())` for each stage.
  template <class Visit>
  void for_each_stage(const Visit& visit) const {
    unroll<graph.stages.size()>([&]<int I>(constant<I> number) { visit(number, this->template at<I>()); });
  }

 private:
  static constexpr auto survey = detail::survey(graph);
  using enum detail::plan_fault;
  static_assert(survey.second != no_writer,
                "a stage reads a field that no stage writes: these policies do not belong in one model");
  static_assert(survey.second != two_writers,
                "two stages write the same field, or a starting stage replaces only part of a stepping one");
  static_assert(survey.second != cycle,
                "stages depend on each other in a circle: keep one field from the step before");
  static_assert(survey.second != wide_update,
                "a stage that writes state reads only its own cell: move the stencil to a stage before it");
  static_assert(
      survey.second != wide_state,
      "state is read only in its own cell: copy it to a transient field, and read that further away");
  static_assert(survey.second != stale_state,
                "a stage reads state that an earlier one has already updated: list it before that one");

 public:
  /// How far the deepest chain of stencils reaches, in cells.
  static constexpr int halo = survey.first;

 private:
  boost::hana::tuple<Stepping...> stepping_;
  boost::hana::tuple<Starting...> starting_;
  boost::hana::tuple<Linking...> linking_;
};

}  // namespace meniscus
