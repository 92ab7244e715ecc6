#pragma once
/// What a checkpoint says of its run, and whether a simulation can go on from it.

#include <meniscus/io/checkpoint_upgrade.hpp>
#include <meniscus/io/hdf5.hpp>
#include <set>

namespace meniscus::detail {

inline constexpr std::string_view checkpoint_format = "meniscus checkpoint";
inline constexpr std::int64_t checkpoint_version = 7;
/// The record that holds the state of pinned contact lines.
inline constexpr const char* contact_line_record = "meniscus contact lines";
/// The one that holds their curvatures and speeds.
inline constexpr const char* moving_line_record = "meniscus contact line motion";
/// The one that holds a `gas_record`.
inline constexpr const char* gas_record_name = "meniscus gas";
inline constexpr const char* drop_record_name = "meniscus drops";
/// The one that holds the momentum which a periodic box should have.
inline constexpr const char* momentum_record = "meniscus momentum";
/// The one that holds the time and the numerics of a run in SI.
inline constexpr const char* clock_record = "meniscus clock";
/// The one that holds the place of a box that follows a phase.
inline constexpr const char* frame_record = "meniscus frame";

inline std::string joined_by(std::string_view gap, const auto& values) {
  std::string text;
  for (const auto& value : values) text += fmt::format("{}{}", text.empty() ? "" : gap, value);
  return text;
}

/// The names and the texts here are those of the file, and never change.
struct checkpoint_header {
  std::string title, model, lattice, precision, faces;
  std::vector<std::int64_t> size;
  std::int64_t version = checkpoint_version, phases = 0, step = 0;
  std::int64_t remainder = 0;  ///< The number of the phase.
  hdf5::table parameters, coefficients, records;
  std::set<std::string> iterated;  ///< The coefficients that a run has found by iteration. Not in the file.
  std::set<std::string> stated;    ///< What the user has set of them, and the mobility. Not in the file.

  /// All but the title, the step, the remainder and the records.
  static checkpoint_header of(const rank_inputs& run) {
    const scheme::facts& about = run.model->about();
    const domain& geometry = run.asked.space;
    checkpoint_header header;
    header.model = about.policies, header.lattice = about.lattice;
    header.precision = about.value_bytes == 4 ? "single" : "double";
    header.size.assign(geometry.bounds().size().begin(), geometry.bounds().size().begin() + about.dimensions);
    header.phases = about.phases;
    for (const auto& entry : run.settings.coefficients) header.stated.insert(entry.first);
    if (run.asked.fluids.mobility) header.stated.insert("mobility");
    header.coefficients = run.used, header.iterated = run.iterated;
    header.note("density", run.shown.density);
    header.note("viscosity", run.shown.viscosity);
    header.note("tension", run.shown.tension);
    header.note("interface width", run.fluids.interface_width);
    header.note("mobility", run.fluids.mobility);
    header.note("gravity", run.asked.gravity);
    header.note("reference density", run.asked.reference_density);
    if (geometry.is_in_si()) header.note("cell size", geometry.cell_size());
    header.note("depth", geometry.depth());
    for (const bool is_lid : {false, true})
      if (const std::optional<wall>& plate = geometry.plate(is_lid))
        header.note_surface(name_of(face_of(2, is_lid)), *plate);
    std::vector<std::string_view> kinds;
    for (int side = 0; side < 2 * about.dimensions; ++side) {
      const surface& kind = geometry.at(face(side));
      kinds.push_back(
          std::visit([&](const auto& each) { return header.note_surface(name_of(face(side)), each); }, kind));
    }
    header.faces = joined_by(", ", kinds);
    for (int which = 1; which <= geometry.solids(); ++which) {
      const std::string where = fmt::format("solid {}", which);
      header.note_surface(where, std::get<wall>(geometry.at(label(which))));
      if (geometry.is_interpolated(label(which))) header.note(where + " interpolated", 1.0);
    }
    return header;
  }

  void write(hid_t file) const {
    hdf5::put(file, "format", std::string(checkpoint_format));
    hdf5::put(file, "version", checkpoint_version);
    for (const auto& [name, member] : texts()) hdf5::put(file, name, this->*member);
    for (const auto& [name, member] : counts()) hdf5::put(file, name, this->*member);
    hdf5::put(file, "size", size);
    for (const auto& [name, member] : tables()) hdf5::put_table(file, name, this->*member);
  }

  /// `source` names the file in messages.
  static checkpoint_header read(hid_t file, const std::string& source) {
    if (!hdf5::has_attribute(file, "format") || hdf5::get_text(file, "format") != checkpoint_format)
      refuse("{} is an HDF5 file of another kind; name one that write_checkpoint has made", source);
    checkpoint_header header;
    header.version = hdf5::get<std::int64_t>(file, "version");
    if (header.version < 1 || header.version > checkpoint_version)
      refuse("{} has format version {}, and this release reads up to version {}; use a newer release", source,
             header.version, checkpoint_version);
    for (const auto& [name, member] : texts()) header.*member = hdf5::get_text(file, name);
    for (const auto& [name, member] : counts()) header.*member = hdf5::get<std::int64_t>(file, name);
    header.size = hdf5::get_list<std::int64_t>(file, "size");
    for (const auto& [name, member] : tables()) header.*member = hdf5::get_table(file, name);
    if (header.step < 0 || header.step > std::int64_t{1} << 61 || header.remainder < 1 ||
        header.remainder > header.phases)
      throw hdf5::failure("its step or its remainder is out of range", false);
    return header;
  }

