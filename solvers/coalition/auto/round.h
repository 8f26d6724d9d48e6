// One auction from start to end, a small step at a time.
//
// Friction first falls by stages, and at each the tasks choose again; the prices that this leaves replace the proof's
// if they prove more. Friction then rises until the claims come to rest, and the parts of the outcome that gain are
// proposed. Each stage has a number of sales, so the cost is set by the plan and not by the problem. Not thread-safe.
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
  // With a `trial`, rounds cover the whole problem: prices are tried there, so that `proof` holds meanwhile, and each
  // gain is proposed as it is found.
  Round(const WorldView& world, TeamSolver& teams, LagrangianBound& lagrangian, LagrangianBound* trial, uint64_t seed)
      : problem_(world.problem()),
        teams_(teams),
        lagrangian_(lagrangian),
        trial_(trial),
        auction_(world, teams, lagrangian, seed),
        merger_(world, teams, auction_) {}

  // The seeds last as long as the round. A round of the whole problem has none.
  void Begin(const EpsilonSchedule& schedule, const Seeds* seeds);
  // If there is anything in the proposal afterwards, it has to be committed before the next step.
  void Advance(Proposal& proposal);
  // Ends the round with what it has.
  void Conclude(Proposal& proposal);
  void Abandon() { stage_ = Stage::kOver; }

  // For what has changed or gone, once Teams has read it.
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
  // Whether the claims came to rest without friction, which leaves nothing to find among the tasks reached.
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
  size_t next_ = 0;  // Of what the stage goes through.
  uint64_t updates_before_ = 0;
  bool is_first_stage_ = false;
  bool gained_ = false;
  bool exact_ = false;
  double former_total_ = 0;
  std::vector<std::pair<AgentIndex, double>> former_prices_;
};

}  // namespace muster::coalition
