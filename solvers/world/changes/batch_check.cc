// Each kind of change is written here, once: what it asks of the problem, and the edits that it comes to.
#include "solvers/world/changes/batch_check.h"

#include <algorithm>
#include <functional>
#include <memory>
#include <string>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "solvers/base/status.h"
#include "solvers/base/text.h"
#include "solvers/problem/task_check.h"
#include "solvers/world/changes/pair_check.h"
#include "solvers/world/changes/problem_draft.h"
#include "solvers/world/changes/reference_check.h"

namespace muster {
namespace {

class ChangeReader {
 public:
  ChangeReader(const World& world, const ProblemLimits& limits, SolverCheck check_solver, CheckedBatch& result)
      : problem_(world.problem()), check_solver_(check_solver), result_(result), draft_(world, limits, result.edits) {}

  // The checks that wait for the whole batch, each with the index of its change.
  using LateCheck = std::pair<size_t, std::function<absl::Status()>>;
  const std::vector<LateCheck>& late_checks() const { return late_checks_; }

  absl::Status Next(size_t index, Change& change) {
    index_ = index;
    if (result_.clock_target) return absl::InvalidArgumentError("no change may follow advance_clock in a batch");
    return std::visit([this](auto& kind) { return this->Take(kind); }, change);
  }

 private:
  static absl::Status NoSuchAgent() { return absl::NotFoundError("id is not among the agents"); }
  absl::Status NoSuchTask() const {
    return absl::NotFoundError(
        problem_.traits.is_timed
            ? "id is not among the open tasks; a task leaves when it is estimated to be done or its deadline passes, "
              "unless its completion is COMPLETION_REPORTED"
            : "id is not among the open tasks");
  }

  absl::Status CheckPlaces(const AgentSpec& agent) const {
    MUSTER_RETURN_IF_ERROR(draft_.travel().CheckPlace("location.place", agent.place));
    return draft_.travel().CheckPlace("base.place", agent.base_place);
  }

  void CheckFirstStopsLater(const AgentSpec& agent) {
    if (agent.first_stops.empty() || result_.batch.is_stored) return;
    late_checks_.emplace_back(index_, [this, &agent] { return CheckStops(draft_, "first_stops", agent.first_stops); });
  }

  // Of the fields that a change has set, which `task` holds.
  absl::Status CheckNames(const TaskSpec& task, std::vector<Precedence> after_before) {
    for (const NamedLocation& drop_off : task.drop_off.locations) {
      MUSTER_RETURN_IF_ERROR(draft_.travel().CheckPlace("drop_off: the place", drop_off.place));
    }
    if (!task.preferred_agent.empty() && !draft_.HasAgent(task.preferred_agent)) {
      return absl::NotFoundError("preferred_agent " + Quoted(task.preferred_agent) + " is not among the agents");
    }
    if (task.after.empty()) return absl::OkStatus();
    if (result_.batch.is_stored) after_before = task.after;
    late_checks_.emplace_back(
        index_, [this, &task, before = std::move(after_before)] { return precedences_.Check(task.id, before); });
    return absl::OkStatus();
  }

  absl::Status TakeCandidacy(const std::string& agent, const Candidacy& candidacy) {
    const TaskSpec* task = draft_.FindTask(candidacy.task);
    if (task == nullptr) return absl::NotFoundError("is not among the open tasks");
    if (task->demand.value) return absl::FailedPreconditionError("derives its candidates, so none can be listed");
    if (!task->candidates.empty() && task->candidates.back().agent == agent) {
      return absl::InvalidArgumentError("is named twice");
    }
    if (!candidacy.value_table.empty() && candidacy.value_table.size() != task->value_table.size()) {
      return absl::InvalidArgumentError(absl::StrFormat("has a table of %d entries, but value_table has %d",
                                                        task->value_table.size(), candidacy.value_table.size()));
    }
    if (!task->value_table.empty() && task->candidates.size() == kMaxTableCandidates) {
      return absl::InvalidArgumentError(
          absl::StrFormat("has a value_table, which serves at most %d candidates", kMaxTableCandidates));
    }
    return draft_.Make(edit::InsertOffer{agent, &candidacy});
  }

  // Only times that are given together: a caller may move a shift one end at a time.
  static absl::Status CheckShift(const AgentSpec& agent) {
    if (!agent.shift_end || agent.shift_start <= std::max<Seconds>(0, *agent.shift_end)) return absl::OkStatus();
    return absl::InvalidArgumentError(
        absl::StrFormat("shift_end is %d, before shift_start at %d", *agent.shift_end, agent.shift_start));
  }

  absl::Status Take(AddAgent& change) {
    if (draft_.HasAgent(change.agent.id)) return absl::AlreadyExistsError("id is already taken by an agent");
    if (!result_.batch.is_stored) MUSTER_RETURN_IF_ERROR(CheckShift(change.agent));
    MUSTER_RETURN_IF_ERROR(CheckPlaces(change.agent));
    MUSTER_RETURN_IF_ERROR(draft_.Make(edit::InsertAgent{&change.agent}));
    CheckFirstStopsLater(change.agent);
    for (size_t i = 0; i < change.candidacies.size(); ++i) {
      const absl::Status status = TakeCandidacy(change.agent.id, change.candidacies[i]);
      if (status.ok()) continue;
      return {status.code(),
              absl::StrFormat("candidacies[%d].task %s %s", i, Quoted(change.candidacies[i].task), status.message())};
    }
    return absl::OkStatus();
  }

