#include "solvers/world/batch_check.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/container/inlined_vector.h"
#include "absl/container/node_hash_map.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "solvers/base/status.h"
#include "solvers/base/text.h"
#include "solvers/capacity/rules/capacity_rules.h"
#include "solvers/problem/candidates.h"
#include "solvers/problem/task_check.h"
#include "solvers/world/pin_check.h"

namespace muster {
namespace {

// A task's spec, or none. One that is borrowed is copied only when it is edited.
class SpecDraft {
 public:
  void Borrow(const TaskSpec& spec) { spec_ = &spec; }
  void Own(TaskSpec spec) {
    own_ = std::make_unique<TaskSpec>(std::move(spec));
    spec_ = own_.get();
  }
  TaskSpec& Edit() {
    if (spec_ != own_.get()) Own(*spec_);
    return *own_;
  }

  explicit operator bool() const { return spec_ != nullptr; }
  const TaskSpec& operator*() const { return *spec_; }
  const TaskSpec* operator->() const { return spec_; }

 private:
  const TaskSpec* spec_ = nullptr;
  std::unique_ptr<TaskSpec> own_;
};

// The world as it would be after the changes so far: drafts of what they touched, over the real thing.
class BatchChecker {
 public:
  BatchChecker(const World& world, const ProblemLimits& limits,
               absl::FunctionRef<absl::Status(const SolverChoice&)> check_solver)
      : world_(world),
        problem_(world.problem()),
        limits_(limits),
        check_solver_(check_solver),
        size_before_{problem_.agents.size(), world.Count().tasks, problem_.footprint},
        size_(size_before_),
        travel_(problem_, limits) {}

  absl::Status CheckNext(const Change& change) {
    if (advanced_) return absl::InvalidArgumentError("no change may follow advance_clock in a batch");
    ++step_;
    return std::visit([this](const auto& edit) { return this->Check(edit); }, change);
  }

 private:
  struct TaskDraft {
    SpecDraft spec;   // Empty: there is no such task.
    size_t step = 0;  // Agents removed after this step are still among its candidates.
    std::string group;
    Footprint counted;  // Its part of size_.
  };

  // An agent is only worked out from these when it is pinned.
  struct AgentDraft {
    bool is_removed = false;
    const AgentSpec* added = nullptr;
    absl::InlinedVector<const UpdateAgent*, 1> updates;
    std::vector<std::string> pins;  // Tasks that it has been pinned to in this batch.
  };

  bool HasAgent(const std::string& id) const {
    const auto draft = agents_.find(id);
    return draft != agents_.end() ? !draft->second.is_removed : static_cast<bool>(problem_.agents.Find(id));
  }

  TaskDraft& DraftOfTask(const std::string& id) {
    const auto [entry, is_new] = tasks_.try_emplace(id);
    TaskDraft& draft = entry->second;
    if (is_new) {
      if (const TaskIndex task = problem_.tasks.Find(id)) {
        draft.spec.Own(world_.Describe(task));
        draft.counted = problem_.tasks[task].footprint;
        if (const GroupIndex group = problem_.tasks[task].group) draft.group = problem_.groups[group].id;
      } else if (const TaskSpec* upcoming = world_.upcoming().Find(id)) {
        draft.spec.Borrow(*upcoming);
      }
    }
    if (draft.spec && !agent_removed_at_.empty()) DropRemovedAgents(draft);
    draft.step = step_;
    return draft;
  }

  void DropRemovedAgents(TaskDraft& draft) const {
    const auto is_removed = [&](const std::string& agent) {
      const auto removal = agent_removed_at_.find(agent);
      return removal != agent_removed_at_.end() && removal->second > draft.step;
    };
    TaskSpec& task = draft.spec.Edit();
    std::erase_if(task.pinned, is_removed);
    std::erase_if(task.forbidden, is_removed);
    std::vector<CandidateSpec>& candidates = task.candidates;
    for (size_t bit = candidates.size(); bit-- > 0;) {
      if (!is_removed(candidates[bit].agent)) continue;
      ShrinkTable(task.value_table, bit);
      candidates.erase(candidates.begin() + static_cast<ptrdiff_t>(bit));
    }
  }

  std::optional<GroupSpec>& DraftOfGroup(const std::string& id) {
    const auto [entry, is_new] = groups_.try_emplace(id);
    if (const GroupIndex group = problem_.groups.Find(id); is_new && group) entry->second = world_.Describe(group);
    return entry->second;
  }

