#include "server/codec/state.h"

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_format.h"
#include "server/codec/assignment_order.h"
#include "server/codec/read_specs.h"
#include "server/codec/travel.h"
#include "server/codec/write.h"
#include "solvers/base/status.h"
#include "solvers/base/text.h"
#include "solvers/world/model.h"

namespace muster {
namespace {

using google::protobuf::RepeatedPtrField;

void WriteSavedAgent(const SavedAgent& agent, Dialect dialect, v1::AgentState& out) {
  WriteAgent(agent.spec, dialect, *out.mutable_agent());
  out.set_located_at(agent.located_at);
  out.set_heard_at(agent.heard_at);
  out.set_is_standing(agent.reports.is_standing);
  out.set_arrival_is_estimated(agent.reports.arrival_is_estimated);
  out.set_unconfirmed_work(agent.reports.unconfirmed_work);
  const auto write = [](const SavedLandmark& landmark, v1::Landmark& written) {
    written.set_place(landmark.place);
    written.set_seconds(landmark.seconds);
  };
  if (!agent.behind.place.empty()) write(agent.behind, *out.mutable_behind());
  if (!agent.ahead.place.empty()) write(agent.ahead, *out.mutable_ahead());
}

void WriteSavedTask(const SavedTask& task, Dialect dialect, v1::TaskState& out) {
  WriteTask(task.spec, dialect, *out.mutable_task());
  out.set_visible_since(task.progress.visible_since);
  out.set_measured_at(task.progress.measured_at);
  if (task.progress.first_arrival) out.set_first_arrival(*task.progress.first_arrival);
  if (task.outlook.awaits_report && task.outlook.end < kNever) out.set_awaits_report_since(task.outlook.end);
  out.set_report_completes(task.outlook.completes);
  out.set_exposure(task.progress.exposure);
  out.set_earlier_exposure(task.progress.earlier_exposure);
}

Seconds ReadMoment(const char* field, int64_t time, FieldReader& reader) {
  return reader.WholeTime(field, static_cast<double>(time));
}

SavedAgent ReadSavedAgent(const v1::AgentState& agent, Dialect dialect, FieldReader& reader) {
  const auto landmark = [&reader](const v1::Landmark& given) {
    return SavedLandmark{given.place(), ReadMoment("a landmark's seconds", given.seconds(), reader)};
  };
  return {
      ReadAgent(agent.agent(), dialect, reader),
      ReadMoment("located_at", agent.located_at(), reader),
      ReadMoment("heard_at", agent.heard_at(), reader),
      landmark(agent.behind()),
      landmark(agent.ahead()),
      {agent.is_standing(), agent.arrival_is_estimated(), reader.Total("unconfirmed_work", agent.unconfirmed_work())}};
}

SavedTask ReadSavedTask(const v1::TaskState& task, Dialect dialect, FieldReader& reader) {
  SavedTask saved{.spec = ReadTask(task.task(), dialect, reader),
                  .progress = {.visible_since = ReadMoment("visible_since", task.visible_since(), reader),
                               .measured_at = ReadMoment("measured_at", task.measured_at(), reader),
                               .exposure = reader.Total("exposure", task.exposure()),
                               .earlier_exposure = reader.Total("earlier_exposure", task.earlier_exposure())}};
  if (task.has_first_arrival())
    saved.progress.first_arrival = ReadMoment("first_arrival", task.first_arrival(), reader);
  if (task.has_awaits_report_since()) {
    saved.outlook = {.completes = task.report_completes(),
                     .end = ReadMoment("awaits_report_since", task.awaits_report_since(), reader),
                     .awaits_report = true};
  }
  return saved;
}

// A live group may have lost so many tasks that it has fewer than its count, which a new one may not.
GroupSpec ReadSavedGroup(const v1::Group& group, Dialect dialect, FieldReader& reader) {
  v1::Group uncounted = group;
  uncounted.clear_count();
  GroupSpec spec = ReadGroup(uncounted, dialect, reader);
  spec.count = group.count();
  return spec;
}

Assignment ReadSavedAssignment(const v1::Assignment& assignment, Dialect dialect, FieldReader& reader) {
  Assignment read{.agent = assignment.agent(), .task = assignment.task()};
  if (!TypeOf(dialect.model).traits.is_timed) return read;
  if (!(assignment.start() >= 0) || !(assignment.end() >= 0)) reader.Fail("start", "or end is not a time");
  read.start = SecondsOrNever(std::max(0.0, assignment.start()));
  read.end = assignment.has_end() ? SecondsOrNever(std::max(0.0, assignment.end())) : kNever;
  return read;
}

template <typename Message, typename Item>
void ReadSavedItems(const char* field, const RepeatedPtrField<Message>& messages, Dialect dialect,
                    Item (*read)(const Message&, Dialect, FieldReader&), std::vector<Item>& items,
                    FieldReader& reader) {
  for (const Message& message : messages) {
    FieldReader nested;
    items.push_back(read(message, dialect, nested));
    reader.Adopt(field, items.size() - 1, nested);
  }
}

const std::string& IdOf(const v1::AgentState& agent) { return agent.agent().id(); }
const std::string& IdOf(const v1::TaskState& task) { return task.task().id(); }
const std::string& IdOf(const v1::Group& group) { return group.id(); }
const std::string& IdOf(const v1::Place& place) { return place.id(); }

// Items by id, in the order in which they first came.
template <typename Item>
class ItemFold {
 public:
  void Apply(const RepeatedPtrField<std::string>& removed, RepeatedPtrField<Item>& changed) {
    for (const std::string& id : removed) {
      if (const auto place = places_.extract(id)) items_.erase(place.mapped());
    }
    for (Item& item : changed) {
      const size_t place = places_.try_emplace(IdOf(item), next_place_++).first->second;
      items_[place] = std::move(item);
    }
  }
  void MoveTo(RepeatedPtrField<Item>& out) {
    out.Clear();
    for (auto& [place, item] : items_) out.Add(std::move(item));
  }

