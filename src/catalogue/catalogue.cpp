#include "catalogue.hpp"

#include <toml++/toml.h>

#include <algorithm>
#include <filesystem>
#include <meniscus/core/error.hpp>

namespace meniscus::catalogue {
namespace {

using detail::refuse;

const std::string& one_of(std::string_view what, const std::string& value,
                          const std::vector<std::string>& names) {
  if (std::ranges::count(names, value) == 0)
    refuse("there is no {} \"{}\" here; choose from: {}", what, value,
           names.empty() ? "none" : listed(names));
  return value;
}

toml::table parsed(const std::string& file) {
  try {
    return toml::parse_file(file);
  } catch (const toml::parse_error& failure) {
    refuse("{}, line {}: {}", file, failure.source().begin.line, failure.description());
  }
}

}  // namespace

std::string& model_folder() {
  static std::string folder = MENISCUS_MODEL_DIR;
  return folder;
}

std::vector<std::string> model_names() { return toml_names_in(model_folder()); }
std::vector<std::string> collision_names() {
  return {"bgk", "trt", "mrt", "regularised", "deviatoric", "entropic"};
}
std::vector<std::string> precision_names() { return {"double", "single"}; }

model_entry::model_entry(const std::string& name) : name_(one_of("model", name, model_names())) {
  const toml::table top = parsed(file());
  if (!top["lattices"].is_array() || !top["phases"].is_table())
    refuse("{} needs the list lattices and a table [phases.N]; see free-energy.toml beside it", file());
  for (const toml::node& lattice : *top["lattices"].as_array())
    lattices_.push_back(lattice.value_or(std::string()));
  for (const auto& [count, table] : *top["phases"].as_table()) {
    const auto text = [&, own = toml::node_view(table)](std::string_view key) {
      return own[key].value_or(top[key].value_or(std::string()));
    };
    types_[std::atoi(count.data())] = {text("type"), text("published")};
  }
  if (const toml::table* const policies = top["policies"].as_table())
    for (const auto& [key, type] : *policies)
      policies_[std::string(key.str())] = type.value_or(std::string());
  for (const auto& [key, value] : top)
    if (value.is_number()) numbers_[std::string(key.str())] = value.value_or(0.0);
  has_axisymmetric_form_ = top.contains("axisymmetric");
}

std::string model_entry::file() const { return fmt::format("{}/{}.toml", model_folder(), name_); }

std::vector<std::string> model_entry::lattices(int dimensions) const {
  std::vector<std::string> names = lattices_;
  std::erase_if(names,
                [&](const std::string& name) { return !name.starts_with(fmt::format("d{}", dimensions)); });
  if (names.empty()) refuse("the {} model does not run in {} dimensions; change the size", name_, dimensions);
  return names;
}

std::vector<int> model_entry::phases() const {
  std::vector<int> counts;
  for (const auto& [count, types] : types_) counts.push_back(count);
  return counts;
}

void model_entry::require_phases(int phases) const {
  if (types_.contains(phases)) return;
  std::vector<std::string> counts;
  for (const auto& [count, types] : types_) counts.push_back(std::to_string(count));
  refuse("there are {} phase(s), but the {} model takes {}; give a value for each, or choose another model",
         phases, name_, listed(counts));
}

const std::string& model_entry::pattern(int phases, bool as_published) const {
  require_phases(phases);
  return as_published ? types_.at(phases).published : types_.at(phases).recommended;
}

std::string model_entry::alias(int phases, bool as_published) const {
  const std::string& type = pattern(phases, as_published);
  return type.substr(0, type.find('<'));
}

std::optional<double> model_entry::number(const std::string& key) const {
  return numbers_.contains(key) ? std::optional(numbers_.at(key)) : std::nullopt;
}

composition model_entry::compose(const choices& chosen) const {
  const std::string& alias = pattern(chosen.phases, chosen.as_published);
  if (alias.empty())
    refuse("the {} model has no published scheme for {} phases; do not ask for it as published", name_,
           chosen.phases);
  if (chosen.is_axisymmetric && !has_axisymmetric_form_)
    refuse("the {} model has no axisymmetric form; take the model allen-cahn or free-energy", name_);
  const std::vector<std::string> offered = lattices(chosen.dimensions);
  const std::string lattice =
      (chosen.lattice.empty() ? offered[0] : one_of("lattice", chosen.lattice, offered)) +
      (chosen.is_axisymmetric ? "_rz" : "");
  const std::string real =
      one_of("precision", chosen.precision, precision_names()) == "double" ? "double" : "float";

  std::string type = "models::" + fmt::format(fmt::runtime(alias), fmt::arg("L", lattice),
                                              fmt::arg("N", chosen.phases), fmt::arg("T", real));
  std::vector<std::string> keys;
  for (const auto& [key, policy] : policies_) keys.push_back(key);
  for (const std::string& key : chosen.policies)
    type += fmt::format("::with<{}>", policies_.at(one_of("policy", key, keys)));
  if (!chosen.collision.empty())
    type += fmt::format("::with_collision<collision::{}>",
                        one_of("collision", chosen.collision, collision_names()));
  for (const std::string& extra : chosen.extras) type += fmt::format("::with_extra<extras::{}>", extra);
  return {type};
}

std::string listed(const std::vector<std::string>& words) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i)
    text += (i == 0 ? "" : i + 1 == words.size() ? " and " : ", ") + words[i];
  return text;
}

std::vector<std::string> toml_names_in(const std::string& folder) {
  std::vector<std::string> names;
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(folder, absent))
    if (entry.path().extension() == ".toml") names.push_back(entry.path().stem().string());
  std::ranges::sort(names);
  return names;
}

}  // namespace meniscus::catalogue
