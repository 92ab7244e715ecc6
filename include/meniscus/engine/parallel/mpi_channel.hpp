#pragma once
/// The `communicator` that talks through MPI, and how it notices that a rank has left.
///
/// All ranks make the same calls, so each counts its own. One that leaves tells the next rank how many it
/// made. If the next has begun more, that call can never end, and it aborts all with the leaver's message.
/// Round the ring of ranks, any difference in the counts shows in this way, with no need for a clock.

#include <mpi.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cstdlib>
#include <limits>
#include <meniscus/core/communicator.hpp>
#include <meniscus/core/error.hpp>
#include <thread>

namespace meniscus::detail {

/// A long wait gives up the core.
template <std::predicate Done>
void wait_until(const Done& done) {
  using namespace std::chrono_literals;
  for (const auto began = std::chrono::steady_clock::now(); !done();)
    if (std::chrono::steady_clock::now() - began < 10ms)
      std::this_thread::yield();
    else
      std::this_thread::sleep_for(200us);
}

inline void print_error(std::string_view message) {
  std::fputs(fmt::format("error: {}\n", message).c_str(), stderr);
}

/// MPICH's `MPI_Abort` calls `exit`. The exit handlers must not then wait for the other ranks.
inline std::atomic<bool> is_aborting_ranks = false;

[[noreturn]] inline void abort_ranks(MPI_Comm group, int status, std::string_view message) {
  is_aborting_ranks = true;
  print_error(message);
  std::fflush(nullptr);
  MPI_Abort(group, status);
  std::_Exit(status);
}

inline int mpi_thread_level() {
  int level = MPI_THREAD_SINGLE;
  MPI_Query_thread(&level);
  return level;
}

/// Whether this is the thread that started MPI.
inline bool is_mpi_main_thread() {
  int is_main = 0;
  MPI_Is_thread_main(&is_main);
  return is_main != 0;
}

inline void require_thread_may_call_mpi() {
  if (mpi_thread_level() < MPI_THREAD_SERIALIZED && !is_mpi_main_thread())
    refuse(
        "the ranks are used on a thread other than the one that started MPI; use that thread, or start MPI "
        "with MPI_THREAD_SERIALIZED");
}

class mpi_channel final : public communicator {
 public:
  explicit mpi_channel(MPI_Comm group) {
    for (MPI_Comm* own : {&work_, &farewells_}) {
      MPI_Comm_dup(group, own);
      MPI_Comm_set_errhandler(*own, MPI_ERRORS_ARE_FATAL);
    }
    MPI_Comm_rank(work_, &rank_);
    MPI_Comm_size(work_, &size_);
    MPI_Irecv(&heard_, sizeof heard_, MPI_BYTE, previous(), 0, farewells_, &hearing_);
  }

  int rank() const override { return rank_; }
  int size() const override { return size_; }

  std::vector<std::byte> gather_bytes(std::span<const std::byte> own) const override {
    begin_call();
    const std::uint64_t length = own.size();
    std::vector<std::uint64_t> lengths(size_);
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Iallgather(&length, 1, MPI_UINT64_T, lengths.data(), 1, MPI_UINT64_T, work_, &request);
    complete({&request, 1});
    std::vector<int> counts, starts;
    std::uint64_t total = 0;
    for (const std::uint64_t each : lengths) {
      counts.push_back(static_cast<int>(each));
      starts.push_back(static_cast<int>(total));
      total += each;
    }
    if (total > std::numeric_limits<int>::max())
      throw error(fmt::format("the ranks are to gather {} bytes; MPI takes at most 2 GiB at once", total));
    std::vector<std::byte> all(total);
    if (total == 0) return all;
    MPI_Iallgatherv(own.data(), counts[rank_], MPI_BYTE, all.data(), counts.data(), starts.data(), MPI_BYTE,
                    work_, &request);
    complete({&request, 1});
    return all;
  }

  void start_exchange(std::span<const message> sent, std::span<const message> received) const override {
    begin_call();
    post(received, MPI_Irecv);
    post(sent, MPI_Isend);
    are_complete(exchange_);  // MPI moves messages only while it is being called.
  }

  void finish_exchange() const override {
    complete(exchange_);
    exchange_.clear();
  }

  /// The first of three steps that end the channel. `status` is 0 unless this rank has failed.
  void leave(int status, std::string_view cause) {
    said_ = {calls_, status};
    cause.copy(said_.cause.data(), said_.cause.size() - 1);
    first_failed_ = status != 0 ? rank_ : size_;
    MPI_Isend(&said_, sizeof said_, MPI_BYTE, (rank_ + 1) % size_, 0, farewells_, leaving_.data());
    MPI_Iallreduce(MPI_IN_PLACE, &first_failed_, 1, MPI_INT, MPI_MIN, farewells_, &leaving_[1]);
    has_left_ = true;
  }

  bool have_all_left() {
    abort_if_abandoned();
    return are_complete(leaving_) && hearing_ == MPI_REQUEST_NULL;
  }

  /// Tells whether this rank is the first that has failed.
  bool close() {
    for (MPI_Comm* own : {&work_, &farewells_}) MPI_Comm_free(own);
    return first_failed_ == rank_;
  }

 private:
  struct farewell {
    std::uint64_t calls = 0;
    int status = 0;
    std::array<char, 2036> cause = {};
  };

  int previous() const { return (rank_ + size_ - 1) % size_; }

  void begin_call() const {
    if (has_left_) throw error("the ranks are used after report_failure or MPI_Finalize has ended them");
    require_thread_may_call_mpi();
    ++calls_;
  }

  /// MPI counts in an int, so a long message goes in pieces. They arrive in order.
  template <class Post>
  void post(std::span<const message> messages, const Post& start) const {
    constexpr std::size_t piece = std::size_t{1} << 30U;
    for (const auto& [other, bytes] : messages)
      for (std::size_t done = 0; done < bytes.size(); done += piece)
        start(bytes.data() + done, static_cast<int>(std::min(piece, bytes.size() - done)), MPI_BYTE, other, 0,
              work_, &exchange_.emplace_back());
  }

  static bool are_complete(std::span<MPI_Request> requests) {
    int done = 0;
    MPI_Testall(static_cast<int>(requests.size()), requests.data(), &done, MPI_STATUSES_IGNORE);
    return done != 0;
  }

  void complete(std::span<MPI_Request> requests) const {
    wait_until([&] { return are_complete(requests) || (abort_if_abandoned(), false); });
  }

  void abort_if_abandoned() const {
    if (!are_complete({&hearing_, 1}) || heard_.calls >= calls_) return;
    if (heard_.status != 0)
      abort_ranks(work_, heard_.status, fmt::format("on rank {}: {}", previous(), heard_.cause.data()));
    abort_ranks(work_, 1,
                fmt::format("rank {} has ended while others wait for it; all ranks must make the same calls "
                            "in the same order",
                            previous()));
  }

  MPI_Comm work_ = MPI_COMM_NULL, farewells_ = MPI_COMM_NULL;
  int rank_ = 0, size_ = 1;
  mutable std::uint64_t calls_ = 0;
  mutable std::vector<MPI_Request> exchange_;

  farewell said_, heard_;
  mutable MPI_Request hearing_ = MPI_REQUEST_NULL;
  std::array<MPI_Request, 2> leaving_{};
  int first_failed_ = 0;
  bool has_left_ = false;
};

}  // namespace meniscus::detail
