#pragma once
/// The definitions for simulation/steadiness.hpp.

#include <meniscus/core/collective.hpp>
#include <meniscus/core/runtime.hpp>
#include <meniscus/simulation/steadiness.hpp>
#include <utility>

namespace meniscus::detail {

MENISCUS_INLINE bool steadiness::observe(const flow_view& flow, const run_progress& run) {
  const std::int64_t elapsed = flow.steps_done() - seen_at_;
  const bool first = flow.steps_done() == run.first;
  if (!first && elapsed < goal_.interval) return true;
  double change = 0;
  fractions_.resize(flow.fluids().phases());
  for (int i = 0; i < flow.fluids().phases(); ++i) {
    const field<> before = std::exchange(fractions_[i], flow.fraction({i + 1}));
    for (std::size_t k = 0; k < before.values().size(); ++k)
      change = std::max(change, std::abs(fractions_[i].values()[k] - before.values()[k]));
  }
  const field<point> before = std::exchange(velocity_, flow.velocity());
  for (std::size_t k = 0; k < before.values().size(); ++k)
    for (const double component : velocity_.values()[k] - before.values()[k])
      change = std::max(change, std::abs(component));
  seen_at_ = flow.steps_done();
  const double duration = flow.time() - std::exchange(seen_time_, flow.time());
  reached_ = !first && maximum_over(flow.ranks(), change) <= goal_.tolerance * duration;
  return !reached_;
}

}  // namespace meniscus::detail
