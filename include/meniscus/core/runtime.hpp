#pragma once
/// The switch between the header-only library and the compiled `meniscus::runtime`.
///
/// Large functions that do not depend on a model are declared in FOLDER/NAME.hpp and defined in FOLDER/impl/.
/// By default a header includes its definitions at its end, and they are inline. The CMake target
/// `meniscus::runtime` defines `MENISCUS_WITH_RUNTIME`: the headers then leave the definitions out, and the
/// sources in cmake/runtime/ compile them once.

#ifdef MENISCUS_WITH_RUNTIME
#define MENISCUS_INLINE
#define MENISCUS_DEFAULTED
#else
// These functions are large or seldom called, so a copy in each caller would only cost compile time.
#define MENISCUS_INLINE [[gnu::noinline]] inline
// g++ takes no such attribute on a member that is defined as `= default`.
#define MENISCUS_DEFAULTED inline
#endif
