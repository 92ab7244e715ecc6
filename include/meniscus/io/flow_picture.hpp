#pragma once
/// The picture of a flow, in memory.

#include <meniscus/core/plane.hpp>
#include <meniscus/io/picture.hpp>
#include <meniscus/simulation/flow_view.hpp>
#include <optional>

namespace meniscus::detail {

/// The arguments are those of `png_options`. Only rank 0 gets the picture.
picture paint(const flow_view& flow, const std::optional<plane>& slice, std::optional<int> wanted_pixels);

}  // namespace meniscus::detail

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/io/impl/flow_picture.hpp>
#endif
