#pragma once
/// Writes a checkpoint. The first rank lays the file out with HDF5, leaving a gap for each array. Then all
/// ranks fill the gaps with plain writes, so a serial HDF5 is enough and no rank copies its state. The file
/// is read back, and replaces the last checkpoint only if it matches its checksums.
///
/// NFS clients write whole pages from their caches, so two machines that write beside each other can undo
/// each other's bytes. NFS does promise that a file opened after another machine has closed it is up to date.
/// So on NFS, and after a file has read back wrong, the ranks write in turns.

#include <meniscus/io/checkpoint_arrays.hpp>
#include <meniscus/io/checkpoint_header.hpp>
#include <meniscus/io/files.hpp>
#include <meniscus/io/shared_file.hpp>
#include <mutex>
#include <thread>

namespace meniscus::detail {

/// Turns one thread's rows into the order of the file, and joins those that follow each other there.
template <class Stored>
class row_buffer {
 public:
  /// `place` is that of the row's first value in the array, which begins at the byte `origin`.
  void add(shared_file& file, std::uint64_t origin, std::uint64_t place, int component, int components,
           std::span<const double> row) {
    if (component == 0) {
      if (place != first_ + values_.size() || values_.size() >= most_values)
        flush(file, origin), first_ = place;
      values_.resize(values_.size() + row.size() * components);
    }
    Stored* const target = &values_[place - first_ + component];
    for (std::size_t x = 0; x < row.size(); ++x) target[x * components] = static_cast<Stored>(row[x]);
  }

  void flush(shared_file& file, std::uint64_t origin) {
    file.write(std::as_bytes(std::span(values_)), origin + first_ * sizeof(Stored));
    values_.clear();
  }

 private:
  static constexpr std::size_t most_values = 1U << 19U;
  std::uint64_t first_ = 0;
  std::vector<Stored> values_;
};

class checkpoint_writer {
 public:
  checkpoint_writer(const rank_inputs& run, executor& engine, std::filesystem::path path)
      : run_(run),
        engine_(engine),
        ranks_(*run.cells.ranks),
        bounds_(run.cells.geometry.bounds()),
        path_(std::move(path)) {}

  void write(const checkpoint_header& header) {
    for (const stored_array& array : arrays_of(*run_.model))
      if (const checksum::total found = sum_of(array); found.any != 0 || !array.is_given())
        entries_.push_back({array, found.sum});
    std::optional<draft_file> draft;
    on_first_rank(ranks_, [&] { draft_ = draft.emplace(path_, durability::on_disk).name(); });
    const std::vector<char> name = ranks_.gather(std::vector(draft_.native().begin(), draft_.native().end()));
    draft_.assign(name.begin(), name.end());
    if (!write_draft(header, false) && !write_draft(header, true))
      throw file_error(
          fmt::format("cannot write \"{}\": twice it did not read back as written, so any earlier checkpoint "
                      "stays; check the disk, and that all ranks see the same folder",
                      path_.string()));
    on_first_rank(ranks_, [&] { draft.value().commit(); });
  }

 private:
  struct entry {
    stored_array array;
    std::uint64_t sum;
  };

  /// Whether the draft reads back as it was meant.
  bool write_draft(const checkpoint_header& header, bool in_turns) const {
    std::vector<std::uint64_t> origins;
    on_first_rank(ranks_, [&] { origins = lay_out(header); });
    origins = ranks_.gather(origins);
    // A name that an NFS client has cached may still lead to the last draft, which is now the checkpoint.
    sync_folder_of(draft_);
    if (maximum_over(ranks_, in_turns || is_on_nfs(draft_) ? 1 : 0) == 0)
      fill(origins, true);
    else
      for (int turn = 0; turn < ranks_.size(); ++turn) fill(origins, turn == ranks_.rank());
    return reads_back(origins);
  }

  std::uint64_t place_of(const cell_index& cell, const stored_array& array) const {
    return bounds_.whole().offset(cell) * array.components();
  }
  int value_bytes(const stored_array& array) const {
    return array.info == nullptr ? 1 : run_.model->about().value_bytes;
  }

  checksum::total sum_of(const stored_array& array) const {
    checksum sum;
    show_rows(run_.cells, engine_, array,
              [&](const cell_index& first, int component, std::span<const double> row) {
                sum.add(row, place_of(first, array) + component, array.components());
              });
    return sum.over(ranks_);
  }

  /// HDF5 does not recover from a write that fails, so this first proves that there is room for its records,
  /// and that a file may be as long as this one.
  void try_the_disk(const checkpoint_header& header) const {
    std::size_t records = 1U << 16U, arrays = 0;
    for (const hdf5::table* table : {&header.parameters, &header.coefficients, &header.records})
      for (const auto& [name, values] : *table)
        records += 256 + 2 * (name.size() + sizeof(double) * values.size());
    for (const entry& each : entries_)
      arrays += bounds_.cells() * each.array.components() * value_bytes(each.array);
    shared_file probe(draft_, O_WRONLY | O_TRUNC);
    probe.write(std::vector<std::byte>(records), arrays);
    if (const std::error_code why = probe.finish()) cannot("write", path_, why);
  }

  /// Gives the byte at which each array begins.
  std::vector<std::uint64_t> lay_out(const checkpoint_header& header) const {
    try_the_disk(header);
    const hdf5::silence quiet;
    try {
      hdf5::handle file(
          H5Fcreate(draft_.c_str(), H5F_ACC_TRUNC, hdf5::timeless(H5P_FILE_CREATE), hdf5::file_access()));
      header.write(file);
      hdf5::make_group(file, "state");
      std::vector<std::uint64_t> origins;
      for (const entry& each : entries_) origins.push_back(make_gap(file, each));
      file.close();
      return origins;
    } catch (const hdf5::failure& cause) {
      throw file_error(fmt::format("cannot write \"{}\": {}", path_.string(), cause.what()));
    }
  }

