#pragma once
/// Ranks under MPI. Needs the component `meniscus::mpi`.
///
///     simulation<Model> flow{geometry, fluids, {.ranks = mpi_ranks()}};

#include <cstdlib>
#include <exception>
#include <memory>
#include <meniscus/engine/parallel/mpi_channel.hpp>
#include <meniscus/engine/parallel/threads.hpp>
#include <mutex>

namespace meniscus {
namespace detail {

/// MPI is one for each process, and so is this: the channels that must be closed before MPI ends.
class mpi_session {
 public:
  /// Never destroyed, because MPI may end after any static object.
  static mpi_session& get() {
    static mpi_session& only = *new mpi_session;
    return only;
  }

  std::shared_ptr<const communicator> open(MPI_Comm group) {
    const auto channel = std::make_shared<mpi_channel>(group);
    const std::scoped_lock held(guard_);
    retire_unused_channels();
    // MPI_Finalize begins by deleting the attributes of MPI_COMM_SELF.
    if (key_ == MPI_KEYVAL_INVALID) {
      const auto at_end = [](MPI_Comm, int, void*, void*) { return get().close(0, {}), int{MPI_SUCCESS}; };
      MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, at_end, &key_, nullptr);
      MPI_Comm_set_attr(MPI_COMM_SELF, key_, nullptr);
      if (mpi_thread_level() == MPI_THREAD_SINGLE && default_threads() > 1 && channel->rank() == 0)
        print_warning(
            "MPI was started without support for threads, but OpenMP has several; start it with "
            "MPI_Init_thread and MPI_THREAD_FUNNELED, or set OMP_NUM_THREADS=1");
    }
    return channels_.emplace_back(channel);
  }

  /// Returns once all ranks have closed. The first of those with a `status` other than 0 prints its message.
  void close(int status, const std::string& message) {
    if (leave_all(status, message)) print_error(message);
  }

  /// The same for a rank that exits. It has given its own reasons, so nothing is printed unless others are
  /// left waiting.
  void close_at_exit(int status) {
    leave_all(status, fmt::format("the program has exited with status {} while other ranks run", status));
  }

 private:
  static constexpr std::chrono::seconds patience{30};

  /// Tells whether this rank is the first that has failed.
  bool leave_all(int status, const std::string& message) {
    const std::scoped_lock held(guard_);
    const auto began = std::chrono::steady_clock::now();
    for (const auto& channel : channels_) channel->leave(status, message);
    wait_until([&] {
      bool closed = true;
      for (const auto* list : {&channels_, &retired_})
        for (const auto& channel : *list) closed = channel->have_all_left() && closed;
      // The others may be waiting for this rank in a call that is not ours.
      if (!closed && status != 0 && std::chrono::steady_clock::now() - began > patience)
        abort_ranks(MPI_COMM_WORLD, status, message);
      return closed;
    });
    bool is_first = status != 0;
    for (const auto& channel : channels_) is_first = channel->close() && is_first;
    for (const auto& channel : retired_) channel->close();
    channels_.clear(), retired_.clear();
    return is_first;
  }

  /// Leaves the channels that only the session still holds, and frees those that all ranks have left. It
  /// never waits, since ranks drop a channel at different times. A destructor could not do this: an exception
  /// destroys the simulation before `report_failure` needs its channel.
  void retire_unused_channels() {
    std::erase_if(channels_, [&](const auto& channel) {
      if (channel.use_count() > 1) return false;
      channel->leave(0, {});
      retired_.push_back(channel);
      return true;
    });
    std::erase_if(retired_, [](const auto& channel) {
      if (!channel->have_all_left()) return false;
      channel->close();
      return true;
    });
  }

