// What every model calls for its coefficients, compiled once for meniscus::runtime.
#include <meniscus/core/impl/coefficients.hpp>
