#include "solvers/coalition/rules/coalition_rules.h"

#include <algorithm>
#include <vector>

#include "solvers/coalition/rules/team_value.h"
#include "solvers/problem/candidates.h"
#include "solvers/untimed/untimed_rules.h"

namespace muster {
namespace {

class CoalitionRules final : public UntimedRules {
 public:
  explicit CoalitionRules(State& state) : UntimedRules(state) {}

  void AfterRevaluation() override {
    for (const TaskIndex task : problem_.tasks) changed_.insert(task);
  }

  void BeforeRemove(AgentIndex agent) override {
    edge_builder_.BeforeRemove(agent);
    if (const TaskIndex task = allocation_.current(agent)) changed_.insert(task);
    allocation_.Set(agent, {});
  }

  void BeforeRemove(TaskIndex task) override {
    StandDown(task);
    edge_builder_.BeforeRemove(task);
    objective_.Replace(accounts_[task].worth, 0);
    shaped_.Replace(accounts_[task].shaped, 0);
    pinned_value_.Replace(accounts_[task].pinned, 0);
    values_[task] = {};
    changed_.erase(task);
  }

  void ReconcileAllocation() override {
    edge_builder_.Refresh(changed_, recrewed_);
    for (const TaskIndex task : changed_) {
      Reshape(task);
      Rebuild(task);
      const Team team = TeamOf(task, nullptr);
      if (team.size() < allocation_.crew(task).size()) DropFormerCandidates(task);
      if (!values_[task].Allows(team)) StandDown(task);
      Revalue(task);
    }
    for (const TaskIndex task : recrewed_) {
      Reshape(task);
      CopyOwnValues(task);
      Revalue(task);
    }
    changed_.clear();
    recrewed_.clear();
  }

  absl::Status Adopt(const Proposal& proposal) override {
    absl::Status status = Check(proposal);
    if (status.ok()) {
      for (const AgentIndex agent : proposal.agents()) {
        const Stay stay{.task = TaskOf(agent, &proposal)};
        allocation_.Set(agent, std::span(&stay, stay.task ? 1 : 0));
      }
      for (const TaskIndex task : changed_) {
        Revalue(task);
        edge_builder_.AfterRecrewing(task);
      }
    }
    changed_.clear();
    return status;
  }

  Availability AvailabilityOf(AgentIndex agent) const override {
    if (!problem_.agents[agent].pins.empty()) return {};
    const TaskIndex task = allocation_.current(agent);
    return task ? Availability{.tier = problem_.tasks[task].tier, .unit_worth = ShareOf(task)}
                : Availability{.free_load = 1};
  }

  const TeamValue* ValueOf(TaskIndex task) const override { return &values_[task]; }

 private:
  struct Account {
    double worth = 0;  // By the task's offers, which is what the caller counts.
    double shaped = 0;
    double pinned = 0;  // What its pinned agents are worth alone.
  };

  // What each of its agents is worth.
  double ShareOf(TaskIndex task) const {
    const size_t members = allocation_.crew(task).size() + allocation_.fixed_crew(task).size();
    return accounts_[task].worth / static_cast<double>(std::max<size_t>(members, 1));
  }

  void Reshape(TaskIndex task) { edge_builder_.Reshape(task, ShareOf(task)); }

  // Follows Reshape.
  void Rebuild(TaskIndex index) {
    const Task& task = problem_.tasks[index];
    TeamValue& value = values_[index];
    value.Read(task);
    team_.clear();
    for (const AgentIndex agent : task.pins) team_.push_back(FindOffer(task, agent) - task.offers.data());
    pinned_value_.Replace(accounts_[index].pinned, value(team_));
    if (task.edges.size() < task.offers.size()) value = value.Beside(team_, edge_builder_.shown());
    if (const double weight = problem_.tiers.weight(task.tier); weight != 1) value.Scale(weight);
    CopyOwnValues(index);
    problem_.tasks.Touch(index);
  }

  void CopyOwnValues(TaskIndex task) {
    std::ranges::transform(problem_.tasks[task].edges, values_[task].own.begin(), &Edge::value);
  }

  // A crew makes a complete team with the pinned agents.
  void Revalue(TaskIndex index) {
    Account& account = accounts_[index];
    shaped_.Replace(account.shaped, allocation_.crew(index).empty() ? 0 : values_[index](TeamOf(index, nullptr)));
    if (allocation_.crew(index).empty()) return objective_.Replace(account.worth, account.pinned);
    const Task& task = problem_.tasks[index];
    const size_t size = allocation_.crew(index).size() + task.pins.size();
    double worth = task.demand.value.value_or(0);
    if (!task.value_by_size.empty()) worth += task.value_by_size[std::min(size, task.value_by_size.size() - 1)];
    size_t mask = 0;
    for (size_t i = 0; i < task.offers.size(); ++i) {
      const AgentIndex agent = task.offers[i].agent;
      if (allocation_.current(agent) != index && std::ranges::count(task.pins, agent) == 0) continue;
      worth += task.offers[i].value;
      if (!task.value_table.empty()) mask |= size_t{1} << i;
    }
    objective_.Replace(account.worth, task.value_table.empty() ? worth : worth + task.value_table[mask]);
  }

  // Once `proposal`, which may be null, is adopted.
  TaskIndex TaskOf(AgentIndex agent, const Proposal* proposal) const {
    if (proposal == nullptr || !proposal->agents().contains(agent)) return allocation_.current(agent);
    return proposal->first_task(agent);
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
      if (proposal.route(agent).size() > 1) return absl::InternalError("the solver gave an agent two tasks");
      if (const TaskIndex left = allocation_.current(agent)) changed_.insert(left);
      if (const TaskIndex task = proposal.first_task(agent)) {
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
    edge_builder_.AfterRecrewing(allocation_.current(agent));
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

  IndexMap<TaskIndex, TeamValue> values_;  // By the task's edges, which is what solvers see.
  IndexMap<TaskIndex, Account> accounts_;
  IndexSet<TaskIndex> changed_;
  IndexSet<TaskIndex> recrewed_;
  std::vector<uint32_t> team_;  // Scratch.
};

}  // namespace

std::unique_ptr<Rules> MakeCoalitionRules(State& state) { return std::make_unique<CoalitionRules>(state); }

}  // namespace muster
