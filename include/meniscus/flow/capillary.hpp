#pragma once
/// The capillary force on `flow::velocity_based`, in three forms that agree for a tanh profile:
///
///     potential:  F = Σ μ_i ∇c_i,
///     continuum:  F = -Σ K_i (∇·n_i) |∇c_i| ∇c_i,    n_i = ∇c_i / |∇c_i|,
///     stress:     F = ∇·Σ K_i (|∇c_i|² I - ∇c_i ∇c_i).
///
/// c_i is a volume fraction, μ_i its chemical potential, and K_i the factor of ½ |∇c_i|² in the free energy.
/// On the lattice each form gives a tension that is low by about 1/W², for the interface width W, unless it
/// is `calibrated`.

#include <meniscus/equation/phase_field.hpp>

namespace meniscus {
namespace capillary {

struct role {};

/// `C::build<Setting, Pressure>(inputs, energy)` gives the stages that write `fields::slopes` and
/// `fields::surface_force`, for a flow with this `pressure_form`.
template <class C>
concept policy = std::same_as<typename C::role, role> || std::same_as<typename C::form::role, role>;

/// Whether the form also writes `fields::half_jumps`.
template <class C>
concept gives_pressures = C::gives_pressures || C::form::gives_pressures;

}  // namespace capillary

namespace detail {

template <model_setting Setting>
struct surface_forces : phase_field<Setting> {
  using base = phase_field<Setting>;
  static constexpr int d = base::d, n = base::n;
  using typename base::Energy, typename base::L, typename base::slopes, typename base::Stencil;
  using wetted = typename base::wetted;
  using space = typename base::space;
  using force = fields::surface_force<d>;
  using normals = fields::normals<d, n>;

  /// Two phases share one interface; three have a term each.
  static constexpr int terms = n == 2 ? 1 : n;

  /// The factor of ½ |∇c|² in the energy, for each term.
  static vec<double, terms> stiffnesses(const Energy& energy) {
    static_assert(n <= 3,
                  "this surface force takes two or three fluids: use capillary::curvature or potential");
    return generate<terms>([&](int i) {
      vec<double, n> change{};
      change[i] = 1;
      if (n == 2) change[1] = -1;
      return dot(change, energy.stiffness(change));
    });
  }

  struct from_potentials {
    using reads = typename wetted::reads;
    using writes = field_list<slopes, force>;
    using zero_without = field_list<within<Stencil::radius, typename base::transported>>;
    wetted around;
    Energy energy;

    void operator()(auto& cell) const {
      const auto near = around(cell);
      const auto slope = stencil::gradients<Stencil, L>(near);
      const auto exchange = against_last(base::potentials(cell, energy, near));
      cell.set(slopes{}, slope);
      cell.set(force{}, sum(generate<n - 1>([&](auto i) { return exchange[i] * slope[i]; })));
    }
  };

  struct take_slopes {
    using reads = typename wetted::reads;
    using writes = field_list<slopes>;
    using zero_without = field_list<within<Stencil::radius, typename base::transported>>;
    wetted around;
    void operator()(auto& cell) const { cell.set(slopes{}, stencil::gradients<Stencil, L>(around(cell))); }
  };

  /// The flow adds this stage, whichever form writes the slopes.
  struct take_normals {
    using reads = field_list<slopes>;
    using writes = field_list<normals, fields::steepness<n>>;
    using zero_without = field_list<slopes>;

    void operator()(auto& cell) const {
      const auto all = all_differences(cell[slopes{}]);
      const auto unit = generate<terms>([&](auto i) { return 1.0 / guarded_length(all[i]) * all[i]; });
      cell.set(fields::steepness<n>{}, generate<terms>([&](auto i) { return dot(unit[i], all[i]); }));
      cell.set(normals{}, unit);
    }
  };

  struct from_normals {
    using reads = joined<field_list<slopes, within<Stencil::radius, normals>>, typename space::reads>;
    using writes = field_list<force>;
    using zero_without = field_list<slopes>;
    vec<double, terms> stiffness;

    void operator()(auto& cell) const {
      const auto slope = all_differences(cell[slopes{}]);
      const auto near = cell.around(normals{});
      cell.set(force{}, sum(generate<terms>([&](auto i) {
                 const auto curvature = space::template divergence<Stencil>(cell, entry(near, i));
                 return -stiffness[i] * curvature * dot(slope[i], near.centre()[i]) * slope[i];
               })));
    }
  };

  struct stress : tensor_field<d> {
    static constexpr std::string_view name = "capillary stress";
  };

  struct take_stress {
    using reads = typename wetted::reads;
    using writes = field_list<slopes, stress>;
    using zero_without = field_list<within<Stencil::radius, typename base::transported>>;
    wetted around;
    vec<double, terms> stiffness;

    void operator()(auto& cell) const {
      const auto slope = stencil::gradients<Stencil, L>(around(cell));
      cell.set(slopes{}, slope);
      cell.set(stress{}, sum(generate<terms>([&, all = all_differences(slope)](auto i) {
                 return generate<stress::components>([&](auto k) {
                   const auto product = all[i][tensor_row(d, k)] * all[i][tensor_column(d, k)];
                   return stiffness[i] * (k < d ? dot(all[i], all[i]) - product : -product);
                 });
               })));
    }
  };

