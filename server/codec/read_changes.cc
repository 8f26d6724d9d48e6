#include "server/codec/read_changes.h"

#include <algorithm>
#include <type_traits>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/codec/enums.h"
#include "server/codec/message_table.h"
#include "server/codec/read_specs.h"
#include "server/codec/travel.h"
#include "solvers/base/text.h"

namespace muster {
namespace {

template <typename Table, typename Message>
auto ReadMask(const Table& table, const Message& item, const google::protobuf::FieldMask& mask, Model model,
              FieldReader& reader) {
  auto changed = table.Changed(item, mask, model, reader);
  const bool is_sign_of_life =
      std::is_same_v<Message, v1::Agent> && std::count(mask.paths().begin(), mask.paths().end(), "id") > 0;
  if (changed.empty() && !is_sign_of_life)
    reader.Fail("update_mask", "and the fields that are set name nothing to change");
  return changed;
}

// A change and the request that carries it alone have fields of the same names, so each reader serves both.

template <typename Message>
Change ReadAddAgent(const Message& message, Dialect dialect, FieldReader& reader) {
  AddAgent change{.agent = ReadAgent(message.agent(), dialect, reader)};
  reader.OnlyIn(fields::kTakeCandidacies, dialect.model, "candidacies", !message.candidacies().empty());
  for (const v1::Candidacy& candidacy : message.candidacies()) {
    FieldReader nested;
    nested.OnlyIn(fields::kTakeCandidateLoads, dialect.model, "load", candidacy.has_load());
    nested.OnlyIn(fields::kTakeValueTables, dialect.model, "value_table", !candidacy.value_table().empty());
    nested.OnlyKnownFields(candidacy);
    change.candidacies.push_back({.task = nested.Id("task", candidacy.task()),
                                  .value = nested.Signed("value", candidacy.value()),
                                  .load = candidacy.has_load() ? nested.Amount("load", candidacy.load()) : 1,
                                  .value_table = {candidacy.value_table().begin(), candidacy.value_table().end()}});
    nested.SignedList("value_table", change.candidacies.back().value_table);
    reader.Adopt("candidacies", change.candidacies.size() - 1, nested);
  }
  return change;
}

template <typename Message>
Change ReadUpdateAgent(const Message& message, Dialect dialect, FieldReader& reader) {
  return UpdateAgent{
      .agent = ReadAgent(message.agent(), dialect, reader),
      .fields = ReadMask(AgentTable::Get(), message.agent(), message.update_mask(), dialect.model, reader)};
}

template <typename Message>
Change ReadAddTask(const Message& message, Dialect dialect, FieldReader& reader) {
  return AddTask{ReadTask(message.task(), dialect, reader)};
}

template <typename Message>
Change ReadUpdateTask(const Message& message, Dialect dialect, FieldReader& reader) {
  return UpdateTask{.task = ReadTask(message.task(), dialect, reader),
                    .fields = ReadMask(TaskTable::Get(), message.task(), message.update_mask(), dialect.model, reader)};
}

template <typename Message>
Change ReadAddGroup(const Message& message, Dialect dialect, FieldReader& reader) {
  return AddGroup{ReadGroup(message.group(), dialect, reader)};
}

template <typename Kind, typename Message>
Change ReadId(const Message& message, Dialect /*dialect*/, FieldReader& reader) {
  return Kind{reader.Id("id", message.id())};
}

template <typename Message>
Change ReadSetSolver(const Message& message, Dialect /*dialect*/, FieldReader& reader) {
  return SetSolver{.name = message.solver(),
                   .parameters = {message.parameters().begin(), message.parameters().end()},
                   .seed = message.has_seed() ? std::optional(message.seed()) : std::nullopt,
                   .switching_cost = message.has_switching_cost()
                                         ? std::optional(reader.Amount("switching_cost", message.switching_cost()))
                                         : std::nullopt};
}

template <typename Message>
Change ReadSetPair(const Message& message, Dialect dialect, FieldReader& reader) {
  SetPair change{.agent = reader.Id("agent", message.agent()), .task = reader.Id("task", message.task())};
  reader.Known("rule", v1::PairRule_IsValid(message.rule()), message.rule());
  if (message.rule() == v1::PAIR_RULE_UNSPECIFIED) reader.Fail("rule", "is missing");
  change.rule = kPairRules.Read(message.rule()).value_or(PairRule::kFree);
  change.force = message.force();
  reader.OnlyIn(fields::kTakeForcedPins, dialect.model, "force", change.force);
  if (change.force && change.rule != PairRule::kPinned)
    reader.Fail("force", "would be ignored: only a pin can be forced");
  return change;
}

template <typename Message>
Change ReadUpdateTravel(const Message& message, Dialect dialect, FieldReader& reader) {
  UpdateTravel change{ReadTravel(TravelMessages(message), dialect, Removals::kAllowed, reader)};
  for (const std::string& id : message.remove_places())
    change.removed_places.push_back(reader.Id("remove_places: an id", id));
  if (change.empty()) reader.Fail("places,", "travel_times, travel_matrices and remove_places are all empty");
  return change;
}

template <typename Message>
Change ReadAdvanceClock(const Message& message, Dialect /*dialect*/, FieldReader& reader) {
  if (!message.has_to() && !message.has_by()) reader.Fail("to", "or by is missing");
  return message.has_to() ? AdvanceClock{.seconds = reader.WholeTime("to", message.to())}
                          : AdvanceClock{.seconds = reader.WholeTime("by", message.by()), .relative = true};
}

Change ReadSetCosts(const v1::SetCosts& message, Dialect dialect, FieldReader& reader) {
  reader.OnlyIn(fields::kTakeCosts, dialect.model, "costs", true);
  return SetCosts{forms::ReadBaseCosts(message.costs(), reader)};
}

Change ReadSetRoutes(const v1::SetRoutes& message, Dialect dialect, FieldReader& reader) {
  if (message.routes().empty()) reader.Fail("routes", "is empty");
  return SetRoutes{ReadRoutes(message.routes(), dialect, reader)};
}

std::optional<Change> ReadChange(const v1::Change& change, Dialect dialect, FieldReader& reader) {
  switch (change.kind_case()) {
    case v1::Change::kAddAgent:
      return ReadAddAgent(change.add_agent(), dialect, reader);
    case v1::Change::kUpdateAgent:
      return ReadUpdateAgent(change.update_agent(), dialect, reader);
    case v1::Change::kRemoveAgent:
      return ReadId<RemoveAgent>(change.remove_agent(), dialect, reader);
    case v1::Change::kAddTask:
      return ReadAddTask(change.add_task(), dialect, reader);
    case v1::Change::kUpdateTask:
      return ReadUpdateTask(change.update_task(), dialect, reader);
    case v1::Change::kRemoveTask:
      return ReadId<RemoveTask>(change.remove_task(), dialect, reader);
    case v1::Change::kCompleteTask:
      return ReadId<CompleteTask>(change.complete_task(), dialect, reader);
    case v1::Change::kAddGroup:
      return ReadAddGroup(change.add_group(), dialect, reader);
    case v1::Change::kRemoveGroup:
      return ReadId<RemoveGroup>(change.remove_group(), dialect, reader);
    case v1::Change::kSetSolver:
      return ReadSetSolver(change.set_solver(), dialect, reader);
    case v1::Change::kAdvanceClock:
      return ReadAdvanceClock(change.advance_clock(), dialect, reader);
    case v1::Change::kSetPair:
      return ReadSetPair(change.set_pair(), dialect, reader);
    case v1::Change::kUpdateTravel:
      return ReadUpdateTravel(change.update_travel(), dialect, reader);
    case v1::Change::kSetCosts:
      return ReadSetCosts(change.set_costs(), dialect, reader);
    case v1::Change::kSetRoutes:
      return ReadSetRoutes(change.set_routes(), dialect, reader);
    case v1::Change::KIND_NOT_SET:
      break;
  }
  return std::nullopt;
}

absl::StatusOr<Batch> ReadList(const google::protobuf::RepeatedPtrField<v1::Change>& changes, Dialect dialect) {
  if (changes.empty()) return absl::InvalidArgumentError("changes is empty");
  Batch batch;
  batch.changes.reserve(changes.size());
  for (const v1::Change& change : changes) {
    const size_t index = batch.changes.size();
    FieldReader reader;
    std::optional<Change> read = ReadChange(change, dialect, reader);
    if (!read) {
      return absl::InvalidArgumentError(absl::StrCat("changes[", index, "] holds no change that this server knows"));
    }
    batch.changes.push_back(*std::move(read));
    if (!reader.ok()) return Within(batch.Label(index) + ": ", reader.status());
  }
  return batch;
}

template <typename Request>
absl::StatusOr<Batch> ReadSingle(const Request& request, Dialect dialect,
                                 Change (*read)(const Request&, Dialect, FieldReader&)) {
  FieldReader reader;
  Batch batch{.origin = Batch::Origin::kSingle};
  batch.changes.push_back(read(request, dialect, reader));
  if (!reader.ok()) return Within(batch.Label(0) + ": ", reader.status());
  return batch;
}

}  // namespace

absl::StatusOr<Batch> ReadBatch(const v1::AddAgentRequest& request, Dialect dialect) {
  return ReadSingle(request, dialect, &ReadAddAgent);
}

absl::StatusOr<Batch> ReadBatch(const v1::UpdateAgentRequest& request, Dialect dialect) {
  return ReadSingle(request, dialect, &ReadUpdateAgent);
}

absl::StatusOr<Batch> ReadBatch(const v1::RemoveAgentRequest& request, Dialect dialect) {
  return ReadSingle(request, dialect, &ReadId<RemoveAgent>);
}

absl::StatusOr<Batch> ReadBatch(const v1::AddTaskRequest& request, Dialect dialect) {
  return ReadSingle(request, dialect, &ReadAddTask);
}

absl::StatusOr<Batch> ReadBatch(const v1::UpdateTaskRequest& request, Dialect dialect) {
  return ReadSingle(request, dialect, &ReadUpdateTask);
}

absl::StatusOr<Batch> ReadBatch(const v1::RemoveTaskRequest& request, Dialect dialect) {
  return ReadSingle(request, dialect, &ReadId<RemoveTask>);
}

absl::StatusOr<Batch> ReadBatch(const v1::CompleteTaskRequest& request, Dialect dialect) {
  return ReadSingle(request, dialect, &ReadId<CompleteTask>);
}

absl::StatusOr<Batch> ReadBatch(const v1::AddGroupRequest& request, Dialect dialect) {
  return ReadSingle(request, dialect, &ReadAddGroup);
}

absl::StatusOr<Batch> ReadBatch(const v1::RemoveGroupRequest& request, Dialect dialect) {
  return ReadSingle(request, dialect, &ReadId<RemoveGroup>);
}

absl::StatusOr<Batch> ReadBatch(const v1::SetSolverRequest& request, Dialect dialect) {
  return ReadSingle(request, dialect, &ReadSetSolver);
}

absl::StatusOr<Batch> ReadBatch(const v1::AdvanceClockRequest& request, Dialect dialect) {
  return ReadSingle(request, dialect, &ReadAdvanceClock);
}

absl::StatusOr<Batch> ReadBatch(const v1::SetPairRequest& request, Dialect dialect) {
  return ReadSingle(request, dialect, &ReadSetPair);
}

absl::StatusOr<Batch> ReadBatch(const v1::UpdateTravelRequest& request, Dialect dialect) {
  return ReadSingle(request, dialect, &ReadUpdateTravel);
}

absl::StatusOr<Batch> ReadBatch(const v1::PreviewChangesRequest& request, Dialect dialect) {
  return ReadList(request.changes(), dialect);
}

absl::StatusOr<Batch> ReadBatch(const v1::ApplyChangesRequest& request, Dialect dialect) {
  return ReadList(request.changes(), dialect);
}

absl::StatusOr<Batch> ReadBatch(const v1::StreamChangesRequest& request, Dialect dialect) {
  return ReadList(request.changes(), dialect);
}

}  // namespace muster
