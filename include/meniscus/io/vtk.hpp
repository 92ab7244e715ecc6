#pragma once
/// Series of VTK files, for ParaView and VTK's readers.

#include <algorithm>
#include <cstring>
#include <meniscus/core/scales.hpp>
#include <meniscus/io/vtk_index.hpp>
#include <meniscus/io/xml.hpp>
#include <meniscus/simulation/flow_view.hpp>

namespace meniscus {

struct vtk_options {
  std::string name = "fields";      ///< The series is `name`.pvd.
  scales units = {};                ///< Lattice units unless given.
  vtk_compressor compression = {};  ///< Raw unless given.
};

/// The cell arrays of one step, in the run's precision. It must not outlive the flow.
class vtk_frame {
 public:
  explicit vtk_frame(const flow_view& flow) : flow_(&flow) {}

  /// Adds `values` times `scale`. They must cover the cells of this rank. All ranks add the same names.
  vtk_frame& add(const std::string& name, const field<>& values, double scale = 1) {
    return add_real<1>(name, values, scale);
  }
  vtk_frame& add(const std::string& name, const field<point>& values, double scale = 1) {
    return add_real<3>(name, values, scale);
  }
  vtk_frame& add(const std::string& name, const field<label>& values) {
    return add_as<label, 1>(name, "UInt8", values, 1);
  }

  /// Adds `fraction_1` ... `fraction_N`, `density`, `pressure`, `velocity` and `solid`.
  vtk_frame& add_flow(const scales& units = {}) {
    for (int number = 1; number <= flow_->fluids().phases(); ++number)
      add(fmt::format("fraction_{}", number), flow_->fraction(phase{number}));
    add("density", flow_->density(), units.density);
    add("pressure", flow_->pressure(), units.pressure());
    add("velocity", flow_->velocity(), units.velocity());
    return add("solid", flow_->solid());
  }

 private:
  friend class write_vtk;

  template <int Components, class Value>
  vtk_frame& add_real(const std::string& name, const field<Value>& values, double scale) {
    return flow_->stored_precision() == precision::float32
               ? add_as<float, Components>(name, "Float32", values, scale)
               : add_as<double, Components>(name, "Float64", values, scale);
  }

  template <class Stored, int Components, class Value>
  vtk_frame& add_as(const std::string& name, std::string_view type, const field<Value>& values,
                    double scale) {
    const region part = flow_->part();
    detail::collectively(flow_->ranks(), [&] {
      check(name, values.part(), scale);
      std::string bytes(part.cells() * Components * sizeof(Stored), '\0');
      char* next = bytes.data();
      const auto put = [&](double value) {
        const auto stored = static_cast<Stored>(value * scale);
        std::memcpy(next, &stored, sizeof stored);
        next += sizeof stored;
      };
      for_each_cell(part, [&](const cell_index& cell) {
        if constexpr (Components == 1)
          put(values[cell]);
        else
          for (const double component : values[cell]) put(component);
      });
      arrays_.push_back({fmt::format(R"(type="{}" Name="{}" NumberOfComponents="{}")", type,
                                     detail::xml_escaped(name), Components),
                         std::move(bytes)});
      names_.push_back(name);
    });
    return *this;
  }

  void check(const std::string& name, const region& covered, double scale) const {
    if (name.empty() || std::count(names_.begin(), names_.end(), name) > 0)
      detail::refuse("an array is named \"{}\"; each needs a name of its own", name);
    if (overlap(covered, flow_->part()).cells() != flow_->part().cells())
      detail::refuse("the array \"{}\" misses cells of this rank; make it over flow.part()", name);
    detail::require_finite(fmt::format("scale of the array \"{}\"", name), scale);
  }

  const flow_view* flow_;
  std::vector<std::string> names_;
  std::vector<detail::vtk_array> arrays_;
};

/// An observer that adds the flow's present step to the series `folder`/fields.pvd. The step replaces its own
/// and all later entries, so a restarted run continues the series and step 0 starts a new one. A kill at any
/// moment leaves a series that opens.
class write_vtk {
 public:
  explicit write_vtk(std::filesystem::path folder, vtk_options options = {})
      : folder_(std::move(folder)),
        options_(std::move(options)),
        escaped_(detail::xml_escaped(options_.name)) {
    detail::require_stem(options_.name);
    options_.units.validate();
  }

  void operator()(const flow_view& flow) const { write(vtk_frame(flow).add_flow(options_.units)); }

  /// Writes arrays of your own choice. Of the options' units, only length and time apply.
  void write(const vtk_frame& frame) const {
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
      detail::write_vti(path_of(piece(ranks.rank())), grid, flow.part(), frame.arrays_, options_.compression);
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

 private:
  std::filesystem::path path_of(const std::string& ending) const {
    return folder_ / (options_.name + ending);
  }

  std::filesystem::path folder_;
  vtk_options options_;
  std::string escaped_;  ///< The name of the series, as it stands in XML.
};

}  // namespace meniscus
