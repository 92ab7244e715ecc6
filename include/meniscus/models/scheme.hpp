#pragma once
/// Compiles a model into its fused kernel.

#include <meniscus/engine/scalar_cell.hpp>
#include <meniscus/engine/sweep/compiled_stage.hpp>
#include <meniscus/models/any_scheme.hpp>
#include <meniscus/models/model.hpp>

namespace meniscus {

/// The same model in plain scalar passes, in double precision on one thread and one rank: slow, and a check
/// on the fused kernel.
template <any_model Model>
struct reference : Model {
  static constexpr bool is_reference = true;
};

namespace detail {

/// The executor that all models of one precision share. The runtime compiles it once. The layout of the
/// state depends on `VectorBytes`, so a runtime that was compiled for another processor fails to link.
template <std::floating_point T, std::size_t VectorBytes = sizeof(batch<T>)>
struct shared_code {
  static std::unique_ptr<executor> fused(const grid& cells, const stage_graph& graph,
                                         std::span<const compiled_stage<T>> kernels, built_stages&& stages,
                                         int halo);
};

/// The same for all `reference` models.
template <std::same_as<double> T>
struct shared_reference_code {
  static std::unique_ptr<executor> plain(const grid& cells, const stage_graph& graph,
                                         std::span<const plain_stage> passes, built_stages&& stages);
};

/// The values of a cell in all fields that last so long.
constexpr int count_values(const stage_graph& graph, lifetime lasts) {
  int values = 0;
  for (const field_info& info : graph.fields) values += info.lasts == lasts ? info.components : 0;
  return values;
}

template <any_model Model>
struct code_of {
  using T = typename Model::real;
  using stages = decltype(Model::build(std::declval<model_inputs&>()));
  static constexpr bool is_reference = requires { Model::is_reference; };
#ifdef __OPTIMIZE__
  static constexpr bool is_unoptimised = false;
#else
  static constexpr bool is_unoptimised = !is_reference;
#endif

  [[gnu::cold]] static built_stages build(model_inputs& inputs) {
    const auto built = std::make_shared<const stages>(Model::build(inputs));
    return {built, built->addresses()};
  }

  [[gnu::cold]] static std::unique_ptr<executor> make_executor(const grid& cells, built_stages&& built) {
    if constexpr (is_reference)
      return shared_reference_code<double>::plain(cells, stages::graph, plain_stages<stages>,
                                                  std::move(built));
    else
      return shared_code<T>::fused(cells, stages::graph, compiled_stages<T, stages>, std::move(built),
                                   stages::halo);
  }
};

}  // namespace detail

template <any_model Model>
std::shared_ptr<const scheme> scheme_of() {
  using code = detail::code_of<Model>;
  constexpr const detail::stage_graph& graph = code::stages::graph;
  constexpr int populations = detail::count_values(graph, lifetime::streamed),
                kept = detail::count_values(graph, lifetime::kept), stored = graph.record();
  return std::make_shared<const scheme>(
      scheme::facts{Model::lattice_type::name, Model::dimensions, Model::phases, sizeof(typename Model::real),
                    populations, kept, code::stages::halo, Model::policies(), stored, Model::stable_range},
      detail::model_code{graph, code::build, code::make_executor, code::is_unoptimised});
}

}  // namespace meniscus

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/models/impl/scheme.hpp>
#endif
