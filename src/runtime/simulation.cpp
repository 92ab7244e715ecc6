// Set-up, stepping and the reading of fields, compiled once for meniscus::runtime.
#include <meniscus/simulation/impl/any_simulation.hpp>
#include <meniscus/simulation/impl/steadiness.hpp>
