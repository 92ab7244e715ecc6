#pragma once
/// Forwards to the headers that now hold these names.

#include <meniscus/testing/policy_contracts.hpp>
