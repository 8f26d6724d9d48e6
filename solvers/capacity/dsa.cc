#include "solvers/capacity/dsa.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "absl/container/btree_map.h"
#include "solvers/capacity/dsa_groups.h"
#include "solvers/capacity/max_cap.h"
#include "solvers/capacity/protocol.h"
#include "solvers/network/network.h"

namespace muster::capacity {
namespace {

struct DsaMessage {
  enum Kind {
    kStatus,  // Task to candidate. `amount` is added to its gain, and `flag` is whether the task is open.
    kClaim,   // Agent to task.
    kDrop,    // Agent to task.
    kReport,  // Task to group. `flag` is whether it is held, and `amount` the gain.
    kTerms,   // Group to task.
    kRoom,    // Agent to group: a change has made room for the task.
  };

  Kind kind = kStatus;
  TaskIndex task;
  uint64_t version = 0;
  EdgePlace edge = 0;
  bool flag = false;
  double amount = 0;
};

class Dsa final : public Protocol {
 public:
  explicit Dsa(const SolverContext& context)
      : Protocol(context),
        activation_(context.parameters.at("activation")),
        most_moves_(static_cast<size_t>(context.parameters.at("moves"))),
        random_(context.seed),
        network_(meter_),
        groups_(problem_, meter_) {}

  void Notice() override {
    ++epoch_;
    frozen_ = false;
    const News& news = holdings_.Notice();
    for (const GroupIndex group : problem_.groups.delta().removed) groups_.Forget(group);
    for (const AgentIndex agent : problem_.agents.delta().removed) agent_states_[agent] = {};
    Restart(news);
    for (const AgentIndex agent : news.gained_room) {
      agent_states_[agent].gained_room = true;
      awake_.insert(agent);
    }
    round_open_ = true;
  }

  void Conclude(Proposal& proposal) override {
    Restart(holdings_.Rewind());
    Protocol::Conclude(proposal);
  }

  bool quiet() const override { return !round_open_; }

  void Step(Budget& budget) override {
    if (!turns_.empty()) {
      Turn(turns_.back());
      turns_.pop_back();
    } else if (!network_.empty()) {
      Deliver(network_.Receive());
    } else if (!to_revise_.empty()) {
      Revise(to_revise_.Take());
    } else if (!to_announce_.empty()) {
      Announce(to_announce_.Take());
    } else {
      budget.Spend(holdings_.moved());
      EndRound();
    }
  }

  // The agents hear the news, move, and hear each other's moves.
  void Round() override {
    Budget budget;
    for (int half = 0; half < 2 && !quiet(); ++half) {
      if (half == 1) EndRound();
      while (!turns_.empty() || !network_.empty() || !to_revise_.empty() || !to_announce_.empty()) Step(budget);
    }
  }

 private:
  // What an agent last heard from a task. It is kept if the agent holds the task or could gain by it, or if the task is
  // closed.
  struct Option {
    uint64_t version = 0;
    EdgePlace edge = 0;
    bool open = true;
    Item item;
  };
  struct AgentState {
    absl::btree_map<TaskIndex, Option> options;
    Allowance moves;
    bool gained_room = false;
  };
  struct TaskState {
    Terms terms;
    bool all_to_hear = false;  // Whether the next announcement goes to all candidates, or only to the holder.
  };

  void Send(Node from, Node to, DsaMessage message) {
    message.version = holdings_.version(message.task);
    const bool has_amount = message.kind != DsaMessage::kDrop && message.kind != DsaMessage::kRoom;
    network_.Send(from, to, message, kAddressBytes + kFlagBytes + (has_amount ? kRealBytes : 0));
  }

  void Restart(const News& news) {
    for (const TaskIndex task : news.tasks) {
      task_states_[task] = {.terms = {.open = !problem_.tasks[task].group}, .all_to_hear = true};
      to_announce_.Add(task);
    }
    for (const GroupIndex group : news.groups) {
      groups_.Reset(group, holdings_, !frozen_);
      to_revise_.Add(group);
    }
  }

  void EndRound() {
    holdings_.Mark();
    if (frozen_) awake_.clear();
    if (!awake_.empty()) {
      turns_.assign(awake_.begin(), awake_.end());
      awake_.clear();
    } else if (groups_.any_stuck()) {
      for (const GroupIndex group : groups_.BackOff()) to_revise_.Add(group);
    } else if (!std::exchange(frozen_, true)) {
      Restart(holdings_.Rewind());
    } else {
      round_open_ = false;
    }
  }

  void Revise(GroupIndex group) {
    if (!problem_.groups.contains(group)) return;
    groups_.Revise(group, [&](TaskIndex task, Terms terms) {
      Send(group, task, {.kind = DsaMessage::kTerms, .task = task, .flag = terms.open, .amount = terms.bonus});
    });
  }

  void Announce(TaskIndex task) {
    if (!problem_.tasks.contains(task)) return;
    const Holding& held = holdings_.of(task);
    TaskState& state = task_states_[task];
    const auto tell = [&](EdgePlace edge) {
      const AgentIndex agent = problem_.tasks[task].edges[edge].agent;
      const double offset = !held.agent || held.agent == agent ? state.terms.bonus : -held.gain;
      Send(task, agent, {.task = task, .edge = edge, .flag = state.terms.open, .amount = offset});
    };
    if (!std::exchange(state.all_to_hear, false) && held.agent) return tell(held.edge);
    for (EdgePlace edge = 0; edge < problem_.tasks[task].edges.size(); ++edge) tell(edge);
  }

