#pragma once
/// The values that an app takes from files of the checkout: the defaults in a model's file of the catalogue,
/// and the published cases, apps/cases/APP/CASE.toml.

#include <catalogue/catalogue.hpp>

#include "settings.hpp"

namespace apps {

/// The values that suit `phases` fluids in this model. Refuses a number that the model does not take.
source defaults_for(const meniscus::catalogue::model_entry& model, int phases);
/// The values that suit one app. They win over those for the number of phases.
source defaults_for(const meniscus::catalogue::model_entry& model, const std::string& app);

std::vector<std::string> case_names(const std::string& app);
source read_case(const std::string& app, const std::string& name);

}  // namespace apps
