#pragma once

#include <algorithm>
#include <deque>
#include <optional>
#include <utility>

#include "solvers/base/random.h"
#include "solvers/network/meter.h"

namespace muster {

// The sizes of a message's parts, in bytes, as the D-CTS paper counts them.
inline constexpr size_t kAddressBytes = 8;
inline constexpr size_t kFlagBytes = 1;
inline constexpr size_t kIntegerBytes = 4;
inline constexpr size_t kRealBytes = 8;

// Carries a solver's messages between its nodes, and counts them. Messages between two nodes keep their order.
//
// Not thread-safe.
template <typename Payload>
class Network {
 public:
  struct Message {
    Node from;
    Node to;
    Payload payload;
    uint64_t stamp = 0;
  };

  explicit Network(Meter& meter) : meter_(meter) {}

  // `bytes` is the size of the whole message, the sender's address included.
  void Send(Node from, Node to, Payload payload, size_t bytes) {
    queue_.push_back({from, to, std::move(payload), meter_.Send(from, bytes)});
  }

  bool empty() const { return queue_.empty(); }
  size_t size() const { return queue_.size(); }
  const std::deque<Message>& in_flight() const { return queue_; }

  // Delivers the oldest message, or, once Shuffle has been called, that of a random pair of nodes.
  Message Receive() {
    auto next = queue_.begin();
    if (shuffle_) {
      const Message& drawn = queue_[shuffle_->Below(queue_.size())];
      next = std::ranges::find_if(queue_, [&](const Message& m) { return m.from == drawn.from && m.to == drawn.to; });
    }
    return Take(next);
  }

  // One synchronous round: hands over the messages in flight, oldest first. Those sent meanwhile wait for the next.
  template <typename Handler>
  void DeliverRound(Handler&& handle) {
    for (size_t left = queue_.size(); left > 0; --left) handle(Take(queue_.begin()));
  }

  // Loses messages in flight, such as those of a removed node. They stay counted.
  template <typename Predicate>
  void Discard(Predicate&& is_lost) {
    std::erase_if(queue_, is_lost);
  }

  // Makes Receive asynchronous. Each delivery then takes time in proportion to the messages in flight.
  void Shuffle(uint64_t seed) { shuffle_.emplace(seed); }

 private:
  Message Take(typename std::deque<Message>::iterator place) {
    Message message = std::move(*place);
    if (place == queue_.begin()) {
      queue_.pop_front();
    } else {
      queue_.erase(place);
    }
    meter_.Receive(message.to, message.stamp);
    return message;
  }

  Meter& meter_;
  std::deque<Message> queue_;
  std::optional<Random> shuffle_;
};

}  // namespace muster
