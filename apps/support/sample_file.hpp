#pragma once
/// The solid of `--geometry FILE`.

#include <meniscus/geometry/domain.hpp>

#include "example.hpp"

namespace examples {

/// A box with the solid in `file`, whose format follows from its content. Reads `--size`, `--thickness`,
/// `--solid`, `--pore` and `--voxel`, as far as the format needs them.
meniscus::domain read_sample(example& setup, const std::string& file, const meniscus::wall& skin);

}  // namespace examples