  std::mutex guard_;
  std::vector<std::shared_ptr<mpi_channel>> channels_, retired_;
  int key_ = MPI_KEYVAL_INVALID;
};

/// 2 for bad input, 3 for a divergence, 4 for a file, and otherwise 1.
inline int exit_status_of(const std::exception& cause) {
  if (dynamic_cast<const input_error*>(&cause) != nullptr) return 2;
  if (dynamic_cast<const divergence_error*>(&cause) != nullptr) return 3;
  return dynamic_cast<const file_error*>(&cause) != nullptr ? 4 : 1;
}

inline bool has_mpi_begun() {
  int begun = 0;
  MPI_Initialized(&begun);
  return begun != 0;
}

inline bool has_mpi_ended() {
  int ended = 0;
  MPI_Finalized(&ended);
  return ended != 0;
}

inline void end_mpi() {
  if (!has_mpi_ended()) MPI_Finalize();
}

/// `MPI_Finalize` waits for all ranks. So a rank that exits with a failure tells the others first, and the
/// job ends with its status.
inline void end_mpi_at_exit(int status) {
  if (is_aborting_ranks || has_mpi_ended()) return;
  if (status != 0) {
    // The main thread may be inside MPI. Without `MPI_Finalize`, the launcher ends the job.
    if (!is_mpi_main_thread()) return;
    mpi_session::get().close_at_exit(status);
  }
  MPI_Finalize();
}

/// Only glibc tells an exit handler the status.
inline void register_end_of_mpi() {
#ifdef __GLIBC__
  on_exit([](int status, void* /*unused*/) { end_mpi_at_exit(status & 0xff); }, nullptr);
#else
  std::atexit([] { end_mpi_at_exit(0); });
#endif
}

}  // namespace detail

/// Call this where a program gives up. It prints the error once, whether one rank has it or all, and returns
/// the exit status: 2 for bad input, 3 for a divergence, 4 for a file, and otherwise 1. If other ranks are
/// still running, all are aborted with that status. No simulation with MPI ranks can be used afterwards.
inline int report_failure(const std::exception& cause) {
  const int status = detail::exit_status_of(cause);
  detail::mpi_session::get().close(status, cause.what());
  return status;
}

namespace detail {

/// Sends an exception that no one catches on this thread to `report_failure`.
inline void report_uncaught_exceptions() {
  static const std::thread::id caller = std::this_thread::get_id();
  static const std::terminate_handler before = std::set_terminate([] {
    try {
      if (std::this_thread::get_id() == caller && std::current_exception())
        std::rethrow_exception(std::current_exception());
    } catch (const error& cause) {
      const int status = report_failure(cause);
      end_mpi();
      std::fflush(nullptr);
      std::_Exit(status);
    } catch (...) {
      before();
    }
    before();
  });
}

}  // namespace detail

/// The ranks of `group`, for a program that starts and ends MPI itself. All of them must call. The result
/// talks through duplicates of `group`. Once all ranks have dropped it, a later call frees them.
inline std::shared_ptr<const communicator> mpi_ranks(MPI_Comm group) {
  if (!detail::has_mpi_begun() || detail::has_mpi_ended())
    detail::refuse("MPI is not running; pass a communicator between MPI_Init_thread and MPI_Finalize");
  detail::require_thread_may_call_mpi();
  if (group == MPI_COMM_NULL) detail::refuse("the communicator is MPI_COMM_NULL; call only on its members");
  int joins_two = 0;
  MPI_Comm_test_inter(group, &joins_two);
  if (joins_two != 0) detail::refuse("the communicator joins two groups; merge them, or pass one");
  return detail::mpi_session::get().open(group);
}

/// All ranks of the program. Unless MPI is running, this starts it, ends it at exit, and has an uncaught
/// `meniscus::error` go to `report_failure`.
inline std::shared_ptr<const communicator> mpi_ranks() {
  static const std::shared_ptr<const communicator> world = [] {
    if (!detail::has_mpi_begun()) {
      int provided = 0;
      MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
      detail::register_end_of_mpi();
      detail::report_uncaught_exceptions();
    }
    return mpi_ranks(MPI_COMM_WORLD);
  }();
  return world;
}

}  // namespace meniscus
