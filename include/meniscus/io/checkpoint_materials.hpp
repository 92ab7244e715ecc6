#pragma once
/// A restart with other densities, or with another reference, capacity or partition of a scalar.
///
/// The meaning of the stored values depends on those. So the state is read under the materials of the file,
/// and is then rebuilt under those of the run, from the same velocity, pressure, fractions and scalars.

#include <meniscus/io/checkpoint_header.hpp>
#include <meniscus/simulation/rank_state.hpp>

namespace meniscus::detail {

/// All ranks must make the same calls.
class stored_materials {
 public:
  [[gnu::cold]] stored_materials(rank_state& state, const checkpoint_header& header)
      : state_(state), fluids_(state.inputs.asked.fluids), coefficients_(state.inputs.settings.coefficients) {
    const rank_inputs& run = state.inputs;
    for (const std::string& scalar : run.traits.scalars_with_capacity)
      for (const char* const property : {".reference", ".capacity", ".partition"})
        if (const auto stored = header.coefficients.find(scalar + property);
            stored != header.coefficients.end() && stored->second != run.used.at(stored->first))
          coefficients_[stored->first] = stored->second, differ_ = true;
    if (header.parameters.contains("density") && header.parameters.at("density") != run.shown.density)
      fluids_.density = header.parameters.at("density"), differ_ = true;
    // Up to version 5, what had dissolved in a gas counted in its density.
    if (run.used.contains("dissolved_share") && run.used.at("dissolved_share")[0] > 0 &&
        !header.coefficients.contains("dissolved_share"))
      coefficients_["dissolved_share"] = {0}, differ_ = true;
  }

  /// Gives the run the materials of the file, or gives it back its own.
  [[gnu::cold]] void exchange() {
    if (!differ_) return;
    rank_inputs& run = state_.inputs;
    std::swap(run.asked.fluids, fluids_), std::swap(run.settings.coefficients, coefficients_);
    is_exchanged_ = !is_exchanged_;
    run.take(run.numbers);
    if (state_.fields.has_engine()) state_.fields.engine().retune(run.stages(state_.fields.order()));
  }

  bool is_exchanged() const { return is_exchanged_; }

  /// Call when the state has been read.
  [[gnu::cold]] void carry_over() {
    if (!is_exchanged_) return;
    const auto forget_densities = [](const field_info& info, std::span<field<>> values) {
      if (info.name == "kept density floor") std::ranges::fill(values[0].values(), 0);
    };
    state_.start.rework([](starting_state& /*now*/) {}, forget_densities, [&] { exchange(); });
    state_.walls.rescale(1);
  }

 private:
  rank_state& state_;
  mixture fluids_;
  coefficient_map coefficients_;
  bool differ_ = false, is_exchanged_ = false;
};

}  // namespace meniscus::detail
