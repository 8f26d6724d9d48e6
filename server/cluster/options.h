#pragma once

#include <string>

namespace muster {

struct ClusterOptions {
  // A postgres:// URL. Empty: the server is on its own.
  std::string store;
  // HOST:PORT, where the other replicas reach this one; port 0 is the one that it listens on. Empty: where it listens.
  std::string advertise;
  double lease_seconds = 10;

  // For TLS between replicas. The first three are the contents of PEM files.
  std::string peer_authority;
  std::string peer_certificate;  // With the key, what this replica shows to the others. Empty: the server's own.
  std::string peer_key;
  std::string peer_name;  // In their certificates. Empty: the host that they advertise.

  bool enabled() const { return !store.empty(); }
};

}  // namespace muster
