#include "solvers/world/changes/pair_check.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "solvers/base/status.h"
#include "solvers/base/text.h"
#include "solvers/world/model.h"

namespace muster {
namespace {

absl::Status CheckNewPin(ProblemDraft& draft, const std::string& id, const TaskSpec& task) {
  const Problem& problem = draft.problem();
  auto [agent, heard_at] = draft.DescribeAgent(id);
  if (task.force_pins) agent.shift_end.reset();
  if (problem.now >= EndOfDuty(agent, heard_at)) {
    return absl::FailedPreconditionError("is off duty: unavailable, past its shift_end, or not heard from");
  }
  if (!HasSkills(agent, task)) return absl::FailedPreconditionError("lacks a skill that the task needs");
  std::vector<const TaskSpec*> others = draft.TasksPinnedTo(id);
  std::erase_if(others, [&task](const TaskSpec* other) { return other->id == task.id; });
  const TravelDraft& travel = draft.travel();
  MUSTER_RETURN_IF_ERROR(TypeOf(problem.config.model)
                             .check_pin({.problem = problem,
                                         .agent = agent,
                                         .task = task,
                                         .other_pins = others,
                                         .traveller = travel.TravellerOf(agent),
                                         .position = travel.Locate(agent.location, agent.place),
                                         .destination = travel.Locate(task.location, task.place),
                                         .base = travel.Locate(agent.base, agent.base_place),
                                         .locate = [&travel](const NamedLocation& named) {
                                           return travel.Locate(named.location, named.place);
                                         }}));
  if (others.empty() || problem.traits.TakesSeveralPins()) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat("is pinned to ", Quoted(others[0]->id), "; free that pair first"));
}

}  // namespace

absl::Status CheckPairs(ProblemDraft& draft, const TaskSpec& task, const std::vector<std::string>& pinned_before) {
  const auto about = [](const char* list, const std::string& agent, const absl::Status& status) {
    return absl::Status(status.code(), absl::StrCat(list, " agent ", Quoted(agent), " ", status.message()));
  };
  const auto unknown = [] { return absl::NotFoundError("is not among the agents"); };
  for (const std::string& agent : task.forbidden) {
    if (!draft.HasAgent(agent)) return about("forbidden", agent, unknown());
  }
  for (const std::string& agent : task.pinned) {
    absl::Status status;
    if (!draft.HasAgent(agent)) {
      status = unknown();
    } else if (std::ranges::binary_search(task.forbidden, agent)) {
      status = absl::InvalidArgumentError("is forbidden too");
    } else if (task.release > draft.problem().now) {
      status = absl::FailedPreconditionError("cannot go before the task's release");
    } else if (const std::string& group = draft.GroupOf(task.id); !group.empty()) {
      status = absl::FailedPreconditionError("cannot be kept there: group " + Quoted(group) + " may go unserved");
    } else if (!std::ranges::binary_search(pinned_before, agent)) {
      status = CheckNewPin(draft, agent, task);
    }
    if (!status.ok()) return about("pinned", agent, status);
  }
  return absl::OkStatus();
}

}  // namespace muster
