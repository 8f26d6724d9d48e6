#include "solvers/model/teams/coalition_rules.h"

#include <vector>

#include "solvers/model/candidates.h"
#include "solvers/model/sum.h"
#include "solvers/model/teams/matcher.h"
#include "solvers/model/teams/team_value.h"

namespace muster {
namespace {

class CoalitionRules final : public Rules {
 public:
  explicit CoalitionRules(State& state) : problem_(state.problem), allocation_(state.allocation), matcher_(state) {}

  void AfterUpdate(AgentIndex agent) override { matcher_.AfterUpdate(agent); }

  void AfterUpdate(TaskIndex task) override {
    matcher_.AfterUpdate(task);
    changed_.insert(task);
  }

  void BeforeRemove(AgentIndex agent) override {
    matcher_.BeforeRemove(agent);
    for (const TaskIndex task : problem_.agents[agent].candidacies) changed_.insert(task);
    if (const TaskIndex task = allocation_.current(agent)) changed_.insert(task);
    allocation_.Set(agent, {});
  }

  void BeforeRemove(TaskIndex task) override {
    matcher_.BeforeRemove(task);
    StandDown(task);
    objective_.Replace(worth_[task], 0);
    values_[task] = {};
    changed_.erase(task);
  }

  void Reconcile() override {
    matcher_.Refresh(changed_);
    for (const TaskIndex task : changed_) {
      values_[task] = TeamValue::Of(problem_.tasks[task]);
      const Team team = TeamOf(task, nullptr);
      if (team.size() < allocation_.crew(task).size()) DropFormerCandidates(task);
      if (!values_[task].Allows(team)) StandDown(task);
      objective_.Replace(worth_[task], values_[task](team));
    }
    changed_.clear();
  }

  absl::Status Commit(const Proposal& proposal) override {
    absl::Status status = Check(proposal);
    if (status.ok()) {
      for (const AgentIndex agent : proposal.agents()) {
        const Stay stay{.task = TaskOf(agent, &proposal)};
        allocation_.Set(agent, std::span(&stay, stay.task ? 1 : 0));
      }
      for (const TaskIndex task : changed_) objective_.Replace(worth_[task], values_[task](TeamOf(task, nullptr)));
    }
    changed_.clear();
    return status;
  }

  double Objective() const override { return allocation_.staffed_tasks() == 0 ? 0 : objective_.value(); }

  const TeamValue* ValueOf(TaskIndex task) const override { return &values_[task]; }

 private:
  // Once `proposal`, which may be null, is adopted.
  TaskIndex TaskOf(AgentIndex agent, const Proposal* proposal) const {
    if (proposal == nullptr || !proposal->agents().contains(agent)) return allocation_.current(agent);
    return proposal->tasks(agent).empty() ? TaskIndex() : proposal->tasks(agent)[0];
  }

  // Valid until the next call.
  Team TeamOf(TaskIndex task, const Proposal* proposal) {
    team_.clear();
    const std::vector<Edge>& edges = problem_.tasks[task].edges;
    for (uint32_t i = 0; i < edges.size(); ++i) {
      if (TaskOf(edges[i].agent, proposal) == task) team_.push_back(i);
    }
    return team_;
  }

  // Leaves the tasks that the proposal touches in changed_.
  absl::Status Check(const Proposal& proposal) {
    for (const AgentIndex agent : proposal.agents()) {
      if (proposal.tasks(agent).size() > 1) return absl::InternalError("the solver gave an agent two tasks");
      if (const TaskIndex left = allocation_.current(agent)) changed_.insert(left);
      for (const TaskIndex task : proposal.tasks(agent)) {
        if (FindEdge(problem_.tasks[task], agent) == nullptr) {
          return absl::InternalError("the solver assigned an agent that is no candidate");
        }
        changed_.insert(task);
      }
    }
    for (const TaskIndex task : changed_) {
      if (!values_[task].Allows(TeamOf(task, &proposal)))
        return absl::InternalError("the solver left a team incomplete");
    }
    return absl::OkStatus();
  }

  void Release(AgentIndex agent) {
    problem_.tasks.Touch(allocation_.current(agent));
    problem_.agents.Touch(agent);
    allocation_.Set(agent, {});
  }

  void DropFormerCandidates(TaskIndex task) {
    for (size_t i = allocation_.crew(task).size(); i-- > 0;) {
      const AgentIndex agent = allocation_.crew(task)[i];
      if (FindEdge(problem_.tasks[task], agent) == nullptr) Release(agent);
    }
  }

  void StandDown(TaskIndex task) {
    while (!allocation_.crew(task).empty()) Release(allocation_.crew(task).back());
  }

  Problem& problem_;
  Allocation& allocation_;
  Matcher matcher_;
  IndexMap<TaskIndex, TeamValue> values_;
  IndexMap<TaskIndex, double> worth_;
  Sum objective_;
  IndexSet<TaskIndex> changed_;
  std::vector<uint32_t> team_;  // Scratch.
};

}  // namespace

std::unique_ptr<Rules> MakeCoalitionRules(State& state) { return std::make_unique<CoalitionRules>(state); }

}  // namespace muster
