#pragma once
/// Writes a checkpoint. The first rank lays the file out with HDF5, leaving a gap for each array. Then all
/// ranks fill the gaps with plain writes, so a serial HDF5 is enough and no rank copies its state.

#include <fcntl.h>
#include <unistd.h>

#include <meniscus/io/checkpoint_arrays.hpp>
#include <meniscus/io/checkpoint_header.hpp>
#include <meniscus/io/files.hpp>
#include <mutex>
#include <thread>

namespace meniscus::detail {

/// Any thread may write. The first failure is kept for `finish`.
class shared_file {
 public:
  shared_file(const std::filesystem::path& path, int flags)
      : descriptor_(open(path.c_str(), flags | O_CLOEXEC, 0666)), failure_(descriptor_ < 0 ? errno : 0) {}
  shared_file(const shared_file&) = delete;
  shared_file& operator=(const shared_file&) = delete;
  ~shared_file() {
    if (descriptor_ >= 0) close(descriptor_);
  }

  void write(std::span<const std::byte> bytes, std::uint64_t at) {
    while (!bytes.empty() && failure_ == 0) {
      const ssize_t done = pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(at));
      if (done > 0)
        bytes = bytes.subspan(done), at += done;
      else if (done == 0 || errno != EINTR)
        failure_ = done == 0 ? EIO : errno;
    }
  }

  /// Waits until all is on the disk.
  std::error_code finish() {
    if (failure_ == 0 && fsync(descriptor_) != 0) failure_ = errno;
    return {failure_, std::generic_category()};
  }

 private:
  int descriptor_;
  std::atomic<int> failure_;
};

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
  checkpoint_writer(rank_state& state, std::filesystem::path path)
      : state_(state),
        ranks_(*state.cells.ranks),
        bounds_(state.cells.geometry.bounds()),
        path_(std::move(path)),
        draft_(path_.string() + ".part") {}

  void write(const checkpoint_header& header) {
    for (const stored_array& array : arrays_of(*state_.model))
      if (const checksum::total found = sum_of(array); found.any != 0 || !array.is_given())
        entries_.push_back({array, found.sum});
    try {
      std::vector<std::uint64_t> origins;
      on_first_rank(ranks_, [&] { origins = lay_out(header); });
      fill(ranks_.gather(origins));
      on_first_rank(ranks_, [&] { publish(); });
    } catch (...) {
      std::error_code ignored;
      if (ranks_.rank() == 0 && std::filesystem::is_regular_file(draft_, ignored))
        std::filesystem::remove(draft_, ignored);
      throw;
    }
  }

 private:
  struct entry {
    stored_array array;
    std::uint64_t sum;
  };

  std::uint64_t place_of(const cell_index& cell, const stored_array& array) const {
    return bounds_.whole().offset(cell) * array.components();
  }
  int value_bytes(const stored_array& array) const {
    return array.info == nullptr ? 1 : state_.model->about().value_bytes;
  }

  checksum::total sum_of(const stored_array& array) const {
    checksum sum;
    show_rows(state_, array, [&](const cell_index& first, int component, std::span<const double> row) {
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
    make_folder(path_.parent_path());
    // A rank of a run that was killed may still be writing into an old draft.
    std::error_code ignored;
    if (std::filesystem::is_regular_file(draft_, ignored)) std::filesystem::remove(draft_, ignored);
    shared_file probe(draft_, O_WRONLY | O_CREAT | O_TRUNC);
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

  void fill(const std::vector<std::uint64_t>& origins) const {
    shared_file file(draft_, O_WRONLY);
    for (std::size_t k = 0; k < entries_.size(); ++k) {
      const stored_array& array = entries_[k].array;
      if (value_bytes(array) == 1) fill_gap<label>(file, origins[k], array);
      if (value_bytes(array) == 4) fill_gap<float>(file, origins[k], array);
      if (value_bytes(array) == 8) fill_gap<double>(file, origins[k], array);
    }
    collectively(ranks_, [&] {
      if (const std::error_code why = file.finish()) cannot("write", path_, why);
    });
  }

  template <class Stored>
  void fill_gap(shared_file& file, std::uint64_t origin, const stored_array& array) const {
    std::map<std::thread::id, row_buffer<Stored>> buffers;
    std::mutex guard;
    show_rows(state_, array, [&](const cell_index& first, int component, std::span<const double> row) {
      std::unique_lock held(guard);
      row_buffer<Stored>& own = buffers[std::this_thread::get_id()];
      held.unlock();
      own.add(file, origin, place_of(first, array), component, array.components(), row);
    });
    for (auto& [thread, own] : buffers) own.flush(file, origin);
  }

  void publish() const {
    std::error_code why;
    std::filesystem::rename(draft_, path_, why);
    if (why) cannot("write", path_, why);
    // Not every file system can force a folder to the disk. Without that, a power cut leaves the old file.
    shared_file(path_.has_parent_path() ? path_.parent_path() : ".", O_RDONLY).finish();
  }

  rank_state& state_;
  const communicator& ranks_;
  const box& bounds_;
  std::filesystem::path path_, draft_;
  std::vector<entry> entries_;
};

}  // namespace meniscus::detail
