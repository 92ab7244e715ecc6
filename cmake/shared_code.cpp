// What all models of one precision share. compositions.make.in links it into each of them.
#include <meniscus/models/scheme.hpp>

#ifndef MENISCUS_REAL
#define MENISCUS_REAL double
#endif

template struct meniscus::detail::shared_code<MENISCUS_REAL>;
