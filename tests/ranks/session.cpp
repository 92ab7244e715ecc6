// The start and the end of MPI: exit statuses, threads, and the life of communicators.
#ifdef MENISCUS_WITH_MPI
#include <doctest/doctest.h>

#include <csignal>
#include <meniscus/simulation/mpi.hpp>
#include <support/refusal.hpp>

#include "launch.hpp"

using namespace meniscus;
using namespace meniscus::testing;

TEST_CASE("role: exit" * doctest::skip()) {
  const std::string others = argument();
  const std::shared_ptr<const communicator> ranks = mpi_ranks();
  if (ranks->rank() == 1 && others == "outlive a kill") std::raise(SIGKILL);
  if (ranks->rank() == 1 && others == "have more to do") std::exit(0);
  if (ranks->rank() == 1 || others == "exit too") std::exit(7);
  if (others == "are busy elsewhere") std::this_thread::sleep_for(std::chrono::hours(1));
  ranks->gather(std::vector{1});
}

TEST_CASE("a rank that exits alone ends the job with its own status" * doctest::test_suite("sleeping")) {
  for (const std::string others : {"wait for it", "are busy elsewhere", "exit too"}) {
    const outcome done = launch(2, "role: exit", others);
    INFO("the others ", others, "\n", done.output);
    CHECK(done.status == 7);
    REQUIRE(done.errors.size() == (others == "exit too" ? 0 : 1));
    for (const std::string& line : done.errors) CHECK(line.find("exited with status 7") != std::string::npos);
  }
}

TEST_CASE("a rank that ends well while another still needs it makes the job fail") {
  const outcome done = launch(2, "role: exit", "have more to do");
  INFO(done.output);
  CHECK(done.status != 0);
  CHECK(done.errors.size() == 1);
}

TEST_CASE("the launcher tells of a rank that is killed") {
  const outcome done = launch(2, "role: exit", "outlive a kill");
  INFO(done.output);
  CHECK(done.status != 0);
  CHECK(done.output.find("signal 9") != std::string::npos);
}

TEST_CASE("role: many groups" * doctest::skip()) {
  const std::shared_ptr<const communicator> world = mpi_ranks();
  // MPI copies this attribute to each duplicate of the group, and deletes it when it frees one.
  static int duplicates = 0;
  const auto copied = [](MPI_Comm, int, void*, void*, void*, int* keeps) {
    return ++duplicates, *keeps = 1, int{MPI_SUCCESS};
  };
  const auto deleted = [](MPI_Comm, int, void*, void*) { return --duplicates, int{MPI_SUCCESS}; };
  int key = MPI_KEYVAL_INVALID;
  MPI_Comm_create_keyval(copied, deleted, &key, nullptr);
  MPI_Comm_set_attr(MPI_COMM_WORLD, key, nullptr);

  std::shared_ptr<const communicator> kept;
  for (int call = 0; call < 60; ++call) {
    const std::shared_ptr<const communicator> ranks = mpi_ranks(MPI_COMM_WORLD);
    REQUIRE(ranks->gather(std::vector{call}) == std::vector{call, call});
    if (world->rank() == 1 && call % 3 == 0) kept = ranks;  // The ranks drop it at different times.
    REQUIRE(duplicates >= 2);
    REQUIRE(duplicates <= 16);
  }
  CHECK(world->gather(std::vector{world->rank()}) == std::vector{0, 1});
}

TEST_CASE("ranks that are dropped give their communicators back") {
  const outcome done = launch(2, "role: many groups", "");
  INFO(done.output);
  CHECK(done.status == 0);
}

TEST_CASE("role: threads" * doctest::skip()) {
  const std::string level = argument();
  omp_set_num_threads(2);
  if (int provided = 0; level != "ours")
    MPI_Init_thread(nullptr, nullptr, level == "single" ? MPI_THREAD_SINGLE : MPI_THREAD_FUNNELED, &provided);
  const std::shared_ptr<const communicator> ranks = mpi_ranks();
  doctest::String refused;
  std::thread([&] { refused = refusal([&] { ranks->gather(std::vector{1}); }); }).join();
  if (level == "ours") {
    CHECK(refused == "");
  } else {
    CHECK(refused == doctest::Contains("MPI_THREAD_SERIALIZED"));
    MPI_Finalize();
  }
}

TEST_CASE("threads that MPI was not started for get a warning, and may not call it") {
  for (const std::string level : {"single", "funneled", "ours"}) {
    const outcome done = launch(2, "role: threads", level);
    INFO(level, "\n", done.output);
    CHECK(done.status == 0);
    const std::size_t warning = done.output.find("warning: MPI was started without support for threads");
    CHECK((warning != std::string::npos) == (level == "single"));
    CHECK(done.output.rfind("warning: ") == warning);
  }
}
#endif
