#include "server/codec/state.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_format.h"
#include "server/codec/read_specs.h"
#include "server/codec/travel.h"
#include "server/codec/write.h"
#include "solvers/base/status.h"
#include "solvers/base/text.h"
#include "solvers/world/model.h"

namespace muster {
namespace {

using google::protobuf::RepeatedPtrField;

void WriteShift(const ShiftProgress& shift, v1::ShiftState& out) {
  out.set_departs_at(shift.departs_at);
  if (shift.turned_out_at) out.set_turned_out_at(*shift.turned_out_at);
  if (shift.set_out_at) out.set_set_out_at(*shift.set_out_at);
  out.set_idle_since(shift.idle_since);
  out.set_has_served(shift.has_served);
  out.set_has_begun(shift.has_begun);
  out.set_last_break(shift.last_break);
  out.set_last_break_count(shift.last_break_count);
  out.set_busy_seconds(shift.busy_seconds);
  out.mutable_peak_loads()->insert(shift.peak_loads.begin(), shift.peak_loads.end());
}

void WriteSavedAgent(const SavedAgent& agent, Dialect dialect, v1::AgentState& out) {
  WriteAgent(agent.spec, dialect, *out.mutable_agent());
  out.set_located_at(agent.located_at);
  out.set_heard_at(agent.heard_at);
  out.set_is_standing(agent.reports.is_standing);
  out.set_arrival_is_estimated(agent.reports.arrival_is_estimated);
  out.set_unconfirmed_work(agent.reports.unconfirmed_work);
  if (TypeOf(dialect.model).traits.has_schedules) WriteShift(agent.shift, *out.mutable_shift());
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
  for (const Service& service : task.progress.services) {
    v1::ServiceState& written = *out.add_services();
    written.set_agent(service.agent);
    written.set_need(service.need);
    written.set_phase(static_cast<uint32_t>(service.phase));
    written.set_start(service.start);
    written.set_end(service.end);
  }
  out.set_not_before(task.progress.start_bounds.earliest);
  if (task.progress.start_bounds.latest != kNoDeadline) out.set_not_after(task.progress.start_bounds.latest);
}

Seconds ReadMoment(const char* field, int64_t time, FieldReader& reader) {
  return reader.WholeTime(field, static_cast<double>(time));
}

// A time that a plan has, which may lie past the clock's end.
Seconds ReadPlannedTime(const char* field, int64_t time, FieldReader& reader) {
  if (time < 0 || time > kLatestPlannedTime) reader.Fail(field, "is not a time");
  return std::clamp<Seconds>(time, 0, kLatestPlannedTime);
}

ShiftProgress ReadShift(const v1::ShiftState& shift, FieldReader& reader) {
  ShiftProgress read{.departs_at = ReadPlannedTime("departs_at", shift.departs_at(), reader),
                     .idle_since = ReadMoment("idle_since", shift.idle_since(), reader),
                     .has_served = shift.has_served(),
                     .has_begun = shift.has_begun(),
                     .last_break_count = shift.last_break_count(),
                     .last_break = ReadMoment("last_break", shift.last_break(), reader),
                     .busy_seconds = ReadPlannedTime("busy_seconds", shift.busy_seconds(), reader)};
  if (shift.has_turned_out_at()) read.turned_out_at = ReadPlannedTime("turned_out_at", shift.turned_out_at(), reader);
  if (shift.has_set_out_at()) read.set_out_at = ReadMoment("set_out_at", shift.set_out_at(), reader);
  for (const auto& [name, load] : shift.peak_loads()) read.peak_loads[name] = reader.Total("peak_loads", load);
  return read;
}

Service ReadService(const v1::ServiceState& service, FieldReader& reader) {
  const bool is_known = service.phase() <= static_cast<uint32_t>(Service::Phase::kDone);
  reader.Known("services.phase", is_known, static_cast<int>(service.phase()));
  return {service.agent(), service.need(), static_cast<Service::Phase>(is_known ? service.phase() : 0),
          ReadMoment("services.start", service.start(), reader),
          ReadPlannedTime("services.end", service.end(), reader)};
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
      {agent.is_standing(), agent.arrival_is_estimated(), reader.Total("unconfirmed_work", agent.unconfirmed_work())},
      ReadShift(agent.shift(), reader)};
}

SavedTask ReadSavedTask(const v1::TaskState& task, Dialect dialect, FieldReader& reader) {
  SavedTask saved{.spec = ReadTask(task.task(), dialect, reader),
                  .progress = {.visible_since = ReadMoment("visible_since", task.visible_since(), reader),
                               .measured_at = ReadMoment("measured_at", task.measured_at(), reader),
                               .exposure = reader.Total("exposure", task.exposure()),
                               .earlier_exposure = reader.Total("earlier_exposure", task.earlier_exposure())}};
  if (task.has_first_arrival())
    saved.progress.first_arrival = ReadMoment("first_arrival", task.first_arrival(), reader);
  for (const v1::ServiceState& service : task.services())
    saved.progress.services.push_back(ReadService(service, reader));
  saved.progress.start_bounds = {
      ReadPlannedTime("not_before", task.not_before(), reader),
      task.has_not_after() ? ReadPlannedTime("not_after", task.not_after(), reader) : kNoDeadline};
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
  if (!TypeOf(dialect.model).traits.has_schedules) return read;
  const auto narrow = [](uint32_t number) { return static_cast<uint16_t>(std::min<uint32_t>(number, UINT16_MAX)); };
  const auto seconds = [](double delay) {
    return delay > 0 ? static_cast<uint32_t>(std::min<double>(delay, UINT32_MAX)) : 0;
  };
  if (read.end < read.start || read.end > kLatestPlannedTime) reader.Fail("end", "is not a time after start");
  read.role = {assignment.drop_off() ? VisitKind::kDropOff : VisitKind::kWork, narrow(assignment.need()),
               narrow(assignment.has_alternative() ? assignment.alternative() + 1 : 0)};
  read.delays = {seconds(assignment.start() - assignment.arrival()), seconds(assignment.late_by()),
                 seconds(assignment.overtime())};
  read.order = assignment.order();
  return read;
}

Assignment ReadSavedBreak(const v1::Break& rest, Dialect dialect, FieldReader& reader) {
  v1::Assignment times;
  times.set_agent(rest.agent());
  times.set_start(rest.start());
  times.set_arrival(rest.start());
  times.set_end(rest.end());
  Assignment read = ReadSavedAssignment(times, dialect, reader);
  read.role.kind = VisitKind::kBreak;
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
  WriteTravel(world.travel, dialect.metric, state);
  for (const SavedAgent& agent : world.agents.items) WriteSavedAgent(agent, dialect, *state.add_agents());
  for (const SavedTask& task : world.tasks.items) WriteSavedTask(task, dialect, *state.add_tasks());
  for (const GroupSpec& group : world.groups.items) WriteGroup(group, *state.add_groups());
  WriteAssignments(world.assignments, dialect.model, *state.mutable_assignments(), *state.mutable_breaks());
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
  world.travel = ReadTravel(TravelMessages(state), dialect, Removals::kRefused, reader);
  ReadSavedItems("agents", state.agents(), dialect, &ReadSavedAgent, world.agents.items, reader);
  ReadSavedItems("tasks", state.tasks(), dialect, &ReadSavedTask, world.tasks.items, reader);
  ReadSavedItems("groups", state.groups(), dialect, &ReadSavedGroup, world.groups.items, reader);
  ReadSavedItems("assignments", state.assignments(), dialect, &ReadSavedAssignment, world.assignments, reader);
  ReadSavedItems("breaks", state.breaks(), dialect, &ReadSavedBreak, world.assignments, reader);
  MUSTER_RETURN_IF_ERROR(reader.status());
  std::sort(world.assignments.begin(), world.assignments.end());
  return world;
}

Traffic ReadTraffic(const v1::Stats& stats) { return {stats.messages(), stats.bytes(), stats.nccc()}; }

absl::Status ReadFault(const v1::Fault& fault) {
  const bool is_canonical = fault.code() >= 0 && fault.code() <= static_cast<int>(absl::StatusCode::kUnauthenticated);
  return {is_canonical ? static_cast<absl::StatusCode>(fault.code()) : absl::StatusCode::kUnknown, fault.message()};
}

}  // namespace muster
