#include "solvers/growth/auto/neighbourhood.h"

#include <algorithm>
#include <utility>

namespace muster::growth {
namespace {

constexpr size_t kOtherAgents = 8;
constexpr size_t kWidestRing = 64;

}  // namespace

Neighbourhood::Neighbourhood(const WorldView& world, Plan& plan, uint64_t seed)
    : world_(world),
      plan_(plan),
      random_(seed),
      task_places_(world.problem().config.metric),
      agent_places_(world.problem().config.metric) {}

void Neighbourhood::Gather(TaskIndex centre, size_t neighbours) {
  constexpr double kMargin = 4;
  const Problem& problem = world_.problem();
  const Task& task = problem.tasks[centre];
  tasks_.clear();
  agents_.clear();
  tasks_.insert(centre);
  plan_.Spend(task_places_.Gather(task.location, neighbours, random_, tasks_));
  for (const TaskIndex near : tasks_) {
    for (VisitIndex visit = plan_.forecast(near).first; visit; visit = plan_[visit].next_mate) {
      agents_.insert(plan_[visit].agent);
    }
  }
  double lacking = kMargin * PeakGrowth(task.growth, task.workload);
  for (size_t count = kOtherAgents, counted = 0; agents_.size() < agent_places_.all().size(); count *= 2) {
    plan_.Spend(agent_places_.Gather(task.location, count, random_, agents_));
    for (; counted < agents_.size(); ++counted) {
      if (problem.MayServe(agents_[counted], centre)) lacking -= problem.agents[agents_[counted]].work_rate;
    }
    if (lacking < 0) break;
  }
  if (!plan_.forecast(centre).lost) GatherSpareAgents(centre);
  plan_.Spend(agents_.size());
}

// Those that could be there before the task ends, after all else that they do. It looks through ever wider rings, while
// they hold enough of them.
void Neighbourhood::GatherSpareAgents(TaskIndex centre) {
  asked_.clear();
  for (const AgentIndex agent : agents_) asked_.insert(agent);
  for (size_t ring = kOtherAgents; ring <= kWidestRing && asked_.size() < agent_places_.all().size(); ring *= 2) {
    const size_t asked = asked_.size();
    const size_t taken = agents_.size();
    plan_.Spend(agent_places_.Gather(world_.problem().tasks[centre].location, ring, random_, asked_));
    for (size_t i = asked; i < asked_.size(); ++i) {
      const AgentIndex agent = asked_[i];
      if (plan_.Arrival(agent, plan_.route(agent).last, centre) < plan_.forecast(centre).finish) agents_.insert(agent);
    }
    if (agents_.size() - taken < ring / kOtherAgents) return;
  }
}

double Neighbourhood::Apart(TaskIndex a, TaskIndex b) const {
  const Problem& problem = world_.problem();
  const std::optional<Location>& from = problem.tasks[a].location;
  const std::optional<Location>& to = problem.tasks[b].location;
  return from && to ? Distance(problem.config.metric, *from, *to) : 0;
}

void Neighbourhood::GatherTasks(AgentIndex centre, size_t count) {
  tasks_.clear();
  agents_.clear();
  plan_.Spend(task_places_.Gather(world_.Position(centre), count, random_, tasks_));
}

const std::vector<Neighbourhood::Helper>& Neighbourhood::Helpers(TaskIndex task, double rank) {
  helpers_.clear();
  for (const AgentIndex agent : agents_) {
    const double arrival = plan_.Arrival(agent, plan_.LastBefore(agent, rank), task);
    if (arrival < kForever) helpers_.push_back({arrival, agent});
  }
  std::ranges::sort(helpers_, {}, [](const Helper& helper) { return std::pair(helper.arrival, helper.agent); });
  plan_.Spend(2 * agents_.size());
  return helpers_;
}

}  // namespace muster::growth
