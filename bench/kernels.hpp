#pragma once
/// Puts a model into the benchmarks, as NAME/SCENE/SIDE/threads:N for every scene, size and thread count.

#include <functional>
#include <meniscus/core/mixture.hpp>
#include <meniscus/models/any_scheme.hpp>
#include <string>

namespace bench {

/// Called only if one of the model's benchmarks runs.
using scheme_maker = std::function<std::shared_ptr<const meniscus::scheme>()>;

/// The last phase has the density `lightest`, and the others 1. Returns true, so that one line at namespace
/// scope is enough:
///
///     const bool mine = bench::add("mine", 2, meniscus::scheme_of<my_model>);
bool add(const std::string& name, int dimensions, const scheme_maker& make, double lightest = 1);

}  // namespace bench
