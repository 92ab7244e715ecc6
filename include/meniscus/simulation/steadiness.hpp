#pragma once
/// The observer behind `until_steady`.

#include <meniscus/core/collective.hpp>
#include <meniscus/simulation/run_control.hpp>

namespace meniscus::detail {

class steadiness {
 public:
  explicit steadiness(const until_steady& goal) : goal_(goal) {
    require_positive("the tolerance of a steady state", goal.tolerance);
    if (goal.interval < 1)
      refuse("the interval of a steady state is {}; it must be 1 or more", goal.interval);
  }

  bool reached() const { return reached_; }
  std::int64_t next_due(std::int64_t step) const { return (step / goal_.interval + 1) * goal_.interval; }

  bool observe(const flow_view& flow, const run_progress& run) {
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
    reached_ = !first && maximum_over(flow.ranks(), change) <= goal_.tolerance * double(elapsed);
    return !reached_;
  }

 private:
  until_steady goal_;
  std::int64_t seen_at_ = 0;
  bool reached_ = false;
  std::vector<field<>> fractions_;
  field<point> velocity_;
};

}  // namespace meniscus::detail
