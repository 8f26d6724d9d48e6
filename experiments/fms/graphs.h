// The random coalition problems of Macarthur et al. (2011), and their changes.
#pragma once

#include "solvers/base/random.h"
#include "solvers/problem/change.h"
#include "solvers/problem/problem.h"

namespace muster::fms {

enum class Topology {
  kRandom,     // Links join nodes that are drawn evenly.
  kTree,       // Each node joins an earlier one, so the density is 2 whatever is asked.
  kScaleFree,  // Links join nodes that are drawn in proportion to the links that they have.
};

enum class Values {
  kRandom,         // Each team's is drawn from 0 to 1.
  kSuperadditive,  // The sum of a draw from 0 to 1 for each member, and from 0 to 0.5 for each pair.
};

struct GraphShape {
  size_t tasks = 50;   // There are half as many agents.
  size_t density = 3;  // The mean number of links at a node.
  Topology topology = Topology::kRandom;
  Values values = Values::kRandom;
};

// No task gets more candidates, so that the hubs of a scale-free graph still have tables.
inline constexpr size_t kMaxCandidates = 12;

// The same shape and seed give the same problem and, for the same problems, the same changes. Not thread-safe.
class GraphMaker {
 public:
  GraphMaker(const GraphShape& shape, uint64_t seed) : shape_(shape), random_(seed) {}

  // Every task has a candidate. For at least 2 tasks, and a density of at most a quarter of them.
  ProblemSpec MakeProblem();
  // Adds or removes an agent or a task, each as likely. A new one has `density` links.
  Change MakeChange(const Problem& problem);

 private:
  std::vector<std::vector<size_t>> DrawCandidates(size_t agents);
  std::vector<double> DrawTable(size_t candidates);
  // The values of the teams of `table` once a newcomer has joined each.
  std::vector<double> DrawWithNewcomer(const std::vector<double>& table);

  const GraphShape shape_;
  Random random_;
  size_t newcomers_ = 0;
};

}  // namespace muster::fms
