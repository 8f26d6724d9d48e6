// The subproblem of one task (the pricing problem): given a cost for each candidate, find the team S that maximises
// value(S) - the sum of its members' costs. Every answer is exact.
//
// The method and its cost depend on the form of the task's value. For n candidates:
// - A table with n <= 10: a scan of the teams that are worth more than each of their subsets. Costs are not negative,
//   so no other team is ever needed.
// - A larger table: all 2^n teams, in the vector kernels.
// - Values by size: a scan of the n candidates, and a sort of as many as could join.
// - Counted skills: a sort, and a dynamic program over the best few candidates with each set of skills.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "solvers/base/assert.h"
#include "solvers/coalition/rules/team_value.h"
#include "solvers/world/view.h"

namespace muster::coalition {

// A team, as positions among the candidates.
using Members = std::vector<uint32_t>;

// Keeps a compact copy of each task's values. Costs must be finite and not negative. Not thread-safe.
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
  // The value of the best team when every cost is 0. No bid is higher.
  double best_value(TaskIndex task) const { return scales_[task].best_value; }
  // best_value() divided by the size of that team.
  double share(TaskIndex task) const { return scales_[task].share; }
  size_t pairs() const { return pairs_; }

  // `cost` gives the cost of an agent. Returns the most that a team is worth less its costs, and leaves it in best().
  template <typename Cost>
  double Best(TaskIndex task, Cost cost) {
    const Subproblem& subproblem = subproblems_[task];
    for (size_t i = 0; i < subproblem.candidates.size(); ++i) costs_[i] = cost(subproblem.candidates[i].agent);
    checks_ += subproblem.candidates.size();
    return Solve(task, subproblem);
  }
  const Members& best() const { return best_; }
  // No less than the rounding error of the last Best, and of the task's part in the objective.
  double RoundingAllowance(TaskIndex task) const;

  // The task's bid for a candidate: the cost at which the best team with it and the best team without it tie. It may be
  // minus infinity.
  template <typename Cost>
  double Bid(TaskIndex task, AgentIndex agent, Cost cost) {
    const Subproblem& subproblem = subproblems_[task];
    uint32_t place = 0;
    for (uint32_t i = 0; i < subproblem.candidates.size(); ++i) {
      costs_[i] = cost(subproblem.candidates[i].agent);
      place = subproblem.candidates[i].agent == agent ? i : place;
    }
    MUSTER_ASSERT(place < subproblem.candidates.size() && subproblem.candidates[place].agent == agent);
    costs_[place] = 0;
    checks_ += subproblem.candidates.size();
    return MarginalValue(task, subproblem, place);
  }

  // The work of the whole solver so far, in the units of a Budget. The classes that use this one add theirs with Spend.
  uint64_t work() const { return work_; }
  void Spend(uint64_t units) { work_ += units; }
  // The constraint checks so far: each call of Best or Bid weighs every candidate of its task once, and Load calls
  // Best.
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
    std::vector<Option> options;  // For kList: the teams that are worth more than each of their subsets.
    // The value by team size; the last entry serves all larger teams. Minus infinity below the quorum.
    absl::InlinedVector<double, 4> bonus;
    uint32_t most = 0;  // The largest team.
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
  // The dynamic program stores each team as a linked list of its members.
  struct Link {
    uint32_t place = kNobody;
    uint32_t before = 0;
  };

  double Solve(TaskIndex task, const Subproblem& subproblem);
  double MarginalValue(TaskIndex task, const Subproblem& subproblem, uint32_t place);
  // Adds the work of a loop, in which `per_unit` operations make one unit.
  void SpendOn(uint64_t operations, uint64_t per_unit);

  void ListOptions(TaskIndex task, Subproblem& subproblem);
  template <typename Visit>
  void VisitOptions(const Subproblem& subproblem, Visit visit);
  // Fills totals_ with each team's value less its costs.
  std::span<double> TotalTable(TaskIndex task, const Subproblem& subproblem);
  void Unpack(size_t mask);

  // Fills ranked_ with the `count` candidates of greatest own value - cost, best first, leaving out `skipped`.
  void Rank(const Subproblem& subproblem, uint32_t skipped, size_t count);
  size_t MostUseful(const Subproblem& subproblem) const;
  // Keeps in ranked_ only the best `most` candidates with each set of skills, since no team can use more.
  void ThinOut(const Subproblem& subproblem, const Quorum& quorum);
  // The dynamic program: the best team from ranked_ that covers the skills, and includes `forced` unless that is
  // kNobody.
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