  absl::Status Take(const UpdateAgent& change) {
    if (!draft_.HasAgent(change.agent.id)) return NoSuchAgent();
    if (change.Names(AgentField::kShiftStart) && change.Names(AgentField::kShiftEnd))
      MUSTER_RETURN_IF_ERROR(CheckShift(change.agent));
    draft_.Make(edit::PatchAgent{&change});
    if (change.Names(AgentField::kFirstStops)) CheckFirstStopsLater(change.agent);
    return CheckPlaces(change.agent);
  }

  absl::Status Take(const RemoveAgent& change) {
    if (!draft_.HasAgent(change.id)) return NoSuchAgent();
    draft_.Make(edit::EraseAgent{change.id});
    return absl::OkStatus();
  }

  // Of a task that has just been inserted or patched.
  absl::Status CheckTask(const TaskSpec& task, const std::string& named_place,
                         const std::vector<std::string>& pinned_before) {
    MUSTER_RETURN_IF_ERROR(draft_.travel().CheckPlace("location.place", named_place));
    seen_.clear();
    for (size_t i = 0; i < task.candidates.size(); ++i) {
      const std::string& agent = task.candidates[i].agent;
      if (!draft_.HasAgent(agent)) {
        return absl::NotFoundError(
            absl::StrFormat("candidates[%d].agent %s is not among the agents", i, Quoted(agent)));
      }
      if (!seen_.insert(agent).second) {
        return absl::InvalidArgumentError(absl::StrFormat("candidates[%d].agent %s is named twice", i, Quoted(agent)));
      }
    }
    MUSTER_RETURN_IF_ERROR(CheckTaskFields(task));
    return CheckPairs(draft_, task, pinned_before);
  }

  absl::Status Take(AddTask& change) {
    if (draft_.FindTask(change.task.id) != nullptr) {
      return absl::AlreadyExistsError("id is already taken by an open task");
    }
    absl::Status size = draft_.Make(edit::InsertTask{&change.task});
    MUSTER_RETURN_IF_ERROR(CheckNames(change.task, {}));
    MUSTER_RETURN_IF_ERROR(CheckTask(change.task, change.task.place, {}));
    return size;
  }

  absl::Status Take(const UpdateTask& change) {
    const TaskSpec* before = draft_.FindTask(change.task.id);
    if (before == nullptr) return NoSuchTask();
    const std::vector<std::string> pinned_before = before->pinned;
    MUSTER_RETURN_IF_ERROR(CheckNames(change.task, before->after));
    absl::Status size = draft_.Make(edit::PatchTask{&change});
    MUSTER_RETURN_IF_ERROR(CheckTask(*draft_.FindTask(change.task.id), change.task.place, pinned_before));
    return size;
  }

  absl::Status Take(const SetPair& change) {
    const TaskSpec* task = draft_.FindTask(change.task);
    if (task == nullptr) return NoSuchTask();
    if (!draft_.HasAgent(change.agent)) {
      return absl::NotFoundError("agent " + Quoted(change.agent) + " is not among the agents");
    }
    return Take(*result_.derived_updates.emplace_back(std::make_unique<UpdateTask>(change.AsUpdate(*task))));
  }

  absl::Status Take(const UpdateTravel& change) {
    MUSTER_RETURN_IF_ERROR(CheckPlacesAreUnused(draft_, change.removed_places));
    return draft_.Make(edit::PatchTravel{&change});
  }

  absl::Status Take(const SetCosts& change) {
    draft_.Make(edit::PatchCosts{&change.costs});
    return absl::OkStatus();
  }

  absl::Status Take(const SetRoutes& change) {
    seen_.clear();
    absl::flat_hash_map<absl::string_view, size_t> crews;
    for (const RouteSpec& route : change.routes) {
      const std::string field = absl::StrCat("routes[", seen_.size(), "].");
      const std::string agent = absl::StrCat(field, "agent ", Quoted(route.agent));
      if (!draft_.HasAgent(route.agent)) return absl::NotFoundError(agent + " is not among the agents");
      if (!seen_.insert(route.agent).second) return absl::InvalidArgumentError(agent + " is named twice");
      MUSTER_RETURN_IF_ERROR(CheckStops(draft_, (field + "stops").c_str(), route.stops));
      for (const absl::string_view task :
           absl::flat_hash_set<absl::string_view>(route.stops.begin(), route.stops.end()))
        ++crews[task];
      for (const std::string& task : route.stops) {
        if (crews[task] <= draft_.FindTask(task)->CrewSize()) continue;
        return absl::InvalidArgumentError(
            absl::StrCat(field, "stops names ", Quoted(task), ", whose crew earlier routes have filled"));
      }
      draft_.Make(edit::AdoptRoute{&route});
    }
    return absl::OkStatus();
  }

