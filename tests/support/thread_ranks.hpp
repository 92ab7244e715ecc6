#pragma once
/// Forwards to the headers that now hold these names.

#include <meniscus/testing/thread_ranks.hpp>
