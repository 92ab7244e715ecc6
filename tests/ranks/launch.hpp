#pragma once
/// The test program starts itself under MPI, where it runs one of the test cases that it otherwise skips.

#include <sys/wait.h>

#include <meniscus/io/files.hpp>
#include <support/scratch_folder.hpp>

namespace meniscus::testing {

struct outcome {
  int status;
  std::string output;
  std::vector<std::string> errors;  ///< The lines that start with "error: ".
};

/// `setting` reaches the ranks through `argument()`. A hang ends with the status 124.
inline outcome launch(int ranks, const std::string& role, const std::string& setting) {
  const scratch_folder folder;
  const std::string command = fmt::format(
      "MENISCUS_ARGUMENT='{}' ASAN_OPTIONS=detect_leaks=0 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader "
      "OMPI_MCA_odls_base_sigkill_timeout=0 timeout 900 '" MENISCUS_TEST_DIR
      "/../cmake/mpirun.sh' '" MENISCUS_MPIEXEC "' {} '" MENISCUS_BUILD_DIR
      "/tests/test_ranks' --no-skip '--test-case={}' >'{}' 2>&1 </dev/null",
      setting, ranks, role, (folder / "log").string());
  const int status = std::system(command.c_str());
  outcome result{WIFEXITED(status) ? WEXITSTATUS(status) : -1, detail::content_of(folder / "log"), {}};
  for (const std::string_view line : detail::lines_of(result.output))
    if (line.starts_with("error: ")) result.errors.emplace_back(line);
  return result;
}

inline std::string argument() { return std::getenv("MENISCUS_ARGUMENT"); }

}  // namespace meniscus::testing
