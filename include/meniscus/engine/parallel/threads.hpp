#pragma once
/// OpenMP, or one thread without it.

#include <atomic>
#include <concepts>
#include <exception>

#ifdef _OPENMP
#include <omp.h>
#endif
#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace meniscus::detail {

#ifdef _OPENMP
inline int default_threads() { return omp_get_max_threads(); }
inline int team_size() { return omp_get_num_threads(); }
inline int team_member() { return omp_get_thread_num(); }
#define MENISCUS_OMP(directive) _Pragma(#directive)
#else
inline int default_threads() { return 1; }
inline int team_size() { return 1; }
inline int team_member() { return 0; }
#define MENISCUS_OMP(directive)
#endif

/// While it lives, this thread rounds subnormal numbers to zero. The tails of an interface decay into that
/// range, where x86 processors are many times slower.
class flush_subnormals {
 public:
  flush_subnormals(const flush_subnormals&) = delete;
  flush_subnormals& operator=(const flush_subnormals&) = delete;
#ifdef __SSE2__
  flush_subnormals() : saved_(_mm_getcsr()) { _mm_setcsr(saved_ | results | arguments); }
  ~flush_subnormals() { _mm_setcsr(saved_); }

 private:
  static constexpr unsigned results = 0x8000, arguments = 0x40;
  unsigned saved_;
#else
  flush_subnormals() = default;
#endif
};

/// The threads of `in_team`. All must make the same calls, each of which ends in a barrier. No exception may
/// leave an OpenMP region, so the first is kept, and all later work is skipped.
class team {
 public:
  /// What the threads have in common.
  struct outcome {
    std::exception_ptr failure;
    std::atomic<long long> failed_in = -1;  ///< The number of that call.
  };

  team(int shares, outcome& shared) : shares_(shares), shared_(shared) {}

  /// Calls `work(share)` once for each share.
  template <std::invocable<int> Work>
  void share_out(const Work& work) {
    guarded([&] {
      for (int share = team_member(); share < shares_; share += team_size()) work(share);
    });
  }

  /// Runs `action` on the thread that has called `in_team`.
  template <std::invocable Action>
  void on_first(const Action& action) {
    guarded([&] {
      if (team_member() == 0) action();
    });
  }

  /// Whether all calls so far have succeeded. A faster thread may already have failed in the next.
  bool is_well() const {
    const long long call = shared_.failed_in;
    return call < 0 || call >= calls_;
  }

 private:
  template <std::invocable Action>
  void guarded(const Action& action) {
    try {
      if (is_well()) action();
    } catch (...) {
      if (long long none = -1; shared_.failed_in.compare_exchange_strong(none, calls_))
        shared_.failure = std::current_exception();
    }
    ++calls_;
    if (shares_ > 1) {
      MENISCUS_OMP(omp barrier)
    }
  }

  int shares_;
  outcome& shared_;
  long long calls_ = 0;
};

/// Runs `body(team)` on up to `shares` threads, and then throws what any of them has thrown.
template <std::invocable<team&> Body>
void in_team(int shares, const Body& body) {
  team::outcome shared;
  MENISCUS_OMP(omp parallel num_threads(shares)) {
    [[maybe_unused]] const flush_subnormals guard;
    team own(shares, shared);
    body(own);
  }
  if (shared.failure) std::rethrow_exception(shared.failure);
}

}  // namespace meniscus::detail
