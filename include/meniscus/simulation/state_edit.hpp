#pragma once
/// Setting a field in mid-run, so that the rest of the state is kept.
///
/// A model can only start from equilibrium, which would lose its viscous stresses and diffusive fluxes. So
/// the new state is S + E(new fields) - E(old fields), where S is the old state and E a start from
/// equilibrium.

#include <meniscus/core/row_loops.hpp>
#include <meniscus/engine/executor.hpp>
#include <meniscus/fields/fields.hpp>
#include <meniscus/simulation/scalar_edit.hpp>
#include <meniscus/simulation/starting_state.hpp>
#include <set>

namespace meniscus::detail {

class state_edit {
 public:
  starting_state old_fields;
  /// The pressure that a start takes, less the physical one.
  field<> pressure_offset;
  /// For an edit that rescales or moves the whole state: `carry` does that to S - E(old fields), and then
  /// `midway` is called before the start from the new fields.
  std::function<void(const field_info&, std::span<field<>>)> carry = {};
  std::function<void()> midway = {};

  /// `start(fields)` must start the engine from these. The state that a starting stage makes from one of the
  /// given fields `renewed` starts afresh. All ranks must call.
  [[gnu::noinline]] void apply(executor& engine, const region& part, starting_state fields,
                               const std::set<std::string>& renewed,
                               const std::vector<std::string>& scalars_with_capacity,
                               function_ref<void(starting_state)> start) {
    // Stresses belong to the fluid that bore them, so they are not kept where another takes its place.
    field<std::uint8_t> is_replaced(part);
    for (std::size_t i = 0; i < fields.fractions.size() && !carry; ++i)
      for_each_cell(part, [&](const cell_index& cell) {
        if (std::abs(fields.fractions[i][cell] - old_fields.fractions[i][cell]) > replaced_fraction)
          is_replaced[cell] = 1;
      });

    std::vector<scalar_edit> scalars;
    for (const std::string& name : scalars_with_capacity) scalars.emplace_back(engine, part, name);
    const auto is_scalar = [&](const field_info& info) {
      return std::ranges::count(scalars, info.name, &scalar_edit::populations) > 0;
    };
    std::vector<values> states;
    for (int k = 0; k < engine.graph().fields.size(); ++k)
      if (const field_info& info = engine.graph().fields[k];
          info.is_state() && !is_scalar(info) && !is_renewed(engine.graph(), k, renewed))
        states.push_back({&info, std::vector(info.values, field<>(part))});

    add(engine, states, 1);
    start(std::move(old_fields));
    add(engine, states, -1);
    for (scalar_edit& each : scalars) each.note_old_start();
    for (values& own : states)
      if (own.info->name == fields::flow_populations || own.info->lasts == lifetime::kept)
        for (field<>& component : own.components)
          for_each_cell(part, [&](const cell_index& cell) { component[cell] *= 1 - is_replaced[cell]; });
    if (carry) {
      for (values& own : states) carry(*own.info, own.components);
      for (scalar_edit& each : scalars) each.carry(carry);
    }
    if (midway) midway();
    start(std::move(fields));
    add(engine, states, 1);
    for (scalar_edit& each : scalars) each.finish();
    for (const values& own : states)
      engine.set(own.info->name, [&](const cell_index& first, int component, std::span<double> row) {
        std::copy_n(&own.components[component][first], row.size(), row.begin());
      });
  }

 private:
  /// Another fluid has taken a cell if a fraction changes by more than this. Smaller changes, such as noise,
  /// keep its stresses.
  static constexpr double replaced_fraction = 0.01;

  struct values {
    const field_info* info;
    std::vector<field<>> components;
  };

  [[gnu::noinline]] static void add(executor& engine, std::vector<values>& states, double factor) {
    for (values& own : states)
      engine.view(own.info->name, [&](const cell_index& first, int component, std::span<const double> row) {
        double* const sums = &own.components[component][first];
        for (std::size_t x = 0; x < row.size(); ++x) sums[x] += factor * row[x];
      });
  }

  [[gnu::noinline]] static bool is_renewed(const stage_graph& graph, int field,
                                           const std::set<std::string>& renewed) {
    return std::ranges::any_of(graph.stages, [&](const stage_info& stage) {
      return stage.role == stage_role::starting &&
             std::ranges::any_of(stage.writes, [&](const field_use& use) { return use.field == field; }) &&
             std::ranges::any_of(stage.reads, [&](const field_use& use) {
               return renewed.contains(std::string(graph.fields[use.field].name));
             });
    });
  }
};

}  // namespace meniscus::detail
