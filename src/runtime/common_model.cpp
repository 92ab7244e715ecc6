// Finds one of the common models by its name.
#include <fmt/ranges.h>

#include <meniscus/models/common.hpp>

namespace meniscus {

std::shared_ptr<const scheme> common_model(std::string_view alias, std::string_view lattice, int phases) {
  struct entry {
    std::string_view alias, lattice;
    int phases;
    std::shared_ptr<const scheme> (*make)();
  };
#define MENISCUS_ENTRY(alias, ...)                                                                  \
  entry{#alias, models::alias<__VA_ARGS__>::lattice_type::name, models::alias<__VA_ARGS__>::phases, \
        scheme_of<models::alias<__VA_ARGS__>>},
  std::vector<std::string> known;
  for (const entry& each : {MENISCUS_FOR_EACH_COMMON_MODEL(MENISCUS_ENTRY)}) {
    if (each.alias == alias && each.lattice == lattice && each.phases == phases) return each.make();
    known.push_back(fmt::format("{} on {} with {}", each.alias, each.lattice, each.phases));
  }
#undef MENISCUS_ENTRY
  detail::refuse(
      "{} on {} with {} phases is no common model; compile it with scheme_of<Model>(), or take one of: {}",
      alias, lattice, phases, fmt::format("{}", fmt::join(known, ", ")));
}

}  // namespace meniscus
