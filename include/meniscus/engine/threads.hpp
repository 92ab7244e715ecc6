#pragma once
/// OpenMP, or one thread without it.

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

}  // namespace meniscus::detail
