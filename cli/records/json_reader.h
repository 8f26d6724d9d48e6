// Messages from their proto3 JSON form, as people write it.
//
// Protobuf's own reader does not say where an error is, takes the last of two values for one field without a word, and
// knows one spelling of an enum. This one fills the message by reflection, in one pass over the text.
#pragma once

#include "absl/status/status.h"
#include "cli/records/text_file.h"
#include "google/protobuf/message.h"

namespace muster {

// Replaces `message`. Letter case and punctuation do not count in the names of fields and enum values, and the latter
// need no prefix. An unknown or repeated field is an error. Errors name the file, the line and the column.
absl::Status ParseJson(const TextFile& file, google::protobuf::Message& message);

}  // namespace muster
