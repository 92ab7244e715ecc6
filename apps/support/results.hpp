#pragma once
/// What a run has found, and results.json.

#include "settings.hpp"

namespace apps {

/// A measured number beside its theory, in lattice units. Either may be missing.
struct figure {
  std::string name;
  std::optional<double> measured;
  std::optional<double> expected = std::nullopt;
  /// What it measures, for output in SI: `unit` to the power `power`.
  std::optional<meniscus::quantity> unit = std::nullopt;
  int power = 1;
};

using figures = std::vector<figure>;

struct results {
  std::map<std::string, parameter> parameters;
  std::map<std::string, std::vector<double>> coefficients;  ///< The model's own.
  std::optional<meniscus::scales> units;                    ///< Given if `found` is in SI.
  std::int64_t steps = 0;
  double mlups = 0, fluid_mlups = 0;
  figures found;

  /// Replaces `found`. A figure that `latest` lacks keeps its theory, but has no measured value.
  void update(figures latest);
  std::string json() const;
  /// A table for the terminal.
  std::string table() const;
};

}  // namespace apps
