#pragma once
/// The definitions for io/vtk.hpp.

#include <algorithm>
#include <meniscus/core/runtime.hpp>
#include <meniscus/io/vtk.hpp>
#include <meniscus/io/vtk_index.hpp>
#include <meniscus/io/xml.hpp>

namespace meniscus {
namespace detail {

template <class Value>
std::shared_ptr<const vtk_values> shared_values(field<Value> values) {
  return std::make_shared<const vtk_values>(std::move(values));
}

/// Refuses an array that cannot follow the `earlier` ones.
inline void require_fit(const vtk_array& array, std::span<const vtk_array> earlier) {
  if (array.name.empty() || std::ranges::count(earlier, array.name, &vtk_array::name) > 0)
    refuse("an array is named \"{}\"; each needs a name of its own", array.name);
  require_xml(array.name);
  require_finite(fmt::format("scale of the array \"{}\"", array.name), array.scale);
}

/// The arrays of `vtk_frame::add_flow`. Each is read from the flow when it is asked for.
[[gnu::cold]] inline std::vector<vtk_array> arrays_of(const flow_view& flow, const scales& units) {
  require_lattice_for(units, flow);
  std::vector<vtk_array> arrays;
  for (int number = 1; number <= flow.fluids().phases(); ++number)
    arrays.push_back({fmt::format("fraction_{}", number),
                      [&flow, number] { return shared_values(flow.fraction(phase{number})); }});
  if (flow.separate_phase())
    arrays.push_back({"drop", [&flow] { return shared_values(drop_numbers(flow.separate_drops())); }});
  arrays.push_back({"density", [&flow] { return shared_values(flow.density()); }, units.density});
  arrays.push_back({"pressure", [&flow] { return shared_values(flow.pressure()); }, units.pressure()});
  for (const std::string& name : flow.scalar_names())
    arrays.push_back({name, [&flow, name] { return shared_values(flow.scalar(name)); }});
  arrays.push_back({"velocity", [&flow] { return shared_values(flow.velocity()); }, units.velocity()});
  arrays.push_back({"solid", [&flow] { return shared_values(flow.solid()); }});
  for (std::size_t k = 0; k < arrays.size(); ++k) require_fit(arrays[k], std::span(arrays).first(k));
  return arrays;
}

}  // namespace detail

MENISCUS_INLINE vtk_frame& vtk_frame::add(const std::string& name, const field<>& values, double scale) {
  return keep(name, detail::shared_values(values), scale);
}

MENISCUS_INLINE vtk_frame& vtk_frame::add(const std::string& name, const field<point>& values, double scale) {
  return keep(name, detail::shared_values(values), scale);
}

MENISCUS_INLINE vtk_frame& vtk_frame::add(const std::string& name, const field<label>& values) {
  return keep(name, detail::shared_values(values), 1);
}

[[gnu::cold]] MENISCUS_INLINE vtk_frame& vtk_frame::add_flow(const scales& units) {
  for (const detail::vtk_array& array : detail::arrays_of(*flow_, units))
    keep(array.name, array.values(), array.scale);
  return *this;
}

MENISCUS_INLINE vtk_frame& vtk_frame::keep(const std::string& name,
                                           std::shared_ptr<const detail::vtk_values> values, double scale) {
  detail::collectively(flow_->ranks(), [&] {
    const region covered = std::visit([](const auto& own) { return own.part(); }, *values);
    if (overlap(covered, flow_->part()).cells() != flow_->part().cells())
      detail::refuse("the array \"{}\" misses cells of this rank; make it over flow.part()", name);
    const detail::vtk_array array{name, [values] { return values; }, scale};
    detail::require_fit(array, arrays_);
    arrays_.push_back(array);
  });
  return *this;
}

MENISCUS_INLINE write_vtk::write_vtk(std::filesystem::path folder, vtk_options options)
    : folder_(std::move(folder)), options_(std::move(options)), escaped_(detail::xml_escaped(options_.name)) {
  detail::require_stem(options_.name);
  options_.units.validate();
}

MENISCUS_INLINE void write_vtk::operator()(const flow_view& flow) const {
  save(flow, detail::arrays_of(flow, options_.units));
}

MENISCUS_INLINE void write_vtk::write(const vtk_frame& frame) const { save(*frame.flow_, frame.arrays_); }

[[gnu::cold]] MENISCUS_INLINE void write_vtk::save(const flow_view& flow,
                                                   std::span<const detail::vtk_array> arrays) const {
  const communicator& ranks = flow.ranks();
  const std::int64_t step = flow.steps_done();
  const bool shared = ranks.size() > 1;
  detail::require_lattice_for(options_.units, flow);
  const double length = options_.units.length;
  const detail::vtk_grid grid{flow.bounds(), length * flow.geometry().cell_size(), length * flow.origin()};
  const std::string whole = fmt::format("_{:08}.{}", step, shared ? "pvti" : "vti");
  const auto piece = [&](int rank) {
    return shared ? fmt::format("_{:08}_{}of{}.vti", step, rank + 1, ranks.size()) : whole;
  };

  std::optional<detail::vtk_index> index;
  detail::on_first_rank(ranks, [&] { index.emplace(path_of(".pvd")); });
  std::optional<detail::vti_writer> file;
  detail::collectively(ranks, [&] {
    file.emplace(path_of(piece(ranks.rank())), grid, flow.part(), arrays, options_.compression);
  });
  for (const detail::vtk_array& array : arrays) {
    const std::shared_ptr<const detail::vtk_values> values = array.values();
    detail::collectively(ranks,
                         [&] { file->add(array, *values, flow.stored_precision() == precision::float32); });
  }
  // Several pieces cannot change at once, so a step is not listed while its pieces are replaced.
  detail::on_first_rank(ranks, [&] {
    if (index->drop_from(step) && shared) index->save();
  });
  detail::collectively(ranks, [&] { file->finish(); });
  const std::vector<region> parts = ranks.gather(std::vector{flow.part()});
  detail::on_first_rank(ranks, [&] {
    if (shared)
      detail::write_pvti(path_of(whole), grid, parts, file->attributes(),
                         [&](int rank) { return escaped_ + piece(rank); });
    index->add(step, flow.time() * options_.units.time, escaped_ + whole);
    index->save();
  });
}

MENISCUS_INLINE std::filesystem::path write_vtk::path_of(const std::string& ending) const {
  return folder_ / (options_.name + ending);
}

}  // namespace meniscus
