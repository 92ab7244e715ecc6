// The scalar executor of the `reference` models, compiled once for meniscus::runtime.
#include <meniscus/models/impl/scheme.hpp>

namespace meniscus::detail {

template struct shared_reference_code<double>;

}  // namespace meniscus::detail
