#include "server/cluster/settings.h"

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "solvers/base/status.h"

namespace muster {

absl::Status CheckClusterOptions(const ClusterOptions& options, const TlsKeys& tls) {
  if (!(options.lease_seconds >= 1 && options.lease_seconds <= 3600)) {
    return absl::InvalidArgumentError(absl::StrCat("--lease is ", options.lease_seconds, ", outside 1..3600 seconds"));
  }
  const bool has_own = !options.peer_certificate.empty() || !options.peer_key.empty();
  if (!tls.enabled()) {
    if (!has_own && options.peer_authority.empty() && options.peer_name.empty()) return absl::OkStatus();
    return absl::InvalidArgumentError("the --peer flags are for TLS, which needs --tls-cert and --tls-key");
  }
  if (!absl::StrContains(options.peer_authority, "-----BEGIN CERTIFICATE-----")) {
    return absl::InvalidArgumentError(
        "with TLS, replicas need --peer-ca: the PEM certificate of the authority that signed their --tls-cert");
  }
  if (has_own && !TlsKeys{.certificate = options.peer_certificate, .key = options.peer_key}.Check().ok()) {
    return absl::InvalidArgumentError("--peer-cert and --peer-key are not a PEM certificate and its private key");
  }
  return absl::OkStatus();
}

absl::StatusOr<Address> AdvertisedAddress(const ClusterOptions& options, const Address& listening) {
  absl::StatusOr<Address> address = options.advertise.empty() ? listening : Address::Parse(options.advertise);
  if (!address.ok()) return absl::InvalidArgumentError(absl::StrCat("--advertise: ", address.status().message()));
  if (address->port == 0) address->port = listening.port;
  if (address->host != "0.0.0.0" && address->host != "::") return address;
  return absl::InvalidArgumentError(absl::StrCat("other replicas cannot reach this one at ", address->ToString(),
                                                 "; give its own address with --advertise HOST:PORT"));
}

}  // namespace muster
