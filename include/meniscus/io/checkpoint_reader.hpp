#pragma once
/// Reads a checkpoint twice, each rank its own cells: first to check all of it, and then into the executor.

#include <meniscus/io/checkpoint_arrays.hpp>
#include <meniscus/io/checkpoint_header.hpp>
#include <meniscus/io/files.hpp>
#include <meniscus/simulation/gas/gas_record.hpp>

namespace meniscus::detail {

class checkpoint_reader {
 public:
  /// Refuses a file that is damaged or does not suit the simulation, and leaves the simulation alone.
  checkpoint_reader(const rank_inputs& run, const std::filesystem::path& path)
      : run_(run),
        ranks_(*run.cells.ranks),
        bounds_(run.cells.geometry.bounds()),
        source_(fmt::format("the checkpoint \"{}\"", path.string())) {
    collectively(ranks_, [&] { reading([&] { open(path); }); });
    for (const entry& each : entries_) verify(each);
    collectively(ranks_, [&] { reading([&] { require_same_solids(); }); });
    if (const auto stored = header_.records.find(gas_record_name); stored != header_.records.end())
      if (gas_ = gas_record::from(stored->second, run.cells); !gas_)
        refuse_damaged("its record of the gas makes no sense");
  }

  const checkpoint_header& header() const { return header_; }
  /// Empty if the run held no gas.
  const std::optional<gas_record>& gas() const { return gas_; }
  const std::string& source() const { return source_; }

  [[noreturn]] void refuse_damaged(std::string_view how) const {
    refuse("{} is damaged: {}; restart from another copy", source_, how);
  }

  /// Sets all state and given fields of `engine`.
  void restore(executor& engine) {
    for (const stored_array& array : arrays_of(*run_.model))
      if (array.is_given())
        engine.forget(array.info->name);
      else if (array.info != nullptr && is_zero_if_absent(array.info->name))
        engine.set(array.info->name,
                   [](const cell_index&, int, std::span<double> row) { std::ranges::fill(row, 0); });
    for (const entry& each : std::span(entries_).subspan(1)) {
      const field_info& info = *each.array.info;
      dataset_rows rows = rows_of(each);
      std::optional<dataset_rows> flow;
      if (info.name == "phase populations" && needs_fractions(header_.model, run_.model->about().policies))
        flow = rows_of(*std::ranges::find_if(entries_, [](const entry& other) {
          return other.array.info != nullptr && other.array.info->name == fields::flow_populations;
        }));
      std::vector<double> packed;
      const int values = each.array.has_first_set_only ? each.array.components() : info.values;
      engine.set(info.name, [&](const cell_index& first, int component, std::span<double> row) {
        reading([&] {
          if (each.array.has_whole_populations && component == 0)
            packed = packed_row(info, rows[first], flow ? (*flow)[first] : std::span<const double>{});
          const std::span<const double> stored = each.array.has_whole_populations ? packed : rows[first];
          for (std::size_t x = 0; x < row.size(); ++x)
            row[x] = component < values ? stored[x * values + component] : 0;
        });
      });
    }
  }

 private:
  struct entry {
    stored_array array;
    hdf5::handle dataset;
    std::uint64_t sum;
  };

  void reading(const std::invocable auto& action) const {
    try {
      action();
    } catch (const hdf5::failure& cause) {
      hdf5::silence::at_exit();
      if (cause.is_cut_off) refuse("{} is cut off; copy it again, or restart from another", source_);
      if (std::string_view(cause.what()).find(" lock") != std::string_view::npos)
        throw file_error(fmt::format(
            "{} is locked by another program; close it there, or unset HDF5_USE_FILE_LOCKING", source_));
      refuse_damaged(cause.what());
    }
  }

  void open(const std::filesystem::path& path) {
    require_hdf5(path);
    file_ = hdf5::open_to_read(path.c_str());
    header_ = checkpoint_header::read(file_, source_);
    header_.require_same_problem(checkpoint_header::of(run_), source_);
    if (const std::optional<phase> wanted = run_.settings.remainder;
        wanted && wanted->number != header_.remainder)
      refuse("{} has phase {} as its remainder, but this run asks for phase {}; leave that option out",
             source_, header_.remainder, wanted->number);

    std::vector<std::string> unread = hdf5::members_of(hdf5::handle(H5Gopen2(file_, "state", H5P_DEFAULT)));
    for (const stored_array& array : arrays_of(*run_.model))
      if (array.info == nullptr || std::erase(unread, array.info->name) > 0)
        open_array(as_stored(array));
      else if (!array.is_given() && !is_zero_if_absent(array.info->name))
        refuse("{} is of another model: it lacks the field \"{}\"", source_, array.info->name);
    std::erase_if(unread, is_retired);
    if (!unread.empty()) refuse("{} is of another model: this one has no field \"{}\"", source_, unread[0]);
  }

