#pragma once
/// A compiled model without its type. A program can pick one while it runs, and needs no header of the
/// engine.

#include <memory>
#include <meniscus/core/lattice_limits.hpp>

namespace meniscus {

struct model_inputs;

namespace detail {

struct built_stages;
class executor;
struct grid;
struct stage_graph;

/// The code of one model.
struct model_code {
  const stage_graph& graph;
  /// Refuses inputs that the model cannot use, completes the others, and gives the stages their parameters.
  built_stages (&build)(model_inputs& inputs);
  std::unique_ptr<executor> (&make_executor)(const grid& cells, built_stages&& stages);
  bool is_unoptimised;  ///< Its fused kernel was compiled without optimisation.
};

}  // namespace detail

/// Made by `scheme_of<Model>()`, and used by `any_simulation`.
class scheme {
 public:
  struct facts {
    std::string_view lattice;
    int dimensions, phases;
    int value_bytes;
    int populations;       ///< In a cell, over all sets.
    int kept;              ///< Other values that a cell holds from step to step.
    int halo;              ///< The layers of a neighbouring rank's cells that a step depends on.
    std::string policies;  ///< Their `name`s, by which a checkpoint knows its model.
    /// All values that a cell holds from step to step: populations or their moments, and `kept`.
    int stored = 0;
    stable_ranges stable_range = {};
  };

  scheme(facts about, const detail::model_code& code) : about_(std::move(about)), code_(code) {}

  const facts& about() const { return about_; }
  const detail::model_code& code() const { return code_; }

 private:
  facts about_;
  detail::model_code code_;
};

/// One of the models in models/common.hpp, such as `common_model("free_energy", "d2q9", 3)`. Needs the CMake
/// target `meniscus::common_models`.
std::shared_ptr<const scheme> common_model(std::string_view alias, std::string_view lattice, int phases = 2);

}  // namespace meniscus
