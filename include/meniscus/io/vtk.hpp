#pragma once
/// Series of VTK files, for ParaView and VTK's readers.

#include <meniscus/core/scales.hpp>
#include <meniscus/io/files.hpp>
#include <meniscus/io/vtk_array.hpp>
#include <meniscus/simulation/flow_view.hpp>

namespace meniscus {

struct vtk_options {
  std::string name = "fields";      ///< The series is `name`.pvd.
  scales units = {};                ///< They convert a flow in lattice units to SI.
  vtk_compressor compression = {};  ///< Raw unless given.
};

/// The cell arrays of one step, in the run's precision. It must not outlive the flow.
class vtk_frame {
 public:
  explicit vtk_frame(const flow_view& flow) : flow_(&flow) {}

  /// Adds `values` times `scale`. They must cover the cells of this rank. All ranks add the same names.
  vtk_frame& add(const std::string& name, const field<>& values, double scale = 1);
  vtk_frame& add(const std::string& name, const field<point>& values, double scale = 1);
  vtk_frame& add(const std::string& name, const field<label>& values);

  /// Adds `fraction_1` ... `fraction_N`, `density`, `pressure`, `velocity` and `solid`.
  vtk_frame& add_flow(const scales& units = {});

 private:
  friend class write_vtk;

  vtk_frame& keep(const std::string& name, std::shared_ptr<const detail::vtk_values> values, double scale);

  const flow_view* flow_;
  std::vector<detail::vtk_array> arrays_;
};

/// An observer that adds the flow's present step to the series `folder`/fields.pvd. The step replaces its own
/// and all later entries, so a restarted run continues the series and step 0 starts a new one. A kill at any
/// moment leaves a series that opens.
class write_vtk {
 public:
  explicit write_vtk(std::filesystem::path folder, vtk_options options = {});

  void operator()(const flow_view& flow) const;

  /// Writes arrays of your own choice. Of the options' units, only length and time apply.
  void write(const vtk_frame& frame) const;

 private:
  void save(const flow_view& flow, std::span<const detail::vtk_array> arrays) const;
  std::filesystem::path path_of(const std::string& ending) const;

  std::filesystem::path folder_;
  vtk_options options_;
  std::string escaped_;  ///< The name of the series, as it stands in XML.
};

}  // namespace meniscus

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/io/impl/vtk.hpp>
#endif
