#pragma once
/// Puts a model into the benchmarks, as NAME/SCENE/SIDE/threads:N for every scene, size and thread count.

#include <array>
#include <functional>
#include <meniscus/core/mixture.hpp>
#include <meniscus/models/any_scheme.hpp>
#include <optional>
#include <string>

namespace bench {

/// Called only if one of the model's benchmarks runs.
using scheme_maker = std::function<std::shared_ptr<const meniscus::scheme>()>;

/// The sides of a box that fits the cache, of a middling one, of the usual one, and of one with ten times its
/// cells.
constexpr std::array<int, 4> sides(int dimensions) {
  return dimensions == 2 ? std::array{100, 512, 2048, 6476} : std::array{32, 64, 128, 276};
}

struct set_up {
  scheme_maker make;
  std::string scene;
  int side;
  int threads = 1;
  double lightest = 1;  ///< The density of the last phase; that of the others is 1.
};

/// One benchmark. A `rival` is timed in turn with it, so that both meet the same noise.
void add(const std::string& name, const set_up& own, const std::optional<set_up>& rival = {});

/// The last phase has the density `lightest`, and the others 1. Returns true, so that one line at namespace
/// scope is enough:
///
///     const bool mine = bench::add("mine", 2, meniscus::scheme_of<my_model>);
bool add(const std::string& name, int dimensions, const scheme_maker& make, double lightest = 1);

}  // namespace bench
