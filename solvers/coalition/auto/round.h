// One auction from start to end, with epsilon scaling, run a small step at a time.
//
// 1. Epsilon falls by stages. At each stage the tasks choose their teams again, and prices are updated.
// 2. If the schedule says so, the resulting prices replace those of the Lagrangian bound, unless they give a worse
//    bound.
// 3. Epsilon rises by stages until the claims converge.
// 4. The parts of the outcome that raise the objective are proposed (merger.h).
//
// Each stage has a limit on its price updates, so the schedule sets the cost, whatever the size of the problem. Not
// thread-safe.
#pragma once

#include <vector>

#include "solvers/coalition/auto/auction.h"
#include "solvers/coalition/auto/epsilon_schedule.h"
#include "solvers/coalition/auto/merger.h"

namespace muster::coalition {

// Where a round starts from. Some may have gone.
struct Seeds {
  std::vector<TaskIndex> tasks;
  std::vector<AgentIndex> agents;

  bool empty() const { return tasks.empty() && agents.empty(); }
  void clear() {
    tasks.clear();
    agents.clear();
  }
};

class Round {
 public:
  // `trial` is for rounds of the whole problem, and otherwise null. New prices are tried in it, so that `lagrangian`
  // stays valid meanwhile, and each gain is proposed as soon as it is found.
  Round(const WorldView& world, TeamSolver& teams, LagrangianBound& lagrangian, LagrangianBound* trial, uint64_t seed)
      : problem_(world.problem()),
        teams_(teams),
        lagrangian_(lagrangian),
        trial_(trial),
        auction_(world, teams, lagrangian, seed),
        merger_(world, teams, auction_) {}

  // `seeds` must outlive the round. It is null for a round of the whole problem.
  void Begin(const EpsilonSchedule& schedule, const Seeds* seeds);
  // If there is anything in the proposal afterwards, it has to be committed before the next step.
  void Advance(Proposal& proposal);
  // Ends the round with what it has.
  void Conclude(Proposal& proposal);
  void Abandon() { stage_ = Stage::kOver; }

  // Call for a task or agent that has changed or gone, after TeamSolver has read the change.
  template <typename Key>
  void Forget(Key key) {
    if (!active()) return;
    auction_.Forget(key);
    Interrupt();
  }
  // The allocation has changed.
  void Interrupt() { merger_.Interrupt(); }

  bool active() const { return stage_ != Stage::kOver; }
  double epsilon() const { return auction_.epsilon(); }
  bool gained() const { return gained_; }
  // Whether the claims converged with a negligible epsilon, which leaves nothing to gain among the tasks reached.
  bool exact() const { return exact_; }

 private:
  enum class Stage { kInvite, kFall, kSetPrices, kEvaluateBound, kRestore, kRise, kMerge, kOver };

  void BeginStage(Stage stage);
  void InviteNext();
  void Fall();
  void SetNextPrice();
  void EvaluateBound();
  void Restore();
  void Rise();
  void Merge(Proposal& proposal);
  void SetPrice(AgentIndex agent, double price);
  bool HasUsedUpdates(double updates) const;
  LagrangianBound& tried() { return trial_ != nullptr ? *trial_ : lagrangian_; }

  const Problem& problem_;
  TeamSolver& teams_;
  LagrangianBound& lagrangian_;
  LagrangianBound* trial_;
  Auction auction_;
  Merger merger_;
  EpsilonSchedule schedule_;
  const Seeds* seeds_ = nullptr;
  Stage stage_ = Stage::kOver;
  size_t next_ = 0;  // The position in the list that the current stage goes through.
  uint64_t updates_before_ = 0;
  bool is_first_stage_ = false;
  bool gained_ = false;
  bool exact_ = false;
  double former_total_ = 0;
  std::vector<std::pair<AgentIndex, double>> former_prices_;
};

}  // namespace muster::coalition
