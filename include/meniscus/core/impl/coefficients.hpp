#pragma once
/// The definitions for core/coefficients.hpp.

#include <meniscus/core/coefficients.hpp>
#include <meniscus/core/runtime.hpp>

namespace meniscus {

MENISCUS_INLINE bool coefficients::has(const std::string& key) const { return given_.contains(key); }

MENISCUS_INLINE double coefficients::take(const std::string& key, double fallback) {
  return take_list(key, {fallback})[0];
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
                                                                  std::vector<double> fallback) {
  std::vector<double> listed(fallback.size());
  for (int i = 0; i < std::ssize(listed); ++i) listed[user_phase(i) - 1] = fallback[i];
  listed = take_list(key, listed);
  for (int i = 0; i < std::ssize(listed); ++i) fallback[i] = listed[user_phase(i) - 1];
  return fallback;
}

MENISCUS_INLINE std::vector<double> coefficients::take_list(const std::string& key,
                                                            const std::vector<double>& fallback) {
  const auto found = given_.find(key);
  if (found == given_.end()) return used_[key] = fallback;
  if (found->second.size() != fallback.size())
    detail::refuse("the coefficient {} has {} value(s); it takes {}", key, found->second.size(),
                   fallback.size());
  for (const double value : found->second) detail::require_finite(key, value);
  return used_[key] = found->second;
}

}  // namespace meniscus
