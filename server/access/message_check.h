#pragma once

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "google/protobuf/descriptor.h"
#include "server/live/limits.h"

namespace muster {

// Checks a request against the limits before it is parsed, allocating nothing. Parsing is what takes the memory: two
// bytes on the wire can become an object of hundreds. Malformed bytes are left for the parser to refuse.
absl::Status CheckMessage(absl::string_view bytes, const google::protobuf::Descriptor& type, const Limits& limits);

}  // namespace muster