 private:
  absl::flat_hash_map<std::string, size_t> places_;
  std::map<size_t, Item> items_;
  size_t next_place_ = 0;
};

// The last entry for each trip, unless one of its places has been removed since.
class TimeFold {
 public:
  void Apply(const RepeatedPtrField<std::string>& removed_places, TimeMessages& changed) {
    ++record_;
    for (const std::string& id : removed_places) removed_in_[id] = record_;
    for (v1::TravelTime& time : changed) {
      Entry& entry = entries_[{time.profile(), time.origin(), time.destination()}];
      entry = {record_, std::move(time)};
    }
  }
  void MoveTo(TimeMessages& out) {
    out.Clear();
    for (auto& [trip, entry] : entries_) {
      const size_t removed = std::max(removed_in_[entry.time.origin()], removed_in_[entry.time.destination()]);
      if (entry.record >= removed && entry.time.time_case() != v1::TravelTime::TIME_NOT_SET)
        out.Add(std::move(entry.time));
    }
  }

 private:
  struct Entry {
    size_t record = 0;
    v1::TravelTime time;
  };

  size_t record_ = 0;
  std::map<std::string, size_t> removed_in_;
  std::map<std::array<std::string, 3>, Entry> entries_;
};

}  // namespace

absl::Status CheckFormatVersion(const v1::InstanceState& state) {
  if (state.format_version() == 0) return absl::InvalidArgumentError("format_version is missing");
  if (state.format_version() <= kFormatVersion) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrFormat("format_version is %d, and this server reads up to %d; use a newer Muster",
                      state.format_version(), kFormatVersion));
}

