#pragma once
/// A compiled model without its type. A program can pick one while it runs.

#include <meniscus/core/lattice_limits.hpp>
#include <meniscus/core/model_inputs.hpp>
#include <meniscus/engine/executor.hpp>

namespace meniscus {

/// Made by `scheme_of<Model>()`, and used by `any_simulation`.
class scheme {
 public:
  struct facts {
    std::string_view lattice;
    int dimensions, phases;
    int value_bytes;
    int populations;       ///< In a cell, over all sets.
    int kept;              ///< Other values that a cell holds from step to step.
    int halo;              ///< The cells of a neighbouring rank that a step depends on, in layers.
    std::string policies;  ///< By their `name`s. It is how a checkpoint knows its model.
    int stored =
        0;  ///< All values that a cell holds from step to step: populations or their moments, and `kept`.
    stable_ranges stable_range = {};
  };

  scheme(const scheme&) = delete;
  scheme& operator=(const scheme&) = delete;
  virtual ~scheme() = default;

  const facts& about() const { return about_; }
  virtual const detail::stage_graph& graph() const = 0;
  /// Refuses inputs that the model cannot use, and completes the others.
  virtual void check(model_inputs& inputs) const = 0;
  virtual std::unique_ptr<detail::executor> make(model_inputs& inputs, const detail::grid& cells) const = 0;
  /// Gives an executor that `make` has made the stages for other inputs, and keeps its state.
  virtual void retune(detail::executor& /*engine*/, model_inputs& /*inputs*/) const {
    detail::refuse("the conditions of this scheme cannot change in mid-run; make it with scheme_of<Model>()");
  }

 protected:
  explicit scheme(const facts& known) : about_(known) {}

 private:
  facts about_;
};

}  // namespace meniscus
