// Solves one task alone: its best team when each candidate has a cost. Every answer is exact.
//
// Cost, for n candidates:
// - a table of up to 10: the teams that are worth more than each of their parts, as no other is ever the best;
// - a larger table: 2^n, in the vector kernels;
// - by size: n, and a sort of as many as could join;
// - counted skills: a sort, and a dynamic program over the best few candidates with each set of skills.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "solvers/coalition/rules/team_value.h"
#include "solvers/world/view.h"

namespace muster::coalition {

// A team, as positions among the candidates.
using Members = std::vector<uint32_t>;

// Keeps what it needs of each task close together. Costs are finite and not negative. Not thread-safe.
class TeamSolver {
 public:
  struct Candidate {
    AgentIndex agent;
    double own = 0;
  };

  explicit TeamSolver(const WorldView& world) : world_(world) {}

  // Reads a task that has changed. One that has gone is left without candidates.
  void Load(TaskIndex task);

  std::span<const Candidate> candidates(TaskIndex task) const { return subproblems_[task].candidates; }
  // What the best team is worth when all are free. No offer is higher.
  double best_value(TaskIndex task) const { return scales_[task].best_value; }
  // The same for each of its members.
  double share(TaskIndex task) const { return scales_[task].share; }
  size_t pairs() const { return pairs_; }

  // `cost` gives the cost of an agent. Returns the most that a team is worth less its costs, and leaves it in best().
  template <typename Cost>
  double Best(TaskIndex task, Cost cost) {
    const Subproblem& subproblem = subproblems_[task];
    for (size_t i = 0; i < subproblem.candidates.size(); ++i) costs_[i] = cost(subproblem.candidates[i].agent);
    return Solve(task, subproblem);
  }
  const Members& best() const { return best_; }
  // No less than the rounding error of the last Best, and of the task's part in the objective.
  double RoundingAllowance(TaskIndex task) const;

  // The cost of a candidate at which the best teams with it and without it tie. It may be minus infinity.
  template <typename Cost>
  double Bid(TaskIndex task, AgentIndex agent, Cost cost) {
    const Subproblem& subproblem = subproblems_[task];
    uint32_t place = 0;
    for (uint32_t i = 0; i < subproblem.candidates.size(); ++i) {
      costs_[i] = cost(subproblem.candidates[i].agent);
      place = subproblem.candidates[i].agent == agent ? i : place;
    }
    costs_[place] = 0;
    return MarginalValue(task, subproblem, place);
  }

  // In the units of a Budget. Those who use this add their own.
  uint64_t work() const { return work_; }
  void Spend(uint64_t units) { work_ += units; }
  // The teams, or partial teams, valued.
  uint64_t checks() const { return checks_; }

 private:
  static constexpr uint32_t kNobody = ~uint32_t{0};

  enum class Form : uint8_t { kSizes, kList, kTable, kSkills };
  struct Option {
    double value = 0;
    uint32_t mask = 0;
  };
  struct Subproblem {
    std::vector<Candidate> candidates;
    std::vector<Option> options;           // Of a list.
    absl::InlinedVector<double, 4> bonus;  // By size, the last for all larger. Minus infinity below the quorum.
    uint32_t most = 0;                     // The largest team.
    Form form = Form::kSizes;
    double magnitude = 0;  // No sum of the task's values is larger.

    double Bonus(size_t size) const { return bonus[std::min(size, bonus.size() - 1)]; }
  };
  struct Scale {
    double best_value = 0;
    double share = 0;
  };
  struct Ranked {
    double weight = 0;
    uint32_t place = 0;
  };
  // A team in the dynamic program is a chain of these.
  struct Link {
    uint32_t place = kNobody;
    uint32_t before = 0;
  };

  double Solve(TaskIndex task, const Subproblem& subproblem);
  double MarginalValue(TaskIndex task, const Subproblem& subproblem, uint32_t place);
  void Count(uint64_t checks, uint64_t per_unit);

  void ListOptions(TaskIndex task, Subproblem& subproblem);
  template <typename Visit>
  void VisitOptions(const Subproblem& subproblem, Visit visit);
  // Fills totals_ with each team's value less its costs.
  std::span<double> TotalTable(TaskIndex task, const Subproblem& subproblem);
  void Unpack(size_t mask);

  // Fills ranked_ with the best `count` candidates but `skipped`, the best first.
  void Rank(const Subproblem& subproblem, uint32_t skipped, size_t count);
  size_t MostUseful(const Subproblem& subproblem) const;
  // Of ranked_, keeps those for which no team's worth of better ones has the same skills.
  void ThinOut(const Subproblem& subproblem, const Quorum& quorum);
  // The best team of ranked_, with the candidate `forced` unless that is nobody.
  double Cover(const Subproblem& subproblem, const Quorum& quorum, uint32_t forced);

  const WorldView& world_;
  IndexMap<TaskIndex, Subproblem> subproblems_;
  IndexMap<TaskIndex, Scale> scales_;
  size_t pairs_ = 0;
  uint64_t work_ = 0;
  uint64_t checks_ = 0;
  Members best_;

  // Scratch.
  std::vector<double> costs_;
  std::vector<double> weights_;
  std::vector<double> totals_;
  std::vector<double> of_parts_;
  std::vector<Ranked> ranked_;
  std::vector<uint32_t> alike_;
  std::vector<uint32_t> ends_;
  std::vector<Link> links_;
};

}  // namespace muster::coalition
