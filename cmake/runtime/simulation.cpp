// Set-up, stepping and the reading of fields, compiled once for meniscus::runtime.
#include <meniscus/simulation/impl/any_simulation.hpp>
#include <meniscus/simulation/impl/controls.hpp>
#include <meniscus/simulation/impl/divergence.hpp>
#include <meniscus/simulation/impl/field_reading.hpp>
#include <meniscus/simulation/impl/input_checks.hpp>
#include <meniscus/simulation/impl/run_start.hpp>
#include <meniscus/simulation/impl/steadiness.hpp>
