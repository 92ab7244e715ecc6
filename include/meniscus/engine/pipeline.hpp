#pragma once
/// A model as the engine sees it: three Hana tuples of stages, and what follows from them at compile time.

#include <boost/hana/basic_tuple.hpp>
#include <boost/hana/tuple.hpp>
#include <boost/mp11/algorithm.hpp>
#include <meniscus/engine/plan/plan.hpp>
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

/// The entries of a stage's `reads`, which for a link stage begin with its populations.
template <class S>
struct reads_of {
  using type = typename S::reads;
};
template <link_stage S>
struct reads_of<S> {
  using type = joined<field_list<typename S::streamed>, typename S::reads>;
};

/// The number of `F` in the graph; -1 if it is not there.
template <field_tag F>
constexpr int number_of(const stage_graph& graph) {
  for (int i = 0; i < graph.fields.size(); ++i) {
    const field_info& field = graph.fields[i];
    if (field.components == F::components && field.lasts == F::lasts && field.name == F::name) return i;
  }
  return -1;
}

template <field_tag F>
constexpr int enrol(stage_graph& graph) {
  if (const int known = number_of<F>(graph); known >= 0) return known;
  field_info info{F::name, F::lasts, F::components, &F::odd_axes};
  if constexpr (requires { quantity{F::unit}; }) info.unit = F::unit;
  if constexpr (F::lasts == lifetime::streamed) {
    info.directions = F::lattice_type::size;
    info.velocity = F::lattice_type::velocity.data();
    info.weight = F::lattice_type::weight.data();
    info.values = F::sets * F::form::size;
    info.trace = F::trace;
    info.pack = &F::form::pack_numbers;
    info.unpack = &F::form::unpack_numbers;
  }
  graph.fields.push_back(info);
  return graph.fields.size() - 1;
}

template <class... Uses>
constexpr void enrol_uses([[maybe_unused]] stage_graph& graph, [[maybe_unused]] field_uses& uses,
                          field_list<Uses...> /*list*/) {
  (uses.push_back({enrol<typename use_of<Uses>::field>(graph), use_of<Uses>::radius}), ...);
}

template <class S>
constexpr void enrol_stage(stage_graph& graph, stage_role role) {
  stage_info info{role, {}, {}};
  enrol_uses(graph, info.reads, typename reads_of<S>::type{});
  enrol_uses(graph, info.writes, typename writes_of<S>::type{});
  if constexpr (requires { S::mirrors_at_inlets; })
    graph.fields[info.reads[0].field].mirrors_at_inlets = S::mirrors_at_inlets;
  if constexpr (requires { S::exchanges_with_solids; })
    graph.fields[info.reads[0].field].exchanges_with_solids = S::exchanges_with_solids;
  if constexpr (requires { S::starts_loop; }) info.starts_loop = S::starts_loop;
  if constexpr (requires { S::reads_sums_only; }) info.reads_sums_only = S::reads_sums_only;
  if constexpr (requires { typename S::zero_without; })
    enrol_uses(graph, info.zero_without, typename S::zero_without{});
  graph.stages.push_back(info);
}

template <stage... Stepping, stage... Starting, link_stage... Linking>
constexpr stage_graph graph_of(int dimensions, std::type_identity<boost::hana::tuple<Stepping...>> /*list*/,
                               std::type_identity<boost::hana::tuple<Starting...>> /*list*/,
                               std::type_identity<boost::hana::tuple<Linking...>> /*list*/) {
  stage_graph result{dimensions, {}, {}};
  (enrol_stage<Stepping>(result, stage_role::stepping), ...);
  (enrol_stage<Starting>(result, stage_role::starting), ...);
  (enrol_stage<Linking>(result, stage_role::linking), ...);
  find_sleepers(result);
  return result;
}

/// A field that keeps the stages of a model from fitting together.
struct misfit {
  enum kind { none, unwritten, written_twice, name_taken } why = none;
  int field = -1;
};

/// The first field that is read but never written, else the first with two writers, else the first whose name
/// another has. `fault` is that of `survey`, and spares a sound model the first two searches.
constexpr misfit find_misfit(const stage_graph& graph, plan_fault fault) {
  if (fault != plan_fault::none) {
    std::array<int, most_fields> stepping{}, starting{};
    for (const stage_info& s : graph.stages)
      for (const field_use& use : s.writes)
        ++(s.role == stage_role::starting ? starting : stepping)[use.field];
    for (const stage_info& s : graph.stages)
      for (const field_use& use : s.reads)
        if (graph.fields[use.field].lasts == lifetime::transient && stepping[use.field] == 0 &&
            (s.role != stage_role::starting || starting[use.field] == 0))
          return {misfit::unwritten, use.field};
    for (int i = 0; i < graph.fields.size(); ++i)
      if (stepping[i] > 1) return {misfit::written_twice, i};
  }
  for (int i = 0; i < graph.fields.size(); ++i)
    if (graph.find(graph.fields[i].name) != i) return {misfit::name_taken, i};
  return {};
}

