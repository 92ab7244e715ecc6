#include "catalogue.hpp"

#include <algorithm>
#include <filesystem>

namespace examples {
namespace {

using meniscus::detail::refuse;

std::vector<std::string> names_in(const std::string& folder) {
  std::vector<std::string> names;
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(MENISCUS_EXAMPLES_DIR "/" + folder, absent))
    if (entry.path().extension() == ".toml") names.push_back(entry.path().stem().string());
  std::sort(names.begin(), names.end());
  return names;
}

}  // namespace

std::vector<std::string> model_names() { return names_in("models"); }
std::vector<std::string> case_names(const std::string& example) { return names_in("cases/" + example); }

source read_case(const std::string& example, const std::string& name) {
  return read_toml(fmt::format("{}/cases/{}/{}.toml", MENISCUS_EXAMPLES_DIR, example, name));
}

model_entry::model_entry(const std::string& name)
    : name_(name), file_(read_toml(fmt::format("{}/models/{}.toml", MENISCUS_EXAMPLES_DIR, name))) {}

std::vector<std::string> model_entry::lattices(int dimensions) const {
  std::vector<std::string> names = file_.values.at("lattices");
  std::erase_if(names,
                [&](const std::string& name) { return !name.starts_with(fmt::format("d{}", dimensions)); });
  if (names.empty()) refuse("the {} model does not run in {} dimensions; change --size", name_, dimensions);
  return names;
}

source model_entry::defaults_for(int phases) const {
  source values = file_.table(fmt::format("phases.{}", phases));
  if (values.values.empty()) {
    std::vector<std::string> counts;
    for (const auto& [key, words] : file_.table("phases").values)
      if (key.ends_with(".density")) counts.push_back(key.substr(0, key.find('.')));
    refuse(
        "there are {} phase(s), but the {} model takes {}; give a value for each, or choose another --model",
        phases, name_, listed(counts));
  }
  values.values.erase("type");
  values.values.erase("published");
  return values;
}

source model_entry::defaults_for(const std::string& example) const {
  return file_.table("example." + normalised(example));
}

std::string model_entry::alias(int phases, bool as_published) const {
  const std::string key = as_published ? "published" : "type";
  const std::string special = fmt::format("phases.{}.{}", phases, key);
  if (!file_.values.contains(special) && !file_.values.contains(key))
    refuse("the {} model has no published scheme for {} phases; leave out --as-published", name_, phases);
  return file_.word(file_.values.contains(special) ? special : key);
}

std::vector<std::string> model_entry::policies(const std::vector<std::string>& keys) const {
  const source table = file_.table("policies");
  std::vector<std::string> types;
  for (const std::string& key : keys) {
    if (!table.values.contains(key)) {
      std::vector<std::string> names;
      for (const auto& [known, words] : table.values) names.push_back(known);
      refuse("the {} model has no policy \"{}\"; it has {}", name_, key,
             names.empty() ? "none" : listed(names));
    }
    types.push_back(table.word(key));
  }
  return types;
}

std::optional<double> model_entry::trait(const std::string& key) const {
  return file_.values.contains(key) ? std::optional(file_.numbers(key).at(0)) : std::nullopt;
}

}  // namespace examples
