#pragma once
/// Ends a run in good order on SIGINT, SIGTERM or SIGUSR1.

#include <meniscus/simulation/run_control.hpp>

namespace apps {

/// An observer that catches those signals from its first step on. One that reaches any rank ends the run on
/// all.
class stop_on_signal {
 public:
  static constexpr bool reads_fields = false;

  std::int64_t next_due(std::int64_t /*step*/) const { return due_; }
  bool observe(const meniscus::flow_view& flow, const meniscus::run_progress& run);

 private:
  std::int64_t seen_ = 0, due_ = 0;
  std::chrono::steady_clock::time_point seen_at_;
};

/// The signal that has ended a run before its time, the same on all ranks; 0 if there was none.
int stopping_signal();

}  // namespace apps
