// Shapes, scans, surfaces and domains. None of them calls back into Python, so any thread may ask them.
#include <meniscus/geometry/combinations.hpp>
#include <meniscus/geometry/isolated_pores.hpp>
#include <meniscus/io/scan_files.hpp>
#include <meniscus/io/stl.hpp>

#include "binding.hpp"

namespace binding {
namespace {

template <shape Shape>
any_shape erased(const Shape& body) {
  detail::validate_shape(body);
  const auto held = std::make_shared<const Shape>(body);
  any_shape result{[held](const point& at, const detail::repetition& images) {
                     return detail::distance_of(*held, at, images);
                   },
                   [held](const point& at, const detail::repetition& images) {
                     return detail::side_of(*held, at, images);
                   },
                   [held](const box& bounds, const warning_handler& warn, double cell_size) {
                     detail::inspect_shape(*held, bounds, warn, cell_size);
                   }};
  if constexpr (std::same_as<Shape, sphere>) result.ball = body;
  return result;
}

/// The spheres among the parts are searched through a tree.
any_shape joined_shape(const std::vector<any_shape>& parts) {
  std::vector<sphere> balls;
  std::vector<any_shape> others;
  for (const any_shape& part : parts) part.ball ? balls.push_back(*part.ball) : others.push_back(part);
  if (!balls.empty()) others.push_back(erased(union_of(balls)));
  return others.size() == 1 ? others[0] : erased(union_of(others));
}

void bind_shapes(py::module_& core) {
  py::class_<any_shape>(core, "Shape")
      .def("distance", [](const any_shape& body, const point& at) { return body.distance(at); })
      .def("complement", [](const any_shape& body) { return erased(detail::complement<any_shape>{body}); });
  core.def("union", &joined_shape);
  core.def("everywhere", [] { return erased(everywhere); });
  core.def("sphere", [](const point& centre, double radius) { return erased(sphere{centre, radius}); });
  core.def("half_space", [](const point& origin, const point& normal) {
    return erased(half_space{origin, normal});
  });
  core.def("cylinder", [](const point& centre, const point& axis, double radius) {
    return erased(cylinder{centre, axis, radius});
  });
  core.def("cuboid", [](const point& low, const point& high) { return erased(cuboid{low, high}); });
  core.def("ellipsoid", [](const point& centre, const point& axes) {
    return erased(ellipsoid{centre, axes});
  });
  core.def(
      "mesh",
      [](const std::string& file, std::optional<double> thickness, double scale, const point& shift,
         const std::optional<point>& fit) {
        const triangle_mesh mesh = thickness ? read_stl_sheet(file, *thickness) : read_stl(file);
        return erased((fit ? mesh.fitted(cuboid{.high = *fit}) : mesh.scaled(scale)).translated(shift));
      },
      without_gil());
}

std::vector<int> sizes_of(const box& bounds) {
  return {bounds.size().begin(), bounds.size().begin() + bounds.dimensions()};
}

using doubles = py::array_t<double, py::array::c_style | py::array::forcecast>;

box box_of_array(const py::array& values) {
  std::vector<int> size;
  for (auto axis = values.ndim(); axis-- > 0;)
    size.push_back(int(std::min<py::ssize_t>(values.shape(axis), box::longest_side + 1)));
  return box_from(size);
}

scan scan_of(const py::array_t<std::uint16_t, py::array::c_style | py::array::forcecast>& labels) {
  const box size = box_of_array(labels);
  const auto held = std::make_shared<const field<std::uint16_t>>(field_from(labels, size.whole()));
  return {size, [held](const region& part, const scan::sink& take) {
            for_each_cell(part, [&](const cell_index& cell) { take(cell, (*held)[cell]); });
          }};
}

void bind_scans(py::module_& core) {
  py::class_<scan>(core, "Scan")
      .def(py::init(&scan_of))
      .def_property_readonly("size", [](const scan& image) { return sizes_of(image.size()); })
      .def("labels",
           [](const scan& image) { return array_of<std::uint16_t>(image.read(image.size().whole())); })
      .def("voxel_size", &scan::voxel_size)
      .def("with_voxel_size", &scan::with_voxel_size)
      .def("thresholded", &scan::thresholded)
      .def("cropped",
           [](const scan& image, const std::array<int, 3>& begin, const std::array<int, 3>& end) {
             return image.cropped({{begin[0], begin[1], begin[2]}, {end[0], end[1], end[2]}});
           })
      .def("refined", &scan::refined)
      .def("mirrored", &scan::mirrored)
      .def("with_reservoirs", &scan::with_reservoirs);
  core.def(
      "read_scan", [](const std::string& path) { return read_scan(path); }, without_gil());
}

/// Looks up the nearest cell of an array, which is indexed [z, y, x]; empty for None.
std::function<double(const point&)> lookup_in(const py::handle& values, const domain& space) {
  if (values.is_none()) return {};
  const auto array = values.cast<doubles>();
  return angles_from(field_from(array, box_of_array(array).whole()), space.cell_size());
}

void bind_domain(py::module_& core) {
  py::class_<domain>(core, "Domain")
      .def(py::init([](const std::vector<int>& size) { return domain{box_from(size)}; }))
      .def(py::init([](const std::vector<double>& lengths, double cell_size) {
        return domain{lengths, {cell_size}};
      }))
      .def("cells", [](const domain& space) { return sizes_of(space.bounds()); })
      .def("set_depth", [](domain& space, double gap) { space.set_depth(gap); })
      .def("copy", [](const domain& space) { return space; })
      .def("set", [](domain& space, face side,
                     const py::handle& kind) { space.set(side, surface_from(kind, space)); })
      .def("make_axisymmetric", [](domain& space) { space.make_axisymmetric(); })
      .def("add_shape", [](domain& space, const any_shape& body,
                           const py::handle& skin) { return int{space.add(body, wall_from(skin, space))}; })
      .def("add_scan",
           [](domain& space, const scan& image, const std::map<int, py::object>& skins,
              const std::set<int>& pore) {
             std::map<int, wall> solid;
             for (const auto& [value, skin] : skins) solid[value] = wall_from(skin, space);
             return space.add(image, solid, pore);
           })
      .def("remove_isolated", [](domain& space, int axis) {
        const isolated_pores found(space, axis);
        found.fill_in(space);
        return found.count;
      });
}

using list = std::vector<double>;
using named = std::map<std::string, double>;
using maybe = std::optional<double>;

inlet inlet_from(const py::handle& kind, const domain& space) {
  inlet entry{.composition = member<list>(kind, "composition"),
              .speed = member<maybe>(kind, "speed"),
              .flow_rate = member<maybe>(kind, "flow_rate"),
              .pressure = member<maybe>(kind, "pressure"),
              .profile = lookup_in(kind.attr("profile"), space),
              .values = member<named>(kind, "values")};
  for (const py::handle each : kind.attr("inner")) entry.inner.push_back(inlet_from(each, space));
  if (!kind.attr("within").is_none())
    entry.within = [body = member<any_shape>(kind.attr("within"), "_native")](const point& at) {
      return body.side(at, {});
    };
  return entry;
}

}  // namespace

surface surface_from(const py::handle& kind, const domain& space) {
  const auto name = member<std::string>(kind, "kind");
  if (name == "periodic") return periodic{};
  if (name == "symmetry") return symmetry{};
  if (name == "outlet")
    return outlet{member<double>(kind, "pressure"), member<std::optional<phase>>(kind, "passes")};
  if (name == "inlet") return inlet_from(kind, space);
  const auto angle = member<std::optional<std::variant<list, double>>>(kind, "contact_angle");
  return wall{.contact_angle = !angle                ? list{}
                               : angle->index() == 0 ? std::get<list>(*angle)
                                                     : list{std::get<double>(*angle)},
              .velocity = member<point>(kind, "velocity"),
              .spin = member<point>(kind, "spin"),
              .pivot = member<point>(kind, "pivot"),
              .interpolated = member<bool>(kind, "interpolated"),
              .extrapolated = member<bool>(kind, "extrapolated"),
              .hysteresis = member<double>(kind, "hysteresis"),
              .contact_angle_at = lookup_in(kind.attr("contact_angle_at"), space),
              .values = member<named>(kind, "values"),
              .fluxes = member<named>(kind, "fluxes"),
              .slip_length = member<maybe>(kind, "slip_length")};
}

wall wall_from(const py::handle& skin, const domain& space) {
  const surface kind = surface_from(skin, space);
  if (!std::holds_alternative<wall>(kind)) refuse("the surface of a solid must be a Wall");
  return std::get<wall>(kind);
}

void bind_geometry(py::module_& core) {
  bind_shapes(core);
  bind_scans(core);
  bind_domain(core);
}

}  // namespace binding
