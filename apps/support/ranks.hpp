#pragma once
/// The ranks of an app, with or without MPI.

#include <memory>
#include <meniscus/core/communicator.hpp>

#include "settings.hpp"

namespace apps {

/// Those that mpirun or srun has started, or else this process alone. Only the first keeps its standard
/// output.
std::shared_ptr<const meniscus::communicator> ranks();

/// Refuses a `--ranks` other than the number that is running.
void check_ranks(settings& given);

/// Prints the message once, whether one rank has failed or all, and ends the others. Returns `status`.
int report(const char* message, int status);

}  // namespace apps
