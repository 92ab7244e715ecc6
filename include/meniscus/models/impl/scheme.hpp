#pragma once
/// The definitions for models/scheme.hpp.

#include <meniscus/engine/fused_executor.hpp>
#include <meniscus/engine/scalar_executor.hpp>
#include <meniscus/models/scheme.hpp>

namespace meniscus::detail {

template <std::floating_point T, std::size_t VectorBytes>
std::unique_ptr<executor> shared_code<T, VectorBytes>::fused(const grid& cells, const stage_graph& graph,
                                                             std::span<const compiled_stage<T>> kernels,
                                                             built_stages&& stages, int halo) {
  return std::make_unique<fused_executor<T>>(cells, graph, kernels, std::move(stages), halo);
}

template <std::same_as<double> T>
std::unique_ptr<executor> shared_reference_code<T>::plain(const grid& cells, const stage_graph& graph,
                                                          std::span<const plain_stage> passes,
                                                          built_stages&& stages) {
  return std::make_unique<scalar_executor<T>>(cells, graph, passes, std::move(stages));
}

}  // namespace meniscus::detail
