// Simulations on real MPI ranks.
#if defined(MENISCUS_WITH_MPI) && defined(MENISCUS_WITH_HDF5)
#include <meniscus/io/checkpoint.hpp>
#include <meniscus/simulation/mpi.hpp>
#include <support/displacement.hpp>

#include "launch.hpp"

using namespace meniscus;
using namespace meniscus::testing;

namespace {

/// Of the program's ranks, the last `count`; null on the others.
std::shared_ptr<const communicator> last_ranks(int count) {
  const communicator& world = *mpi_ranks();
  MPI_Comm group = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, world.rank() >= world.size() - count ? 0 : MPI_UNDEFINED, 0, &group);
  if (group == MPI_COMM_NULL) return nullptr;
  std::shared_ptr<const communicator> ranks = mpi_ranks(group);
  MPI_Comm_free(&group);
  return ranks;
}

}  // namespace

TEST_CASE("role: bits" * doctest::skip()) {
  const std::array groups{last_ranks(1), last_ranks(2), last_ranks(3), mpi_ranks()};
  const std::filesystem::path folder = argument();
  for (const model_case& model : model_cases()) {
    INFO(model.alias);
    const int d = load_model(model.alias)->about().dimensions;
    const std::filesystem::path file = folder / (model.name + ".h5");
    const std::int64_t steps = d == 2 || model.name == "free_energy_3d" ? 200 : 40;
    std::vector<std::uint64_t> expected;
    if (groups[0]) {
      any_simulation alone = displacement(model);
      alone.step(steps);
      expected = digest(alone);
    }
    expected = mpi_ranks()->gather(expected);

    // Three and four ranks cut 30 x 22 x 18 unevenly.
    std::vector<cell_index> splits{{2, 2, 1}};
    for (int axis = 0; axis < d; ++axis)
      for (int count = 2; count <= 4; ++count) splits.emplace_back(cell_index{1, 1, 1})[axis] = count;
    for (const cell_index& split : splits) {
      INFO("split ", split[0], " x ", split[1], " x ", split[2]);
      const auto& ranks = groups[split[0] * split[1] * split[2] - 1];
      if (!ranks) continue;
      any_simulation flow =
          displacement(model, {.threads = ranks->size() == 2 ? 2 : 1, .ranks = ranks, .split = split});
      flow.step(37);
      if (split == cell_index{3, 1, 1}) write_checkpoint{file}(flow);
      flow.step(steps - 37);
      CHECK(digest(flow) == expected);
    }

    any_simulation resumed = empty_displacement(model, {.ranks = mpi_ranks()});
    read_checkpoint(resumed, file);
    resumed.step(steps - 37);
    CHECK(digest(resumed) == expected);
  }
  if (groups[0]) fmt::print("compared {} models\n", model_cases().size());
}

TEST_CASE("role: failure" * doctest::skip()) {
  const std::string fault = argument();
  const bool owns_mpi = fault.ends_with("its own MPI");
  if (int provided = 0; owns_mpi) MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  const std::shared_ptr<const communicator> ranks = owns_mpi ? mpi_ranks(MPI_COMM_WORLD) : mpi_ranks();
  const bool culprit = ranks->rank() == 1;
  try {
    any_simulation flow = displacement(model_cases()[0], {.ranks = ranks},
                                       fault == "small box" ? cell_index{2, 2} : cell_index{30, 22});
    if (fault == "bad value") flow.set_pressure([&](const point&) { return culprit ? NAN : 0.0; });
    if (fault.starts_with("divergence")) {
      flow.step();  // Otherwise the starting pressure balances the force.
      flow.set_body_force([&](const point&) { return point{culprit ? 1e3 : 0.0}; });
    }
    flow.run(400, every(10, [&] {
               if (!culprit || flow.steps_done() < 20) return;
               if (fault.starts_with("observer")) throw file_error("the observer gives up");
               if (fault == "early exit") std::exit(0);
             }));
  } catch (const error& cause) {
    if (fault.ends_with("uncaught")) std::terminate();
    const int status = report_failure(cause);
    if (owns_mpi) MPI_Finalize();
    std::exit(status);
  }
}

TEST_CASE("fields, totals and restarts have the same bits on 1 to 4 MPI ranks, cut along each axis") {
  for (const model_case& model : model_cases()) load_model(model.alias);
  const scratch_folder folder;
  const outcome done = launch(4, "role: bits", folder.path());
  INFO(done.output);
  CHECK(done.status == 0);
  CHECK(done.output.find(fmt::format("compared {} models", model_cases().size())) != std::string::npos);
}

