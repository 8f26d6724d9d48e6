#include "solvers/model/teams/capacity_rules.h"

#include <algorithm>
#include <tuple>
#include <vector>

#include "solvers/model/candidates.h"
#include "solvers/model/status.h"
#include "solvers/model/sum.h"
#include "solvers/model/teams/matcher.h"

namespace muster {
namespace {

class CapacityRules final : public Rules {
 public:
  explicit CapacityRules(State& state) : problem_(state.problem), allocation_(state.allocation), matcher_(state) {}

  void AfterUpdate(AgentIndex agent) override {
    matcher_.AfterUpdate(agent);
    agents_.insert(agent);
  }

  void AfterUpdate(TaskIndex task) override {
    matcher_.AfterUpdate(task);
    tasks_.insert(task);
  }

  void AfterUpdate(GroupIndex group) override { groups_.insert(group); }

  void BeforeRemove(AgentIndex agent) override {
    matcher_.BeforeRemove(agent);
    for (const Stay& stay : allocation_.stays(agent)) Unserved(stay.task);
    allocation_.Set(agent, {});
    agents_.erase(agent);
  }

  void BeforeRemove(TaskIndex task) override {
    matcher_.BeforeRemove(task);
    if (HolderOf(task)) Shed(task);
    if (const GroupIndex group = problem_.tasks[task].group) groups_.insert(group);
    objective_.Replace(worth_[task], 0);
    tasks_.erase(task);
  }

  void Reconcile() override {
    matcher_.Refresh(tasks_);
    for (size_t i = 0; i < tasks_.size(); ++i) {  // NOLINT(modernize-loop-convert): Shed inserts.
      const AgentIndex holder = HolderOf(tasks_[i]);
      if (!holder) continue;
      agents_.insert(holder);
      if (FindEdge(problem_.tasks[tasks_[i]], holder) == nullptr) Shed(tasks_[i]);
    }
    for (const AgentIndex agent : agents_) Unload(agent);
    for (size_t i = 0; i < groups_.size(); ++i) {  // NOLINT(modernize-loop-convert): likewise.
      if (problem_.groups.contains(groups_[i])) TrimGroup(problem_.groups[groups_[i]]);
    }
    Revalue();
  }

  absl::Status Commit(const Proposal& proposal) override {
    absl::Status status = Check(proposal);
    if (status.ok()) {
      for (const AgentIndex agent : proposal.agents()) {
        stays_.clear();
        for (const TaskIndex task : proposal.tasks(agent)) stays_.push_back({.task = task});
        allocation_.Set(agent, stays_);
      }
    }
    Revalue();
    return status;
  }

  double Objective() const override { return problem_.tasks.empty() ? 0 : objective_.value(); }

 private:
  AgentIndex HolderOf(TaskIndex task) const {
    return allocation_.crew(task).empty() ? AgentIndex() : allocation_.crew(task)[0];
  }
  const Edge& HeldEdge(TaskIndex task) const { return *FindEdge(problem_.tasks[task], HolderOf(task)); }

  void Unserved(TaskIndex task) {
    tasks_.insert(task);
    problem_.tasks.Touch(task);
    if (const GroupIndex group = problem_.tasks[task].group) groups_.insert(group);
  }

  void Shed(TaskIndex task) {
    problem_.agents.Touch(HolderOf(task));
    allocation_.Drop(HolderOf(task), task);
    Unserved(task);
  }

  void Unload(AgentIndex agent) {
    std::vector<std::tuple<double, uint64_t, TaskIndex>> by_density;
    Sum load;
    for (const Stay& stay : allocation_.stays(agent)) {
      const Task& task = problem_.tasks[stay.task];
      const Edge& edge = HeldEdge(stay.task);
      load.Add(edge.load);
      if (edge.load > 0) by_density.emplace_back(GainOf(task, edge) / edge.load, task.key, stay.task);
    }
    if (Carries(agent, load.value())) return;
    std::sort(by_density.begin(), by_density.end());
    for (const auto& [density, key, task] : by_density) {
      if (Carries(agent, load.value())) return;
      load.Add(-HeldEdge(task).load);
      Shed(task);
    }
  }

  // Of a group with too many tasks served, the best are kept; of one with too few, none.
  void TrimGroup(const Group& group) {
    std::vector<std::tuple<double, uint64_t, TaskIndex>> served;
    for (const TaskIndex index : group.tasks) {
      const Task& task = problem_.tasks[index];
      if (HolderOf(index)) served.emplace_back(GainOf(task, HeldEdge(index)), task.key, index);
    }
    std::sort(served.begin(), served.end());
    if (served.size() >= group.Needed()) served.resize(served.size() - group.Needed());
    for (const auto& [gain, key, task] : served) Shed(task);
  }

  // A little more lenient than LoadFits, as a solver adds the loads in another order.
  bool Carries(AgentIndex agent, double load) const {
    return LoadFits(load * (1 - 1e-12) - 1e-9, problem_.agents[agent].capacity);
  }

  // Leaves the tasks that the proposal touches in tasks_.
  absl::Status Check(const Proposal& proposal) {
    taken_.clear();
    for (const AgentIndex agent : proposal.agents()) {
      for (const Stay& stay : allocation_.stays(agent)) tasks_.insert(stay.task);
      MUSTER_RETURN_IF_ERROR(CheckAgent(agent, proposal));
    }
    const auto is_served = [&](TaskIndex task) {
      return taken_.contains(task) || (HolderOf(task) && !proposal.agents().contains(HolderOf(task)));
    };
    for (const TaskIndex task : tasks_) {
      const GroupIndex group = problem_.tasks[task].group;
      if (!group || !groups_.insert(group)) continue;
      const size_t served = std::ranges::count_if(problem_.groups[group].tasks, is_served);
      if (served != 0 && served != problem_.groups[group].Needed()) {
        return absl::InternalError("the solver served a group in part");
      }
    }
    return absl::OkStatus();
  }

  absl::Status CheckAgent(AgentIndex agent, const Proposal& proposal) {
    Sum load;
    for (const TaskIndex task : proposal.tasks(agent)) {
      const Edge* edge = FindEdge(problem_.tasks[task], agent);
      if (edge == nullptr) return absl::InternalError("the solver assigned an agent that is no candidate");
      if (!taken_.insert(task) || (HolderOf(task) && !proposal.agents().contains(HolderOf(task)))) {
        return absl::InternalError("the solver gave a task two agents");
      }
      tasks_.insert(task);
      load.Add(edge->load);
    }
    return Carries(agent, load.value()) ? absl::OkStatus() : absl::InternalError("the solver overloaded an agent");
  }

  void Revalue() {
    for (const TaskIndex task : tasks_) {
      objective_.Replace(worth_[task], HolderOf(task) ? HeldEdge(task).value : -problem_.tasks[task].delay_cost);
    }
    tasks_.clear();
    agents_.clear();
    groups_.clear();
  }

  Problem& problem_;
  Allocation& allocation_;
  Matcher matcher_;
  IndexMap<TaskIndex, double> worth_;
  Sum objective_;
  // What has to be looked at again.
  IndexSet<TaskIndex> tasks_;
  IndexSet<AgentIndex> agents_;
  IndexSet<GroupIndex> groups_;
  // Scratch.
  IndexSet<TaskIndex> taken_;
  std::vector<Stay> stays_;
};

}  // namespace

std::unique_ptr<Rules> MakeCapacityRules(State& state) { return std::make_unique<CapacityRules>(state); }

}  // namespace muster
