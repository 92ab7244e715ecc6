#pragma once
/// The installed contract of a model, and models that are compiled when a test first asks for them.

#include <catalogue/cache.hpp>
#include <meniscus/testing/model_contract.hpp>

namespace meniscus::testing {

/// The scheme of `models::ALIAS<...>`, such as "simonis2023<d2q9>"; with `plain`, in the scalar executor.
inline std::shared_ptr<const scheme> load_model(const std::string& alias, bool plain = false) {
  return catalogue::load({plain ? "reference<models::" + alias + ">" : "models::" + alias});
}

}  // namespace meniscus::testing
