#pragma once

#include <string>

#include "absl/status/statusor.h"

namespace muster {

// Where to listen.
struct Address {
  std::string host;  // An IPv6 address is without its brackets.
  int port = 0;

  // Takes HOST:PORT or [IPV6]:PORT.
  static absl::StatusOr<Address> Parse(const std::string& text);
  std::string ToString() const;
  // Whether only this machine can reach it. A name other than "localhost" is not taken to be.
  bool IsLoopback() const;
};

absl::Status CannotListen(const char* protocol, const std::string& address);

}  // namespace muster
