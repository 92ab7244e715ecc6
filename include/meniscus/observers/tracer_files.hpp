#pragma once
/// Tracer particles as a series of VTK files.

#include <meniscus/core/collective.hpp>
#include <meniscus/core/scales.hpp>
#include <meniscus/io/vtk_index.hpp>
#include <meniscus/measure/tracers.hpp>

namespace meniscus {

/// An action for `every`. It writes FOLDER/tracers_STEP.vtp with the arrays `number` and `velocity`, and
/// lists it in FOLDER/tracers.pvd, which ParaView opens. `particles` must outlive it.
class write_tracers {
 public:
  write_tracers(tracers& particles, std::filesystem::path folder, const scales& units = {})
      : particles_(&particles), folder_(std::move(folder)), units_(units) {
    units.validate();
  }

  void operator()(const flow_view& flow) const {
    detail::require_lattice_for(units_, flow);
    particles_->update(flow);
    detail::on_first_rank(flow.ranks(), [&] {
      const std::int64_t step = flow.steps_done();
      const std::string name = fmt::format("tracers_{:08}.vtp", step);
      detail::replace_file(folder_ / name, {text()});
      detail::vtk_index index(folder_ / "tracers.pvd");
      index.drop_from(step);
      index.add(step, flow.time() * units_.time, name);
      index.save();
    });
  }

 private:
  static std::string vectors(std::string_view name, const std::vector<point>& values, double scale) {
    std::string array =
        fmt::format(R"(<DataArray type="Float64" Name="{}" NumberOfComponents="3" format="ascii">)", name);
    for (const point& value : values)
      array += fmt::format("\n{} {} {}", scale * value[0], scale * value[1], scale * value[2]);
    return array + "\n</DataArray>\n";
  }

  std::string counting(std::string_view name, std::size_t first) const {
    std::string array = fmt::format(R"(<DataArray type="Int64" Name="{}" format="ascii">)", name);
    for (std::size_t k = 0; k < particles_->positions().size(); ++k) array += fmt::format(" {}", first + k);
    return array + "</DataArray>\n";
  }

  std::string text() const {
    return detail::vtk_opening("PolyData") +
           fmt::format(
               "<PolyData>\n<Piece NumberOfPoints=\"{0}\" "
               "NumberOfVerts=\"{0}\">\n<PointData>\n{1}{2}</PointData>\n"
               "<Points>\n{3}</Points>\n<Verts>\n{4}{5}</Verts>\n</Piece>\n</PolyData>\n</VTKFile>\n",
               particles_->positions().size(), counting("number", 1),
               vectors("velocity", particles_->velocities(), units_.velocity()),
               vectors("position", particles_->positions(), units_.length), counting("connectivity", 0),
               counting("offsets", 1));
  }

  tracers* particles_;
  std::filesystem::path folder_;
  scales units_;
};

}  // namespace meniscus
