#pragma once
/// The values that a rank trades with each other rank in one exchange.

#include <concepts>
#include <map>
#include <meniscus/core/communicator.hpp>

namespace meniscus::detail {

/// Fill `outgoing` and size `incoming`, by rank; then `start`, and read after `finish`.
template <std::floating_point T>
struct mailbox {
  std::map<int, std::vector<T>> outgoing, incoming;

  /// Empties the messages, and keeps their memory.
  void clear() {
    for (auto& [rank, values] : outgoing) values.clear();
    for (auto& [rank, values] : incoming) values.clear();
  }

  void start(const communicator& ranks) {
    if (ranks.size() > 1) ranks.start_exchange(messages(outgoing), messages(incoming));
  }
  void finish(const communicator& ranks) const {
    if (ranks.size() > 1) ranks.finish_exchange();
  }

 private:
  static std::vector<communicator::message> messages(std::map<int, std::vector<T>>& by_rank) {
    std::vector<communicator::message> result;
    for (auto& [rank, values] : by_rank)
      if (!values.empty()) result.push_back({rank, std::as_writable_bytes(std::span(values))});
    return result;
  }
};

}  // namespace meniscus::detail
