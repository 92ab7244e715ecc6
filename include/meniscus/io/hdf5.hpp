#pragma once
/// The little of HDF5's C interface that checkpoints need, with handles that close and calls that throw.

#include <hdf5.h>

#include <cstdlib>
#include <map>
#include <meniscus/core/error.hpp>
#include <string>
#include <utility>
#include <vector>

namespace meniscus::detail::hdf5 {

/// What HDF5 says of the deepest cause.
struct failure : error {
  failure(const std::string& text, bool cut) : error(text), is_cut_off(cut) {}
  bool is_cut_off;
};

template <std::signed_integral Result>
Result checked(Result result) {
  if (result >= 0) return result;
  std::pair<std::string, bool> found{"HDF5 gives no reason", false};
  const auto note = [](unsigned, const H5E_error2_t* entry, void* into) -> herr_t {
    auto& [text, cut] = *static_cast<decltype(found)*>(into);
    if (entry->desc != nullptr) text = entry->desc;
    cut = cut || entry->min_num == H5E_TRUNCATED;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_DOWNWARD, note, &found);
  throw failure(found.first.substr(0, found.first.find('\n')), found.second);
}

/// While it lives, HDF5 does not print its errors.
class silence {
 public:
  silence() {
    H5Eget_auto2(H5E_DEFAULT, &print_, &data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  silence(const silence&) = delete;
  silence& operator=(const silence&) = delete;
  ~silence() { H5Eset_auto2(H5E_DEFAULT, print_, data_); }

  /// HDF5 1.10 leaks a record whose checksum is wrong, and at exit would print a long complaint of that.
  static void at_exit() {
    [[maybe_unused]] static const int once = std::atexit([] { H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr); });
  }

 private:
  H5E_auto2_t print_ = nullptr;
  void* data_ = nullptr;
};

/// Owns an identifier of any kind.
class handle {
 public:
  handle() = default;
  explicit handle(hid_t id) : id_(checked(id)) {}
  handle(handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  handle& operator=(handle&& other) noexcept { return std::swap(id_, other.id_), *this; }
  ~handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  operator hid_t() const { return id_; }  // NOLINT(*-explicit-*): it stands for the identifier
  /// Unlike the destructor, this reports a failure.
  void close() { checked(H5Idec_ref(std::exchange(id_, -1))); }

 private:
  hid_t id_ = -1;
};

/// Creation properties without time stamps, so that the same content makes the same bytes.
inline handle timeless(hid_t kind) {
  handle properties(H5Pcreate(kind));
  checked(H5Pset_obj_track_times(properties, false));
  return properties;
}

/// The format of HDF5 1.8 has a checksum on all its own records. Locks are off: many cluster file systems
/// lack them, and no file is changed once it has its name.
inline handle file_access() {
  handle properties(H5Pcreate(H5P_FILE_ACCESS));
  checked(H5Pset_libver_bounds(properties, H5F_LIBVER_V18, H5F_LIBVER_V18));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERSION_GE(1, 10, 7))
  checked(H5Pset_file_locking(properties, false, true));
#endif
  return properties;
}

/// HDF5 joins two openings of a file within a program, and fails if their properties differ, as those of h5py
/// do. It does not join those of different drivers.
inline handle open_to_read(const char* path) {
  const handle properties = file_access();
  try {
    return handle(H5Fopen(path, H5F_ACC_RDONLY, properties));
  } catch (const failure&) {  // Only the usual driver tells the cause.
    checked(H5Pset_fapl_stdio(properties));
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, properties);
    if (file < 0) throw;
    return handle(file);
  }
}

inline handle make_group(hid_t parent, const char* name) {
  return handle(H5Gcreate2(parent, name, H5P_DEFAULT, timeless(H5P_GROUP_CREATE), H5P_DEFAULT));
}

inline handle space_of(const std::vector<hsize_t>& shape) {
  return handle(shape.empty() ? H5Screate(H5S_SCALAR)
                              : H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
}

inline std::vector<hsize_t> shape_of(hid_t space) {
  std::vector<hsize_t> shape(checked(H5Sget_simple_extent_ndims(space)));
  checked(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
  return shape;
}

template <class N>
concept number = std::same_as<N, double> || std::same_as<N, std::int64_t> || std::same_as<N, std::uint64_t>;

template <number Number>
hid_t type_of() {
  if constexpr (std::same_as<Number, double>) return H5T_NATIVE_DOUBLE;
  return std::is_signed_v<Number> ? H5T_NATIVE_INT64 : H5T_NATIVE_UINT64;
}

inline void put_bytes(hid_t owner, const std::string& name, hid_t type, const std::vector<hsize_t>& shape,
                      const void* values) {
  const handle attribute(H5Acreate2(owner, name.c_str(), type, space_of(shape), H5P_DEFAULT, H5P_DEFAULT));
  if (shape.empty() || shape[0] > 0) checked(H5Awrite(attribute, type, values));
}

template <number Number>
void put(hid_t owner, const std::string& name, Number value) {
  put_bytes(owner, name, type_of<Number>(), {}, &value);
}

template <number Number>
void put(hid_t owner, const std::string& name, const std::vector<Number>& values) {
  put_bytes(owner, name, type_of<Number>(), {values.size()}, values.data());
}

/// Of fixed length, because HDF5 keeps other strings where no checksum covers them.
inline void put(hid_t owner, const std::string& name, const std::string& text) {
  const handle type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type, text.size() + 1));
  checked(H5Tset_cset(type, H5T_CSET_UTF8));
  put_bytes(owner, name, type, {}, text.c_str());
}

inline bool has_attribute(hid_t owner, const char* name) { return checked(H5Aexists(owner, name)) > 0; }

template <number Number>
std::vector<Number> get_list(hid_t owner, const std::string& name) {
  const handle attribute(H5Aopen(owner, name.c_str(), H5P_DEFAULT));
  std::vector<Number> values(checked(H5Sget_simple_extent_npoints(handle(H5Aget_space(attribute)))));
  if (!values.empty()) checked(H5Aread(attribute, type_of<Number>(), values.data()));
  return values;
}

template <number Number>
Number get(hid_t owner, const std::string& name) {
  const std::vector<Number> values = get_list<Number>(owner, name);
  if (values.size() != 1) throw failure(fmt::format("the attribute \"{}\" is not one number", name), false);
  return values[0];
}

inline std::string get_text(hid_t owner, const std::string& name) {
  const handle attribute(H5Aopen(owner, name.c_str(), H5P_DEFAULT)), type(H5Aget_type(attribute));
  if (H5Tget_class(type) != H5T_STRING || H5Tis_variable_str(type) != 0 ||
      H5Sget_simple_extent_npoints(handle(H5Aget_space(attribute))) != 1)
    throw failure(fmt::format("the attribute \"{}\" is not a string of fixed length", name), false);
  std::string text(H5Tget_size(type), '\0');
  checked(H5Aread(attribute, type, text.data()));
  return text.substr(0, text.find('\0'));
}

/// Lists of numbers by name, as the attributes of a group.
using table = std::map<std::string, std::vector<double>>;

inline void put_table(hid_t parent, const char* name, const table& lists) {
  const handle group = make_group(parent, name);
  for (const auto& [key, values] : lists) put(group, key, values);
}

template <class Info>
herr_t note_name(hid_t /*owner*/, const char* name, const Info* /*info*/, void* names) {
  static_cast<std::vector<std::string>*>(names)->emplace_back(name);
  return 0;
}

inline table get_table(hid_t parent, const char* name) {
  const handle group(H5Gopen2(parent, name, H5P_DEFAULT));
  std::vector<std::string> keys;
  checked(H5Aiterate2(group, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, note_name<H5A_info_t>, &keys));
  table lists;
  for (const std::string& key : keys) lists[key] = get_list<double>(group, key);
  return lists;
}

inline std::vector<std::string> members_of(hid_t group) {
  std::vector<std::string> names;
  checked(H5Literate(group, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, note_name<H5L_info_t>, &names));
  return names;
}

}  // namespace meniscus::detail::hdf5
