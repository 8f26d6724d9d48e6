#pragma once

#include <sys/types.h>

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace muster {

// `muster serve`, from the benchmark's own folder, on loopback and in a new folder under TMPDIR. Both go with this.
class ServerProcess {
 public:
  static absl::StatusOr<std::unique_ptr<ServerProcess>> Start(const std::vector<std::string>& flags);
  ServerProcess(const ServerProcess&) = delete;
  ServerProcess& operator=(const ServerProcess&) = delete;
  ~ServerProcess();

  const std::string& address() const { return address_; }
  double ResidentMegabytes() const;
  // The most that has been resident.
  double PeakMegabytes() const;
  double DiskMegabytes() const;

 private:
  ServerProcess() = default;

  std::filesystem::path folder_;
  pid_t pid_ = 0;
  std::string address_;
};

}  // namespace muster