  // Counts the task as it now is, and checks the limits at once, before a later change can take more memory.
  absl::Status Recount(TaskDraft& draft) {
    const Footprint footprint = Footprint::Of(*draft.spec, draft.spec->candidates.size());
    size_.footprint.Replace(std::exchange(draft.counted, footprint), footprint);
    return CheckGrowth(size_before_, size_, limits_);
  }

  void Erase(TaskDraft& draft) {
    size_.footprint.Replace(draft.counted, {});
    --size_.tasks;
    draft = {};
  }

  static absl::Status NoSuchAgent() { return absl::NotFoundError("id is not among the agents"); }
  absl::Status NoSuchTask() const {
    return absl::NotFoundError(
        IsTimed(problem_.config.model)
            ? "id is not among the open tasks; a task leaves when it is estimated to be done or its deadline passes, "
              "unless its completion is COMPLETION_REPORTED"
            : "id is not among the open tasks");
  }

  absl::Status CheckCandidacy(const std::string& agent, const Candidacy& candidacy) {
    TaskDraft& draft = DraftOfTask(candidacy.task);
    if (!draft.spec) return absl::NotFoundError("is not among the open tasks");
    TaskSpec& task = draft.spec.Edit();
    if (task.demand.value) return absl::FailedPreconditionError("derives its candidates, so none can be listed");
    if (!task.candidates.empty() && task.candidates.back().agent == agent) {
      return absl::InvalidArgumentError("is named twice");
    }
    if (!candidacy.value_table.empty() && candidacy.value_table.size() != task.value_table.size()) {
      return absl::InvalidArgumentError(absl::StrFormat("has a table of %d entries, but value_table has %d",
                                                        task.value_table.size(), candidacy.value_table.size()));
    }
    if (!task.value_table.empty() && task.candidates.size() == kMaxTableCandidates) {
      return absl::InvalidArgumentError(
          absl::StrFormat("has a value_table, which serves at most %d candidates", kMaxTableCandidates));
    }
    task.candidates.push_back({.agent = agent});
    GrowTable(task.value_table, candidacy.value_table);
    return Recount(draft);
  }

  absl::Status CheckPlaces(const AgentSpec& agent) const {
    MUSTER_RETURN_IF_ERROR(travel_.CheckPlace("location.place", agent.place));
    return travel_.CheckPlace("base.place", agent.base_place);
  }

  absl::Status Check(const AddAgent& change) {
    if (HasAgent(change.agent.id)) return absl::AlreadyExistsError("id is already taken by an agent");
    MUSTER_RETURN_IF_ERROR(CheckPlaces(change.agent));
    agents_[change.agent.id] = {.added = &change.agent};
    ++size_.agents;
    MUSTER_RETURN_IF_ERROR(CheckGrowth(size_before_, size_, limits_));
    for (size_t i = 0; i < change.candidacies.size(); ++i) {
      const absl::Status status = CheckCandidacy(change.agent.id, change.candidacies[i]);
      if (status.ok()) continue;
      return {status.code(),
              absl::StrFormat("candidacies[%d].task %s %s", i, Quoted(change.candidacies[i].task), status.message())};
    }
    return absl::OkStatus();
  }

  absl::Status Check(const UpdateAgent& change) {
    if (!HasAgent(change.agent.id)) return NoSuchAgent();
    agents_[change.agent.id].updates.push_back(&change);
    return CheckPlaces(change.agent);
  }

  absl::Status Check(const RemoveAgent& change) {
    if (!HasAgent(change.id)) return NoSuchAgent();
    agents_[change.id] = {.is_removed = true};
    --size_.agents;
    agent_removed_at_[change.id] = step_;
    return absl::OkStatus();
  }

  absl::Status CheckTask(const TaskSpec& task) {
    seen_.clear();
    for (size_t i = 0; i < task.candidates.size(); ++i) {
      const std::string& agent = task.candidates[i].agent;
      if (!HasAgent(agent)) {
        return absl::NotFoundError(
            absl::StrFormat("candidates[%d].agent %s is not among the agents", i, Quoted(agent)));
      }
      if (!seen_.insert(agent).second) {
        return absl::InvalidArgumentError(absl::StrFormat("candidates[%d].agent %s is named twice", i, Quoted(agent)));
      }
    }
    return CheckTaskFields(task);
  }

