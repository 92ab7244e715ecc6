#pragma once
/// A model's native coefficients: those that the user sets, and those that its policies work out.

#include <map>
#include <meniscus/core/error.hpp>
#include <meniscus/core/scales.hpp>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace meniscus {

/// Values by name. One with a value for each phase lists them in the user's numbering.
using coefficient_map = std::map<std::string, std::vector<double>>;

/// Policies `take` their coefficients from here, each with the value to use if the user has set none.
/// That `fallback` and the result are in lattice units. In SI, the user's value is converted as a `unit`.
class coefficients {
 public:
  /// `order` gives the user's place of each of the model's phases. `units` is empty unless `given` is in SI.
  explicit coefficients(coefficient_map given = {}, std::vector<int> order = {},
                        std::optional<scales> units = std::nullopt)
      : given_(std::move(given)), order_(std::move(order)), units_(units) {}

  bool has(const std::string& key) const;

  double take(const std::string& key, double fallback, quantity unit = quantity::number);

  /// A list that does not follow the phases.
  std::vector<double> take_list(const std::string& key, const std::vector<double>& fallback,
                                quantity unit = quantity::number);

  /// One value for each phase. `fallback` and the result are in the model's order.
  std::vector<double> take_each_phase(const std::string& key, std::vector<double> fallback,
                                      quantity unit = quantity::number);

  bool is_in_si() const { return units_.has_value(); }
  /// Refuses a run in SI that has not set `key`: a property of the fluids has no default there.
  void require_in_si(const std::string& key) const;

  /// What one lattice unit is in the user's units.
  double scale_of(quantity unit) const { return units_ ? units_->of(unit) : 1; }

  /// The largest of the user's values that have been taken as this `unit`; zero if there is none.
  double largest(quantity unit) const { return largest_.contains(unit) ? largest_.at(unit) : 0; }

  /// The user's number of the model's phase at `place`, for messages.
  int user_phase(int place) const { return (order_.empty() ? place : order_[place]) + 1; }

  /// All that has been taken, in the user's units.
  const coefficient_map& used() const { return used_; }

  /// Says that a search has found the value of `key`, unless the user has set it. Another build may end that
  /// search one iteration sooner or later, so a restart compares such a value less strictly.
  void mark_iterated(const std::string& key);
  const std::set<std::string>& iterated() const { return iterated_; }

  void refuse_unused() const;

 private:
  coefficient_map given_, used_;
  std::set<std::string> iterated_;
  std::vector<int> order_;
  std::optional<scales> units_;
  std::map<quantity, double> largest_;
};

}  // namespace meniscus

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/core/impl/coefficients.hpp>
#endif
