#pragma once
/// The force of the interfaces on a wall, for each unit of its area:
///
///     Σ σ [(sin² α - β) |∇c| w + cos θ ∇_t c].
///
/// The sum is over the pairs of phases, with the tension σ and the contact angle θ. c is the share of the
/// first phase in the pair, ∇_t the gradient along the wall, w the wall normal, and α the angle at which the
/// level set of c meets the wall. Across a contact line that adds up to σ along the interface. β is the
/// model's `pressure_dip`.

#include <meniscus/boundary/wall_stencil.hpp>
#include <meniscus/equation/profile.hpp>
#include <meniscus/simulation/field_halo.hpp>
#include <meniscus/simulation/rank/fields.hpp>

namespace meniscus::detail {

/// All ranks must build it together.
class line_pull {
 public:
  [[gnu::cold]] line_pull(const rank_inputs& run, const rank_fields& state)
      : cells_(run.cells), fluids_(state.order().of(run.fluids)), dip_(run.traits.pressure_dip) {
    if (!state.engine().has(fields::wall_affinity<2>::name)) return;
    normals_ = state.read<point>(fields::wall_normal<3>::name);
    for (int pair = 0; pair < pairs_of(fluids_.phases()); ++pair)
      affinities_.push_back(state.read<double>(fields::wall_affinity<2>::name, pair));
    for (int place = 0; place < fluids_.phases(); ++place) {
      const field<> own = state.read<double>(fields::fractions<2>::name, place);
      field<>& wider = fractions_.emplace_back(cells_.part.grown(1, cells_.dimensions()));
      for_each_cell(cells_.part,
                    [&](const cell_index& cell) { wider[cell] = std::clamp(own[cell], trace, 1 - trace); });
      fill_field_halo(cells_, wider);
    }
  }

  /// On the piece of the wall `which` that belongs to a link of `cell`. `area` is 6 w e, for the velocity e
  /// that comes back along it and its weight w.
  [[gnu::noinline]] point on_link(const cell_index& cell, label which, const point& area) const {
    const auto is_mixed = [&](const field<>& c) { return c[cell] > trace && c[cell] < 1 - trace; };
    if (std::ranges::none_of(fractions_, is_mixed)) return {};
    const point wall =
        which < label_of(face::x_min) ? normals_[cell] : inwards_of(face(which - label_of(face::x_min)));
    std::vector<point> slopes;
    for (const field<>& c : fractions_) slopes.push_back(slope(c, cell));
    point total{};
    for (int i = 0, pair = 0; i < fluids_.phases(); ++i)
      for (int j = i + 1; j < fluids_.phases(); ++j, ++pair) {
        const point rise = fractions_[j][cell] * slopes[i] - fractions_[i][cell] * slopes[j],
                    along_wall = rise - dot(rise, wall) * wall;
        const double steepness = std::max(norm(rise), trace * trace),
                     cosine = fluids_.interface_width / 2 * std::atanh(affinities_[pair][cell]);
        total += fluids_.tension[pair] *
                 ((dot(along_wall, along_wall) / steepness - dip_ * steepness) * wall + cosine * along_wall);
      }
    return dot(area, wall) * total;
  }

 private:
  static constexpr double trace = 1e-5;  ///< A smaller fraction counts as none.

  /// A neighbourhood of the distance from the interface.
  struct depths {
    const line_pull& pull;
    const field<>& c;
    cell_index cell;

    static double centre() { return 0; }
    template <int X, int Y, int Z>
    double operator()(offset<X, Y, Z> step) const {
      const cell_index next = pull.beside(cell, step.steps);
      return pull.cells_.labels[next] == fluid_label
                 ? lattice_profile(pull.fluids_.interface_width).rise(c[cell], c[next])
                 : 0;
    }
  };

  cell_index beside(const cell_index& cell, cell_index step) const {
    if (cells_.dimensions() == 2) step[2] = 0;
    return cell + step;
  }

  point slope(const field<>& c, const cell_index& cell) const {
    const boundary::wall_stencil<d3q19, double> fit(
        [&](auto step) { return cells_.labels[beside(cell, step.steps)] == fluid_label ? 1.0 : 0.0; });
    return lattice_profile(fluids_.interface_width).slope(c[cell]) * fit.gradient(depths{*this, c, cell});
  }

  const grid& cells_;
  mixture fluids_;  ///< In the model's order, like all that follows.
  double dip_;
  field<point> normals_;
  std::vector<field<>> affinities_, fractions_;  ///< Empty if the model has no interfaces.
};

}  // namespace meniscus::detail
