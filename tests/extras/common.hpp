#pragma once
/// A few compositions that hold several extras each, since every one takes many seconds to compile. An extra
/// with its default coefficients has no effect on the flow.

#include <support/drops.hpp>
#include <support/refusal.hpp>
#include <support/usual.hpp>

namespace meniscus::testing {

inline std::string with_extras(const std::string& alias, const std::vector<std::string>& extras) {
  std::string type = "models::" + alias;
  for (const std::string& each : extras) type += "::with_extra<extras::" + each + ">";
  return type;
}

inline const std::string heat =
    R"(scalar<"temperature", drives::tension, drives::viscosity, drives::buoyancy>)";
inline const std::string heated = with_extras("allen_cahn<d2q9>", {heat});
inline const std::string heated_round =
    with_extras("allen_cahn<d2q9_rz, 2, double>", {R"(scalar<"temperature", drives::tension>)"});
inline const std::string soapy = with_extras("allen_cahn<d2q9>", {"soluble_surfactant<tension_law::linear>"});
inline const std::string soapy_round = with_extras("allen_cahn<d2q9_rz>", {"insoluble_surfactant<>"});
inline const std::string sticky =
    with_extras("allen_cahn<d2q9>",
                {"non_newtonian<rheology::power_law>", "non_newtonian<rheology::bingham>", "eddy_viscosity"});

inline wall held_at(double temperature) { return {.values = {{"temperature", temperature}}}; }

inline std::shared_ptr<const scheme> load(const std::string& type) { return catalogue::load({type}); }

inline any_simulation begin(const std::string& type, const domain& space, const mixture& fluids,
                            options chosen = {}) {
  chosen.threads = 1;
  return {load(type), space, fluids, chosen};
}

}  // namespace meniscus::testing
