#pragma once
/// The fields of a model whose drops do not merge. extras/separate_drops.hpp explains them.

#include <meniscus/fields/coupling.hpp>

namespace meniscus::fields {

/// The kind of effect by which an extra says that the drops of a phase stay apart.
struct separation {};

/// Four numbers for a cell, at these places.
struct drop_layers : list_field<4> {
  static constexpr std::string_view name = "drop layers";
  static constexpr int own = 0;      ///< The transported fraction, were the owner the only drop.
  static constexpr int other = 1;    ///< The same for the drops that do not own the cell.
  static constexpr int owner = 2;    ///< The number of a drop.
  static constexpr int overlap = 3;  ///< That of the last step.
};

/// What the drops that do not own a cell add to its transported fraction.
struct spill : list_field<1> {
  static constexpr std::string_view name = "spill of other drops";
};

/// As `normals` and `steepness`, for the `drop_layers::other`.
template <int D>
struct other_normal : list_field<1, vector_field<D>> {
  static constexpr std::string_view name = "normal of other drops";
};
struct other_steepness : scalar_field<> {
  static constexpr std::string_view name = "steepness of other drops";
};

/// The owner in the next step.
struct heir : scalar_field<> {
  static constexpr std::string_view name = "next owner";
};

/// The disjoining pressure, with the sign of a jump into the transported phase.
struct film_jump : scalar_field<> {
  static constexpr std::string_view name = "pressure jump of a film";
  static constexpr quantity unit = quantity::pressure;
};

/// The owner, and the fraction of the other drops, as a simulation reads them and gives them to a start.
struct drop_owner : scalar_field<> {
  static constexpr std::string_view name = "drop owner";
};
struct other_drops : scalar_field<> {
  static constexpr std::string_view name = "other drops";
};
struct starting_owner : scalar_field<lifetime::given> {
  static constexpr std::string_view name = "starting drop owner";
};
struct starting_others : scalar_field<lifetime::given> {
  static constexpr std::string_view name = "starting other drops";
};

/// The names of the state that holds the owners, and of the populations of the `spill`.
inline constexpr std::string_view kept_owners = "last owner", spill_populations = "spill populations";

}  // namespace meniscus::fields
