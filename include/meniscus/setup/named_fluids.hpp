#pragma once
/// Some common fluids by name, in SI, at 20 °C; the silicone oils at 25 °C, for which they are sold.

#include <array>
#include <meniscus/core/mixture.hpp>
#include <string>

namespace meniscus {
namespace detail {

struct named_fluid {
  std::string_view name;
  double density, dynamic_viscosity;
  double against_air, against_water;  ///< The tensions of clean interfaces.
};

inline constexpr std::array named_fluids{named_fluid{"air", 1.204, 1.81e-5, 0, 0.0728},
                                         named_fluid{"water", 998.2, 1.002e-3, 0.0728, 0},
                                         named_fluid{"decane", 730, 0.92e-3, 0.0238, 0.052},
                                         named_fluid{"hexadecane", 773, 3.47e-3, 0.0275, 0.0533},
                                         named_fluid{"silicone-oil-10", 935, 9.35e-3, 0.0201, 0.04},
                                         named_fluid{"silicone-oil-100", 965, 96.5e-3, 0.0209, 0.04}};

[[gnu::cold]] inline const named_fluid& fluid_named(std::string_view name) {
  std::string known;
  for (const named_fluid& each : named_fluids) {
    if (each.name == name) return each;
    known.append(known.empty() ? "" : ", ").append(each.name);
  }
  refuse("there is no fluid \"{:.40}\"; choose from {}, or give its density and viscosity", name, known);
}

}  // namespace detail

/// The mixture of these fluids, such as {"water", "air"}. A `tension` for each pair replaces those of clean
/// interfaces, as for a surfactant.
[[gnu::cold]] inline mixture mixture_of(const std::vector<std::string>& names,
                                        const std::vector<double>& tension = {}) {
  mixture fluids{.density = {}, .tension = tension};
  for (std::size_t i = 0; i < names.size(); ++i) {
    const detail::named_fluid& own = detail::fluid_named(names[i]);
    fluids.density.push_back(own.density), fluids.dynamic_viscosity.push_back(own.dynamic_viscosity);
    for (std::size_t j = i + 1; j < names.size() && tension.empty(); ++j) {
      const detail::named_fluid& other = detail::fluid_named(names[j]);
      const auto against = [](const detail::named_fluid& a, const detail::named_fluid& b) {
        return b.name == "air" ? a.against_air : b.name == "water" ? a.against_water : 0;
      };
      fluids.tension.push_back(std::max(against(own, other), against(other, own)));
      if (fluids.tension.back() == 0)
        detail::refuse("no tension between {} and {} is known; give one for each pair", own.name, other.name);
    }
  }
  return fluids.completed();
}

}  // namespace meniscus
