#pragma once
/// The observer behind `until_steady`.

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

  bool observe(const flow_view& flow, const run_progress& run);

 private:
  until_steady goal_;
  std::int64_t seen_at_ = 0;
  double seen_time_ = 0;
  bool reached_ = false;
  std::vector<field<>> fractions_;
  field<point> velocity_;
};

}  // namespace meniscus::detail

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/simulation/impl/steadiness.hpp>
#endif
