#pragma once
/// What the parts of the module `meniscus._core` share. The module is thin: python/meniscus/ has the names,
/// defaults and documentation that users see.

#include <pybind11/functional.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <meniscus/core/scales.hpp>
#include <meniscus/simulation/any_simulation.hpp>

namespace binding {

namespace py = pybind11;
using namespace meniscus;
using detail::refuse;
using without_gil = py::call_guard<py::gil_scoped_release>;

/// Any shape without its type.
struct any_shape {
  std::function<double(const point&, const detail::repetition&)> distance_to, side;
  std::function<void(const box&, const warning_handler&, double)> warn_of_unseen_parts;
  std::optional<sphere> ball =
      std::nullopt;  ///< A sphere is filled only near it, and a small one gets a warning.

  double distance(const point& at, const detail::repetition& images = {}) const {
    return distance_to(at, images);
  }
};

template <class Value>
Value member(const py::handle& object, const char* name) {
  try {
    return object.attr(name).cast<Value>();
  } catch (const py::cast_error&) {
    throw py::type_error(fmt::format("{} is {:.80}, which has the wrong type", name,
                                     py::repr(object.attr(name)).cast<std::string>()));
  }
}

/// The values of an array that is indexed [z, y, x], for the cells of `part`.
template <std::semiregular Value>
field<Value> field_from(const py::array_t<Value, py::array::c_style | py::array::forcecast>& values,
                        const region& part) {
  if (std::size_t(values.size()) != part.cells())
    refuse("the array has {} values, but there are {} cells", values.size(), part.cells());
  field<Value> result(part);
  // Not `nbytes()`, which is zero under NumPy 2 if pybind11 is older than 2.12.
  std::memcpy(result.values().data(), values.data(), part.cells() * sizeof(Value));
  return result;
}

/// Indexed [z, y, x], and then by the component. The array owns the values, so nothing is copied.
template <class Number, std::semiregular Value>
py::array array_of(field<Value> values) {
  auto held = std::make_unique<field<Value>>(std::move(values));
  std::vector<py::ssize_t> shape{held->part().extent(2), held->part().extent(1), held->part().extent(0)};
  if (std::same_as<Value, point>) shape.push_back(3);
  const auto* const first = reinterpret_cast<const Number*>(held->values().data());
  const py::capsule owner(held.get(), [](void* all) { delete static_cast<field<Value>*>(all); });
  std::ignore = held.release();
  return py::array_t<Number>(shape, first, owner);
}

box box_from(const std::vector<int>& size);
/// From the dataclasses of the same names.
mixture mixture_from(const py::handle& fluids);
scales scales_from(const py::handle& units);
/// Their arrays cover the cells of `space`.
surface surface_from(const py::handle& kind, const domain& space);
wall wall_from(const py::handle& skin, const domain& space);

void bind_geometry(py::module_& core);
void bind_simulation(py::module_& core);
void bind_measurements(py::module_& core);
void bind_drops(py::module_& core);
void bind_output(py::module_& core);
void bind_rock(py::module_& core);

}  // namespace binding

/// A position or a vector is a sequence of one to three numbers. Those that are left out are zero.
template <>
struct pybind11::detail::type_caster<meniscus::point> {
  PYBIND11_TYPE_CASTER(meniscus::point, const_name("Sequence[float]"));
  bool load(handle given, bool converts) {
    make_caster<std::vector<double>> caster;
    if (!caster.load(given, converts)) return false;
    const std::vector<double>& numbers = caster;
    if (numbers.empty() || numbers.size() > 3)
      meniscus::detail::refuse("a position or a vector has {} numbers; give x, y and, in 3D, z",
                               numbers.size());
    value = {};
    std::ranges::copy(numbers, value.begin());
    return true;
  }
  static handle cast(const meniscus::point& at, return_value_policy /*policy*/, handle /*parent*/) {
    return pybind11::make_tuple(at[0], at[1], at[2]).release();
  }
};

/// A phase is its number.
template <>
struct pybind11::detail::type_caster<meniscus::phase> {
  PYBIND11_TYPE_CASTER(meniscus::phase, const_name("int"));
  bool load(handle given, bool /*converts*/) {
    make_caster<int> caster;
    if (!caster.load(given, false)) return false;
    value = {caster};
    return true;
  }
};

/// A face is its name, such as "y_min".
template <>
struct pybind11::detail::type_caster<meniscus::face> {
  PYBIND11_TYPE_CASTER(meniscus::face, const_name("str"));
  bool load(handle given, bool /*converts*/) {
    if (!isinstance<str>(given)) return false;
    const auto word = given.cast<std::string>();
    for (int k = 0; k < 6; ++k)
      if (value = meniscus::face(k); word == meniscus::name_of(value)) return true;
    meniscus::detail::refuse(
        "there is no face \"{:.40}\"; choose from x_min, x_max, y_min, y_max, z_min and z_max", word);
  }
};
