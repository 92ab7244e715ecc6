#pragma once
/// Every model, and every policy and extra equation that can be put into one.

#include <meniscus/extras/rheology.hpp>
#include <meniscus/extras/separate_drops.hpp>
#include <meniscus/extras/surfactant.hpp>
#include <meniscus/forcing/exact_difference.hpp>
#include <meniscus/forcing/he.hpp>
#include <meniscus/models/allen_cahn.hpp>
#include <meniscus/models/allen_cahn_lean.hpp>
#include <meniscus/models/cahn_hilliard.hpp>
#include <meniscus/models/entropic.hpp>
#include <meniscus/models/fakhari2017.hpp>
#include <meniscus/models/free_energy.hpp>
#include <meniscus/models/n_phase.hpp>
#include <meniscus/models/semprebon2016.hpp>
#include <meniscus/models/simonis2023.hpp>
#include <meniscus/models/single_phase.hpp>
#include <meniscus/models/zhao2022.hpp>
#include <meniscus/stencil/axis_central.hpp>
