#include "solvers/model/change.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solvers/model/text.h"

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

}  // namespace

void UpdateAgent::Patch(AgentSpec& target) const {
  for (const AgentField field : fields) {
    switch (field) {
      case AgentField::kLocation:
        target.location = agent.location;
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
    }
  }
}

void UpdateTask::Patch(TaskSpec& target) const {
  for (const TaskField field : fields) {
    switch (field) {
      case TaskField::kLocation:
        target.location = task.location;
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
    }
  }
}

bool UpdateTask::Names(TaskField field) const { return std::ranges::find(fields, field) != fields.end(); }

SolverChoice SetSolver::Applied(const SolverChoice& current) const {
  return {.name = name.empty() ? current.name : name, .parameters = parameters, .seed = seed.value_or(current.seed)};
}

std::string Batch::Label(size_t index) const {
  const Subject subject = std::visit([](const auto& change) { return SubjectOf(change); }, changes[index]);
  const std::string id = subject.id == nullptr ? "" : " " + Quoted(*subject.id);
  if (origin == Origin::kSingle) return subject.noun + id;
  if (origin == Origin::kList) return absl::StrCat("changes[", index, "] ", subject.noun, id);
  const auto first_of_kind = std::ranges::find(changes, changes[index].index(), &Change::index);
  return absl::StrCat(subject.noun, "s[", index - (first_of_kind - changes.begin()), "]", id);
}

Batch ToBatch(ProblemSpec problem) {
  Batch batch{.origin = Batch::Origin::kProblem};
  batch.changes.reserve(problem.agents.size() + problem.tasks.size() + problem.groups.size());
  for (AgentSpec& agent : problem.agents) batch.changes.emplace_back(AddAgent{.agent = std::move(agent)});
  for (TaskSpec& task : problem.tasks) batch.changes.emplace_back(AddTask{std::move(task)});
  for (GroupSpec& group : problem.groups) batch.changes.emplace_back(AddGroup{std::move(group)});
  return batch;
}

}  // namespace muster