TEST_CASE("a failure on one MPI rank ends all with one message") {
  load_model(model_cases()[0].alias);
  for (const auto& [fault, status, phrase] :
       {std::tuple{"small box", 2, "cannot be cut into 3 blocks"},
        {"bad value", 2, "the pressure is nan in cell"},
        {"divergence, uncaught", 3, "the run has diverged by step 1:"},
        {"observer, uncaught", 4, "on rank 1: the observer gives up"},
        {"observer, with its own MPI", 4, "on rank 1: the observer gives up"},
        {"early exit", 1, "rank 1 has ended while others wait"}}) {
    const outcome done = launch(3, "role: failure", fault);
    const std::string context = fault + ("\n" + done.output);
    INFO(context);
    CHECK(done.status == status);
    REQUIRE(done.errors.size() == 1);
    CHECK(done.errors[0].find(phrase) != std::string::npos);
  }
}

// Ranks that threads play throw where real ones would wait for ever.

TEST_CASE("a step sends the bytes that the manual gives") {
  struct counter : communicator {
    explicit counter(const communicator& real) : inner(real) {}
    int rank() const override { return inner.rank(); }
    int size() const override { return inner.size(); }
    std::vector<std::byte> gather_bytes(std::span<const std::byte> own) const override {
      return inner.gather_bytes(own);
    }
    void start_exchange(std::span<const message> sent, std::span<const message> received) const override {
      for (const message& each : sent) bytes += each.bytes.size();
      inner.start_exchange(sent, received);
    }
    void finish_exchange() const override { inner.finish_exchange(); }

    const communicator& inner;
    mutable std::size_t bytes = 0;
  };
  const model_case model = model_cases()[1];
  on_ranks(2, [&](const communicator& ranks) {
    const auto counted = std::make_shared<counter>(ranks);
    any_simulation flow(load_model(model.alias), box{12, 10, 16}, model.fluids,
                        {.threads = 1, .ranks = counted, .split = {1, 1, 2}});
    flow.step();
    counted->bytes = 0;
    flow.step();
    // Each of two faces has three layers of 16 values. A rank makes their periodic images itself.
    CHECK(counted->bytes == 2 * 12 * 10 * 3 * 16 * sizeof(double));
  });
}

TEST_CASE("a box is refused if each rank's part fits the machine, but not all parts together") {
  // 18 populations of 8 bytes alone fill the machine, and a third of all fields does not.
  const model_case model = model_cases()[0];
  const double memory = double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGESIZE));
  const int side = static_cast<int>(std::sqrt(memory / (18 * 8)));
  on_ranks(3, [&](const communicator& ranks) {
    CHECK_THROWS_WITH_AS(any_simulation(load_model(model.alias), box{side, side}, model.fluids,
                                        {.ranks = {std::shared_ptr<void>(), &ranks}}),
                         doctest::Contains("for 3 ranks on one machine"), input_error);
  });
}

TEST_CASE("a warning handler that throws, which only the first rank calls, ends the set-up on all") {
  model_case model = model_cases()[0];
  on_ranks(2, [&](const communicator& ranks) {
    const options strict{.ranks = {std::shared_ptr<void>(), &ranks},
                         .warn = [](const std::string& text) { throw input_error(text); }};
    any_simulation flow = displacement(model, strict);
    CHECK_THROWS_WITH_AS(flow.set_velocity(point{0.3}), doctest::Contains("Mach"), input_error);
    model_case thin = model;
    thin.fluids.viscosity[0] = 1e-5;
    CHECK_THROWS_WITH_AS(displacement(thin, strict), doctest::Contains("stable range"), input_error);
    domain unseen{box{8, 8}};
    unseen.add(sphere{{4, 4}, 0.1});
    CHECK_THROWS_WITH_AS(any_simulation(load_model(model.alias), unseen, model.fluids, strict),
                         doctest::Contains("covers no cell"), input_error);
  });
}

TEST_CASE("an observer that ends the run on one rank ends it on all") {
  on_ranks(3, [&](const communicator& ranks) {
    any_simulation flow = displacement(model_cases()[0], {.ranks = {std::shared_ptr<void>(), &ranks}});
    flow.run(100, every(5, [&] { return ranks.rank() != 1 || flow.steps_done() < 15; }));
    CHECK(flow.steps_done() == 15);
  });
}
#endif
