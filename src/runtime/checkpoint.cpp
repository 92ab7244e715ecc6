// Checkpoints, compiled once for a project that has both meniscus::runtime and meniscus::hdf5.
#include <meniscus/io/impl/checkpoint.hpp>
