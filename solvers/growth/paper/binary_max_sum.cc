#include "solvers/growth/paper/binary_max_sum.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <memory>
#include <vector>

#include "solvers/growth/paper/factors.h"
#include "solvers/growth/paper/round_solver.h"
#include "solvers/growth/paper/task_utility.h"
#include "solvers/network/network.h"

namespace muster {
namespace growth {
namespace {

class BinaryMaxSum final : public RoundSolver {
 public:
  explicit BinaryMaxSum(const SolverContext& context)
      : RoundSolver(context, static_cast<size_t>(context.parameters.at("options"))),
        seed_(context.seed),
        iterations_(static_cast<int>(context.parameters.at("iterations"))),
        least_horizon_(context.parameters.at("horizon")),
        horizon_trips_(context.parameters.at("horizon_trips")),
        network_(meter) {}

 private:
  // A run ends once nobody has changed its choice for this many iterations.
  static constexpr int kStableIterations = 10;

  enum class Stage { kIntroduce, kSendUnaryValues, kAgentsSend, kTasksSend, kKeepIfBest };

  struct Note {
    enum Kind {
      kIntroduction,  // Agent to task: its rate and trip, and whether it has the task, or no other option.
      kUnary,         // Task to agent: the variable's unary value.
      kToTask,        // Agent to task: the max-sum message, and whether the agent now chooses the task.
      kToAgent,       // Task to agent: the max-sum message.
      kReport,        // Task to root: the value of its crew, and whether that crew is new.
      kKeep,          // Root to agent: the current choices are the best so far.
    };
    Kind kind = kKeep;
    size_t option = 0;
    double value = 0;
    bool flag = false;
  };

  // What the two ends of an option have heard from each other.
  struct Link {
    double unary = 0;  // This and the next two are known to the agent.
    double to_agent = 0;
    double reinforcement = 0;
    double penalty = 0;  // This and the rest are known to the task.
    double to_task = 0;
    bool chosen = false;
  };

  struct TaskNode {
    TaskUtility utility;
    std::vector<size_t> choosers;  // Places in `options`.
    bool crew_changed = false;
    double value = 0;
  };

  bool Chooses(AgentIndex agent) const { return options_of_agent[agent].size() > 1; }

  void Begin() override {
    links_.assign(options.size(), {});
    double trips = 0;
    for (const Option& option : options) trips += option.wait;
    horizon_ = least_horizon_ + std::ceil(horizon_trips_ * trips / std::max(1.0, static_cast<double>(options.size())));
    anyone_chooses_ = false;
    for (const AgentIndex agent : agents) {
      if (!choices[agent] && !options_of_agent[agent].empty())
        choices[agent] = options[options_of_agent[agent][0]].task;
      tentative_[agent] = choices[agent];
      anyone_chooses_ |= Chooses(agent);
    }
    stage_ = Stage::kIntroduce;
    next_ = 0;
    iteration_ = last_change_ = 0;
    total_ = 0;
  }

  bool Step(Budget& budget) override {
    if (!anyone_chooses_ || iteration_ > std::min(iterations_, last_change_ + kStableIterations)) return false;
    switch (stage_) {
      case Stage::kIntroduce:
        Introduce(agents[next_]);
        Next(agents.size(), Stage::kSendUnaryValues);
        break;
      case Stage::kSendUnaryValues:
        SendUnaryValues(tasks[next_], budget);
        Next(tasks.size(), Stage::kAgentsSend);
        break;
      case Stage::kAgentsSend:
        if (Chooses(agents[next_])) SendToTasks(agents[next_], budget);
        Next(agents.size(), Stage::kTasksSend);
        break;
      case Stage::kTasksSend:
        if (!nodes_[tasks[next_]].choosers.empty()) SendToAgents(tasks[next_], budget);
        Next(tasks.size(), Stage::kKeepIfBest);
        break;
      case Stage::kKeepIfBest:
        KeepIfBest();
        stage_ = Stage::kAgentsSend;
        break;
    }
    // The senders of one stage never write to each other, so delivering at once is still a synchronous round.
    budget.Spend(network_.size());
    network_.DeliverRound([this](const Network<Note>::Message& message) { Hear(message.to, message.payload); });
    return true;
  }

