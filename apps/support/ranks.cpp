#include "ranks.hpp"

#include <cstdlib>
#ifdef MENISCUS_WITH_MPI
#include <meniscus/simulation/mpi.hpp>
#endif

namespace apps {
namespace {

/// Starting MPI takes a good part of a second, which a run on its own is spared.
bool is_launched() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"})
    if (std::getenv(name) != nullptr) return true;
  return false;
}

std::shared_ptr<const meniscus::communicator> join_ranks() {
  if (!is_launched()) return std::make_shared<const meniscus::communicator>();
#ifdef MENISCUS_WITH_MPI
  if (meniscus::mpi_ranks()->rank() > 0 && std::freopen("/dev/null", "w", stdout) == nullptr)
    throw meniscus::file_error("cannot open /dev/null");
  return meniscus::mpi_ranks();
#else
  meniscus::detail::refuse(
      "this program was built without MPI; install it and build again, or start it alone");
#endif
}

}  // namespace

std::shared_ptr<const meniscus::communicator> ranks() {
  static const std::shared_ptr<const meniscus::communicator> all = join_ranks();
  return all;
}

void check_ranks(settings& given) {
  const int running = ranks()->size();
  if (const std::int64_t wanted = given.integer("ranks", running, 1); wanted != running)
    meniscus::detail::refuse(
        "--ranks is {0}, but {1} rank(s) are running; start the program with ./run, or with mpirun -n {0}",
        wanted, running);
}

int report(const char* message, int status) {
#ifdef MENISCUS_WITH_MPI
  meniscus::detail::mpi_session::get().close(status, message);
#else
  fmt::print(stderr, "error: {}\n", message);
#endif
  return status;
}

}  // namespace apps
