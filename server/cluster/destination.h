#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "absl/status/statusor.h"

namespace muster {

class Instance;
class Peer;

// Where a call for a name goes. At most one is set; none if there is no such instance.
struct Destination {
  std::shared_ptr<Instance> instance;
  std::shared_ptr<Peer> peer;
  // The fencing number with which to create it here. The name stays reserved while this is held.
  std::shared_ptr<const int64_t> reservation;
};

using DestinationCallback = std::function<void(absl::StatusOr<Destination>)>;

}  // namespace muster