  /// Refuses a run for which the stored state has no meaning.
  void require_same_problem(const checkpoint_header& run, const std::string& source) const {
    const auto require = [&](std::string_view what, const auto& stored, const auto& wanted) {
      if (stored != wanted)
        refuse("{}{} has {} {}, but this run has {}; set the run up as it was", source,
               title.empty() ? "" : " (" + title + ")", what, stored, wanted);
    };
    if (!is_successor(version, model, run.model)) require("another model:", model, run.model);
    const auto cell_size = [](const hdf5::table& of) {
      return of.contains("cell size") ? joined_by(" ", of.at("cell size")) + " m" : "none, in lattice units";
    };
    require("the cell size", cell_size(parameters), cell_size(run.parameters));
    require("the size", joined_by(" x ", size), joined_by(" x ", run.size));
    require("the lattice", lattice, run.lattice);
    require("the number of phases", phases, run.phases);
    require("the faces", faces, run.faces);
  }

  /// Whether `run` leaves its mobility to a default, which may have changed since the file's release.
  bool has_other_default_mobility(const checkpoint_header& run) const {
    return version < checkpoint_version && !run.stated.contains("mobility") &&
           parameters.contains("mobility") && run.parameters.contains("mobility") &&
           !are_near(parameters.at("mobility"), run.parameters.at("mobility"), rounded);
  }

  /// One phrase for each value that `run` has otherwise.
  std::vector<std::string> changes_in(const checkpoint_header& run) const {
    std::vector<std::string> changes;
    const auto compare = [&](const std::string& name, const std::vector<double>& was,
                             const std::vector<double>& is, double tolerance) {
      const auto text = [](const auto& list) { return list.empty() ? "not set" : joined_by(" ", list); };
      if (!are_near(was, is, tolerance))
        changes.push_back(fmt::format("{} was {} and is now {}", name, text(was), text(is)));
    };
    if (precision != run.precision)
      changes.push_back(fmt::format("precision was {} and is now {}", precision, run.precision));
    hdf5::table before = parameters, now = run.parameters;
    for (const auto& entry : now) before[entry.first];
    if (has_other_default_mobility(run)) before.erase("mobility");
    // Up to version 3 a staircase was the default, and the setting was noted even for a face.
    for (const auto& [name, values] : before)
      if (version > 3 || !name.ends_with(" interpolated") || (name.starts_with("solid") && !values.empty()))
        compare(name, values, now[name], rounded);
    // A later release may give a model more coefficients.
    for (const auto& [name, values] : coefficients)
      if (run.coefficients.contains(name) && (model == run.model || run.stated.contains(name)))
        compare(name, values, run.coefficients.at(name), run.iterated.contains(name) ? searched : rounded);
    return changes;
  }

 private:
  /// Another build may round a derived value differently, and end the search for a coefficient one iteration
  /// sooner or later.
  static constexpr double rounded = 1e-12, searched = 1e-4;

  static bool are_near(const std::vector<double>& was, const std::vector<double>& is, double tolerance) {
    return std::ranges::equal(was, is,
                              [&](double a, double b) { return std::abs(a - b) <= tolerance * std::abs(a); });
  }

  using self = checkpoint_header;
  template <class Member>
  using members = std::vector<std::pair<const char*, Member self::*>>;

  static members<std::string> texts() {
    return {{"title", &self::title},
            {"model", &self::model},
            {"lattice", &self::lattice},
            {"precision", &self::precision},
            {"faces", &self::faces}};
  }
  static members<std::int64_t> counts() {
    return {{"phases", &self::phases}, {"step", &self::step}, {"remainder", &self::remainder}};
  }
  static members<hdf5::table> tables() {
    return {{"parameters", &self::parameters},
            {"coefficients", &self::coefficients},
            {"records", &self::records}};
  }

  // What is not set, and a vector of zero, is left out.
  void note(const std::string& name, const std::vector<double>& values) {
    if (!values.empty()) parameters[name] = values;
  }
  void note(const std::string& name, const point& vector) {
    if (vector != point{}) parameters[name].assign(vector.begin(), vector.end());
  }
  void note(const std::string& name, std::optional<double> value) {
    if (value) parameters[name] = {*value};
  }
  void note(const std::string& name, double value) { parameters[name] = {value}; }

  static std::string_view note_surface(const std::string& /*where*/, const periodic&) { return "periodic"; }
  static std::string_view note_surface(const std::string& /*where*/, const symmetry&) { return "symmetry"; }
  std::string_view note_surface(const std::string& where, const wall& skin) {
    note(where + " contact angle", skin.contact_angle);
    note(where + " velocity", skin.velocity);
    note(where + " spin", skin.spin);
    note(where + " pivot", skin.pivot);
    for (const auto& [name, value] : skin.values) note(where + ' ' + name, value);
    for (const auto& [name, flux] : skin.fluxes) note(where + " flux of " + name, flux);
    if (skin.hysteresis > 0) note(where + " hysteresis", skin.hysteresis);
    // In SI a wall that is given none has one all the same.
    if (skin.slip() > 0 || parameters.contains("cell size")) note(where + " slip length", skin.slip_length);
    if (skin.extrapolated) note(where + " extrapolated", 1.0);
    return "wall";
  }
  std::string_view note_surface(const std::string& where, const inlet& in) {
    note(where + " composition", in.composition);
    for (const auto& [name, value] : in.values) note(where + ' ' + name, value);
    note(where + " speed", in.speed);
    note(where + " flow rate", in.flow_rate);
    note(where + " pressure", in.pressure);
    for (int k = 1; k < in.streams(); ++k) note_surface(fmt::format("{} inner {}", where, k), in.stream(k));
    return "inlet";
  }
  std::string_view note_surface(const std::string& where, const outlet& out) {
    note(where + " pressure", out.pressure);
    if (out.passes) note(where + " passes", double(out.passes->number));
    return "outlet";
  }
};

}  // namespace meniscus::detail
