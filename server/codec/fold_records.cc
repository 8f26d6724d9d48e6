// Turns the records of a store into the state that they add up to. state.h declares it.
#include <map>
#include <set>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_format.h"
#include "server/codec/assignment_order.h"
#include "server/codec/enums.h"
#include "server/codec/state.h"
#include "server/codec/travel.h"
#include "solvers/base/status.h"
#include "solvers/travel/travel_times.h"

namespace muster {
namespace {

const std::string& IdOf(const v1::AgentState& agent) { return agent.agent().id(); }
const std::string& IdOf(const v1::TaskState& task) { return task.task().id(); }
const std::string& IdOf(const v1::Group& group) { return group.id(); }

// Items by id, in the order in which they first came.
template <typename Item>
class ItemFold {
 public:
  void Apply(const google::protobuf::RepeatedPtrField<std::string>& removed,
             google::protobuf::RepeatedPtrField<Item>& changed) {
    for (const std::string& id : removed) {
      if (const auto place = places_.extract(id)) items_.erase(place.mapped());
    }
    for (Item& item : changed) {
      const size_t place = places_.try_emplace(IdOf(item), next_place_++).first->second;
      items_[place] = std::move(item);
    }
  }
  void MoveTo(google::protobuf::RepeatedPtrField<Item>& out) {
    out.Clear();
    for (auto& [place, item] : items_) out.Add(std::move(item));
  }

 private:
  absl::flat_hash_map<std::string, size_t> places_;
  std::map<size_t, Item> items_;
  size_t next_place_ = 0;
};

Metric MetricOf(const v1::InstanceState& state) {
  return kMetrics.Read(state.config().metric()).value_or(Metric::kEuclidean);
}

absl::Status FoldTravel(const v1::StoredRecord& record, TravelTimes& travel) {
  FieldReader reader;
  TravelSpec change =
      ReadTravel(TravelMessages(record.state()), {.metric = MetricOf(record.state())}, Removals::kAllowed, reader);
  for (const TravelMatrixSpec& matrix : change.matrices) {
    if (matrix.seconds->size() != matrix.places.size() * matrix.places.size()) reader.Fail("a matrix", "is not square");
  }
  if (!reader.ok()) return absl::DataLossError(reader.status().message());
  // A place may have come and gone between two records.
  for (const std::string& id : std::set(record.removed_places().begin(), record.removed_places().end())) {
    if (travel.Find(id) != 0) change.removed_places.push_back(id);
  }
  std::vector<TravelTimeSpec> times = std::exchange(change.times, {});
  travel.Apply(change);
  for (const TravelTimeSpec& time : times) {
    if (travel.Find(time.origin) == 0 || travel.Find(time.destination) == 0)
      return absl::DataLossError("a travel time names an unknown place");
  }
  travel.Apply({.times = std::move(times)});
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<v1::InstanceState> FoldRecords(std::span<const std::string> records) {
  ItemFold<v1::AgentState> agents;
  ItemFold<v1::TaskState> tasks;
  ItemFold<v1::Group> groups;
  TravelTimes travel;
  AssignmentSet assignments;
  google::protobuf::RepeatedPtrField<v1::RememberedRequest> requests;
  google::protobuf::RepeatedPtrField<v1::WatchAllocationResponse> updates;
  v1::StoredRecord record;
  for (size_t i = 0; i < records.size(); ++i) {
    if (!record.ParseFromString(records[i])) return absl::DataLossError(absl::StrFormat("record %d cannot be read", i));
    v1::InstanceState& state = *record.mutable_state();
    MUSTER_RETURN_IF_ERROR(CheckFormatVersion(state));
    agents.Apply(record.removed_agents(), *state.mutable_agents());
    tasks.Apply(record.removed_tasks(), *state.mutable_tasks());
    groups.Apply(record.removed_groups(), *state.mutable_groups());
    MUSTER_RETURN_IF_ERROR(FoldTravel(record, travel));
    assignments.Add(state);
    for (v1::RememberedRequest& request : *state.mutable_requests()) requests.Add(std::move(request));
    for (v1::WatchAllocationResponse& update : *state.mutable_updates()) {
      if (i > 0) ApplyUpdate(update, assignments);
      updates.Add(std::move(update));
    }
  }
  v1::InstanceState state = std::move(*record.mutable_state());
  agents.MoveTo(*state.mutable_agents());
  tasks.MoveTo(*state.mutable_tasks());
  groups.MoveTo(*state.mutable_groups());
  state.clear_places();
  state.clear_travel_times();
  state.clear_travel_matrices();
  WriteTravel(travel.Describe(), MetricOf(state), state);
  assignments.WriteTo(state);
  *state.mutable_requests() = std::move(requests);
  *state.mutable_updates() = std::move(updates);
  return state;
}

}  // namespace muster
