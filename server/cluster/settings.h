#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "server/access/address.h"
#include "server/access/tls.h"
#include "server/cluster/options.h"

namespace muster {

// Says which flag is missing or wrong.
absl::Status CheckClusterOptions(const ClusterOptions& options, const TlsKeys& tls);

// Where the others reach a replica that listens at `listening`.
absl::StatusOr<Address> AdvertisedAddress(const ClusterOptions& options, const Address& listening);

}  // namespace muster