  absl::Status CheckNewPin(const std::string& id, const TaskSpec& task) {
    AgentDraft& draft = agents_[id];
    const AgentIndex known = draft.added == nullptr ? problem_.agents.Find(id) : AgentIndex();
    AgentSpec agent = known ? world_.Describe(known) : *draft.added;
    for (const UpdateAgent* update : draft.updates) update->Patch(agent);
    const Seconds heard_at = known && draft.updates.empty() ? problem_.agents[known].heard_at : problem_.now;
    MUSTER_RETURN_IF_ERROR(CheckPin(problem_, travel_, agent, heard_at, task));

    std::set<std::string> others(draft.pins.begin(), draft.pins.end());
    for (const TaskIndex other : known ? std::span(problem_.agents[known].pins) : std::span<const TaskIndex>()) {
      others.insert(problem_.tasks[other].id);
    }
    others.erase(task.id);
    draft.pins.push_back(task.id);
    double load = LoadOn(id, task);
    for (const std::string& other : others) {
      const SpecDraft& spec = DraftOfTask(other).spec;
      if (!spec || !std::ranges::binary_search(spec->pinned, id)) continue;
      if (problem_.config.model != Model::kCapacity) {
        return absl::FailedPreconditionError(absl::StrCat("is pinned to ", Quoted(other), "; free that pair first"));
      }
      load += LoadOn(id, *spec);
    }
    if (problem_.config.model != Model::kCapacity || LoadFits(load, agent.capacity)) return absl::OkStatus();
    return absl::FailedPreconditionError(
        absl::StrFormat("would carry a pinned load of %g, above its capacity of %g", load, agent.capacity));
  }

  absl::Status CheckPairs(const TaskDraft& draft, const std::vector<std::string>& pinned_before) {
    const TaskSpec& task = *draft.spec;
    const auto about = [](const char* list, const std::string& agent, const absl::Status& status) {
      return absl::Status(status.code(), absl::StrCat(list, " agent ", Quoted(agent), " ", status.message()));
    };
    const auto unknown = [] { return absl::NotFoundError("is not among the agents"); };
    for (const std::string& agent : task.forbidden) {
      if (!HasAgent(agent)) return about("forbidden", agent, unknown());
    }
    for (const std::string& agent : task.pinned) {
      absl::Status status;
      if (!HasAgent(agent)) {
        status = unknown();
      } else if (std::ranges::binary_search(task.forbidden, agent)) {
        status = absl::InvalidArgumentError("is forbidden too");
      } else if (task.release > problem_.now) {
        status = absl::FailedPreconditionError("cannot go before the task's release");
      } else if (!draft.group.empty()) {
        status =
            absl::FailedPreconditionError("cannot be kept there: group " + Quoted(draft.group) + " may go unserved");
      } else if (!std::ranges::binary_search(pinned_before, agent)) {
        status = CheckNewPin(agent, task);
      }
      if (!status.ok()) return about("pinned", agent, status);
    }
    return absl::OkStatus();
  }

  absl::Status Check(const AddTask& change) {
    TaskDraft& draft = DraftOfTask(change.task.id);
    if (draft.spec) return absl::AlreadyExistsError("id is already taken by an open task");
    draft.spec.Borrow(change.task);
    ++size_.tasks;
    MUSTER_RETURN_IF_ERROR(travel_.CheckPlace("location.place", change.task.place));
    MUSTER_RETURN_IF_ERROR(CheckTask(change.task));
    MUSTER_RETURN_IF_ERROR(CheckPairs(draft, {}));
    return Recount(draft);
  }

  absl::Status Check(const UpdateTask& change) {
    TaskDraft& draft = DraftOfTask(change.task.id);
    if (!draft.spec) return NoSuchTask();
    const std::vector<std::string> pinned_before = draft.spec->pinned;
    change.Patch(draft.spec.Edit());
    MUSTER_RETURN_IF_ERROR(travel_.CheckPlace("location.place", change.task.place));
    MUSTER_RETURN_IF_ERROR(CheckTask(*draft.spec));
    MUSTER_RETURN_IF_ERROR(CheckPairs(draft, pinned_before));
    return Recount(draft);
  }

  absl::Status Check(const SetPair& change) {
    const TaskDraft& draft = DraftOfTask(change.task);
    if (!draft.spec) return NoSuchTask();
    if (!HasAgent(change.agent))
      return absl::NotFoundError("agent " + Quoted(change.agent) + " is not among the agents");
    return Check(change.AsUpdate(*draft.spec));
  }

  absl::Status Check(const UpdateTravel& change) { return travel_.Apply(change); }

  absl::Status Check(const RemoveTask& change) {
    TaskDraft& draft = DraftOfTask(change.id);
    if (!draft.spec) return NoSuchTask();
    if (!draft.group.empty()) {
      std::optional<GroupSpec>& group = DraftOfGroup(draft.group);
      std::erase(group->tasks, change.id);
      if (group->tasks.empty()) group.reset();
    }
    Erase(draft);
    return absl::OkStatus();
  }

