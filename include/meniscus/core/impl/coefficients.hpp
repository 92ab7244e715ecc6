#pragma once
/// The definitions for core/coefficients.hpp.

#include <algorithm>
#include <meniscus/core/coefficients.hpp>
#include <meniscus/core/runtime.hpp>

namespace meniscus {

MENISCUS_INLINE bool coefficients::has(const std::string& key) const { return given_.contains(key); }

MENISCUS_INLINE double coefficients::take(const std::string& key, double fallback, quantity unit) {
  return take_list(key, {fallback}, unit)[0];
}

MENISCUS_INLINE void coefficients::require_in_si(const std::string& key) const {
  if (units_ && !has(key)) detail::refuse("the coefficient {} has no default in SI; set it", key);
}

MENISCUS_INLINE void coefficients::refuse_unused() const {
  std::string known;
  for (const auto& [key, values] : used_) known += (known.empty() ? "" : ", ") + key;
  for (const auto& [key, values] : given_)
    if (!used_.contains(key))
      detail::refuse("this model has no coefficient \"{}\"; it has {}", key, known.empty() ? "none" : known);
}

MENISCUS_INLINE void coefficients::mark_iterated(const std::string& key) {
  if (!has(key)) iterated_.insert(key);
}

MENISCUS_INLINE std::vector<double> coefficients::take_each_phase(const std::string& key,
                                                                  std::vector<double> fallback,
                                                                  quantity unit) {
  std::vector<double> listed(fallback.size());
  for (int i = 0; i < std::ssize(listed); ++i) listed[user_phase(i) - 1] = fallback[i];
  listed = take_list(key, listed, unit);
  for (int i = 0; i < std::ssize(listed); ++i) fallback[i] = listed[user_phase(i) - 1];
  return fallback;
}

MENISCUS_INLINE std::vector<double> coefficients::take_list(const std::string& key,
                                                            const std::vector<double>& fallback,
                                                            quantity unit) {
  const auto found = given_.find(key);
  if (found == given_.end()) {
    for (double& value : used_[key] = fallback) value *= scale_of(unit);
    return fallback;
  }
  if (found->second.size() != fallback.size())
    detail::refuse("the coefficient {} has {} value(s); it takes {}", key, found->second.size(),
                   fallback.size());
  std::vector<double> values = used_[key] = found->second;
  for (double& value : values) {
    detail::require_finite(key, value);
    largest_[unit] = std::max(largest_[unit], value);
    value /= scale_of(unit);
  }
  return values;
}

}  // namespace meniscus
