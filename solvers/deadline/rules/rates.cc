#include "solvers/deadline/rules/rates.h"

#include <algorithm>
#include <cmath>

#include "solvers/base/random.h"

namespace muster {
namespace {

double UrgentCongestedRate(const Problem& problem, const Task& task, std::span<const AgentIndex> members, double sum) {
  const CoalitionRates& rates = problem.config.rates;
  uint64_t team = 0;
  for (const AgentIndex member : members) team += problem.agents[member].key;
  const uint64_t draw = Mix(Mix(rates.seed, task.key), team);
  Random random(draw);
  const auto size = static_cast<double>(members.size());

  double base = 0;
  if (rates.rule == RateRule::kUcNdcs) {
    base = std::max(0.0, random.Normal(size, std::pow(size, 0.25))) * sum / size;
  } else {
    for (const AgentIndex member : members) {
      const Agent& agent = problem.agents[member];
      const double performance = 10 * UnitInterval(Mix(rates.seed, agent.key));
      base += agent.work_rate * 2 * performance * UnitInterval(Mix(draw, agent.key));
    }
  }
  const double urgency = static_cast<double>(task.deadline - task.release) / (rates.horizon + 1);
  const double congestion = size / (rates.fleet_size + 1.0);
  double rate = base;
  for (const double probability : {urgency, congestion}) {
    const double loss = random.Uniform(base / 10, base / 4);
    if (random.Chance(probability)) rate -= loss;
  }
  return rate;
}

}  // namespace

double CoalitionRate(const Problem& problem, TaskIndex task, std::span<const AgentIndex> members) {
  if (members.empty()) return 0;
  double sum = 0;
  for (const AgentIndex member : members) sum += problem.agents[member].work_rate;
  const CoalitionRates& rates = problem.config.rates;
  if (rates.rule == RateRule::kAdditive) return sum;
  if (rates.rule == RateRule::kBySize) {
    return sum * rates.factor_by_size[std::min(members.size(), rates.factor_by_size.size()) - 1];
  }
  return UrgentCongestedRate(problem, problem.tasks[task], members, sum);
}

}  // namespace muster