  absl::Status Check(const CompleteTask& change) {
    const TaskDraft& draft = DraftOfTask(change.id);
    if (draft.spec && draft.spec->release > problem_.now) {
      return absl::FailedPreconditionError(
          absl::StrFormat("release is %d and the clock shows %d, so it cannot be done yet; remove it instead",
                          draft.spec->release, problem_.now));
    }
    if (!draft.group.empty()) {
      std::optional<GroupSpec>& group = DraftOfGroup(draft.group);
      if (group->count > 0 && --group->count == 0) {
        for (const std::string& member : group->tasks) Erase(DraftOfTask(member));
        group.reset();
        return absl::OkStatus();
      }
    }
    return Check(RemoveTask{change.id});
  }

  absl::Status Check(const AddGroup& change) {
    std::optional<GroupSpec>& group = DraftOfGroup(change.group.id);
    if (group) return absl::AlreadyExistsError("id is already taken by a group");
    for (size_t i = 0; i < change.group.tasks.size(); ++i) {
      const std::string& id = change.group.tasks[i];
      TaskDraft& task = DraftOfTask(id);
      if (!task.spec) {
        return absl::NotFoundError(absl::StrFormat("tasks[%d] %s is not among the open tasks", i, Quoted(id)));
      }
      if (!task.group.empty()) {
        return absl::InvalidArgumentError(
            absl::StrFormat("tasks[%d] %s is already in group %s", i, Quoted(id), Quoted(task.group)));
      }
      if (!task.spec->pinned.empty()) {
        return absl::FailedPreconditionError(
            absl::StrFormat("tasks[%d] %s has a pin, which a group that goes unserved could not keep", i, Quoted(id)));
      }
      task.group = change.group.id;
    }
    group = change.group;
    return absl::OkStatus();
  }

  absl::Status Check(const RemoveGroup& change) {
    std::optional<GroupSpec>& group = DraftOfGroup(change.id);
    if (!group) return absl::NotFoundError("id is not among the groups");
    for (const std::string& member : group->tasks) DraftOfTask(member).group.clear();
    group.reset();
    return absl::OkStatus();
  }

  absl::Status Check(const SetSolver& change) {
    solver_ = change.Applied(solver_ ? *solver_ : problem_.config.solver);
    return check_solver_(*solver_);
  }

  absl::Status Check(const AdvanceClock& change) {
    advanced_ = true;
    if (problem_.config.wall_clock) return absl::FailedPreconditionError("the instance follows the wall clock");
    const Seconds target = change.Target(problem_.now);
    if (target < problem_.now) {
      return absl::FailedPreconditionError(
          absl::StrFormat("to is %d, but the clock already shows %d and cannot go back", target, problem_.now));
    }
    if (target > kLatestTime) {
      return absl::OutOfRangeError(absl::StrFormat("the clock would show %d, past its end at %d", target, kLatestTime));
    }
    const auto step = static_cast<size_t>(target - problem_.now);
    return step > limits_.clock_step ? LimitPassed("seconds", step, "max-clock-step", limits_.clock_step)
                                     : absl::OkStatus();
  }

  const World& world_;
  const Problem& problem_;
  const ProblemLimits& limits_;
  absl::FunctionRef<absl::Status(const SolverChoice&)> check_solver_;
  const ProblemSize size_before_;
  ProblemSize size_;
  TravelDraft travel_;
  size_t step_ = 0;
  bool advanced_ = false;
  absl::flat_hash_map<std::string, AgentDraft> agents_;
  absl::flat_hash_map<std::string, size_t> agent_removed_at_;
  absl::node_hash_map<std::string, TaskDraft> tasks_;
  absl::node_hash_map<std::string, std::optional<GroupSpec>> groups_;
  std::optional<SolverChoice> solver_;
  absl::flat_hash_set<absl::string_view> seen_;  // Scratch.
};

}  // namespace

absl::Status CheckBatch(const World& world, const Batch& batch, const ProblemLimits& limits,
                        absl::FunctionRef<absl::Status(const SolverChoice&)> check_solver) {
  BatchChecker checker(world, limits, check_solver);
  for (size_t i = 0; i < batch.changes.size(); ++i) {
    if (const absl::Status status = checker.CheckNext(batch.changes[i]); !status.ok()) {
      return {status.code(), absl::StrCat(batch.Label(i), ": ", status.message())};
    }
  }
  return absl::OkStatus();
}

}  // namespace muster