  void Next(size_t count, Stage then) {
    if (++next_ < count) return;
    next_ = 0;
    stage_ = then;
  }

  void Hear(Node to, const Note& note) {
    switch (note.kind) {
      case Note::kIntroduction:
        links_[note.option].chosen = note.flag;
        break;
      case Note::kUnary:
        links_[note.option].unary = note.value;
        break;
      case Note::kToTask:
        links_[note.option].to_task = note.value;
        nodes_[to.task()].crew_changed |= std::exchange(links_[note.option].chosen, note.flag) != note.flag;
        break;
      case Note::kToAgent: {
        const double damping = iteration_ == 0 ? 0 : DampingShare(to.agent()) / 2;
        links_[note.option].to_agent = std::lerp(note.value, links_[note.option].to_agent, damping);
        break;
      }
      case Note::kReport:
        total_ += note.value;
        if (note.flag) last_change_ = iteration_;
        break;
      case Note::kKeep:
        choices[to.agent()] = tentative_[to.agent()];
        break;
    }
  }

  // A seeded number in [0, 1) for each agent. It scales the agent's damping and reinforcement, to break symmetry.
  double DampingShare(AgentIndex agent) const { return UnitInterval(Mix(seed_, problem.agents[agent].key)); }

  void Introduce(AgentIndex agent) {
    for (const size_t place : options_of_agent[agent]) {
      const TaskIndex task = options[place].task;
      network_.Send(agent, task, {Note::kIntroduction, place, 0, task == tentative_[agent]},
                    kAddressBytes + kRealBytes + kIntegerBytes + kFlagBytes);
    }
  }

  void SendUnaryValues(TaskIndex task, Budget& budget) {
    TaskNode& node = nodes_[task];
    node.choosers.clear();
    node.crew_changed = true;
    TaskUtility::Crews crews;
    for (const size_t place : options_of_task[task]) {
      const AgentIndex agent = options[place].agent;
      if (links_[place].chosen) crews.standing_rate += RateOf(agent);
      if (Chooses(agent)) node.choosers.push_back(place);
      (Chooses(agent) ? crews.mean_rate : crews.fixed_rate) += RateOf(agent);
    }
    if (node.choosers.empty()) return;
    crews.choosers = node.choosers.size();
    crews.mean_rate /= static_cast<double>(crews.choosers);
    budget.Spend(node.utility.Reset(problem.tasks[task].growth, world.Remaining(task), horizon_, crews));
    meter.Check(task, 2 * crews.choosers + 1);
    for (const size_t place : node.choosers) {
      const double rate = RateOf(options[place].agent);
      links_[place].penalty = node.utility.Penalty(rate, options[place].wait);
      // Of an agent's options, the one that it has is better by the switching cost.
      if (world.allocation().current(options[place].agent) == task)
        links_[place].penalty += problem.SwitchingCost(task);
      network_.Send(task, options[place].agent,
                    {Note::kUnary, place, links_[place].penalty + node.utility.RateBonus(rate)},
                    kAddressBytes + kRealBytes);
    }
  }

