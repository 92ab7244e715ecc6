// A checkpoint on a file system that loses writes, as NFS can; and the tolerance of a restart's coefficients.
#ifdef MENISCUS_WITH_HDF5
#include <fstream>
#include <meniscus/io/checkpoint.hpp>
#include <meniscus/io/checkpoint_header.hpp>
#include <meniscus/io/files.hpp>
#include <meniscus/simulation/rank_state.hpp>
#include <support/displacement.hpp>
#include <support/refusal.hpp>
#include <support/scratch_folder.hpp>
#include <support/watched_rank.hpp>

using namespace meniscus;
using namespace meniscus::testing;
using doctest::Contains;

namespace {

constexpr cell_index extent{14, 10, 6};

/// Writes the checkpoint of step 5 on three ranks. Up to `losses` times, the 64 bytes at `place` of the draft
/// turn to zero after they were written. Returns the number of ranks that get a `file_error`.
int failures_with(const std::filesystem::path& file, std::size_t place, int losses) {
  const std::string draft = file.string() + ".part", zeros(64, '\0');
  std::atomic<int> failures = 0;
  on_ranks(3, [&](const communicator& inner) {
    const watched_rank ranks(inner, [&](std::size_t) {
      inner.gather(std::vector{0});
      if (inner.rank() == 0 && losses > 0) {
        const std::string bytes = detail::content_of(draft);
        if (bytes.size() > place + 64 && bytes.substr(place, 64) != zeros) {
          std::fstream(draft, std::ios::in | std::ios::out).seekp(static_cast<std::streamoff>(place))
              << zeros;
          --losses;
        }
      }
      inner.gather(std::vector{0});
    });
    any_simulation flow =
        displacement(model_cases()[0], {.threads = 1, .ranks = {std::shared_ptr<void>(), &ranks}}, extent);
    flow.step(5);
    try {
      write_checkpoint{file}(flow);
    } catch (const file_error&) {
      ++failures;
    }
  });
  return failures;
}

}  // namespace

TEST_CASE("a draft that loses bytes is written again, and never replaces the last checkpoint") {
  const scratch_folder folder;
  const std::filesystem::path file = folder / "checkpoint.h5";
  REQUIRE(failures_with(file, 0, 0) == 0);
  const std::string whole = detail::content_of(file);
  for (const std::size_t place : {std::size_t{100}, whole.size() / 2}) {
    CAPTURE(place);
    detail::replace_file(file, {"the last good one"});
    CHECK(failures_with(file, place, 1000) == 3);
    CHECK((detail::content_of(file) == "the last good one"));
    CHECK(!std::filesystem::exists(file.string() + ".part"));
    CHECK(failures_with(file, place, 1) == 0);
    CHECK((detail::content_of(file) == whole));
  }
}

TEST_CASE("a restart notices a small change of a coefficient, unless a search has found it") {
  const scratch_folder folder;
  const auto with_tau = [](double tau) {
    return displacement(model_cases()[0], {.coefficients = {{"tau_phase", {tau}}}}, extent);
  };
  write_checkpoint{folder / "a.h5"}(with_tau(0.9));
  any_simulation other = with_tau(0.90001);
  CHECK(refusal([&] { read_checkpoint(other, folder / "a.h5"); }) ==
        Contains("tau_phase was 0.9 and is now 0.90001"));

  const model_case entropic = model_cases()[4];
  const auto iterated = [&](const coefficient_map& given) {
    const any_simulation flow = empty_displacement(entropic, {.coefficients = given}, extent);
    return detail::checkpoint_header::of(detail::state_of(flow).inputs).iterated;
  };
  CHECK(iterated({}) == std::set<std::string>{"force_weight", "kappa", "lambda", "temperature"});
  CHECK(!iterated({{"force_weight", {-0.29}}}).contains("force_weight"));
}
#endif
