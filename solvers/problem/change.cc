#include "solvers/problem/change.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solvers/base/text.h"

namespace muster {
namespace {

// What a change is about.
struct Subject {
  const char* noun;
  const std::string* id = nullptr;
};

Subject SubjectOf(const AddAgent& change) { return {"agent", &change.agent.id}; }
Subject SubjectOf(const UpdateAgent& change) { return {"agent", &change.agent.id}; }
Subject SubjectOf(const RemoveAgent& change) { return {"agent", &change.id}; }
Subject SubjectOf(const AddTask& change) { return {"task", &change.task.id}; }
Subject SubjectOf(const UpdateTask& change) { return {"task", &change.task.id}; }
Subject SubjectOf(const RemoveTask& change) { return {"task", &change.id}; }
Subject SubjectOf(const CompleteTask& change) { return {"task", &change.id}; }
Subject SubjectOf(const AddGroup& change) { return {"group", &change.group.id}; }
Subject SubjectOf(const RemoveGroup& change) { return {"group", &change.id}; }
Subject SubjectOf(const SetSolver& /*change*/) { return {"set_solver"}; }
Subject SubjectOf(const AdvanceClock& /*change*/) { return {"advance_clock"}; }
Subject SubjectOf(const SetPair& change) { return {"task", &change.task}; }
Subject SubjectOf(const UpdateTravel& /*change*/) { return {"travel"}; }

}  // namespace

bool UpdateAgent::Names(AgentField field) const { return std::ranges::find(fields, field) != fields.end(); }

void UpdateAgent::Patch(AgentSpec& target) const {
  for (const AgentField field : fields) {
    switch (field) {
      case AgentField::kLocation:
        target.location = agent.location;
        target.place = agent.place;
        break;
      case AgentField::kSpeed:
        target.speed = agent.speed;
        break;
      case AgentField::kWorkRate:
        target.work_rate = agent.work_rate;
        break;
      case AgentField::kCapacity:
        target.capacity = agent.capacity;
        break;
      case AgentField::kSkills:
        target.skills = agent.skills;
        break;
      case AgentField::kProfile:
        target.profile = agent.profile;
        break;
      case AgentField::kUnavailable:
        target.unavailable = agent.unavailable;
        break;
      case AgentField::kShiftEnd:
        target.shift_end = agent.shift_end;
        break;
      case AgentField::kBase:
        target.base = agent.base;
        target.base_place = agent.base_place;
        break;
      case AgentField::kMaxSilence:
        target.max_silence = agent.max_silence;
        break;
    }
  }
}

void UpdateTask::Patch(TaskSpec& target) const {
  for (const TaskField field : fields) {
    switch (field) {
      case TaskField::kLocation:
        target.location = task.location;
        target.place = task.place;
        break;
      case TaskField::kWorkload:
        target.workload = task.workload;
        break;
      case TaskField::kDeadline:
        target.deadline = task.deadline;
        break;
      case TaskField::kRelease:
        target.release = task.release;
        break;
      case TaskField::kPriority:
        target.priority = task.priority;
        break;
      case TaskField::kCompletion:
        target.completion = task.completion;
        break;
      case TaskField::kGrowth:
        target.growth = task.growth;
        break;
      case TaskField::kCandidates:
        target.candidates = task.candidates;
        break;
      case TaskField::kValueBySize:
        target.value_by_size = task.value_by_size;
        break;
      case TaskField::kValueTable:
        target.value_table = task.value_table;
        break;
      case TaskField::kDelayCost:
        target.delay_cost = task.delay_cost;
        break;
      case TaskField::kValue:
        target.demand.value = task.demand.value;
        break;
      case TaskField::kSkills:
        target.demand.skills = task.demand.skills;
        break;
      case TaskField::kMinTeam:
        target.demand.min_team = task.demand.min_team;
        break;
      case TaskField::kMaxTeam:
        target.demand.max_team = task.demand.max_team;
        break;
      case TaskField::kRange:
        target.demand.range = task.demand.range;
        break;
      case TaskField::kTravelCost:
        target.demand.travel_cost = task.demand.travel_cost;
        break;
      case TaskField::kLevelValue:
        target.demand.level_value = task.demand.level_value;
        break;
      case TaskField::kLoad:
        target.demand.load = task.demand.load;
        break;
      case TaskField::kMaxCandidates:
        target.demand.max_candidates = task.demand.max_candidates;
        break;
      case TaskField::kTier:
        target.tier = task.tier;
        break;
      case TaskField::kPinned:
        target.pinned = task.pinned;
        break;
      case TaskField::kForbidden:
        target.forbidden = task.forbidden;
        break;
    }
  }
}

bool UpdateTask::Names(TaskField field) const { return std::ranges::find(fields, field) != fields.end(); }

SolverChoice SetSolver::Applied(const SolverChoice& current) const {
  return {.name = name.empty() ? current.name : name,
          .parameters = parameters,
          .seed = seed.value_or(current.seed),
          .switching_cost = switching_cost ? switching_cost : current.switching_cost};
}

UpdateTask SetPair::AsUpdate(const TaskSpec& current) const {
  UpdateTask update{.task = {.id = task, .pinned = current.pinned, .forbidden = current.forbidden},
                    .fields = {TaskField::kPinned, TaskField::kForbidden}};
  std::erase(update.task.pinned, agent);
  std::erase(update.task.forbidden, agent);
  if (rule == PairRule::kFree) return update;
  std::vector<std::string>& list = rule == PairRule::kPinned ? update.task.pinned : update.task.forbidden;
  list.insert(std::ranges::lower_bound(list, agent), agent);
  return update;
}

std::string Batch::Label(size_t index) const {
  const Subject subject = std::visit([](const auto& change) { return SubjectOf(change); }, changes[index]);
  const std::string id = subject.id == nullptr ? "" : " " + Quoted(*subject.id);
  if (origin == Origin::kSingle || (origin == Origin::kProblem && subject.id == nullptr)) return subject.noun + id;
  if (origin == Origin::kList) return absl::StrCat("changes[", index, "] ", subject.noun, id);
  const auto first_of_kind = std::ranges::find(changes, changes[index].index(), &Change::index);
  return absl::StrCat(subject.noun, "s[", index - (first_of_kind - changes.begin()), "]", id);
}

Batch ToBatch(ProblemSpec problem) {
  Batch batch{.origin = Batch::Origin::kProblem};
  batch.changes.reserve(1 + problem.agents.size() + problem.tasks.size() + problem.groups.size());
  if (!problem.travel.empty()) batch.changes.emplace_back(UpdateTravel{std::move(problem.travel)});
  for (AgentSpec& agent : problem.agents) batch.changes.emplace_back(AddAgent{.agent = std::move(agent)});
  for (TaskSpec& task : problem.tasks) batch.changes.emplace_back(AddTask{std::move(task)});
  for (GroupSpec& group : problem.groups) batch.changes.emplace_back(AddGroup{std::move(group)});
  return batch;
}

}  // namespace muster
