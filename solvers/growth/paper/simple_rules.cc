#include "solvers/growth/paper/simple_rules.h"

#include <memory>

#include "solvers/growth/paper/round_solver.h"

namespace muster {
namespace growth {
namespace {

class AllOnOne final : public RoundSolver {
 public:
  explicit AllOnOne(const SolverContext& context) : RoundSolver(context, 0) {}

 private:
  void Begin() override { placed_ = 0; }

  bool Step(Budget& budget) override {
    if (placed_ == agents.size()) return false;
    const AgentIndex agent = agents[placed_++];
    const auto any = [](TaskIndex) { return true; };
    for (const TaskIndex& task : tasks) {
      if (!NearestOf({&task, 1}, agent, any, budget)) continue;
      choices[agent] = task;
      break;
    }
    return true;
  }

  size_t placed_ = 0;
};

class Uniform final : public RoundSolver {
 public:
  explicit Uniform(const SolverContext& context) : RoundSolver(context, 0) {}

 private:
  void Begin() override {
    for (size_t i = 0; i < tasks.size(); ++i) {
      room_[tasks[i]] = agents.size() / tasks.size() + (i < agents.size() % tasks.size() ? 1 : 0);
    }
    movers_.clear();
    // Those that cannot travel have the first claim to stay.
    for (const bool travels : {false, true}) {
      for (const AgentIndex agent : agents) {
        if ((problem.agents[agent].speed > 0) == travels && !TakeRoom(choices[agent])) movers_.push_back(agent);
      }
    }
    placed_ = 0;
  }

  bool Step(Budget& budget) override {
    if (placed_ == movers_.size()) return false;
    const AgentIndex agent = movers_[placed_++];
    const auto has_room = [this](TaskIndex task) { return room_[task] > 0; };
    const auto any = [](TaskIndex) { return true; };
    if (const TaskIndex task = NearestOf(tasks, agent, has_room, budget); TakeRoom(task)) {
      choices[agent] = task;
    } else if (!choices[agent]) {
      choices[agent] = NearestOf(tasks, agent, any, budget);
    }
    return true;
  }

  bool TakeRoom(TaskIndex task) {
    if (!task || room_[task] == 0) return false;
    --room_[task];
    return true;
  }

  IndexMap<TaskIndex, size_t> room_;
  std::vector<AgentIndex> movers_;
  size_t placed_ = 0;
};

}  // namespace
}  // namespace growth

SolverType AllOnOneType() {
  return {.model = Model::kGrowth,
          .name = "all-on-one",
          .help = "Baseline: every agent goes to the oldest task",
          .make = [](const SolverContext& context) -> std::unique_ptr<Solver> {
            return std::make_unique<growth::AllOnOne>(context);
          },
          .weighs_switching = false};
}

SolverType UniformType() {
  return {.model = Model::kGrowth,
          .name = "uniform",
          .help = "Baseline: every task gets the same number of agents",
          .make = [](const SolverContext& context) -> std::unique_ptr<Solver> {
            return std::make_unique<growth::Uniform>(context);
          },
          .weighs_switching = false};
}

}  // namespace muster
