#include "solvers/coalition/rules/best_team.h"

#include <algorithm>

#include "solvers/coalition/rules/team_marginals.h"

namespace muster {

// The marginals tell who is in a best team. Each such member in turn is fixed, and the rest is solved beside it.
std::vector<AgentIndex> BestTeam(const WorldView& world, TaskIndex task, absl::FunctionRef<bool(AgentIndex)> accepts) {
  const std::vector<Edge>& edges = world.problem().tasks[task].edges;
  const TeamValue& whole = world.ValueOf(task);
  std::vector<uint32_t> open;
  for (uint32_t i = 0; i < edges.size(); ++i) {
    if (accepts(edges[i].agent)) open.push_back(i);
  }
  std::vector<uint32_t> team;
  TeamMarginals marginals;
  while (!open.empty() && (!whole.quorum || team.size() < whole.quorum->max_size)) {
    marginals.Compute(whole.Beside(team, open), std::vector<double>(open.size()));
    size_t best = 0;
    for (size_t i = 1; i < open.size(); ++i) best = marginals.with(i) > marginals.with(best) ? i : best;
    if (marginals.with(best) <= 0) break;
    team.push_back(open[best]);
    open.erase(open.begin() + static_cast<ptrdiff_t>(best));
  }
  std::vector<AgentIndex> agents;
  for (const uint32_t member : whole(team) > 0 ? Team(team) : Team()) agents.push_back(edges[member].agent);
  return agents;
}

}  // namespace muster
