#pragma once
/// The definitions for io/vtk.hpp.

#include <algorithm>
#include <cstring>
#include <meniscus/core/row_loops.hpp>
#include <meniscus/core/runtime.hpp>
#include <meniscus/io/vtk.hpp>
#include <meniscus/io/vtk_index.hpp>
#include <meniscus/io/xml.hpp>

namespace meniscus {

template <class Stored, int Components, class Value>
vtk_frame& vtk_frame::add_as(const std::string& name, std::string_view type, const field<Value>& values,
                             double scale) {
  const region part = flow_->part();
  detail::collectively(flow_->ranks(), [&] {
    check(name, values.part(), scale);
    const std::size_t row_bytes = std::max<std::size_t>(part.extent(0), 1) * Components * sizeof(Stored);
    const std::size_t block_bytes = std::max<std::size_t>((1U << 20U) / row_bytes, 1) * row_bytes;
    std::vector<std::string> blocks;
    for (std::size_t left = part.cells() * Components * sizeof(Stored); left > 0;
         left -= blocks.back().size())
      blocks.emplace_back(std::min(left, block_bytes), '\0');
    detail::for_each_row(part, flow_->threads(), [&](const cell_index& first, int length) {
      const std::size_t at = part.offset(first) * Components * sizeof(Stored);
      char* next = blocks[at / block_bytes].data() + at % block_bytes;
      const auto put = [&next, scale](double value) {
        const auto stored = static_cast<Stored>(value * scale);
        std::memcpy(next, &stored, sizeof stored);
        next += sizeof stored;
      };
      for (const Value& value : std::span(&values[first], length)) {
        if constexpr (Components == 1)
          put(value);
        else
          for (const double component : value) put(component);
      }
    });
    arrays_.push_back({fmt::format(R"(type="{}" Name="{}" NumberOfComponents="{}")", type,
                                   detail::xml_escaped(name), Components),
                       std::move(blocks)});
    names_.push_back(name);
  });
  return *this;
}

MENISCUS_INLINE vtk_frame& vtk_frame::add(const std::string& name, const field<>& values, double scale) {
  return flow_->stored_precision() == precision::float32 ? add_as<float, 1>(name, "Float32", values, scale)
                                                         : add_as<double, 1>(name, "Float64", values, scale);
}

MENISCUS_INLINE vtk_frame& vtk_frame::add(const std::string& name, const field<point>& values, double scale) {
  return flow_->stored_precision() == precision::float32 ? add_as<float, 3>(name, "Float32", values, scale)
                                                         : add_as<double, 3>(name, "Float64", values, scale);
}

MENISCUS_INLINE vtk_frame& vtk_frame::add(const std::string& name, const field<label>& values) {
  return add_as<label, 1>(name, "UInt8", values, 1);
}

[[gnu::cold]] MENISCUS_INLINE vtk_frame& vtk_frame::add_flow(const scales& units) {
  // The velocity is held twice while it is added. That is the peak of memory, so it is read first.
  const auto before = std::ssize(arrays_);
  add("velocity", flow_->velocity(), units.velocity());
  for (int number = 1; number <= flow_->fluids().phases(); ++number)
    add(fmt::format("fraction_{}", number), flow_->fraction(phase{number}));
  add("density", flow_->density(), units.density);
  add("pressure", flow_->pressure(), units.pressure());
  for (const std::string& name : flow_->scalar_names()) add(name, flow_->scalar(name));
  std::rotate(arrays_.begin() + before, arrays_.begin() + before + 1, arrays_.end());
  return add("solid", flow_->solid());
}

MENISCUS_INLINE void vtk_frame::check(const std::string& name, const region& covered, double scale) const {
  if (name.empty() || std::count(names_.begin(), names_.end(), name) > 0)
    detail::refuse("an array is named \"{}\"; each needs a name of its own", name);
  if (overlap(covered, flow_->part()).cells() != flow_->part().cells())
    detail::refuse("the array \"{}\" misses cells of this rank; make it over flow.part()", name);
  detail::require_finite(fmt::format("scale of the array \"{}\"", name), scale);
}

MENISCUS_INLINE write_vtk::write_vtk(std::filesystem::path folder, vtk_options options)
    : folder_(std::move(folder)), options_(std::move(options)), escaped_(detail::xml_escaped(options_.name)) {
  detail::require_stem(options_.name);
  options_.units.validate();
}

MENISCUS_INLINE void write_vtk::operator()(const flow_view& flow) const {
  vtk_frame frame(flow);
  frame.add_flow(options_.units);
  save(frame,
       [&](std::size_t array, std::size_t block) { std::string().swap(frame.arrays_[array].blocks[block]); });
}

MENISCUS_INLINE void write_vtk::write(const vtk_frame& frame) const {
  save(frame, [](std::size_t, std::size_t) {});
}

[[gnu::cold]] MENISCUS_INLINE void write_vtk::save(const vtk_frame& frame,
                                                   const detail::vtk_release& release) const {
  const flow_view& flow = *frame.flow_;
  const communicator& ranks = flow.ranks();
  const std::int64_t step = flow.steps_done();
  const bool shared = ranks.size() > 1;
  const detail::vtk_grid grid{flow.bounds(), options_.units.length};
  const std::string whole = fmt::format("_{:08}.{}", step, shared ? "pvti" : "vti");
  const auto piece = [&](int rank) {
    return shared ? fmt::format("_{:08}_{}of{}.vti", step, rank + 1, ranks.size()) : whole;
  };

  std::optional<detail::vtk_index> index;
  detail::on_first_rank(ranks, [&] {
    index.emplace(path_of(".pvd"));
    // Several pieces cannot change at once, so a step is not listed while its pieces are replaced.
    if (index->drop_from(step) && shared) index->save();
  });
  detail::collectively(ranks, [&] {
    detail::write_vti(path_of(piece(ranks.rank())), grid, flow.part(), frame.arrays_, options_.compression,
                      release);
  });
  const std::vector<region> parts = ranks.gather(std::vector{flow.part()});
  detail::on_first_rank(ranks, [&] {
    if (shared)
      detail::write_pvti(path_of(whole), grid, parts, frame.arrays_,
                         [&](int rank) { return escaped_ + piece(rank); });
    index->add(step, static_cast<double>(step) * options_.units.time, escaped_ + whole);
    index->save();
  });
}

MENISCUS_INLINE std::filesystem::path write_vtk::path_of(const std::string& ending) const {
  return folder_ / (options_.name + ending);
}

}  // namespace meniscus
