#include "solvers/growth/paper/round_solver.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "solvers/growth/standing.h"

namespace muster::growth {

RoundSolver::RoundSolver(const SolverContext& context, size_t most_options)
    : world(context.view()), problem(world.problem()), meter(context.meter), most_options_(most_options) {}

void RoundSolver::Notice() {
  rosters_changed_ |= world.HasNews();
  phase_ = Phase::kSurvey;
}

absl::StatusOr<Progress> RoundSolver::Work(Budget& budget, Proposal& proposal) {
  do {
    budget.Spend(1);
    switch (phase_) {
      case Phase::kSurvey:
        Survey(budget);
        next_ = 0;
        phase_ = Phase::kListOptions;
        break;
      case Phase::kListOptions:
        if (most_options_ > 0 && next_ < agents.size()) {
          ListOptions(agents[next_++], budget);
          break;
        }
        Begin();
        phase_ = Phase::kDecide;
        break;
      case Phase::kDecide:
        if (!tasks.empty() && Step(budget)) break;
        next_ = 0;
        phase_ = Phase::kPlaceRest;
        break;
      case Phase::kPlaceRest:
        if (next_ < agents.size()) {
          PlaceIfLeftOver(agents[next_++], budget);
          break;
        }
        Publish(proposal);
        return Progress::kIdle;
      case Phase::kDone:
        return Progress::kIdle;
    }
  } while (!budget.Exhausted());
  return Progress::kRepairing;
}

void RoundSolver::Conclude(Proposal& proposal) {
  if (phase_ != Phase::kSurvey && phase_ != Phase::kDone) Publish(proposal);
}

Seconds RoundSolver::NextWakeup() const { return grows_ && has_choice_ ? world.now() + 1 : kNever; }

void RoundSolver::Charge(Node node, uint64_t checks, Budget& budget) {
  meter.Check(node, checks);
  budget.Spend(checks);
}

Seconds RoundSolver::WaitFor(AgentIndex agent, TaskIndex task) const {
  return Wait(world, agent, positions_[agent], task);
}

void RoundSolver::Survey(Budget& budget) {
  if (std::exchange(rosters_changed_, false)) {
    agents = problem.agents.InOrder();
    std::erase_if(agents, [this](AgentIndex agent) { return IsHeld(world, agent); });
    tasks.clear();
    uncontainable_.clear();
    for (const TaskIndex task : problem.tasks.InOrder()) {
      const Outlook outlook = world.OutlookOf(task);
      if (!outlook.awaits_report) (outlook.uncontainable ? uncontainable_ : tasks).push_back(task);
    }
    grows_ = std::ranges::any_of(tasks, [this](TaskIndex task) { return problem.tasks[task].growth.coefficient > 0; });
  }
  has_choice_ = false;
  options.clear();
  for (const TaskIndex task : tasks) options_of_task[task].clear();
  for (const AgentIndex agent : agents) {
    const TaskIndex current = world.allocation().current(agent);
    choices[agent] = current && !world.OutlookOf(current).uncontainable ? current : TaskIndex();
    positions_[agent] = world.Position(agent);
    options_of_agent[agent].clear();
  }
  budget.Spend(agents.size() + tasks.size());
}

void RoundSolver::ListOptions(AgentIndex agent, Budget& budget) {
  nearby_.clear();
  for (const TaskIndex task : tasks) {
    const Seconds wait = WaitFor(agent, task);
    if (wait < kNever) nearby_.push_back({wait, Mix(problem.agents[agent].key, problem.tasks[task].key), task});
  }
  Charge(agent, tasks.size(), budget);
  const size_t kept = std::min(most_options_, nearby_.size());
  std::ranges::partial_sort(nearby_, nearby_.begin() + static_cast<ptrdiff_t>(kept), {},
                            [](const Nearby& near) { return std::pair(near.wait, near.draw); });
  for (size_t i = 0; i < nearby_.size(); ++i) {
    const TaskIndex task = nearby_[i].task;
    if (i >= kept && task != choices[agent]) continue;
    options_of_agent[agent].push_back(options.size());
    options_of_task[task].push_back(options.size());
    options.push_back({agent, task, static_cast<double>(nearby_[i].wait)});
  }
  has_choice_ |= options_of_agent[agent].size() > 1;
}

void RoundSolver::PlaceIfLeftOver(AgentIndex agent, Budget& budget) {
  if (choices[agent] || world.allocation().current(agent)) return;
  const auto any = [](TaskIndex) { return true; };
  choices[agent] = NearestOf(uncontainable_, agent, any, budget);
}

void RoundSolver::Publish(Proposal& proposal) {
  for (const AgentIndex agent : agents) {
    if (choices[agent] && choices[agent] != world.allocation().current(agent)) proposal.Assign(agent, choices[agent]);
  }
  phase_ = Phase::kDone;
}

}  // namespace muster::growth
