// The names of instances, and the pages in which they are listed.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "muster/v1/service.pb.h"

namespace muster {

// Whether it holds only what a name may.
bool IsNameText(const std::string& text);
absl::Status CheckName(const std::string& name);
// The answer to a call for an instance that does not exist.
absl::Status NoSuchInstance(const std::string& name);

struct Page {
  std::string after;  // The name after which it starts.
  int size = 0;
};

absl::StatusOr<Page> ReadPage(const v1::ListInstancesRequest& request);
std::string PageTokenAfter(const std::string& name);

}  // namespace muster
