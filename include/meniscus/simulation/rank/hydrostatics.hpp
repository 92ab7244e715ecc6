#pragma once
/// Renews, in mid-run, the given fields that follow from gravity. All ranks must call.

#include <meniscus/simulation/rank/start.hpp>

namespace meniscus::detail {

/// Renews `fields::ambient_density`, with which a bubble follows the hydrostatic pressure.
[[gnu::noinline]] inline void renew_ambient_density(const rank_inputs& run, rank_start& start) {
  const point& gravity = run.settings.gravity;
  if (gravity == point{} || run.model->code().graph.find(fields::ambient_density::name) < 0) return;
  rank_fields& state = start.running();
  std::vector<field<>> all(run.fluids.phases());
  for (int place = 0; place < run.fluids.phases(); ++place) all[place] = state.fraction(phase{place + 1});
  state.forget_fractions();
  double ambient = ambient_density(run.cells, run.fluids, gravity, all);
  if (ambient > high_density_ratio * std::ranges::min(run.fluids.density))
    ambient *= bubble_over_core(run.cells, run.fluids, gravity, state.read<double>(fields::density::name),
                                state.read<point>(fields::velocity<3>::name));
  state.give(fields::ambient_density::name, field<>(run.cells.part, ambient));
}

/// Renews `fields::face_head`, the hydrostatic pressure along the open faces.
[[gnu::cold]] inline void renew_face_heads(const rank_inputs& run, rank_fields& state, rank_start& start) {
  const model_inputs inputs = run.for_model(state.order());
  if (std::ranges::none_of(inputs.faces, &face_condition::is_open) ||
      !state.engine().has(fields::face_head::name))
    return;
  const field<point> heads =
      hydrostatic_heads(run.cells, inputs, start.running().read<double>(fields::density::name),
                        run.traits.leave_without_pressure);
  heads.empty() ? state.engine().forget(fields::face_head::name) : state.give(fields::face_head::name, heads);
}

}  // namespace meniscus::detail
