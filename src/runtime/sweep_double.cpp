// The fused sweep in double precision, compiled once for meniscus::runtime.
#include <meniscus/models/impl/scheme.hpp>

namespace meniscus::detail {

template struct shared_code<double>;

}  // namespace meniscus::detail
