#include "solvers/world/changes/problem_draft.h"

#include <algorithm>
#include <set>
#include <utility>

#include "solvers/base/assert.h"
#include "solvers/problem/candidates.h"

namespace muster {

TaskSpec& ProblemDraft::TaskDraft::Mutable() {
  MUSTER_ASSERT(spec != nullptr);
  if (spec != copy.get()) copy = std::make_unique<TaskSpec>(*spec);
  spec = copy.get();
  return *copy;
}

ProblemDraft::ProblemDraft(const World& world, const ProblemLimits& limits, std::vector<Edit>& edits)
    : world_(world),
      problem_(world.problem()),
      limits_(limits),
      edits_(edits),
      size_before_{problem_.agents.size(), world.Count().tasks, problem_.footprint},
      size_(size_before_),
      travel_(problem_, limits) {}

bool ProblemDraft::HasAgent(const std::string& id) const {
  const auto draft = agents_.find(id);
  return draft != agents_.end() ? !draft->second.is_erased : static_cast<bool>(problem_.agents.Find(id));
}

ProblemDraft::AgentNow ProblemDraft::DescribeAgent(const std::string& id) {
  MUSTER_ASSERT(HasAgent(id));
  const AgentDraft& draft = agents_[id];
  const AgentIndex known = draft.inserted == nullptr ? problem_.agents.Find(id) : AgentIndex();
  AgentNow agent{known ? world_.Describe(known) : *draft.inserted,
                 known && draft.updates.empty() ? problem_.agents[known].heard_at : problem_.now};
  AgentSpec& spec = agent.spec;
  for (const UpdateAgent* update : draft.updates) {
    const std::optional<Location> before = travel_.Locate(spec.location, spec.place);
    update->Patch(spec);
    if (!update->Names(AgentField::kLocation) || !spec.location || !spec.place.empty()) continue;
    spec.location = travel_.TravellerOf(spec).Locate(*spec.location, travel_.PlaceBehind(before), std::nullopt,
                                                     problem_.config.ArrivalRadius());
  }
  return agent;
}

std::vector<const TaskSpec*> ProblemDraft::TasksPinnedTo(const std::string& agent) {
  std::set<std::string> ids(agents_[agent].pins.begin(), agents_[agent].pins.end());
  if (const AgentIndex known = problem_.agents.Find(agent)) {
    for (const TaskIndex task : problem_.agents[known].pins) ids.insert(problem_.tasks[task].id);
  }
  std::vector<const TaskSpec*> tasks;
  for (const std::string& id : ids) {
    const TaskSpec* task = FindTask(id);
    if (task != nullptr && std::ranges::binary_search(task->pinned, agent)) tasks.push_back(task);
  }
  return tasks;
}

std::vector<std::string> ProblemDraft::AgentIds() const {
  std::set<std::string> ids;
  for (const AgentIndex agent : problem_.agents) ids.insert(problem_.agents[agent].id);
  for (const auto& [id, draft] : agents_) draft.is_erased ? void(ids.erase(id)) : void(ids.insert(id));
  return {ids.begin(), ids.end()};
}

void ProblemDraft::ForEachTask(absl::FunctionRef<void(const TaskSpec&)> visit) const {
  for (const TaskIndex task : problem_.tasks) {
    if (!tasks_.contains(problem_.tasks[task].id)) visit(problem_.tasks[task]);
  }
  for (const auto& [place, task] : world_.upcoming()) {
    if (!tasks_.contains(task.id)) visit(task);
  }
  for (const auto& [id, draft] : tasks_) {
    if (draft.spec != nullptr) visit(*draft.spec);
  }
}

const GroupSpec* ProblemDraft::FindGroup(const std::string& id) {
  const std::optional<GroupSpec>& group = DraftOfGroup(id);
  return group ? &*group : nullptr;
}

ProblemDraft::TaskDraft& ProblemDraft::DraftOfTask(const std::string& id) {
  const auto [entry, is_new] = tasks_.try_emplace(id);
  TaskDraft& draft = entry->second;
  if (const TaskIndex task = is_new ? problem_.tasks.Find(id) : TaskIndex()) {
    draft.copy = std::make_unique<TaskSpec>(world_.Describe(task));
    draft.spec = draft.copy.get();
    draft.counted = problem_.tasks[task].footprint;
    if (const GroupIndex group = problem_.tasks[task].group) draft.group = problem_.groups[group].id;
  } else if (is_new) {
    draft.spec = world_.upcoming().Find(id);
  }
  if (draft.spec != nullptr && !agent_erased_at_.empty()) DropErasedAgents(draft);
  draft.step = edits_.size();
  return draft;
}

std::optional<GroupSpec>& ProblemDraft::DraftOfGroup(const std::string& id) {
  const auto [entry, is_new] = groups_.try_emplace(id);
  if (const GroupIndex group = problem_.groups.Find(id); is_new && group) entry->second = world_.Describe(group);
  return entry->second;
}

void ProblemDraft::DropErasedAgents(TaskDraft& draft) const {
  const auto is_erased = [&](const std::string& agent) {
    const auto erasure = agent_erased_at_.find(agent);
    return erasure != agent_erased_at_.end() && erasure->second > draft.step;
  };
  const auto is_gone = [&](const CandidateSpec& candidate) { return is_erased(candidate.agent); };
  if (std::ranges::none_of(draft.spec->pinned, is_erased) && std::ranges::none_of(draft.spec->forbidden, is_erased) &&
      std::ranges::none_of(draft.spec->candidates, is_gone)) {
    return;
  }
  TaskSpec& task = draft.Mutable();
  std::erase_if(task.pinned, is_erased);
  std::erase_if(task.forbidden, is_erased);
  for (size_t bit = task.candidates.size(); bit-- > 0;) {
    if (is_gone(task.candidates[bit])) ShrinkTable(task.value_table, bit);
  }
  std::erase_if(task.candidates, is_gone);
}

absl::Status ProblemDraft::AfterEdit(TaskDraft& draft) {
  for (const std::string& agent : draft.spec->pinned) {
    if (HasAgent(agent)) agents_[agent].pins.push_back(draft.spec->id);
  }
  const Footprint footprint = Footprint::Of(*draft.spec, draft.spec->candidates.size());
  size_.footprint.Replace(std::exchange(draft.counted, footprint), footprint);
  return CheckGrowth(size_before_, size_, limits_);
}

absl::Status ProblemDraft::Make(const edit::InsertAgent& edit) {
  edits_.emplace_back(edit);
  agents_[edit.agent->id] = {.inserted = edit.agent};
  ++size_.agents;
  return CheckGrowth(size_before_, size_, limits_);
}

void ProblemDraft::Make(const edit::PatchAgent& edit) {
  edits_.emplace_back(edit);
  agents_[edit.update->agent.id].updates.push_back(edit.update);
}

void ProblemDraft::Make(const edit::EraseAgent& edit) {
  edits_.emplace_back(edit);
  agents_[edit.id] = {.is_erased = true};
  agent_erased_at_[edit.id] = edits_.size();
  --size_.agents;
}

absl::Status ProblemDraft::Make(const edit::InsertOffer& edit) {
  edits_.emplace_back(edit);
  TaskDraft& draft = DraftOfTask(edit.candidacy->task);
  TaskSpec& task = draft.Mutable();
  task.candidates.push_back({edit.agent, edit.candidacy->value, edit.candidacy->load});
  GrowTable(task.value_table, edit.candidacy->value_table);
  return AfterEdit(draft);
}

absl::Status ProblemDraft::Make(const edit::InsertTask& edit) {
  edits_.emplace_back(edit);
  TaskDraft& draft = DraftOfTask(edit.task->id);
  draft.spec = edit.task;
  ++size_.tasks;
  return AfterEdit(draft);
}

absl::Status ProblemDraft::Make(const edit::PatchTask& edit) {
  edits_.emplace_back(edit);
  TaskDraft& draft = DraftOfTask(edit.update->task.id);
  edit.update->Patch(draft.Mutable());
  return AfterEdit(draft);
}

void ProblemDraft::Make(const edit::EraseTask& edit) {
  edits_.emplace_back(edit);
  TaskDraft& draft = DraftOfTask(edit.id);
  if (!draft.group.empty()) {
    std::optional<GroupSpec>& group = DraftOfGroup(draft.group);
    std::erase(group->tasks, edit.id);
    if (group->tasks.empty()) group.reset();
  }
  size_.footprint.Replace(draft.counted, {});
  --size_.tasks;
  draft = {};
}

void ProblemDraft::Make(const edit::InsertGroup& edit) {
  edits_.emplace_back(edit);
  for (const std::string& task : edit.group->tasks) DraftOfTask(task).group = edit.group->id;
  DraftOfGroup(edit.group->id) = *edit.group;
}

void ProblemDraft::Make(const edit::SetGroupCount& edit) {
  edits_.emplace_back(edit);
  DraftOfGroup(edit.id)->count = edit.count;
}

void ProblemDraft::Make(const edit::EraseGroup& edit) {
  edits_.emplace_back(edit);
  std::optional<GroupSpec>& group = DraftOfGroup(edit.id);
  for (const std::string& task : group->tasks) DraftOfTask(task).group.clear();
  group.reset();
}

absl::Status ProblemDraft::Make(const edit::PatchTravel& edit) {
  edits_.emplace_back(edit);
  return travel_.Apply(*edit.change);
}

}  // namespace muster
