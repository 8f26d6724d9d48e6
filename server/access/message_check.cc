#include "server/access/message_check.h"

#include <utility>

#include "google/protobuf/io/coded_stream.h"
#include "google/protobuf/wire_format_lite.h"
#include "muster/v1/change.pb.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::internal::WireFormatLite;
using google::protobuf::io::CodedInputStream;

struct ItemCounts {
  size_t items = 0;
  size_t changes = 0;
  size_t agents = 0;
  size_t tasks = 0;
};

// Whether this field, or another member of its oneof, has already occurred in the message. A repeat counts as an item,
// because it can replace a member of a oneof, and an arena does not free what was replaced.
bool IsGivenAgain(const FieldDescriptor& field, uint64_t& given) {
  const auto* choice = field.real_containing_oneof();
  const uint64_t bit = uint64_t{1} << (choice == nullptr ? field : *choice->field(0)).index() % 64;
  return (std::exchange(given, given | bit) & bit) != 0;
}

// No message of the API holds its own type, so the depth is bounded.
bool CountItems(CodedInputStream& input, const Descriptor& type, ItemCounts& counts) {
  uint64_t given = 0;
  while (const uint32_t tag = input.ReadTag()) {
    const FieldDescriptor* field = type.FindFieldByNumber(WireFormatLite::GetTagFieldNumber(tag));
    if (field == nullptr || field->is_repeated() || IsGivenAgain(*field, given)) ++counts.items;
    const Descriptor* inner = field == nullptr ? nullptr : field->message_type();
    const WireFormatLite::WireType form = WireFormatLite::GetTagWireType(tag);
    if (form == WireFormatLite::WIRETYPE_START_GROUP) continue;  // What a group holds is counted as unknown fields.
    if (inner == nullptr || form != WireFormatLite::WIRETYPE_LENGTH_DELIMITED) {
      if (form != WireFormatLite::WIRETYPE_END_GROUP && !WireFormatLite::SkipField(&input, tag)) return false;
      continue;
    }
    counts.changes += inner == v1::Change::descriptor() ? 1 : 0;
    counts.agents += inner == v1::Agent::descriptor() && field->is_repeated() ? 1 : 0;
    counts.tasks += inner == v1::Task::descriptor() && field->is_repeated() ? 1 : 0;
    const CodedInputStream::Limit outer = input.ReadLengthAndPushLimit();
    if (!CountItems(input, *inner, counts) || !input.CheckEntireMessageConsumedAndPopLimit(outer)) return false;
  }
  return true;
}

absl::Status CheckCount(const char* what, size_t count, const char* limit, size_t most) {
  return count > most ? LimitPassed(what, count, limit, most) : absl::OkStatus();
}

}  // namespace

absl::Status CheckMessage(absl::string_view bytes, const Descriptor& type, const Limits& limits) {
  // Each item takes at least two bytes, so a short message cannot pass any of the limits.
  if (bytes.size() / 2 <=
      std::min({limits.message_items, limits.batch_changes, limits.problem.agents, limits.problem.tasks})) {
    return absl::OkStatus();
  }
  CodedInputStream input(reinterpret_cast<const uint8_t*>(bytes.data()), static_cast<int>(bytes.size()));
  ItemCounts counts;
  CountItems(input, type, counts);
  MUSTER_RETURN_IF_ERROR(CheckCount("changes", counts.changes, "max-batch-changes", limits.batch_changes));
  MUSTER_RETURN_IF_ERROR(CheckCount("agents", counts.agents, "max-agents", limits.problem.agents));
  MUSTER_RETURN_IF_ERROR(CheckCount("tasks", counts.tasks, "max-tasks", limits.problem.tasks));
  return CheckCount("items in the request's lists", counts.items, "max-message-items", limits.message_items);
}

}  // namespace muster
