#include "solvers/coalition/auto/auto.h"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>

#include "solvers/coalition/auto/global_search.h"
#include "solvers/coalition/auto/hungarian.h"
#include "solvers/coalition/auto/round.h"

namespace muster {
namespace coalition {
namespace {

// The tasks and agents that are queued for one stage: reading, repair or improvement.
struct Backlog {
  IndexSet<TaskIndex> tasks;
  IndexSet<AgentIndex> agents;

  bool empty() const { return tasks.empty() && agents.empty(); }
  void clear() {
    tasks.clear();
    agents.clear();
  }
  // Moves at most `most` of each kind into `seeds`, the latest first.
  void MoveTo(Seeds& seeds, size_t most) {
    seeds.clear();
    while (!tasks.empty() && seeds.tasks.size() < most) seeds.tasks.push_back(TakeLast(tasks));
    while (!agents.empty() && seeds.agents.size() < most) seeds.agents.push_back(TakeLast(agents));
  }
};

class Auto final : public Solver {
 public:
  explicit Auto(const SolverContext& context)
      : world_(context.view()),
        problem_(world_.problem()),
        meter_(context.meter),
        effort_(context.parameters.at("effort")),
        teams_(world_),
        local_(world_, teams_, lagrangian_, nullptr, Mix(context.seed, 1)),
        global_(world_, teams_, lagrangian_, effort_, Mix(context.seed, 2)),
        hungarian_(world_),
        random_(context.seed) {}

  void Notice() override {
    for (const AgentIndex agent : problem_.agents.delta().removed) {
      known_.erase(agent);
      unread_.agents.insert(agent);
    }
    for (const AgentIndex agent : problem_.agents.delta().changed) unread_.agents.insert(agent);
    for (const TaskIndex task : problem_.tasks.delta().removed) unread_.tasks.insert(task);
    for (const TaskIndex task : problem_.tasks.delta().changed) unread_.tasks.insert(task);
    if (!repairing_) local_.Abandon();
    if (hungarian_.state() != Hungarian::State::kIdle) {
      hungarian_.Stop();
      for (const TaskIndex task : repaired_.tasks) unrepaired_.tasks.insert(task);
      for (const AgentIndex agent : repaired_.agents) unrepaired_.agents.insert(agent);
    }
    repairing_ = true;
    bound_.reset();
  }

  absl::StatusOr<Progress> Work(Budget& budget, Proposal& proposal) override {
    const uint64_t checks = teams_.checks();
    const bool was_repairing = repairing_;
    bool goes_on = true;
    do {
      const uint64_t work = teams_.work();
      teams_.Spend(1);
      goes_on = repairing_ ? Repair(proposal) : Improve(proposal);
      budget.Spend(teams_.work() - work);
    } while (goes_on && repairing_ == was_repairing && proposal.empty() && !budget.Exhausted());
    meter_.Check(Node(), teams_.checks() - checks);
    if (repairing_) return Progress::kRepairing;
    if (lagrangian_.valid()) bound_ = lagrangian_.total();
    return goes_on ? Progress::kImproving : Progress::kIdle;
  }

  void Conclude(Proposal& proposal) override {
    if (!unread_.empty() || hungarian_.state() != Hungarian::State::kIdle) return;
    (local_.active() ? local_ : global_.round()).Conclude(proposal);
    StopImproving();
  }

  std::optional<double> Bound() const override { return bound_; }

 private:
  static constexpr size_t kMaxSeeds = 512;  // Of a round that improves.
  static constexpr int kMinLocalRounds = 4;
  static constexpr int kMaxLocalRounds = 6;
  static constexpr double kColdEpsilon = 0.1;  // Opening prices are only a guess.
  // A global search after many small changes gets this share of the usual patience, and waits until one task in
  // kTasksForChanged has changed, so that its cost for each change is small.
  static constexpr double kPatienceAfterDrift = 0.02;
  static constexpr size_t kTasksForChanged = 25;

  void Read(TaskIndex task) {
    teams_.Load(task);
    lagrangian_.MarkStale(task);
    global_.trial().MarkStale(task);
    local_.Forget(task);
    global_.round().Forget(task);
    unrepaired_.tasks.insert(task);
    unimproved_.tasks.insert(task);
  }

  void Read(AgentIndex agent) {
    unrepaired_.agents.insert(agent);
    unimproved_.agents.insert(agent);
    if (!known_.insert(agent)) return;
    // The agent is new or has been removed. Either way its tasks have changed too, so their terms are already stale.
    const double price = OpeningPrice(agent);
    lagrangian_.SetPrice(agent, price, {});
    global_.trial().SetPrice(agent, price, {});
    local_.Forget(agent);
    global_.round().Forget(agent);
    if (!problem_.agents.contains(agent)) known_.erase(agent);
  }

  // The second greatest TeamSolver::share among the agent's tasks. Where agents are scarce, bidding up from 0 would
  // take far longer.
  double OpeningPrice(AgentIndex agent) {
    double best = 0;
    double second = 0;
    for (const TaskIndex task : problem_.agents[agent].candidacies) {
      second = std::max(second, std::min(best, teams_.share(task)));
      best = std::max(best, teams_.share(task));
    }
    teams_.Spend(problem_.agents[agent].candidacies.size() / 4);
    return second;
  }

