#pragma once
/// When a run ends, and the observers that it calls on the way.

#include <unistd.h>

#include <chrono>
#include <cmath>
#include <cstdint>
#include <limits>
#include <meniscus/simulation/flow_view.hpp>

namespace meniscus {

/// The length of a run in SI: `flow.run({.seconds = 0.1})`.
struct time_span {
  double seconds;
};

/// Ends a run once no fraction and no component of the velocity changes by more than `tolerance` a step, or
/// in SI a second, in any cell, taken over `interval` steps; or else after `most_steps` or `most_seconds`.
struct until_steady {
  double tolerance;
  std::int64_t most_steps = std::numeric_limits<std::int64_t>::max() / 2;
  int interval = 500;
  std::optional<double> most_seconds = std::nullopt;
};

/// Where a run stands when it shows itself to its observers.
struct run_progress {
  std::int64_t first;  ///< The step at which this run began.
  std::optional<std::int64_t>
      last;  ///< The step at which it will end, if that is known. In SI it may be a guess.
  bool ends = false;
};

namespace detail {

inline double next_multiple(double time, double interval) {
  return (std::floor(time / interval) + 1) * interval;
}

}  // namespace detail

/// Calls `action` at the first and the last step of a run, and at each multiple of `interval` between. That
/// is in steps, or in SI in seconds. The action takes the simulation or nothing. If it returns a `bool`,
/// false ends the run. Logs and tracers forget a call that is at no multiple, once they are called again.
template <class Action>
struct every {
  double interval;
  Action action;

  template <std::convertible_to<double> Number>
  every(Number time, Action call) : interval(static_cast<double>(time)), action(std::move(call)) {
    detail::require_positive("the interval of an observer", interval);
  }

  double next_time(double time) const { return detail::next_multiple(time, interval); }

  template <std::derived_from<flow_view> Flow>
  bool observe(Flow& flow, const run_progress& /*run*/) {
    const auto call = [&]() -> decltype(auto) {
      if constexpr (std::invocable<Action&, Flow&>)
        return action(flow);
      else
        return action();
    };
    if constexpr (std::same_as<decltype(call()), bool>)
      return call();
    else
      return call(), true;
  }
};

/// One line on standard error with the step, the rate and the time left. Unless that is a terminal, it is
/// silent.
class progress_bar {
 public:
  static constexpr bool reads_fields = false;

  progress_bar() = default;
  /// Writes to `stream`, if it is a terminal.
  explicit progress_bar(std::FILE* stream) : stream_(stream) {}

  static std::int64_t next_due(std::int64_t step) { return (step / interval + 1) * interval; }

  bool observe(const flow_view& flow, const run_progress& run) {
    const auto now = clock::now();
    const std::int64_t step = flow.steps_done();
    if (step == run.first) began_ = shown_ = now;
    if (step == run.first || flow.ranks().rank() > 0 || isatty(fileno(stream_)) == 0) return true;
    if (!run.ends && now - shown_ < refresh) return true;
    shown_ = now;
    const double each = std::chrono::duration<double>(now - began_).count() / double(step - run.first);
    const auto left = run.last ? static_cast<std::int64_t>(each * double(*run.last - step)) : 0;
    fmt::print(stream_, "\r\033[Kstep {}{}, {:.1f} MLUPS{}{}", step,
               run.last ? fmt::format(" of {}", *run.last) : "", double(flow.bounds().cells()) / each / 1e6,
               run.last && !run.ends
                   ? fmt::format(", {}:{:02}:{:02} left", left / 3600, left / 60 % 60, left % 60)
                   : "",
               run.ends ? "\n" : "");
    std::fflush(stream_);
    return true;
  }

 private:
  using clock = std::chrono::steady_clock;
  static constexpr std::int64_t interval =
      200;  ///< Steps between two readings of the clock, which then cost nothing.
  static constexpr std::chrono::milliseconds refresh{200};  ///< A line that changed faster could not be read.
  std::FILE* stream_ = stderr;
  clock::time_point began_, shown_;
};

namespace detail {

template <class O>
concept counts_steps = requires(O& observer) {
  { observer.next_due(std::int64_t{}) } -> std::convertible_to<std::int64_t>;
};
template <class O>
concept counts_time = requires(O& observer) {
  { observer.next_time(0.0) } -> std::convertible_to<double>;
};
template <class O>
concept blind_observer = !O::reads_fields;

}  // namespace detail

/// `next_due(step)` is the next step after this one at which it wants to `observe`; or it has
/// `next_time(time)`, and is shown the step that is nearest to that. `observe` returns false to end the run;
/// false on one rank ends it on all. `next_due` must give the same on all ranks. An observer with `static
/// constexpr bool reads_fields = false` is spared the check for divergence, which costs some steps.
template <class O, class Flow>
concept observer_of = requires(O& observer, Flow& flow, const run_progress& run) {
  requires detail::counts_steps<O> || detail::counts_time<O>;
  { observer.observe(flow, run) } -> std::same_as<bool>;
};

}  // namespace meniscus
