#include "results.hpp"

#include <nlohmann/json.hpp>

namespace apps {

void results::update(figures latest) {
  for (figure& row : found) {
    const auto same = [&](const figure& other) { return other.name == row.name; };
    row.measured.reset();
    if (std::none_of(latest.begin(), latest.end(), same)) latest.push_back(row);
  }
  found = std::move(latest);
}

std::string results::json() const {
  using object = nlohmann::ordered_json;
  const auto or_null = [](const std::optional<double>& value) { return value ? object(*value) : object(); };
  object all;
  for (const auto& [name, value] : parameters)
    all["parameters"][name] = std::visit([](const auto& plain) { return object(plain); }, value);
  all["coefficients"] = coefficients;
  if (units)
    all["units"] = {{"cell-size", units->length}, {"time-step", units->time}, {"density", units->density}};
  all["steps"] = steps;
  all["mlups"] = mlups;
  all["fluid_mlups"] = fluid_mlups;
  for (const figure& row : found) {
    all["measured"][row.name] = or_null(row.measured);
    all["expected"][row.name] = or_null(row.expected);
  }
  return all.dump(2, ' ', false, object::error_handler_t::replace) + '\n';
}

std::string results::table() const {
  const auto cell = [](const std::optional<double>& value) {
    return value ? fmt::format("{:.5g}", *value) : "-";
  };
  constexpr std::string_view line = "{:<24}{:>13}{:>13}\n";
  std::string text = fmt::format(line, units ? "in SI units" : "", "measured", "expected");
  for (const figure& row : found) text += fmt::format(line, row.name, cell(row.measured), cell(row.expected));
  return text;
}

}  // namespace apps
