#pragma once
/// Compiles a model when it is first asked for, and keeps it.
///
/// Models, lattices, phases, precisions and collisions combine in hundreds of ways, and each takes seconds to
/// compile. So none is part of an app, a test or the Python module: each is a shared object in a cache. A
/// program of your own needs none of this, since it names its model as a type.

#include <memory>
#include <string>

namespace meniscus {

class communicator;
class scheme;

namespace catalogue {

/// A model as C++ source text.
struct composition {
  /// As after `using namespace meniscus`, such as "models::simonis2023<d2q9, double>".
  std::string type;
  /// A header under tests/ or apps/ that declares the type; empty if the library does.
  std::string header = {};
};

struct cache_folders {
  /// Holds the Makefile, and what that builds. By default it is compositions/ in the build folder.
  std::string cache;
  /// Holds the common models, which are taken as they are. By default it is the environment variable
  /// MENISCUS_COMMON_MODELS; without that, the common models are compiled like any other.
  std::string common;
};

/// For an installed program. Change them before the first `load`.
cache_folders& folders();

/// The scheme of a model. It is compiled again if a header or the compiler has changed, or if its file is
/// damaged, and only once if several processes ask at the same time. A failed `static_assert` is thrown as an
/// `input_error` with its sentence.
std::shared_ptr<const scheme> load(const composition& model);

/// The same for all `ranks`, which must all call. Only the first compiles, unless another sees other files.
std::shared_ptr<const scheme> load(const composition& model, const communicator& ranks);

}  // namespace catalogue
}  // namespace meniscus
