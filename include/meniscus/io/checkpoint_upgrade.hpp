#pragma once
/// How the state in an older checkpoint becomes that of today's models.
///
/// Format version 1 holds whole populations, of which a cell now stores the sum and either the moving ones or
/// their low moments. And a file may name policies that have other ones in their place now.

#include <meniscus/io/checkpoint_arrays.hpp>
#include <numeric>
#include <set>

namespace meniscus::detail {

/// Whether a checkpoint of this format `version`, written with the policies `then`, can go on with those
/// `now`.
inline bool is_successor(std::int64_t version, const std::string& then, const std::string& now) {
  using pairs = std::set<std::pair<std::string, std::string>>;
  // `by_tensions` stood for one of these two surface forces, and stored nothing of its own.
  static const pairs in_any_version{{"by_tensions", "potential"}, {"by_tensions", "continuum"}};
  static const pairs before_version_6{{"by_mass", "sharp"}, {"graded_density", "undissolved_density"}};
  // `near_interfaces` stores nothing of its own either.
  static const pairs before_version_3{{"at_rest", "near_interfaces"}};
  // What the recommended aliases have in place of the policies that they had with format version 1.
  static const pairs in_version_1{{"bgk", "deviatoric"},
                                  {"bgk", "regularised"},
                                  {"bgk", "trt"},
                                  {"deviatoric", "trt"},
                                  {"by_tensions", "curvature"},
                                  {"arithmetic", "sharp"},
                                  {"dynamic", "sharp"},
                                  {"cahn_hilliard", "compensated_cahn_hilliard"}};
  const auto next_word = [](std::string_view& text) {
    const std::string word(text.substr(0, std::max<std::size_t>(text.find_first_of("(), "), 1)));
    text.remove_prefix(word.size());
    return word;
  };
  // The populations of a flow mean the same with `constant_density` and without.
  constexpr std::string_view added = ", constant_density";
  std::string present = now;
  if (version < 6 && then.find(added) == then.npos && now.find(added) != now.npos)
    present.erase(now.find(added), added.size());
  for (std::string_view old = then, recent = present; !old.empty() || !recent.empty();)
    if (const std::pair words{next_word(old), next_word(recent)};
        words.first != words.second && !in_any_version.contains(words) &&
        !(version < 6 && before_version_6.contains(words)) &&
        !(version < 3 && before_version_3.contains(words)) && !(version == 1 && in_version_1.contains(words)))
      return false;
  return true;
}

/// Whether a kept field that a checkpoint lacks is zero: the others then mean what they meant without it.
inline bool is_zero_if_absent(std::string_view field) {
  return field == "last pressure jumps" || field == "kept dissolved fractions";
}

/// Whether a checkpoint may hold this field although no model has it. It followed from the others.
inline bool is_retired(std::string_view field) { return field == "ambient density"; }

/// Whether the phase populations have carried the order parameters φ and ψ, and now carry fractions.
inline bool needs_fractions(const std::string& then, const std::string& now) {
  const auto is_compensated = [](const std::string& model) {
    return model.find("compensated_cahn_hilliard") != model.npos;
  };
  return is_compensated(now) && !is_compensated(then);
}

/// Turns the populations of φ = c1 - c2 and ψ = c3 in one cell into those of c1 and c2. `flow` are the
/// populations of the density ρ = c1 + c2 + c3, less their weights. Each fraction is divided by ρ, so that
/// all add up to 1.
inline void order_to_fractions(const field_info& info, std::span<const double> flow,
                               std::span<double> phases) {
  const double density = std::accumulate(flow.begin(), flow.end(), 1.0);
  for (int i = 0, q = info.directions; i < q; ++i) {
    const double phi = phases[i],
                 first_two = info.weight[i] + flow[i] - (info.sets() == 2 ? phases[q + i] : 0);
    phases[i] = (first_two + phi) / (2 * density);
    if (info.sets() == 2) phases[q + i] = (first_two - phi) / (2 * density);
  }
}

/// The stored values of a row, from its whole populations. `flow` is empty unless the row `needs_fractions`.
inline std::vector<double> packed_row(const field_info& info, std::span<const double> whole,
                                      std::span<const double> flow) {
  const std::size_t cells = whole.size() / info.components, size = info.values / info.sets();
  std::vector<double> values(cells * info.values), populations(whole.begin(), whole.end());
  for (std::size_t x = 0; x < cells && !flow.empty(); ++x)
    order_to_fractions(info, flow.subspan(x * info.directions, info.directions),
                       std::span(populations).subspan(x * info.components, info.components));
  for (std::size_t set = 0; set < cells * info.sets(); ++set)
    info.pack(&populations[set * info.directions], &values[set * size]);
  return values;
}

}  // namespace meniscus::detail
