#pragma once
/// A model's native coefficients: those that the user sets, and those that its policies work out.

#include <map>
#include <meniscus/core/error.hpp>
#include <set>
#include <string>
#include <vector>

namespace meniscus {

/// Values by name. One with a value for each phase lists them in the user's numbering.
using coefficient_map = std::map<std::string, std::vector<double>>;

/// Policies `take` their coefficients from here, each with the value to use if the user has set none.
class coefficients {
 public:
  /// `order` gives the user's place of each of the model's phases.
  explicit coefficients(coefficient_map given = {}, std::vector<int> order = {})
      : given_(std::move(given)), order_(std::move(order)) {}

  bool has(const std::string& key) const;

  double take(const std::string& key, double fallback);

  /// A list that does not follow the phases.
  std::vector<double> take_list(const std::string& key, const std::vector<double>& fallback);

  /// One value for each phase. `fallback` and the result are in the model's order.
  std::vector<double> take_each_phase(const std::string& key, std::vector<double> fallback);

  /// The user's number of the model's phase at `place`, for messages.
  int user_phase(int place) const { return (order_.empty() ? place : order_[place]) + 1; }

  /// All that has been taken.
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
};

}  // namespace meniscus

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/core/impl/coefficients.hpp>
#endif