  absl::Status Take(const RemoveTask& change) {
    if (draft_.FindTask(change.id) == nullptr) return NoSuchTask();
    draft_.Make(edit::EraseTask{change.id});
    return absl::OkStatus();
  }

  absl::Status Take(const CompleteTask& change) {
    const TaskSpec* task = draft_.FindTask(change.id);
    if (task == nullptr) return NoSuchTask();
    if (task->release > problem_.now) {
      return absl::FailedPreconditionError(
          absl::StrFormat("release is %d and the clock shows %d, so it cannot be done yet; remove it instead",
                          task->release, problem_.now));
    }
    // The rest of a counted group needs one task fewer. With the last, the other tasks are no longer wanted.
    std::vector<std::string> unwanted;
    const GroupSpec* group = draft_.GroupOf(change.id).empty() ? nullptr : draft_.FindGroup(draft_.GroupOf(change.id));
    if (group != nullptr && group->count > 1) {
      draft_.Make(edit::SetGroupCount{group->id, group->count - 1});
    } else if (group != nullptr && group->count == 1) {
      unwanted = group->tasks;
      std::erase(unwanted, change.id);
    }
    draft_.Make(edit::EraseTask{.id = change.id, .is_done = true});
    for (const std::string& id : unwanted) draft_.Make(edit::EraseTask{id});
    return absl::OkStatus();
  }

  absl::Status Take(const AddGroup& change) {
    const GroupSpec& group = change.group;
    if (draft_.FindGroup(group.id) != nullptr) return absl::AlreadyExistsError("id is already taken by a group");
    seen_.clear();
    for (size_t i = 0; i < group.tasks.size(); ++i) {
      const std::string& id = group.tasks[i];
      const auto about = [&](const std::string& cause) {
        return absl::StrFormat("tasks[%d] %s %s", i, Quoted(id), cause);
      };
      const TaskSpec* task = draft_.FindTask(id);
      if (task == nullptr) return absl::NotFoundError(about("is not among the open tasks"));
      if (const std::string& other = seen_.insert(id).second ? draft_.GroupOf(id) : group.id; !other.empty()) {
        return absl::InvalidArgumentError(about("is already in group " + Quoted(other)));
      }
      if (!task->pinned.empty()) {
        return absl::FailedPreconditionError(about("has a pin, which a group that goes unserved could not keep"));
      }
    }
    draft_.Make(edit::InsertGroup{&group});
    return absl::OkStatus();
  }

  absl::Status Take(const RemoveGroup& change) {
    if (draft_.FindGroup(change.id) == nullptr) return absl::NotFoundError("id is not among the groups");
    draft_.Make(edit::EraseGroup{change.id});
    return absl::OkStatus();
  }

  absl::Status Take(const SetSolver& change) {
    auto& choices = result_.solver_choices;
    choices.push_back(
        std::make_unique<SolverChoice>(change.Applied(choices.empty() ? problem_.config.solver : *choices.back())));
    draft_.Make(edit::ChooseSolver{choices.back().get()});
    return check_solver_(*choices.back());
  }

  absl::Status Take(const AdvanceClock& change) {
    if (problem_.config.wall_clock) return absl::FailedPreconditionError("the instance follows the wall clock");
    const Seconds target = change.Target(problem_.now);
    if (target < problem_.now) {
      return absl::FailedPreconditionError(
          absl::StrFormat("to is %d, but the clock already shows %d and cannot go back", target, problem_.now));
    }
    if (target > kLatestTime) {
      return absl::OutOfRangeError(absl::StrFormat("the clock would show %d, past its end at %d", target, kLatestTime));
    }
    result_.clock_target = target;
    const auto step = static_cast<size_t>(target - problem_.now);
    const size_t max_step = draft_.limits().clock_step;
    return step > max_step ? LimitPassed("seconds", step, "max-clock-step", max_step) : absl::OkStatus();
  }

  const Problem& problem_;
  SolverCheck check_solver_;
  CheckedBatch& result_;
  ProblemDraft draft_;
  PrecedenceCheck precedences_{draft_};
  size_t index_ = 0;
  std::vector<LateCheck> late_checks_;
  absl::flat_hash_set<absl::string_view> seen_;  // Scratch.
};

}  // namespace

absl::StatusOr<CheckedBatch> CheckBatch(const World& world, Batch batch, const ProblemLimits& limits,
                                        SolverCheck check_solver) {
  CheckedBatch result{.batch = std::move(batch)};
  std::vector<Change>& changes = result.batch.changes;
  result.edits.reserve(changes.size());
  ChangeReader reader(world, limits, check_solver, result);
  const auto refusal = [&result](size_t index, const absl::Status& status) {
    return absl::Status(status.code(), absl::StrCat(result.batch.Label(index), ": ", status.message()));
  };
  for (size_t i = 0; i < changes.size(); ++i) {
    if (const absl::Status status = reader.Next(i, changes[i]); !status.ok()) return refusal(i, status);
  }
  for (const auto& [index, check] : reader.late_checks()) {
    if (const absl::Status status = check(); !status.ok()) return refusal(index, status);
  }
  return result;
}

}  // namespace muster
