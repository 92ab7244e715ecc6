#pragma once
/// How the ranks that share one simulation talk to each other.

#include <cstddef>
#include <cstring>
#include <span>
#include <type_traits>
#include <vector>

namespace meniscus {

/// The base class is a rank that is alone. Every rank must make the same calls in the same order.
class communicator {
 public:
  /// Bytes on their way to or from another rank.
  struct message {
    int rank;
    std::span<std::byte> bytes;
  };

  communicator() = default;
  communicator(const communicator&) = delete;
  communicator& operator=(const communicator&) = delete;
  virtual ~communicator() = default;

  virtual int rank() const { return 0; }
  virtual int size() const { return 1; }

  /// The bytes of all ranks, joined in the order of the ranks. Their lengths may differ.
  virtual std::vector<std::byte> gather_bytes(std::span<const std::byte> own) const {
    return {own.begin(), own.end()};
  }

  /// Starts to send and receive, at most one message each way for each other rank. The bytes must be left
  /// alone until `finish_exchange` returns.
  virtual void start_exchange(std::span<const message> /*sent*/,
                              std::span<const message> /*received*/) const {}
  virtual void finish_exchange() const {}

  /// The values of all ranks, joined in the order of the ranks.
  template <class Value>
  requires std::is_trivially_copyable_v<Value> std::vector<Value> gather(const std::vector<Value>& own)
  const {
    const std::vector<std::byte> bytes = gather_bytes(std::as_bytes(std::span(own)));
    std::vector<Value> all(bytes.size() / sizeof(Value));
    if (!all.empty()) std::memcpy(static_cast<void*>(all.data()), bytes.data(), bytes.size());
    return all;
  }
};

}  // namespace meniscus
