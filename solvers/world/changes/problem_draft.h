#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/inlined_vector.h"
#include "absl/container/node_hash_map.h"
#include "absl/functional/function_ref.h"
#include "solvers/world/changes/edit.h"
#include "solvers/world/changes/travel_draft.h"
#include "solvers/world/world.h"

namespace muster {

// A problem as it would be after some edits: copies of what they touched, over the real thing. It writes down each edit
// that it is given. It checks only the limits on size, at once, before a later edit can take more memory.
//
// Not thread-safe.
class ProblemDraft {
 public:
  ProblemDraft(const World& world, const ProblemLimits& limits, std::vector<Edit>& edits);

  // The real problem, for its config and its time.
  const Problem& problem() const { return problem_; }
  const ProblemLimits& limits() const { return limits_; }
  const TravelDraft& travel() const { return travel_; }

  bool HasAgent(const std::string& id) const;
  // These two are for an agent that there is.
  struct AgentNow {
    AgentSpec spec;
    Seconds heard_at = 0;
  };
  AgentNow DescribeAgent(const std::string& id);
  std::vector<const TaskSpec*> TasksPinnedTo(const std::string& agent);

  // Null if there is none. Valid until that task or group is next edited.
  const TaskSpec* FindTask(const std::string& id) { return DraftOfTask(id).spec; }
  const GroupSpec* FindGroup(const std::string& id);
  // Empty if the task is in none.
  const std::string& GroupOf(const std::string& task) { return DraftOfTask(task).group; }

  // These take time for every agent or task.
  std::vector<std::string> AgentIds() const;
  void ForEachTask(absl::FunctionRef<void(const TaskSpec&)> visit) const;

  // What an edit names has to be there, or for an insertion not to be.
  absl::Status Make(const edit::InsertAgent& edit);
  void Make(const edit::PatchAgent& edit);
  void Make(const edit::EraseAgent& edit);
  absl::Status Make(const edit::InsertOffer& edit);
  absl::Status Make(const edit::InsertTask& edit);
  absl::Status Make(const edit::PatchTask& edit);
  void Make(const edit::EraseTask& edit);
  void Make(const edit::InsertGroup& edit);
  void Make(const edit::SetGroupCount& edit);
  void Make(const edit::EraseGroup& edit);
  void Make(const edit::ChooseSolver& edit) { edits_.emplace_back(edit); }
  void Make(const edit::PatchCosts& edit) { edits_.emplace_back(edit); }
  void Make(const edit::AdoptRoute& edit) { edits_.emplace_back(edit); }
  // Also checks that the places are known.
  absl::Status Make(const edit::PatchTravel& edit);

 private:
  struct TaskDraft {
    const TaskSpec* spec = nullptr;  // Null: there is no such task.
    std::unique_ptr<TaskSpec> copy;  // A spec that is only read is not copied.
    size_t step = 0;                 // Agents erased after so many edits are still named in it.
    std::string group;
    Footprint counted;  // Its part of size_.

    TaskSpec& Mutable();
  };

  // An agent is only put together from these when it is asked for.
  struct AgentDraft {
    bool is_erased = false;
    const AgentSpec* inserted = nullptr;
    absl::InlinedVector<const UpdateAgent*, 1> updates;
    std::vector<std::string> pins;  // Tasks whose edits have named it as pinned.
  };

  TaskDraft& DraftOfTask(const std::string& id);
  std::optional<GroupSpec>& DraftOfGroup(const std::string& id);
  void DropErasedAgents(TaskDraft& draft) const;
  absl::Status AfterEdit(TaskDraft& draft);

  const World& world_;
  const Problem& problem_;
  const ProblemLimits& limits_;
  std::vector<Edit>& edits_;
  const ProblemSize size_before_;
  ProblemSize size_;
  TravelDraft travel_;
  absl::flat_hash_map<std::string, AgentDraft> agents_;
  absl::flat_hash_map<std::string, size_t> agent_erased_at_;
  absl::node_hash_map<std::string, TaskDraft> tasks_;
  absl::node_hash_map<std::string, std::optional<GroupSpec>> groups_;
};

}  // namespace muster
