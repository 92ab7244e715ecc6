// The writers, compiled once for meniscus::runtime.
#include <meniscus/io/impl/csv.hpp>
#include <meniscus/io/impl/flow_picture.hpp>
#include <meniscus/io/impl/vtk.hpp>