  /// The form that an array has in the format version of the file.
  stored_array as_stored(stored_array array) const {
    if (array.info == nullptr) return array;
    array.has_whole_populations = header_.version == 1 && array.info->directions > 0;
    for (const std::string& scalar : run_.traits.scalars_with_capacity)
      array.has_first_set_only |= header_.version < 3 && array.info->name == scalar + " populations";
    return array;
  }

  void require_hdf5(const std::filesystem::path& path) const {
    constexpr std::string_view signature = "\211HDF\r\n\032\n";
    std::error_code why;
    const std::uintmax_t size = std::filesystem::file_size(path, why);
    std::FILE* const file = why ? nullptr : std::fopen(path.c_str(), "rb");
    if (file == nullptr) cannot("read", path, why ? why : last_failure());
    std::string start(signature.size(), '\0');
    start.resize(std::fread(start.data(), 1, start.size(), file));
    std::fclose(file);
    if (!signature.starts_with(start))
      refuse("{} is not an HDF5 file, or its start is damaged; name another", source_);
    // HDF5 finds the length that the file should have in these first bytes.
    if (size < 48) throw hdf5::failure("", true);
  }

  void open_array(const stored_array& array) {
    hdf5::handle dataset(H5Dopen2(file_, array.path().c_str(), H5P_DEFAULT));
    const std::vector<std::int64_t> velocities = array.velocities();
    if (hdf5::shape_of(hdf5::handle(H5Dget_space(dataset))) != array.shape(bounds_) ||
        (!velocities.empty() && hdf5::get_list<std::int64_t>(dataset, "velocities") != velocities))
      refuse("{} is of another model: \"{}\" has another shape or lattice", source_, array.path());
    const auto sum = hdf5::get<std::uint64_t>(dataset, "checksum");
    entries_.push_back({array, std::move(dataset), sum});
  }

  dataset_rows rows_of(const entry& each) const {
    return {each.dataset, run_.cells.part, each.array.components()};
  }

  template <std::invocable<const cell_index&, std::span<const double>> Visit>
  void for_each_row(const entry& each, const Visit& visit) const {
    const region& part = run_.cells.part;
    dataset_rows rows = rows_of(each);
    for_each_cell({part.begin, {part.begin[0] + 1, part.end[1], part.end[2]}},
                  [&](const cell_index& first) { visit(first, rows[first]); });
  }

  void verify(const entry& each) const {
    checksum sum;
    const auto add = [&](const cell_index& first, std::span<const double> row) {
      sum.add(row, bounds_.whole().offset(first) * each.array.components(), 1);
    };
    collectively(ranks_, [&] { reading([&] { for_each_row(each, add); }); });
    if (sum.over(ranks_).sum != each.sum)
      refuse_damaged(fmt::format("\"{}\" does not match its checksum", each.array.path()));
  }

  void require_same_solids() const {
    const auto name = [](double which) {
      return which == fluid_label ? "fluid" : fmt::format("solid {}", which);
    };
    for_each_row(entries_[0], [&](cell_index cell, std::span<const double> row) {
      for (const double stored : row) {
        if (stored != run_.cells.labels[cell])
          refuse("{} has another geometry: cell {} is {} there, but {} in this run; set the run up as it was",
                 source_, bounds_.name_of(cell), name(stored), name(run_.cells.labels[cell]));
        ++cell[0];
      }
    });
  }

  const rank_inputs& run_;
  const communicator& ranks_;
  const box& bounds_;
  std::string source_;
  hdf5::silence quiet_;
  hdf5::handle file_;
  checkpoint_header header_;
  std::optional<gas_record> gas_;
  std::vector<entry> entries_;  ///< The labels first.
};

}  // namespace meniscus::detail
