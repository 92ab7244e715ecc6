#pragma once
/// The arrays of a checkpoint. Each has the shape (z, y, x, component) and covers the whole box.

#include <atomic>
#include <meniscus/fields/fields.hpp>
#include <meniscus/io/hdf5.hpp>
#include <meniscus/simulation/rank/inputs.hpp>

namespace meniscus::detail {

/// The labels of the cells, or a field of the model.
struct stored_array {
  const field_info* info = nullptr;    ///< Null for the labels.
  bool has_whole_populations = false;  ///< In place of their stored values, as in format version 1.
  bool has_first_set_only = false;     ///< Of two, as for a scalar up to format version 2.

  std::string path() const { return info != nullptr ? "state/" + std::string(info->name) : "solid"; }
  int components() const {
    if (info == nullptr) return 1;
    return has_first_set_only ? info->values / 2 : has_whole_populations ? info->components : info->values;
  }
  bool is_given() const { return info != nullptr && info->lasts == lifetime::given; }

  std::vector<hsize_t> shape(const box& bounds) const {
    return {hsize_t(bounds.size(2)), hsize_t(bounds.size(1)), hsize_t(bounds.size(0)), hsize_t(components())};
  }

  /// Three numbers for each direction of a set of populations; otherwise empty.
  std::vector<std::int64_t> velocities() const {
    std::vector<std::int64_t> list;
    for (int i = 0; info != nullptr && i < info->directions; ++i)
      list.insert(list.end(), info->velocity[i].begin(), info->velocity[i].end());
    return list;
  }
};

/// The labels first. The fields that describe walls and the axis are left out, since they follow from the
/// domain.
inline std::vector<stored_array> arrays_of(const scheme& model) {
  std::vector<stored_array> arrays(1);
  for (const field_info& info : model.code().graph.fields)
    if (info.lasts != lifetime::transient && std::ranges::count(fields::derived_from_domain, info.name) == 0)
      arrays.push_back({&info});
  return arrays;
}

/// The sum, modulo 2^64, of a hash of each value and its place. It does not depend on who adds what, and any
/// change of one value changes it.
class checksum {
 public:
  /// The values lie at the places `first`, `first + stride`, ... of the array. Any thread may call.
  void add(std::span<const double> values, std::uint64_t first, std::uint64_t stride) {
    std::uint64_t sum = 0, any = 0;
    for (const double value : values) {
      std::uint64_t bits = std::bit_cast<std::uint64_t>(value);
      any |= bits;
      bits += (first + 1) * 0x9e3779b97f4a7c15ULL;  // From here on, SplitMix64.
      bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9ULL;
      bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebULL;
      sum += bits ^ (bits >> 31U);
      first += stride;
    }
    sum_ += sum, any_ |= any;
  }

  struct total {
    std::uint64_t sum = 0;
    std::uint64_t any = 0;  ///< Zero if all values are.
  };

  total over(const communicator& ranks) const {
    total all;
    for (const total& each : ranks.gather(std::vector{total{sum_, any_}}))
      all.sum += each.sum, all.any |= each.any;
    return all;
  }

 private:
  std::atomic<std::uint64_t> sum_ = 0, any_ = 0;
};

/// Shows this rank's rows of an array as they are stored: a field is zero in solid cells.
inline void show_rows(const grid& cells, executor& engine, const stored_array& array, row_reader read) {
  const region& part = cells.part;
  if (array.info == nullptr) {
    std::vector<double> row;
    return for_each_cell({part.begin, {part.begin[0] + 1, part.end[1], part.end[2]}},
                         [&](const cell_index& first) {
                           row.assign(&cells.labels[first], &cells.labels[first] + part.extent(0));
                           read(first, 0, row);
                         });
  }
  engine.view(array.info->name, [&](const cell_index& first, int component, std::span<const double> values) {
    const label* const labels = &cells.labels[first];
    if (std::all_of(labels, labels + values.size(), std::logical_not{}))
      return read(first, component, values);
    std::vector<double> row(values.size());
    for (std::size_t x = 0; x < row.size(); ++x) row[x] = labels[x] == fluid_label ? values[x] : 0;
    read(first, component, row);
  });
}

/// Reads this rank's rows of a dataset, a few at a time.
class dataset_rows {
 public:
  dataset_rows(hid_t dataset, const region& part, int components)
      : dataset_(dataset),
        part_(part),
        length_(std::size_t(part.extent(0)) * components),
        components_(components) {}

  /// The row that starts at `first`, with the components of each cell together.
  std::span<const double> operator[](const cell_index& first) {
    if (!held_.contains(first)) load(first);
    return std::span(values_).subspan((first[1] - held_.begin[1]) * length_, length_);
  }

 private:
  void load(const cell_index& first) {
    constexpr std::size_t most_values = 1U << 19U;
    const int rows = std::clamp(static_cast<int>(most_values / length_), 1, part_.end[1] - first[1]);
    const std::vector<hsize_t> start{hsize_t(first[2]), hsize_t(first[1]), hsize_t(first[0]), 0},
        count{1, hsize_t(rows), hsize_t(part_.extent(0)), hsize_t(components_)};
    const hdf5::handle space(H5Dget_space(dataset_));
    hdf5::checked(H5Sselect_hyperslab(space, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr));
    values_.resize(rows * length_);
    hdf5::checked(
        H5Dread(dataset_, H5T_NATIVE_DOUBLE, hdf5::space_of(count), space, H5P_DEFAULT, values_.data()));
    held_ = {first, first + cell_index{1, rows, 1}};
  }

  hid_t dataset_;
  region part_, held_;
  std::size_t length_;
  int components_;
  std::vector<double> values_;
};

}  // namespace meniscus::detail
