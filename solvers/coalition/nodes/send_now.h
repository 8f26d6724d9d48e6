#pragma once

#include <utility>

#include "solvers/network/network.h"

namespace muster::nodes {

// Sends a message and delivers it at once, returning what the receiver gets. Its size is an address, a kind and `bytes`
// more.
//
// In these protocols a receiver only stores a message until its own turn. So delivering at once gives the same run as
// delivering at the end of a round, and a notice never finds a message in flight.
template <typename Payload>
Payload SendNow(Network<Payload>& network, Node from, Node to, Payload payload, size_t bytes) {
  network.Send(from, to, std::move(payload), kAddressBytes + kFlagBytes + bytes);
  return network.Receive().payload;
}

}  // namespace muster::nodes