  std::uint64_t make_gap(hid_t file, const entry& each) const {
    const hdf5::handle properties = hdf5::timeless(H5P_DATASET_CREATE);
    hdf5::checked(H5Pset_alloc_time(properties, H5D_ALLOC_TIME_EARLY));
    hdf5::checked(H5Pset_fill_time(properties, H5D_FILL_TIME_NEVER));
    const int bytes = value_bytes(each.array);
    const hid_t type = bytes == 1 ? H5T_NATIVE_UINT8 : bytes == 4 ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE;
    const hdf5::handle dataset(H5Dcreate2(file, each.array.path().c_str(), type,
                                          hdf5::space_of(each.array.shape(bounds_)), H5P_DEFAULT, properties,
                                          H5P_DEFAULT));
    hdf5::put(dataset, "checksum", each.sum);
    if (const std::vector<std::int64_t> list = each.array.velocities(); !list.empty())
      hdf5::put_bytes(dataset, "velocities", H5T_NATIVE_INT64, {list.size() / 3, 3}, list.data());
    const haddr_t origin = H5Dget_offset(dataset);
    if (origin == HADDR_UNDEF) throw hdf5::failure("an array has no place in the file", false);
    return origin;
  }

  /// Calls `action` with a value of the type in which `array` is stored.
  void with_type_of(const stored_array& array, const std::invocable<double> auto& action) const {
    if (value_bytes(array) == 1) action(label{});
    if (value_bytes(array) == 4) action(float{});
    if (value_bytes(array) == 8) action(double{});
  }

  /// A rank whose turn it is not still views its rows, since that may take messages between the ranks.
  void fill(const std::vector<std::uint64_t>& origins, bool writes) const {
    std::optional<shared_file> file;
    if (writes) file.emplace(draft_, O_WRONLY);
    for (std::size_t k = 0; k < entries_.size(); ++k) {
      const stored_array& array = entries_[k].array;
      if (writes)
        with_type_of(array, [&]<class Stored>(Stored) { fill_gap<Stored>(*file, origins[k], array); });
      else
        show_rows(run_.cells, engine_, array, [](const cell_index&, int, std::span<const double>) {});
    }
    const std::error_code why = writes ? file->finish() : std::error_code{};
    file.reset();
    collectively(ranks_, [&] {
      if (why) cannot("write", path_, why);
    });
  }

  /// Each rank reads an equal share of each array, and the first also HDF5's own records.
  bool reads_back(const std::vector<std::uint64_t>& origins) const {
    shared_file file(draft_, O_RDONLY);
    file.drop_cache();
    bool matches = ranks_.rank() != 0 || has_whole_records();
    for (std::size_t k = 0; k < entries_.size(); ++k) {
      const stored_array& array = entries_[k].array;
      checksum sum;
      with_type_of(array, [&]<class Stored>(Stored) { add_share<Stored>(file, origins[k], array, sum); });
      matches = sum.over(ranks_).sum == entries_[k].sum && matches;
    }
    return maximum_over(ranks_, matches ? 0 : 1) == 0;
  }

  template <class Stored>
  void add_share(shared_file& file, std::uint64_t origin, const stored_array& array, checksum& sum) const {
    constexpr std::uint64_t most_values = 1U << 16U;
    const std::uint64_t total = bounds_.cells() * array.components(), share = total / ranks_.size() + 1;
    const std::uint64_t end = std::min(total, share * (ranks_.rank() + 1));
    for (std::uint64_t first = share * ranks_.rank(); first < end; first += most_values) {
      std::vector<Stored> stored(std::min(most_values, end - first));
      file.read(std::as_writable_bytes(std::span(stored)), origin + first * sizeof(Stored));
      sum.add(std::vector<double>(stored.begin(), stored.end()), first, 1);
    }
  }

  /// HDF5 checks each record that it reads against a checksum.
  bool has_whole_records() const {
    const hdf5::silence quiet;
    try {
      const hdf5::handle file = hdf5::open_to_read(draft_.c_str());
      checkpoint_header::read(file, path_.string());
      return std::all_of(entries_.begin(), entries_.end(), [&](const entry& each) {
        const hdf5::handle dataset(H5Dopen2(file, each.array.path().c_str(), H5P_DEFAULT));
        return hdf5::get<std::uint64_t>(dataset, "checksum") == each.sum;
      });
    } catch (const error&) {
      hdf5::silence::at_exit();
      return false;
    }
  }

  template <class Stored>
  void fill_gap(shared_file& file, std::uint64_t origin, const stored_array& array) const {
    std::map<std::thread::id, row_buffer<Stored>> buffers;
    std::mutex guard;
    show_rows(run_.cells, engine_, array,
              [&](const cell_index& first, int component, std::span<const double> row) {
                std::unique_lock held(guard);
                row_buffer<Stored>& own = buffers[std::this_thread::get_id()];
                held.unlock();
                own.add(file, origin, place_of(first, array), component, array.components(), row);
              });
    for (auto& [thread, own] : buffers) own.flush(file, origin);
  }

  const rank_inputs& run_;
  executor& engine_;
  const communicator& ranks_;
  const box& bounds_;
  std::filesystem::path path_, draft_;
  std::vector<entry> entries_;
};

}  // namespace meniscus::detail
