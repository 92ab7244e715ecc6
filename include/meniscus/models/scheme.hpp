#pragma once
/// Compiles a model into its fused kernel.

#include <atomic>
#include <meniscus/engine/scalar_executor.hpp>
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

/// All the code that the models of one precision share. The runtime compiles it once. The layout of the
/// state depends on `VectorBytes`, so a runtime that was compiled for another processor fails to link.
template <std::floating_point T, std::size_t VectorBytes = sizeof(batch<T>)>
struct shared_code {
  static std::unique_ptr<executor> fused(const grid& cells, const stage_graph& graph,
                                         std::vector<compiled_stage<T>> stages, int halo);
  static void retune(executor& engine, const std::vector<compiled_stage<T>>& stages);
};

/// Warns once in a program, however many simulations it makes.
inline void warn_of_unoptimised_kernel(const warning_handler& warn) {
  if (static std::atomic<bool> has_warned = false; !has_warned.exchange(true))
    warn(
        "the kernel was compiled without optimisation, and runs some two hundred times slower than it can; "
        "compile with -O3 -march=native, or in CMake set CMAKE_BUILD_TYPE to Release");
}

template <any_model Model>
class scheme_with final : public scheme {
  using stage_list = decltype(Model::build(std::declval<model_inputs&>()));

 public:
  scheme_with()
      : scheme({Model::lattice_type::name, Model::dimensions, Model::phases, sizeof(typename Model::real),
                count(lifetime::streamed), count(lifetime::kept), stage_list::halo, Model::policies(),
                stage_list::graph.record(), Model::stable_range}) {}

  const stage_graph& graph() const override { return stage_list::graph; }
  void check(model_inputs& inputs) const override {
    build(inputs);
#ifndef __OPTIMIZE__
    if constexpr (!requires { Model::is_reference; }) warn_of_unoptimised_kernel(inputs.warn);
#endif
  }
  std::unique_ptr<executor> make(model_inputs& inputs, const grid& cells) const override {
    using T = typename Model::real;
    if constexpr (requires { Model::is_reference; })
      return std::make_unique<scalar_executor<stage_list>>(cells, build(inputs));
    else
      return shared_code<T>::fused(cells, stage_list::graph, compile<T>(build(inputs)), stage_list::halo);
  }
  void retune(executor& engine, model_inputs& inputs) const override {
    using T = typename Model::real;
    if constexpr (requires { Model::is_reference; })
      static_cast<scalar_executor<stage_list>&>(engine).retune(build(inputs));
    else
      shared_code<T>::retune(engine, compile<T>(build(inputs)));
  }

 private:
  [[gnu::noinline, gnu::cold]] static stage_list build(model_inputs& inputs) { return Model::build(inputs); }

  static constexpr int count(lifetime lasts) {
    int values = 0;
    for (const field_info& info : stage_list::graph.fields)
      values += info.lasts == lasts ? info.components : 0;
    return values;
  }
};

}  // namespace detail

template <any_model Model>
std::shared_ptr<const scheme> scheme_of() {
  return std::make_shared<const detail::scheme_with<Model>>();
}

}  // namespace meniscus

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/models/impl/scheme.hpp>
#endif
