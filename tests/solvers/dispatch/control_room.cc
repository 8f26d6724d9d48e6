#include "tests/solvers/dispatch/control_room.h"

#include <cmath>
#include <cstdlib>
#include <utility>

#include "absl/strings/str_cat.h"
#include "google/protobuf/text_format.h"
#include "server/codec/read_changes.h"
#include "server/codec/read_specs.h"
#include "server/codec/state.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

constexpr int64_t kMaxRepairWork = 20'000'000;

template <typename Message>
Message Parsed(const std::string& text) {
  Message message;
  if (!google::protobuf::TextFormat::ParseFromString(text, &message)) std::abort();
  return message;
}

v1::InstanceState StateOf(const World& world) {
  v1::StoredRecord record;
  WriteSavedWorld(world.Save(), record);
  return record.state();
}

}  // namespace

ControlRoom::ControlRoom(const std::string& problem) {
  auto message = Parsed<v1::Problem>(problem);
  message.mutable_config()->set_model(v1::MODEL_DISPATCH);
  const absl::StatusOr<ProblemSpec> spec = ReadProblem(message);
  auto engine = spec.ok() ? Engine::Create(*spec, {.max_repair_work = kMaxRepairWork}) : spec.status();
  status_ = engine.status();
  if (!engine.ok()) return;
  engine_ = *std::move(engine);
  referee_.Hear(ToBatch(*spec));
  Look();
}

absl::Status ControlRoom::Try(const std::string& change) {
  if (!complaint_.empty()) return absl::OkStatus();
  const Config& config = world().problem().config;
  MUSTER_ASSIGN_OR_RETURN(const Batch batch, ReadBatch(Parsed<v1::ApplyChangesRequest>("changes {" + change + "}"),
                                                       {config.model, config.metric}));
  if (const auto* advance = std::get_if<AdvanceClock>(batch.changes.data())) {
    if (!engine_->idle()) Look();
    for (const Seconds target = advance->Target(world().now()); world().now() < target && complaint_.empty(); Look())
      engine_->RunClockTo(std::min(target, engine_->NextEvent()));
    return absl::OkStatus();
  }
  MUSTER_RETURN_IF_ERROR(engine_->Apply(batch));
  referee_.Hear(batch);
  Look(!is_hurried_);
  return absl::OkStatus();
}

void ControlRoom::Restart() {
  if (!complaint_.empty()) return;
  const absl::StatusOr<SavedWorld> saved = ReadSavedWorld(StateOf(world()), 256);
  auto engine = saved.ok() ? Engine::Restore(*saved, {.clock_target = world().now(), .caught_up = true},
                                             {.max_repair_work = kMaxRepairWork}, false)
                           : saved.status();
  if (!engine.ok()) return Complain("it cannot be restored: " + engine.status().ToString());
  const std::string plan = Plan();
  const std::string stored = Stored();
  const double objective = world().Objective();
  engine_ = *std::move(engine);
  if (Plan() != plan) Complain("a restart has changed the plan from " + plan);
  if (std::abs(world().Objective() - objective) > 1e-6) Complain("a restart has changed the objective");
  if (Stored() != stored) Complain(absl::StrCat("a restart has changed the state from\n", stored, "\nto\n", Stored()));
  Look();
}

void ControlRoom::Look(bool settles) {
  constexpr int64_t kSlice = 300;
  if (settles) engine_->Settle();
  for (int spare = 2; !engine_->caught_up() || spare-- > 0;) {
    Budget budget(kSlice);
    engine_->Step(budget);
  }
  if (!engine_->fault().ok()) Complain(engine_->fault().ToString());
  const Difference difference = engine_->world().TakeDifference();
  for (const Assignment& row : difference.removed) folded_.erase(row);
  folded_.insert(difference.added.begin(), difference.added.end());
  if (!std::ranges::equal(folded_, world().allocation().Assignments()))
    Complain("the differences do not add up to the allocation");
  if (complaint_.empty()) Complain(referee_.Look(engine_->world()));
}

void ControlRoom::Complain(const std::string& complaint) {
  if (complaint_.empty() && !complaint.empty()) complaint_ = absl::StrCat(complaint, "\nThe plan is ", Plan());
}

std::string ControlRoom::Stored() const { return StateOf(world()).ShortDebugString(); }

std::string ControlRoom::Plan() const { return Rows(true); }

std::string ControlRoom::Routes() const { return Rows(false); }

std::string ControlRoom::Rows(bool has_times) const {
  std::string text;
  std::string agent;
  for (const Assignment& row : world().allocation().Assignments()) {
    if (std::exchange(agent, row.agent) != row.agent) absl::StrAppend(&text, text.empty() ? "" : "; ", agent, ":");
    absl::StrAppend(&text, " ", row.is_break() ? "break" : row.task, row.role.kind == VisitKind::kDropOff ? ">" : "");
    if (!has_times) continue;
    absl::StrAppend(&text, "@", row.start, "-", row.end);
    if (row.role.location > 0) absl::StrAppend(&text, "/", row.role.location - 1);
    if (row.delays.late_by > 0) absl::StrAppend(&text, " late ", row.delays.late_by);
    if (row.delays.overtime > 0) absl::StrAppend(&text, " overtime ", row.delays.overtime);
  }
  return text;
}

}  // namespace muster
