#pragma once
/// Forwards to the header that now holds these names.

#include <meniscus/engine/walls/link_mender.hpp>