/// Fails to compile, unless `Why` is `none`. The message of a `static_assert` must be a literal, so a field
/// words its own in the member templates `needs_writer<bool>` and `needs_one_writer<bool>`. For any other
/// field the compiler shows `Field`.
template <field_tag Field, misfit::kind Why>
constexpr void refuse_field() {
  if constexpr (Why == misfit::unwritten && requires { typename Field::template needs_writer<false>; }) {
    static_assert(sizeof(typename Field::template needs_writer<false>) > 0);
  } else if constexpr (Why == misfit::written_twice &&
                       requires { typename Field::template needs_one_writer<false>; }) {
    static_assert(sizeof(typename Field::template needs_one_writer<false>) > 0);
  } else {
    static_assert(
        Why != misfit::unwritten,
        "no stage writes the field that the compiler names in `refuse_field`: add the equation that does");
    static_assert(Why != misfit::written_twice,
                  "two stages write the field that the compiler names in `refuse_field`: drop one of them");
    static_assert(
        Why != misfit::name_taken,
        "the field that the compiler names in `refuse_field` has the same name as another: rename one");
  }
}

template <const stage_graph& Graph, int Field, misfit::kind Why, class... Uses>
constexpr void refuse_among(std::type_identity<field_list<Uses...>> /*list*/) {
  (refuse_field<typename use_of<Uses>::field,
                (number_of<typename use_of<Uses>::field>(Graph) == Field ? Why : misfit::none)>(),
   ...);
}

/// Unless `Why` is `none`, refuses the field that has the number `Field` in `Graph`.
template <const stage_graph& Graph, int Field, misfit::kind Why, class... Stages>
constexpr bool refuse_misfit() {
  if constexpr (Why != misfit::none)
    (refuse_among<Graph, Field, Why>(
         std::type_identity<joined<typename Stages::reads, typename writes_of<Stages>::type>>{}),
     ...);
  return true;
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

  static constexpr detail::stage_graph graph =
      detail::graph_of(Dimensions, std::type_identity<boost::hana::tuple<Stepping...>>{},
                       std::type_identity<boost::hana::tuple<Starting...>>{},
                       std::type_identity<boost::hana::tuple<Linking...>>{});

  /// The types of all stages, in the order of `graph.stages`.
  using stage_types = boost::mp11::mp_list<Stepping..., Starting..., Linking...>;
  template <int I>
  using stage_type = boost::mp11::mp_at_c<stage_types, I>;

  explicit pipeline(const Stepping&... stepping, const Starting&... starting, const Linking&... linking)
      : stages_(stepping..., starting..., linking...) {}

  /// The address of each stage, in that order.
  std::vector<const void*> addresses() const {
    return boost::hana::unpack(stages_,
                               [](const auto&... each) { return std::vector<const void*>{&each...}; });
  }

 private:
  static constexpr auto survey = detail::survey(graph);
  static constexpr detail::misfit misfit = detail::find_misfit(graph, survey.second);
  static_assert(
      detail::refuse_misfit<graph, misfit.field, misfit.why, Stepping..., Starting..., Linking...>());

  using enum detail::plan_fault;
  static constexpr detail::plan_fault fault = misfit.field < 0 ? survey.second : none;
  static_assert(fault != no_writer, "a stage reads a field that no stage writes");
  static_assert(fault != two_writers,
                "two starting stages write the same field, or one replaces only part of a stepping stage");
  static_assert(fault != cycle,
                "stages depend on each other in a circle: keep one field from the step before");
  static_assert(fault != wide_update,
                "a stage that writes state reads only its own cell: move the stencil to a stage before it");
  static_assert(
      fault != wide_state,
      "state is read only in its own cell: copy it to a transient field, and read that further away");
  static_assert(fault != stale_state,
                "a stage reads state that an earlier one has already updated: list it before that one");
  static_assert(
      fault != restless,
      "populations with a `trace` need a collision that is `zero_without` them, and writes no other state");

 public:
  /// How far the deepest chain of stencils reaches, in cells.
  static constexpr int halo = survey.first;

 private:
  boost::hana::basic_tuple<Stepping..., Starting..., Linking...> stages_;
};

}  // namespace meniscus
