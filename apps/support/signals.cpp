#include "signals.hpp"

#include <atomic>
#include <csignal>
#include <ctime>

namespace apps {
namespace {

// A handler may run on any thread.
std::atomic<int> caught = 0;
std::atomic<std::time_t> caught_at = 0;
int agreed = 0;

/// Some programs send each signal twice, so only a Ctrl-C that comes well after the first ends the run at
/// once.
void note(int number) {
  const std::time_t now = std::time(nullptr);
  if (caught == 0) {
    caught_at = now, caught = number;
  } else if (number == SIGINT && now - caught_at >= 2) {
    std::signal(SIGINT, SIG_DFL);
    std::raise(SIGINT);
  }
}

void catch_signals() {
  struct sigaction action {};
  action.sa_handler = note;
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGINT, SIGTERM, SIGUSR1}) sigaction(number, &action, nullptr);
}

}  // namespace

bool stop_on_signal::observe(const meniscus::flow_view& flow, const meniscus::run_progress& run) {
  constexpr double seconds_between_looks = 0.2;
  const std::int64_t step = flow.steps_done();
  const auto now = std::chrono::steady_clock::now();
  if (step == run.first) catch_signals(), seen_ = step, seen_at_ = now;
  if (run.ends) return true;

  struct news {
    int signal;
    double seconds;
  };
  double seconds = 1e-9;
  for (const news& each : flow.ranks().gather(
           std::vector<news>{{caught, std::chrono::duration<double>(now - seen_at_).count()}}))
    agreed = std::max(agreed, each.signal), seconds = std::max(seconds, each.seconds);
  const double steps = static_cast<double>(step - seen_);
  due_ = step +
         static_cast<std::int64_t>(std::clamp(steps * seconds_between_looks / seconds, 1.0, 4 * steps + 1));
  seen_ = step, seen_at_ = now;
  return agreed == 0;
}

int stopping_signal() { return agreed; }

}  // namespace apps
