#pragma once
/// The definitions for models/scheme.hpp.

#include <meniscus/engine/fused_executor.hpp>
#include <meniscus/models/scheme.hpp>

namespace meniscus::detail {

template <std::floating_point T, std::size_t VectorBytes>
std::unique_ptr<executor> shared_code<T, VectorBytes>::fused(const grid& cells, const stage_graph& graph,
                                                             std::vector<compiled_stage<T>> stages,
                                                             int halo) {
  return std::make_unique<fused_executor<T>>(cells, graph, std::move(stages), halo);
}

template <std::floating_point T, std::size_t VectorBytes>
void shared_code<T, VectorBytes>::retune(executor& engine, const std::vector<compiled_stage<T>>& stages) {
  static_cast<fused_executor<T>&>(engine).retune(stages);
}

}  // namespace meniscus::detail