  void SendToTasks(AgentIndex agent, Budget& budget) {
    const std::vector<size_t>& places = options_of_agent[agent];
    in_.clear();
    for (const size_t place : places)
      in_.push_back(links_[place].unary + links_[place].reinforcement + links_[place].to_agent);
    out_.resize(in_.size());
    ExactlyOneMessages(in_, out_);
    Charge(agent, in_.size(), budget);
    const auto best = static_cast<size_t>(std::ranges::max_element(in_) - in_.begin());
    if (iteration_ > 0) tentative_[agent] = options[places[best]].task;
    const double reinforcement_rate = DampingShare(agent) * iteration_ / iterations_;
    for (size_t i = 0; i < places.size(); ++i) {
      Link& link = links_[places[i]];
      const TaskIndex task = options[places[i]].task;
      network_.Send(agent, task,
                    {Note::kToTask, places[i], link.unary + link.reinforcement + out_[i], task == tentative_[agent]},
                    kAddressBytes + kRealBytes + kFlagBytes);
      link.reinforcement = std::max(link.reinforcement + reinforcement_rate * (in_[i] - in_[best]), -1e200);
    }
  }

  void SendToAgents(TaskIndex task, Budget& budget) {
    TaskNode& node = nodes_[task];
    in_.clear();
    double rate = 0;
    double penalties = 0;
    for (const size_t place : node.choosers) {
      in_.push_back(links_[place].to_task);
      if (!links_[place].chosen) continue;
      rate += RateOf(options[place].agent);
      penalties += links_[place].penalty;
    }
    out_.resize(in_.size());
    factor_.Messages(node.utility.by_count(), in_, out_);
    meter.Check(task, in_.size() + 1);
    budget.Spend(in_.size() * std::bit_width(in_.size()) / 4);
    for (size_t i = 0; i < in_.size(); ++i) {
      const size_t place = node.choosers[i];
      network_.Send(task, options[place].agent, {Note::kToAgent, place, out_[i]}, kAddressBytes + kRealBytes);
    }
    if (node.crew_changed) node.value = node.utility.WithRate(rate) + penalties;
    network_.Send(task, Node(), {Note::kReport, 0, node.value, std::exchange(node.crew_changed, false)},
                  kAddressBytes + kRealBytes + kFlagBytes);
  }

  void KeepIfBest() {
    meter.Check(Node());
    // The margin keeps rounding errors from moving anyone.
    if (iteration_ == 0 || total_ > best_total_ + 1e-12 * std::abs(best_total_)) {
      best_total_ = total_;
      for (const AgentIndex agent : agents) {
        if (iteration_ > 0 && Chooses(agent)) network_.Send(Node(), agent, {Note::kKeep}, kAddressBytes + kFlagBytes);
      }
    }
    total_ = 0;
    ++iteration_;
  }

  const uint64_t seed_;
  const int iterations_;
  const double least_horizon_;
  const double horizon_trips_;
  Network<Note> network_;
  std::vector<Link> links_;  // One for each of `options`.
  IndexMap<TaskIndex, TaskNode> nodes_;
  IndexMap<AgentIndex, TaskIndex> tentative_;
  double horizon_ = 0;
  bool anyone_chooses_ = false;
  Stage stage_ = Stage::kIntroduce;
  size_t next_ = 0;
  int iteration_ = 0;
  int last_change_ = 0;
  double total_ = 0;
  double best_total_ = 0;
  CardinalityFactor factor_;
  std::vector<double> in_;   // Scratch.
  std::vector<double> out_;  // Scratch.
};

}  // namespace
}  // namespace growth

SolverType BinaryMaxSumType() {
  return {.model = Model::kGrowth,
          .name = "binary-max-sum",
          .help = "Distributed: max-sum over each task's coming growth and each trip's cost, every second",
          .parameters = {{"iterations", 30, 1, 1e4, true, "The most in one second"},
                         {"horizon", 2, 2, 1e9, true, "The seconds that it looks ahead when there is no travel"},
                         {"horizon_trips", 16, 0, 1e3, false, "How many mean trips it looks ahead beyond that"},
                         {"options", 32, 1, 1e6, true, "How many of its nearest tasks an agent considers"}},
          .make = [](const SolverContext& context) -> std::unique_ptr<Solver> {
            return std::make_unique<growth::BinaryMaxSum>(context);
          }};
}

}  // namespace muster
