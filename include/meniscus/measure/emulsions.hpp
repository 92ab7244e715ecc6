#pragma once
/// The stress of an emulsion or a foam, and the sizes of its drops.

#include <meniscus/simulation/any_simulation.hpp>

namespace meniscus::measure {

/// A stress without its trace. The differences are those of a shear flow along x, whose speed varies upwards.
struct stress_tensor {
  vec<point, 3> components = {};
  int up = 1;  ///< The axis.

  double shear() const { return components[0][up]; }
  double first_normal_difference() const { return components[0][0] - components[up][up]; }
  /// It is zero in two dimensions.
  double second_normal_difference() const { return up == 1 ? 0 : components[2][2] - components[1][1]; }
};

struct bulk_stress {
  stress_tensor total;        ///< Of viscosity and interfaces. Inertia is left out.
  stress_tensor interfacial;  ///< Films between drops count too.

  /// The effective one, if the mean shear rate is this.
  double viscosity(double shear_rate) const { return total.shear() / shear_rate; }
};

/// The mean over all fluid cells, in an Allen-Cahn model.
bulk_stress mean_stress(const any_simulation& flow);

/// Each drop counts with the radius of the disc or ball that is as large.
struct size_distribution {
  std::vector<double> radii;  ///< The largest first.
  double mean = 0;
  double spread = 0;  ///< The standard deviation over the mean.
  double sauter = 0;  ///< The radius that has the same volume for each area as all drops together.
};

size_distribution drop_sizes(const flow_view& flow, phase fluid = phase{1});

}  // namespace meniscus::measure

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/measure/impl/emulsions.hpp>
#endif
