#pragma once
/// Ranks played by threads, to test code that communicates without MPI.

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <map>
#include <meniscus/core/communicator.hpp>
#include <mutex>
#include <stdexcept>
#include <thread>
#include <tuple>

namespace meniscus::testing {

/// One of several threads that talk through shared queues. Where MPI would hang, because a rank waits for one
/// that has ended, this throws.
class thread_rank final : public communicator {
 public:
  struct abandoned : std::logic_error {
    abandoned() : std::logic_error("a rank waits for another that has ended") {}
  };

  struct network {
    explicit network(int ranks) : ended(ranks) {}
    std::mutex lock;
    std::condition_variable changed;
    std::vector<bool> ended;
    /// By channel, sender and receiver.
    std::map<std::tuple<int, int, int>, std::deque<std::vector<std::byte>>> queues;
  };

  thread_rank(network& shared, int rank) : network_(shared), rank_(rank) {}
  ~thread_rank() override {
    const std::scoped_lock held(network_.lock);
    network_.ended[rank_] = true;
    network_.changed.notify_all();
  }

  int rank() const override { return rank_; }
  int size() const override { return static_cast<int>(network_.ended.size()); }

  std::vector<std::byte> gather_bytes(std::span<const std::byte> own) const override {
    for (int other = 0; other < size(); ++other) send(gathering, other, own);
    std::vector<std::byte> all;
    for (int other = 0; other < size(); ++other) {
      const std::vector<std::byte> bytes = receive(gathering, other);
      all.insert(all.end(), bytes.begin(), bytes.end());
    }
    return all;
  }

  void start_exchange(std::span<const message> sent, std::span<const message> received) const override {
    for (const message& out : sent) send(exchanging, out.rank, out.bytes);
    awaited_.insert(awaited_.end(), received.begin(), received.end());
  }

  void finish_exchange() const override {
    for (const message& in : awaited_) {
      const std::vector<std::byte> bytes = receive(exchanging, in.rank);
      if (bytes.size() != in.bytes.size()) throw std::logic_error("a message is not of the awaited length");
      std::copy(bytes.begin(), bytes.end(), in.bytes.begin());
    }
    awaited_.clear();
  }

 private:
  static constexpr int gathering = 0, exchanging = 1;

  void send(int channel, int to, std::span<const std::byte> bytes) const {
    const std::scoped_lock held(network_.lock);
    network_.queues[{channel, rank_, to}].emplace_back(bytes.begin(), bytes.end());
    network_.changed.notify_all();
  }

  std::vector<std::byte> receive(int channel, int from) const {
    std::unique_lock held(network_.lock);
    auto& queue = network_.queues[{channel, from, rank_}];
    network_.changed.wait(held, [&] { return !queue.empty() || network_.ended[from]; });
    if (queue.empty()) throw abandoned();
    std::vector<std::byte> bytes = std::move(queue.front());
    queue.pop_front();
    return bytes;
  }

  network& network_;
  int rank_;
  mutable std::vector<message> awaited_;
};

/// Runs `body` on `count` ranks at once. Rethrows the first exception that ended one of them.
inline void on_ranks(int count, const std::function<void(const communicator&)>& body) {
  thread_rank::network shared(count);
  std::exception_ptr failure;
  std::vector<std::thread> threads;
  threads.reserve(count);
  for (int rank = 0; rank < count; ++rank)
    threads.emplace_back([&, rank] {
      const thread_rank self(shared, rank);
      try {
        body(self);
      } catch (...) {
        const std::scoped_lock held(shared.lock);
        if (!failure) failure = std::current_exception();
      }
    });
  for (std::thread& thread : threads) thread.join();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace meniscus::testing
