#pragma once
/// The switch between the header-only library and the compiled `meniscus::runtime`.
///
/// Large functions that do not depend on a model are declared in FOLDER/NAME.hpp and defined in FOLDER/impl/.
/// By default a header includes its definitions at its end, and they are inline. The CMake target
/// `meniscus::runtime` defines `MENISCUS_WITH_RUNTIME`: the headers then leave the definitions out, and the
/// sources in src/runtime/ compile them once.
///
/// Set-up and checks are marked `[[gnu::cold]]`, so that they are compiled for size, which is much quicker.
/// g++ also takes all code that leads to a cold call for cold. So a function that has loops over cells, or
/// that a time step needs, must call a cold one only under a condition.

#ifdef MENISCUS_WITH_RUNTIME
#define MENISCUS_INLINE
#define MENISCUS_DEFAULTED
#else
// The caller treats such a function as if it were compiled elsewhere. A copy in each caller would only cost
// compile time, and the cold set-up inside must not make the user's own loops cold.
#if __has_cpp_attribute(gnu::noipa)
#define MENISCUS_INLINE [[gnu::noipa]] inline
#else
#define MENISCUS_INLINE [[gnu::noinline]] inline
#endif
// g++ takes no such attribute on a member that is defined as `= default`.
#define MENISCUS_DEFAULTED inline
#endif