void WriteSavedWorld(SavedWorld world, v1::StoredRecord& record) {
  const Dialect dialect{world.config.model, world.config.metric};
  v1::InstanceState& state = *record.mutable_state();
  state.set_format_version(kFormatVersion);
  state.set_time(std::exchange(world.config.start_time, 0));
  WriteConfig(world.config, *state.mutable_config());
  state.set_completed(world.completed);
  state.set_expired(world.expired);
  state.set_banked(world.banked);
  WriteTravel(world.travel, dialect.metric, *state.mutable_places(), *state.mutable_travel_times());
  for (const SavedAgent& agent : world.agents.items) WriteSavedAgent(agent, dialect, *state.add_agents());
  for (const SavedTask& task : world.tasks.items) WriteSavedTask(task, dialect, *state.add_tasks());
  for (const GroupSpec& group : world.groups.items) WriteGroup(group, *state.add_groups());
  for (const Assignment& assignment : world.assignments) {
    WriteAssignment(assignment, dialect.model, *state.add_assignments());
  }
  record.mutable_removed_agents()->Add(world.agents.removed.begin(), world.agents.removed.end());
  record.mutable_removed_tasks()->Add(world.tasks.removed.begin(), world.tasks.removed.end());
  record.mutable_removed_groups()->Add(world.groups.removed.begin(), world.groups.removed.end());
  record.mutable_removed_places()->Add(world.travel.removed_places.begin(), world.travel.removed_places.end());
}

absl::StatusOr<SavedWorld> ReadSavedWorld(const v1::InstanceState& state, size_t max_id_bytes) {
  MUSTER_RETURN_IF_ERROR(CheckFormatVersion(state));
  SavedWorld world{.completed = state.completed(), .expired = state.expired()};
  MUSTER_ASSIGN_OR_RETURN(world.config, ReadConfig(state.config()));
  const Dialect dialect{world.config.model, world.config.metric, max_id_bytes};
  FieldReader reader;
  world.config.start_time = ReadMoment("time", state.time(), reader);
  ReadMoment("clock_target", state.clock_target(), reader);
  world.banked = reader.Total("banked", state.banked());
  world.travel = ReadTravel(state.places(), state.travel_times(), dialect, Removals::kRefused, reader);
  ReadSavedItems("agents", state.agents(), dialect, &ReadSavedAgent, world.agents.items, reader);
  ReadSavedItems("tasks", state.tasks(), dialect, &ReadSavedTask, world.tasks.items, reader);
  ReadSavedItems("groups", state.groups(), dialect, &ReadSavedGroup, world.groups.items, reader);
  ReadSavedItems("assignments", state.assignments(), dialect, &ReadSavedAssignment, world.assignments, reader);
  MUSTER_RETURN_IF_ERROR(reader.status());
  std::sort(world.assignments.begin(), world.assignments.end());
  return world;
}

Traffic ReadTraffic(const v1::Stats& stats) { return {stats.messages(), stats.bytes(), stats.nccc()}; }

absl::Status ReadFault(const v1::Fault& fault) {
  const bool is_canonical = fault.code() >= 0 && fault.code() <= static_cast<int>(absl::StatusCode::kUnauthenticated);
  return {is_canonical ? static_cast<absl::StatusCode>(fault.code()) : absl::StatusCode::kUnknown, fault.message()};
}

absl::StatusOr<v1::InstanceState> FoldRecords(std::span<const std::string> records) {
  ItemFold<v1::AgentState> agents;
  ItemFold<v1::TaskState> tasks;
  ItemFold<v1::Group> groups;
  ItemFold<v1::Place> places;
  TimeFold times;
  AssignmentSet assignments;
  RepeatedPtrField<v1::RememberedRequest> requests;
  RepeatedPtrField<v1::WatchAllocationResponse> updates;
  v1::StoredRecord record;
  for (size_t i = 0; i < records.size(); ++i) {
    if (!record.ParseFromString(records[i])) return absl::DataLossError(absl::StrFormat("record %d cannot be read", i));
    v1::InstanceState& state = *record.mutable_state();
    MUSTER_RETURN_IF_ERROR(CheckFormatVersion(state));
    agents.Apply(record.removed_agents(), *state.mutable_agents());
    tasks.Apply(record.removed_tasks(), *state.mutable_tasks());
    groups.Apply(record.removed_groups(), *state.mutable_groups());
    places.Apply(record.removed_places(), *state.mutable_places());
    times.Apply(record.removed_places(), *state.mutable_travel_times());
    assignments.insert(state.assignments().begin(), state.assignments().end());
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
  places.MoveTo(*state.mutable_places());
  times.MoveTo(*state.mutable_travel_times());
  state.mutable_assignments()->Assign(assignments.begin(), assignments.end());
  *state.mutable_requests() = std::move(requests);
  *state.mutable_updates() = std::move(updates);
  return state;
}

}  // namespace muster
