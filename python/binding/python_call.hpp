#pragma once
/// How a run that has released the GIL speaks to Python.

#include <mutex>

#include "binding.hpp"

namespace binding {

/// Warnings wait here until Python asks, since one that is turned into an exception must not unwind a step.
class warning_box {
 public:
  void put(const std::string& text) {
    const std::scoped_lock lock(guard_);
    texts_.push_back(text);
  }
  std::vector<std::string> take() {
    const std::scoped_lock lock(guard_);
    return std::exchange(texts_, {});
  }

 private:
  std::mutex guard_;
  std::vector<std::string> texts_;
};

/// Asks Python whether the run goes on. An exception there, such as that of Ctrl-C, ends the run on all
/// ranks, and is kept for the caller.
struct python_call {
  py::handle function;
  std::exception_ptr& fault;

  bool observe(const flow_view& flow, const run_progress& run) const {
    if (fault) return false;
    const py::gil_scoped_acquire gil;
    try {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      return function(flow.steps_done(), run.last, run.ends).cast<bool>();
    } catch (...) {
      fault = std::current_exception();
      return false;
    }
  }
};

struct python_ticks : python_call {
  static constexpr bool reads_fields = false;
  std::int64_t pace;
  std::int64_t next_due(std::int64_t step) const { return (step / pace + 1) * pace; }
};

}  // namespace binding
