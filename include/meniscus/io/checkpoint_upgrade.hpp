#pragma once
/// How the state in an older checkpoint becomes that of today's models.
///
/// Format version 1 holds whole populations, of which a cell now stores the sum and either the moving ones or
/// their low moments. And a file may name policies that have other ones in their place now.

#include <meniscus/io/checkpoint_arrays.hpp>
#include <numeric>

namespace meniscus::detail {

/// A policy that has taken the place of another in an alias, from a format version on.
struct succession {
  std::int64_t version;
  std::string_view old;  ///< Empty for one that was added.
  std::string_view recent;
};

inline constexpr auto successions = std::to_array<succession>({
    {2, "bgk", "deviatoric"},
    {2, "bgk", "regularised"},
    {2, "bgk", "trt"},
    {2, "deviatoric", "trt"},
    {2, "by_tensions", "curvature"},
    {2, "arithmetic", "sharp"},
    {2, "dynamic", "sharp"},
    {2, "cahn_hilliard", "compensated_cahn_hilliard"},
    {3, "at_rest", "near_interfaces"},
    {6, "by_mass", "sharp"},
    {6, "graded_density", "undissolved_density"},
    {6, "", "constant_density"},
    // `by_tensions` stood for one of these two surface forces.
    {7, "by_tensions", "potential"},
    {7, "by_tensions", "continuum"},
    {7, "", "damped_stripes"},
    {7, "bgk", "damped_bgk"},
    {7, "floored_density", "graded_density"},
    {7, "pairwise_wells", "bounded_wells"},
});

/// Whether a checkpoint of this format `version`, written with the policies `then`, can go on with those
/// `now`.
inline bool is_successor(std::int64_t version, std::string_view then, std::string_view now) {
  const auto follows = [&](std::string_view old, std::string_view recent) {
    return std::ranges::any_of(successions, [&](const succession& each) {
      return version < each.version && each.old == old && each.recent == recent;
    });
  };
  const auto first_word = [](std::string_view text) {
    return text.substr(0, std::max<std::size_t>(text.find_first_of("(), "), 1));
  };
  while (!then.empty() || !now.empty()) {
    const std::string_view old = first_word(then), recent = first_word(now);
    if (old == recent || follows(old, recent))
      then.remove_prefix(old.size()), now.remove_prefix(recent.size());
    else if (now.starts_with(", ") && follows("", first_word(now.substr(2))))
      now.remove_prefix(2 + first_word(now.substr(2)).size());
    else
      return false;
  }
  return true;
}

/// Whether a kept field that a checkpoint lacks is zero: the others then mean what they meant without it.
inline bool is_zero_if_absent(std::string_view field) {
  return field == "last pressure jumps" || field == "kept dissolved fractions" ||
         field == "kept density floor";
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
