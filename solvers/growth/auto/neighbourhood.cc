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
  for (size_t count = kOtherAgents, counted = 0; agents_.size() < agent_places_.agents().size(); count *= 2) {
    const bool has_more = GatherAgents(centre, count, agents_);
    for (; counted < agents_.size(); ++counted) {
      if (problem.MayServe(agents_[counted], centre)) lacking -= problem.agents[agents_[counted]].work_rate;
    }
    if (lacking < 0 || !has_more) break;
  }
  if (!plan_.forecast(centre).lost) GatherSpareAgents(centre);
  plan_.Spend(agents_.size());
}

bool Neighbourhood::GatherAgents(TaskIndex centre, size_t count, IndexSet<AgentIndex>& found) {
  const std::vector<ReachIndex::Reach>& soonest =
      agent_places_.Soonest(world_.problem().tasks[centre].location, count, random_.Bits(),
                            [&found](AgentIndex agent) { return !found.contains(agent); });
  for (const ReachIndex::Reach& reach : soonest) found.insert(reach.agent);
  plan_.Spend(20 + 4 * soonest.size());
  return soonest.size() == count;
}

// Those that could be there before the task ends, after all else that they do. It looks through ever wider rings, while
// they hold enough of them.
void Neighbourhood::GatherSpareAgents(TaskIndex centre) {
  asked_.clear();
  for (const AgentIndex agent : agents_) asked_.insert(agent);
  for (size_t ring = kOtherAgents; ring <= kWidestRing && asked_.size() < agent_places_.agents().size(); ring *= 2) {
    const size_t asked = asked_.size();
    const size_t taken = agents_.size();
    GatherAgents(centre, ring, asked_);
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
  const std::optional<Location> position = world_.Position(centre);
  plan_.Spend(task_places_.Gather(position, count, random_, tasks_));
  const auto can_serve = [&](TaskIndex task) { return world_.problem().Trip(centre, position, task) < kNever; };
  if (std::ranges::any_of(tasks_, can_serve)) return;
  tasks_.clear();
  plan_.Spend(task_places_.Gather(position, count, random_, tasks_, can_serve) + task_places_.all().size());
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
