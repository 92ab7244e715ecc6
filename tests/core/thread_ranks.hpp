#pragma once
/// Ranks that are threads of the test, for code that only gathers.

#include <barrier>
#include <functional>
#include <meniscus/core/communicator.hpp>
#include <thread>
#include <vector>

namespace meniscus::testing {

class thread_rank : public communicator {
 public:
  /// Calls `body` once for each of `count` ranks, all at the same time.
  static void run(int count, const std::function<void(const communicator&)>& body) {
    meeting shared{std::barrier<>(count), std::vector<std::span<const std::byte>>(count)};
    std::vector<std::jthread> threads;
    for (int i = 0; i < count; ++i) threads.emplace_back([&, i] { body(thread_rank(shared, i)); });
  }

  int rank() const override { return rank_; }
  int size() const override { return static_cast<int>(shared_.offers.size()); }
  std::vector<std::byte> gather_bytes(std::span<const std::byte> own) const override {
    shared_.offers[rank_] = own;
    shared_.gate.arrive_and_wait();
    std::vector<std::byte> all;
    for (const auto& offer : shared_.offers) all.insert(all.end(), offer.begin(), offer.end());
    shared_.gate.arrive_and_wait();
    return all;
  }

 private:
  struct meeting {
    std::barrier<> gate;
    std::vector<std::span<const std::byte>> offers;
  };

  thread_rank(meeting& shared, int number) : shared_(shared), rank_(number) {}

  meeting& shared_;
  int rank_;
};

}  // namespace meniscus::testing
