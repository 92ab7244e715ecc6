// The fused sweep in single precision, compiled once for meniscus::runtime.
#include <meniscus/models/impl/scheme.hpp>

namespace meniscus::detail {

template struct shared_code<float>;

}  // namespace meniscus::detail
