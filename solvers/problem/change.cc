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
Subject SubjectOf(const SetCosts& /*change*/) { return {"set_costs"}; }
Subject SubjectOf(const SetRoutes& /*change*/) { return {"the plan"}; }

template <typename Spec, typename Field>
void CopyFields(const std::vector<Field>& named, const Spec& from, Spec& to) {
  for (const Field field : named) {
    fields::ForEachRow<Spec>([&](const auto& row) {
      if (row.id == field) row.member(to) = row.member(from);
    });
  }
}

}  // namespace

void UpdateAgent::Patch(AgentSpec& target) const { CopyFields(fields, agent, target); }

bool UpdateAgent::Names(AgentField field) const { return std::ranges::find(fields, field) != fields.end(); }

void UpdateTask::Patch(TaskSpec& target) const { CopyFields(fields, task, target); }

bool UpdateTask::Names(TaskField field) const { return std::ranges::find(fields, field) != fields.end(); }

SolverChoice SetSolver::Applied(const SolverChoice& current) const {
  return {.name = name.empty() ? current.name : name,
          .parameters = parameters,
          .seed = seed.value_or(current.seed),
          .switching_cost = switching_cost ? switching_cost : current.switching_cost};
}

UpdateTask SetPair::AsUpdate(const TaskSpec& current) const {
  UpdateTask update{.task = {.id = task, .pinned = current.pinned, .forbidden = current.forbidden},
                    .fields = {TaskField::kPinned, TaskField::kForbidden, TaskField::kForcePins}};
  std::erase(update.task.pinned, agent);
  std::erase(update.task.forbidden, agent);
  update.task.force_pins = force || (current.force_pins && !update.task.pinned.empty());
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
  if (!problem.routes.empty()) batch.changes.emplace_back(SetRoutes{std::move(problem.routes)});
  return batch;
}

}  // namespace muster
