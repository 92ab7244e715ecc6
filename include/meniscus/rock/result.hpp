#pragma once
/// What a job has found.

#include <fmt/ranges.h>

#include <meniscus/core/error.hpp>
#include <meniscus/core/text_formatter.hpp>
#include <optional>
#include <string>
#include <vector>

namespace meniscus::rock {

/// In the units of the sample. docs/rock.md explains the columns.
struct result {
  std::vector<std::string> columns;
  std::vector<std::vector<double>> rows = {};  ///< One for each stage that has ended.
  double porosity = 0;
  int isolated_pores = 0;  ///< Those that do not lead through the sample.
  /// Of a job with interfaces: all throats, and those that are too narrow for them.
  int throats = 0, unresolved_throats = 0;
  std::optional<double> permeability = std::nullopt;  ///< If the job has measured it.

  std::vector<double> operator[](std::string_view name) const {
    const auto place = std::ranges::find(columns, name);
    if (place == columns.end())
      detail::refuse("there is no column \"{}\"; choose from {}", name,
                     fmt::format("{}", fmt::join(columns, ", ")));
    std::vector<double> values;
    for (const std::vector<double>& row : rows) values.push_back(row[place - columns.begin()]);
    return values;
  }

  /// The table as CSV. `fmt::print("{}", found)` prints it.
  std::string text() const {
    std::string all = fmt::format("{}\n", fmt::join(columns, ","));
    for (const std::vector<double>& row : rows) all += fmt::format("{}\n", fmt::join(row, ","));
    return all;
  }
};

}  // namespace meniscus::rock

template <>
struct fmt::formatter<meniscus::rock::result> : meniscus::detail::text_formatter {};
