#pragma once
/// All collision policies.

#include <meniscus/collision/bgk.hpp>
#include <meniscus/collision/deviatoric.hpp>
#include <meniscus/collision/entropic.hpp>
#include <meniscus/collision/mrt.hpp>
#include <meniscus/collision/regularised.hpp>
#include <meniscus/collision/trt.hpp>
