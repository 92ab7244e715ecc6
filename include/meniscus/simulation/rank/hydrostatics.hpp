#pragma once
/// Renews, in mid-run, the given field that follows from gravity. All ranks must call.

#include <meniscus/simulation/rank/start.hpp>

namespace meniscus::detail {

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
