// The domain, meshes and voxel files, compiled once for meniscus::runtime.
#include <meniscus/geometry/impl/checks.hpp>
#include <meniscus/geometry/impl/domain.hpp>
#include <meniscus/geometry/impl/triangle_mesh.hpp>
#include <meniscus/io/impl/raw_voxels.hpp>
#include <meniscus/io/impl/stl.hpp>
