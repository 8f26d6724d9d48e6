#include "solvers/capacity/rules/capacity_rules.h"

#include <algorithm>
#include <tuple>
#include <vector>

#include "solvers/base/status.h"
#include "solvers/base/sum.h"
#include "solvers/problem/candidates.h"
#include "solvers/untimed/untimed_rules.h"

namespace muster {
namespace {

class CapacityRules final : public UntimedRules {
 public:
  explicit CapacityRules(State& state) : UntimedRules(state) {}

  void AfterUpdate(AgentIndex agent) override {
    edge_builder_.AfterUpdate(agent);
    agents_.insert(agent);
  }

  void AfterRevaluation() override {
    for (const TaskIndex task : problem_.tasks) tasks_.insert(task);
  }

  using UntimedRules::AfterUpdate;
  void AfterUpdate(GroupIndex group) override { groups_.insert(group); }

  void BeforeRemove(AgentIndex agent) override {
    edge_builder_.BeforeRemove(agent);
    for (const Stay& stay : allocation_.stays(agent)) Unserved(stay.task);
    allocation_.Set(agent, {});
    agents_.erase(agent);
  }

  void BeforeRemove(TaskIndex task) override {
    if (HolderOf(task)) Shed(task);
    edge_builder_.BeforeRemove(task);
    shaped_.Replace(accounts_[task].shaped, 0);
    pinned_value_.Replace(accounts_[task].pinned, 0);
    if (const GroupIndex group = problem_.tasks[task].group) groups_.insert(group);
    objective_.Replace(accounts_[task].worth, 0);
    accounts_[task].load = 0;
    tasks_.erase(task);
  }

  void ReconcileAllocation() override {
    edge_builder_.Refresh(tasks_, tasks_);
    for (const TaskIndex task : tasks_) {
      edge_builder_.Reshape(task, accounts_[task].worth + problem_.tasks[task].delay_cost);
      for (const AgentIndex agent : problem_.tasks[task].pins) agents_.insert(agent);
    }
    for (size_t i = 0; i < tasks_.size(); ++i) {  // NOLINT(modernize-loop-convert): Shed inserts.
      const AgentIndex holder = HolderOf(tasks_[i]);
      if (!holder) continue;
      const Edge* edge = FindEdge(problem_.tasks[tasks_[i]], holder);
      if (edge == nullptr) {
        Shed(tasks_[i]);
      } else if (edge->load > accounts_[tasks_[i]].load) {
        agents_.insert(holder);
      }
    }
    for (const AgentIndex agent : agents_) Unload(agent);
    for (size_t i = 0; i < groups_.size(); ++i) {  // NOLINT(modernize-loop-convert): likewise.
      if (problem_.groups.contains(groups_[i])) TrimGroup(problem_.groups[groups_[i]]);
    }
    Revalue();
  }

  absl::Status Adopt(const Proposal& proposal) override {
    absl::Status status = Check(proposal);
    if (status.ok()) {
      for (const AgentIndex agent : proposal.agents()) {
        stays_.clear();
        for (const Visit& visit : proposal.route(agent)) {
          stays_.push_back({.task = visit.task});
          if (HolderOf(visit.task) != agent) edge_builder_.AfterRecrewing(visit.task);
        }
        for (const Stay& stay : allocation_.stays(agent)) {
          if (!taken_.contains(stay.task)) edge_builder_.AfterRecrewing(stay.task);
        }
        allocation_.Set(agent, stays_);
      }
    }
    Revalue();
    return status;
  }

  Availability AvailabilityOf(AgentIndex agent) const override {
    Availability result{.free_load = problem_.agents[agent].room};
    for (const Stay& stay : allocation_.stays(agent)) {
      const Task& task = problem_.tasks[stay.task];
      const Account& account = accounts_[stay.task];
      result.free_load = std::max(0.0, result.free_load - account.load);
      const double unit_worth = (account.worth + task.delay_cost) / std::max(account.load, 1e-100);
      if (std::pair(task.tier, unit_worth) < std::pair(result.tier, result.unit_worth)) {
        result.tier = task.tier;
        result.unit_worth = unit_worth;
      }
    }
    return result;
  }

 private:
  struct Account {
    double worth = 0;  // By the task's offers, which is what the caller counts.
    double shaped = 0;
    double pinned = 0;
    double load = 0;  // On its holder.
  };

  AgentIndex HolderOf(TaskIndex task) const {
    return allocation_.crew(task).empty() ? AgentIndex() : allocation_.crew(task)[0];
  }
  const Edge& HeldEdge(TaskIndex task) const { return *FindEdge(problem_.tasks[task], HolderOf(task)); }

  void Unserved(TaskIndex task) {
    tasks_.insert(task);
    edge_builder_.AfterRecrewing(task);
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
    return LoadFits(load * (1 - 1e-12) - 1e-9, problem_.agents[agent].room);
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
    for (const auto& [task, role] : proposal.route(agent)) {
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
    for (const TaskIndex index : tasks_) {
      const Task& task = problem_.tasks[index];
      const AgentIndex agent = task.pins.empty() ? HolderOf(index) : task.pins[0];
      objective_.Replace(accounts_[index].worth, agent ? FindOffer(task, agent)->value : -task.delay_cost);
      const Edge held = HolderOf(index) ? HeldEdge(index) : Edge{.value = -task.delay_cost, .load = 0};
      shaped_.Replace(accounts_[index].shaped, held.value);
      accounts_[index].load = held.load;
      pinned_value_.Replace(accounts_[index].pinned, task.pins.empty() ? 0 : accounts_[index].worth + task.delay_cost);
    }
    tasks_.clear();
    agents_.clear();
    groups_.clear();
  }

  IndexMap<TaskIndex, Account> accounts_;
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
