#include "defaults.hpp"

namespace apps {

using meniscus::catalogue::model_entry;

source defaults_for(const model_entry& model, int phases) {
  model.require_phases(phases);
  source values = read_toml(model.file()).table(fmt::format("phases.{}", phases));
  values.values.erase("type");
  values.values.erase("published");
  return values;
}

source defaults_for(const model_entry& model, const std::string& app) {
  return read_toml(model.file()).table("app." + normalised(app));
}

std::vector<std::string> case_names(const std::string& app) {
  return meniscus::catalogue::toml_names_in(MENISCUS_APPS_DIR "/cases/" + app);
}

source read_case(const std::string& app, const std::string& name) {
  return read_toml(fmt::format("{}/cases/{}/{}.toml", MENISCUS_APPS_DIR, app, name));
}

}  // namespace apps