  void OnHolderChanged(TaskIndex task) {
    task_states_[task].all_to_hear = true;
    to_announce_.Add(task);
    const Holding& held = holdings_.of(task);
    if (const GroupIndex group = problem_.tasks[task].group) {
      Send(task, group, {.kind = DsaMessage::kReport, .task = task, .flag = bool{held.agent}, .amount = held.gain});
    }
  }

  void Deliver(const Network<DsaMessage>::Message& delivered) {
    const DsaMessage& message = delivered.payload;
    const TaskIndex task = message.task;
    if (message.version != holdings_.version(task)) return;
    switch (message.kind) {
      case DsaMessage::kStatus:
        return Hear(delivered.to.agent(), message);
      case DsaMessage::kClaim:
        return Award(task, Holding::Of(problem_.tasks[task], message.edge));
      case DsaMessage::kDrop:
        return OnHolderChanged(task);
      case DsaMessage::kReport:
        groups_.Hear(task, message.flag ? std::optional(message.amount) : std::nullopt);
        return to_revise_.Add(delivered.to.group());
      case DsaMessage::kTerms:
        task_states_[task].terms = {message.flag, message.amount};
        if (message.flag || !holdings_.of(task).agent) return to_announce_.Add(task);
        holdings_.Drop(task);
        return OnHolderChanged(task);
      case DsaMessage::kRoom:
        if (groups_.Reopen(delivered.to.group())) to_revise_.Add(delivered.to.group());
    }
  }

  void Award(TaskIndex task, const Holding& claim) {
    meter_.Check(task);
    const Holding& held = holdings_.of(task);
    if (!task_states_[task].terms.open || (held.agent && held.gain >= claim.gain)) return;
    // A change since the claim may have taken its room.
    if (!holdings_.Fits(claim.agent, claim.load)) {
      awake_.insert(claim.agent);
      return;
    }
    holdings_.Give(task, claim);
    OnHolderChanged(task);
  }

  void Hear(AgentIndex agent, const DsaMessage& status) {
    meter_.Check(agent);
    const Holding own = Holding::Of(problem_.tasks[status.task], status.edge);
    const Option option{status.version, status.edge, status.flag, {own.gain + status.amount, own.load}};
    auto& options = agent_states_[agent].options;
    if (!option.open || option.item.value > 0 || holdings_.of(status.task).agent == agent) {
      options.insert_or_assign(status.task, option);
    } else if (options.erase(status.task) == 0) {
      return;
    }
    awake_.insert(agent);
  }

  void Turn(AgentIndex agent) {
    if (!problem_.agents.contains(agent) || agent_states_[agent].moves.used(epoch_) >= most_moves_) return;
    if (!random_.Chance(activation_)) {
      awake_.insert(agent);
      return;
    }
    AgentState& state = agent_states_[agent];
    const double capacity = problem_.agents[agent].room;
    absl::erase_if(state.options, [this](const auto& o) { return o.second.version != holdings_.version(o.first); });
    const bool gained_room = std::exchange(state.gained_room, false);
    std::vector<TaskIndex> tasks;
    std::vector<Item> items;
    for (const auto& [task, option] : state.options) {
      if (option.open) {
        tasks.push_back(task);
        items.push_back(option.item);
      } else if (gained_room && holdings_.Fits(agent, option.item.load)) {
        Send(agent, problem_.tasks[task].group, {.kind = DsaMessage::kRoom, .task = task});
      }
    }
    const Packing packing = MaxCap(items, capacity);
    meter_.Check(agent, packing.steps);
    Sum gain;
    for (size_t i = 0; i < tasks.size(); ++i) {
      const bool holds = holdings_.of(tasks[i]).agent == agent;
      if (holds != packing.kept[i]) gain.Add(holds ? -items[i].value : items[i].value);
    }
    if (gain.value() > 0) Move(agent, tasks, packing);
  }

  void Move(AgentIndex agent, const std::vector<TaskIndex>& tasks, const Packing& packing) {
    AgentState& state = agent_states_[agent];
    state.moves.Use(epoch_);
    for (size_t i = 0; i < tasks.size(); ++i) {
      const bool holds = holdings_.of(tasks[i]).agent == agent;
      if (holds == packing.kept[i]) continue;
      if (holds) holdings_.Drop(tasks[i]);
      Send(agent, tasks[i],
           {.kind = holds ? DsaMessage::kDrop : DsaMessage::kClaim,
            .task = tasks[i],
            .edge = state.options.at(tasks[i]).edge});
    }
  }

  const double activation_;
  const size_t most_moves_;
  Random random_;
  Network<DsaMessage> network_;
  DsaGroups groups_;
  uint64_t epoch_ = 0;
  IndexMap<AgentIndex, AgentState> agent_states_;
  IndexMap<TaskIndex, TaskState> task_states_;
  std::vector<AgentIndex> turns_;  // Of this round. Nothing is delivered until all are taken.
  IndexSet<AgentIndex> awake_;     // For the next round.
  Agenda<GroupIndex> to_revise_;
  Agenda<TaskIndex> to_announce_;
  bool round_open_ = false;
  bool frozen_ = false;  // The best round has been restored: agents are told of it, but no longer move.
};

}  // namespace
}  // namespace muster::capacity

namespace muster {

SolverType CapacityDsaType() {
  return {.model = Model::kCapacity,
          .name = "dsa",
          .help = "The Distributed Stochastic Algorithm: agents take turns at random to pick their best tasks",
          .parameters = {{"activation", 0.3, 0.01, 1, false, "The chance that an agent acts in a round"},
                         {"moves", 100, 1, 1e6, true, "The most times that an agent changes its tasks in a repair"}},
          .make = [](const SolverContext& context) -> std::unique_ptr<Solver> {
            return std::make_unique<capacity::Dsa>(context);
          }};
}

}  // namespace muster