  struct from_stress {
    using reads = joined<field_list<within<Stencil::radius, stress>>, typename space::reads>;
    using writes = field_list<force>;
    void operator()(auto& cell) const {
      auto total = stencil::tensor_divergence<Stencil, L>(cell.around(stress{}));
      if constexpr (!space::is_planar) {  // The hoop stress is the trace of the planar one.
        total[0] -= cell[fields::inverse_radius{}] * cell[stress{}][1];
        total[1] += cell[fields::inverse_radius{}] * cell[stress{}][2];
      }
      cell.set(force{}, total);
    }
  };
};

/// The discrete tension of a flat Allen-Cahn interface, over the stated one. The profile at rest obeys the
/// trapezoidal rule for c' = (4/W) c (1 - c), and the force goes with its central difference squared.
/// `weight(c)` is the weight of a cell in the force along a link.
template <std::invocable<double> Weight>
double discrete_tension(double width, const Weight& weight) {
  constexpr double widest = 1000;  // The error falls as 1/W², so here it is a millionth.
  constexpr double tail = 1e-6;    // The sum runs from this fraction to 1 less this.
  if (width > widest) return 1;
  const double k = 2 / width;
  const auto next = [k](double c) {
    const double known = c + k * c * (1 - c);
    return 2 * known / (1 - k + std::sqrt((1 - k) * (1 - k) + 4 * k * known));
  };
  constexpr int shifts = 4;  // Places of the interface within a cell.
  double total = 0;
  for (int shift = 0; shift < shifts; ++shift) {
    vec<double, 4> c{tail * std::pow(next(tail) / tail, double(shift) / shifts)};
    for (int i = 1; i < 4; ++i) c[i] = next(c[i - 1]);
    for (; c[0] < 1 - tail; c = {c[1], c[2], c[3], next(c[3])}) {
      const double first = weight(c[1]), second = weight(c[2]);
      total +=
          (first * std::pow(c[2] - c[0], 2) + second * std::pow(c[3] - c[1], 2)) / (4 * (first + second));
    }
  }
  return 1.5 * width * total / shifts;
}

}  // namespace detail

namespace capillary {

/// The potential form. It reads one cell away, not two, so it is the fastest. It gives the most accurate
/// angles at a triple junction, but there it pins a film whose spreading coefficient is small.
struct potential {
  using role = capillary::role;
  static constexpr std::string_view name = "potential";

  template <model_setting Setting, class Pressure>
  static auto build(const model_inputs& inputs, const typename Setting::energy_type& energy) {
    using own = detail::surface_forces<Setting>;
    return stages(typename own::from_potentials{typename own::wetted(inputs), energy});
  }
};

/// The continuum surface force. It has the smallest spurious currents of the three, but a triple junction can
/// propel itself.
struct continuum {
  using role = capillary::role;
  static constexpr std::string_view name = "continuum";

  template <model_setting Setting, class Pressure>
  static auto build(const model_inputs& inputs, const typename Setting::energy_type& energy) {
    using own = detail::surface_forces<Setting>;
    return stages(typename own::take_slopes{typename own::wetted(inputs)},
                  typename own::from_normals{own::stiffnesses(energy)});
  }
};

/// The stress form. It conserves momentum: its sum over a periodic box is zero.
struct stress {
  using role = capillary::role;
  static constexpr std::string_view name = "stress";

  template <model_setting Setting, class Pressure>
  static auto build(const model_inputs& inputs, const typename Setting::energy_type& energy) {
    using own = detail::surface_forces<Setting>;
    return stages(typename own::take_stress{typename own::wetted(inputs), own::stiffnesses(energy)},
                  typename own::from_stress{});
  }
};

/// `Form`, with each tension raised to make up for the discretisation error: at W = 4 that is 7 % at equal
/// densities and 11 % at a ratio of 1000. It costs nothing in a step. `Model::with` swaps the form inside.
template <policy Form>
struct calibrated {
  using form = Form;
  static constexpr std::string_view name = "calibrated";

  template <model_setting Setting, class Pressure>
  static auto build(const model_inputs& inputs,
                    [[maybe_unused]] const typename Setting::energy_type& energy) {
    model_inputs raised{.fluids = inputs.fluids, .warn = inputs.warn};
    mixture& fluids = raised.fluids;
    if (fluids.interface_width < 2)
      detail::refuse(
          "interface width is {}; it must be at least 2 cells, or the profile of an Allen-Cahn interface "
          "overshoots",
          fluids.interface_width);
    if constexpr (gives_pressures<Form>) return Form::template build<Setting, Pressure>(inputs, energy);
    for (int i = 0; i < fluids.phases(); ++i)
      for (int j = i + 1; j < fluids.phases(); ++j)
        fluids.tension[pair_index(i, j, fluids.phases())] /=
            detail::discrete_tension(fluids.interface_width, [&]([[maybe_unused]] double c) {
              if constexpr (requires { Pressure::weight(1.0); })
                return Pressure::weight(std::lerp(fluids.density[i], fluids.density[j], c));
              else
                return 1.0;
            });
    return Form::template build<Setting, Pressure>(inputs, typename Setting::energy_type(raised));
  }
};

}  // namespace capillary
}  // namespace meniscus
