#pragma once
/// Forwards to the headers that now hold these names.

#include <meniscus/fields/fields.hpp>