  bool Repair(Proposal& proposal) {
    if (!unread_.tasks.empty()) {
      Read(TakeLast(unread_.tasks));
    } else if (!unread_.agents.empty()) {
      Read(TakeLast(unread_.agents));
    } else if (!lagrangian_.valid()) {
      lagrangian_.RefreshOne(teams_);
    } else if (hungarian_.state() != Hungarian::State::kIdle) {
      AdvanceHungarian(proposal);
    } else if (local_.active()) {
      AdvanceLocal(proposal);
      repairing_ = local_.active() || !unrepaired_.empty();
    } else if (!unrepaired_.empty()) {
      BeginRepair();
    } else {
      repairing_ = false;
    }
    return true;
  }

  void BeginRepair() {
    unrepaired_.MoveTo(repaired_, SIZE_MAX);
    is_cold_ = 2 * repaired_.tasks.size() > problem_.tasks.size();
    changed_tasks_ = is_cold_ ? 0 : changed_tasks_ + repaired_.tasks.size();
    if (is_cold_) StopImproving();
    if (!is_cold_ || effort_ == 0 || !hungarian_.Begin()) BeginAuction();
  }

  void AdvanceHungarian(Proposal& proposal) {
    const uint64_t weighed = hungarian_.Step();
    meter_.Check(Node(), weighed);
    teams_.Spend(weighed / 2);
    if (hungarian_.state() == Hungarian::State::kWorking) return;
    if (hungarian_.state() == Hungarian::State::kSolved) {
      hungarian_.Propose(proposal);
      for (const AgentIndex agent : problem_.agents) {
        for (LagrangianBound* bound : {&lagrangian_, &global_.trial()}) {
          bound->SetPrice(agent, hungarian_.price(agent), problem_.agents[agent].candidacies);
        }
        local_.Forget(agent);
        global_.round().Forget(agent);
      }
    } else {
      BeginAuction();
    }
    hungarian_.Stop();
  }

  void BeginAuction() {
    if (is_cold_) global_.Begin(1);
    local_.Begin(RepairSchedule(SizeOf(repaired_), is_cold_ ? kColdEpsilon : global_.converged_epsilon()), &repaired_);
  }

  // About how many agents the seeds concern.
  double SizeOf(const Seeds& seeds) const {
    return 4 + static_cast<double>(std::min(seeds.tasks.size() + seeds.agents.size(), problem_.agents.size()));
  }

  void StopImproving() {
    global_.Stop();
    unimproved_.clear();
    improved_.clear();
  }

  // Returns whether there is more to do.
  bool Improve(Proposal& proposal) {
    if (local_.active()) {
      AdvanceLocal(proposal);
      if (local_.active()) return true;
      const int enough = local_.gained() ? kMaxLocalRounds : kMinLocalRounds;
      if (++local_rounds_ >= enough || local_.exact()) improved_.clear();
    } else if (!improved_.empty() || !unimproved_.empty()) {
      BeginLocalRound();
    } else if (global_.active()) {
      global_.Advance(proposal);
    } else if (kTasksForChanged * changed_tasks_ > problem_.tasks.size() && global_.IsGapWide()) {
      changed_tasks_ = 0;
      global_.Begin(kPatienceAfterDrift);
    } else {
      return false;
    }
    return true;
  }

  void AdvanceLocal(Proposal& proposal) {
    local_.Advance(proposal);
    if (proposal.empty()) return;
    global_.round().Interrupt();
    if (!repairing_ || is_cold_) return;
    // A repair leaves the prices as they were, so those around the teams that it changes are out of date.
    for (const AgentIndex agent : proposal.agents()) {
      if (const TaskIndex left = world_.allocation().current(agent)) unimproved_.tasks.insert(left);
      for (const Visit& joined : proposal.route(agent)) unimproved_.tasks.insert(joined.task);
    }
  }

  void BeginLocalRound() {
    if (improved_.empty()) {
      unimproved_.MoveTo(improved_, kMaxSeeds);
      local_rounds_ = 0;
    }
    if (effort_ == 0 || global_.IsGapClosed()) return improved_.clear();
    const double size = effort_ * SizeOf(improved_);
    local_.Begin(LocalSchedule(size, local_rounds_, global_.converged_epsilon(), random_.Uniform()), &improved_);
  }

  const WorldView& world_;
  const Problem& problem_;
  Meter& meter_;
  const double effort_;
  TeamSolver teams_;
  LagrangianBound lagrangian_;
  Round local_;  // Repairs, and improves around changes.
  GlobalSearch global_;
  Hungarian hungarian_;
  Random random_;
  std::optional<double> bound_;  // The Lagrangian bound when it was last valid.
  IndexSet<AgentIndex> known_;

  bool repairing_ = false;
  bool is_cold_ = false;  // Most of the problem is new to the repair.
  Backlog unread_;
  Backlog unrepaired_;
  Seeds repaired_;

  Backlog unimproved_;
  Seeds improved_;
  int local_rounds_ = 0;
  size_t changed_tasks_ = 0;  // Since the last global search began.
};

}  // namespace
}  // namespace coalition

SolverType CoalitionAutoType() {
  return {.model = Model::kCoalition,
          .name = "auto",
          .help = "Centralised: auctions the agents around a change at once, then improves, and proves a bound",
          .parameters = {{"effort", 1, 0, 1000, false, "Scales the work spent on improving; 0 only repairs"}},
          .make = [](const SolverContext& context) -> std::unique_ptr<Solver> {
            return std::make_unique<coalition::Auto>(context);
          },
          .switching_share = kAutoSwitchingShare};
}

}  // namespace muster
