#pragma once
/// Compiles a model when it is first asked for.
///
/// Models, lattices, phases, precisions and collisions combine in about a hundred ways, and each takes many
/// seconds to compile. So none is part of an app, a test or the Python module: each is a shared object in the
/// build folder. A program of your own needs none of this; it names its model as a type.

#include <memory>
#include <string>
#include <vector>

namespace meniscus {
class communicator;
class scheme;
}  // namespace meniscus

namespace examples {

/// What the user chooses of a model. All names are those of C++.
struct variant {
  std::string alias;  ///< In `models`, with {L}, {N} and {T} for the next three.
  std::string lattice;
  int phases = 2;
  std::string real;                        ///< `float` or `double`.
  std::vector<std::string> policies = {};  ///< Each replaces the model's policies of its kind.
  std::string collision = {};              ///< Empty for the model's own.
  std::vector<std::string> extras = {};    ///< In `extras`.
};

/// What it takes to compile a model.
struct composition {
  std::string header, type;
};

composition compose(const variant& chosen);

/// By default, the cache is compositions/ in the build folder, and nothing is shipped.
struct composition_folders {
  std::string cache;         ///< Holds the Makefile of cmake/compositions.make.in, and what that builds.
  std::string shipped = {};  ///< Holds compiled models, which are taken as they are.
};

/// For an installed program. Call it before the first `load_scheme`.
void use_folders(composition_folders chosen);

/// The scheme of the model `type`, which `header` declares; for instance
/// `load_scheme("meniscus/models/simonis2023.hpp", "models::simonis2023<d2q9, double>")`. The header may also
/// lie under tests/ or apps/. The model is compiled again if a header has changed, and only once if
/// several processes ask at the same time. A failed `static_assert` is thrown as an `input_error` with its
/// sentence.
std::shared_ptr<const meniscus::scheme> load_scheme(const std::string& header, const std::string& type);

/// The same for all `ranks`, which must all call. Only the first runs `make`, unless another sees other
/// files.
std::shared_ptr<const meniscus::scheme> load_scheme(const std::string& header, const std::string& type,
                                                    const meniscus::communicator& ranks);

}  // namespace examples
