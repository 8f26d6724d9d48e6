#include "solvers/dispatch/auto/auto.h"

#include <algorithm>

#include "solvers/dispatch/auto/agenda.h"
#include "solvers/dispatch/auto/repair.h"
#include "solvers/dispatch/propose.h"
#include "solvers/dispatch/rules/dispatch_rules.h"

namespace muster::dispatch {
namespace {

constexpr const char* kEffortName = "effort";
constexpr const char* kSwitchSecondsName = "switch_seconds";
constexpr double kSwitchShareOfTrip = 0.1;

class AutoSolver final : public Solver {
 public:
  explicit AutoSolver(const SolverContext& context)
      : world_(context.view()),
        rules_(DispatchRules::Of(world_)),
        day_(rules_.day()),
        meter_(context.meter),
        switch_seconds_(context.parameters.at(kSwitchSecondsName)),
        guides_(day_),
        plan_(day_),
        repair_(plan_, guides_),
        annealer_(day_, guides_, context.seed),
        agenda_(day_, guides_.neighbours, context.parameters.at(kEffortName), Mix(context.seed, 1)) {}

  void Notice() override {
    const Problem& problem = world_.problem();
    CatchUp();
    is_answered_ = false;
    guides_.neighbours.Notice(problem.tasks.delta().changed);
    for (const TaskIndex task : problem.tasks.delta().removed) {
      repair_.Forget(task);
      agenda_.Forget(task);
    }
    for (const AgentIndex agent : problem.agents.delta().removed) agenda_.Forget(agent);
    for (const TaskIndex task : problem.tasks.delta().changed) {
      repair_.Notice(task);
      if (day_.request(task).changed_at > changes_seen_) agenda_.Notice(task);
    }
    for (const AgentIndex agent : problem.agents.delta().changed) {
      repair_.Notice(VehicleOf(agent));
      if (day_.vehicles[VehicleOf(agent)].changed_at > changes_seen_) agenda_.Notice(agent);
      stale_orders_.insert(agent);
    }
    changes_seen_ = day_.changes;
    // A plan that was there before the solver has been given out.
    if (!std::exchange(has_noticed_, true)) has_inherited_ = world_.allocation().staffed_tasks() > 0;
    ReadOrders();
  }

  absl::StatusOr<Progress> Work(Budget& budget, Proposal& proposal) override {
    if (CatchUp()) ReadOrders();
    if (std::exchange(is_behind_, false)) plan_.CopyFrom(rules_.plan());
    const bool repairs = !is_running_ && (repair_.has_work() || !is_answered_);
    const Progress progress = repairs ? RepairPlan(budget, proposal) : Improve(budget, proposal);
    meter_.Check(Node(), repair_.TakeChecks() + annealer_.TakeChecks());
    NoteProposed(proposal);
    return progress;
  }

  void Conclude(Proposal& proposal) override {
    if (CatchUp() || !std::exchange(is_running_, false)) return;
    plan_.CopyFrom(rules_.plan());
    AdoptBest(proposal);
    NoteProposed(proposal);
    agenda_.Finished();
  }

 private:
  // Says whether the day has changed, which ends the annealer's run.
  bool CatchUp() {
    if (std::exchange(revision_, rules_.revision()) == revision_) return false;
    is_behind_ = true;
    if (std::exchange(now_, world_.now()) != now_ || !world_.problem().agents.delta().empty()) guides_.fleet.Notice();
    if (std::exchange(is_running_, false)) agenda_.Interrupted(annealer_.steps_made());
    return true;
  }

  void NoteProposed(const Proposal& proposal) {
    for (const AgentIndex agent : proposal.agents()) stale_orders_.insert(agent);
    is_behind_ |= !proposal.empty();
  }

  // The first plan is free to change until it has been searched through, except for agents that have set out.
  void ReadOrders() {
    const Problem& problem = world_.problem();
    const bool is_given_out = has_inherited_ || agenda_.has_settled();
    guides_.orders.Resize();
    for (const AgentIndex agent : problem.agents.delta().removed) guides_.orders[VehicleOf(agent)] = {};
    for (size_t i = stale_orders_.size(); i-- > 0;) {
      const AgentIndex agent = stale_orders_[i];
      const bool is_there = problem.agents.contains(agent);
      const bool is_bound = is_there && (is_given_out || day_.vehicles[VehicleOf(agent)].has_set_out);
      guides_.orders[VehicleOf(agent)] = is_bound ? OrderOf(agent) : Orders::Order();
      if (is_bound || !is_there) stale_orders_.erase(agent);
    }
  }

  Orders::Order OrderOf(AgentIndex agent) const {
    const TaskIndex task = rules_.NextTask(agent);
    if (!task) return {};
    const Problem& problem = world_.problem();
    const double rate = day_.vehicles[VehicleOf(agent)].travel_cost + day_.request(task).time_costs.wait;
    const Route& route = rules_.plan().route(VehicleOf(agent));
    const double mean_trip = static_cast<double>(route.driving) / static_cast<double>(route.size() + 1);
    const double seconds =
        switch_seconds_ > 0
            ? std::max({switch_seconds_, 2 * problem.NoiseSeconds(agent), kSwitchShareOfTrip * mean_trip})
            : 0;
    return {task, problem.config.solver.switching_cost.value_or(rate * seconds)};
  }

  Progress RepairPlan(Budget& budget, Proposal& proposal) {
    is_answered_ |= repair_.Work(budget, proposal);
    return is_answered_ ? Progress::kImproving : Progress::kRepairing;
  }

  Progress Improve(Budget& budget, Proposal& proposal) {
    if (!is_running_) {
      std::optional<Annealer::Run> run = agenda_.Next(plan_, budget.ShareUsed().has_value());
      if (!run) return Progress::kIdle;
      annealer_.Start(rules_.plan(), *std::move(run));
      is_running_ = true;
      next_report_ = 0;
    }
    is_running_ = !annealer_.Work(budget, agenda_.is_whole());
    if (is_running_ && (annealer_.steps_made() < next_report_ || budget.ShareUsed())) return Progress::kImproving;
    // A change may end the run at any time, so what it has found goes out soon at first, and then ever more rarely.
    next_report_ = annealer_.steps_made() * 3 / 2;
    AdoptBest(proposal);
    if (is_running_) return Progress::kImproving;
    agenda_.Finished();
    // The run has looked only near its seeds for tasks that could use the room that it has made.
    for (const AgentIndex agent : annealer_.changed()) repair_.Notice(VehicleOf(agent));
    return Progress::kImproving;
  }

  // The annealer's sums have drifted over many steps, so its best plan is judged afresh.
  void AdoptBest(Proposal& proposal) {
    if (!annealer_.TakeImprovement()) return;
    plan_.Begin();
    for (const AgentIndex agent : annealer_.changed()) {
      if (!std::ranges::equal(plan_.route(VehicleOf(agent)).visits(), annealer_.BestRoute(agent), {}, &Slot::stop))
        plan_.Clear(VehicleOf(agent));
    }
    const std::vector<VehicleId> vehicles(plan_.touched_vehicles().begin(), plan_.touched_vehicles().end());
    for (const VehicleId vehicle : vehicles) plan_.Assign(vehicle, annealer_.BestRoute(AgentOf(vehicle)));
    if (plan_.Update() || !guides_.orders.ChangeOf(plan_).IsGain()) return plan_.RollBack();
    for (const VehicleId vehicle : vehicles) Propose(plan_, vehicle, proposal);
    for (const TaskIndex task : plan_.touched_tasks()) repair_.NoteIfWaiting(task);
  }

  const WorldView& world_;
  const DispatchRules& rules_;
  const Day& day_;
  Meter& meter_;
  double switch_seconds_;
  Guides guides_;
  Plan plan_;  // The standing plan, and what is about to be proposed.
  Repair repair_;
  Annealer annealer_;
  Agenda agenda_;

  uint64_t revision_ = 0;
  Seconds now_ = 0;
  uint64_t changes_seen_ = 0;
  IndexSet<AgentIndex> stale_orders_;
  int64_t next_report_ = 0;
  bool is_behind_ = true;  // `plan_` has to be copied.
  bool is_running_ = false;
  bool is_answered_ = false;  // The changes have been, so any work of the repair comes from a run.
  bool has_noticed_ = false;
  bool has_inherited_ = false;
};

}  // namespace

SolverType AutoType() {
  return {.model = Model::kDispatch,
          .name = "auto",
          .help = "Plans whole routes, places a change at once and improves in spare time",
          .parameters = {{kEffortName, 1, 0, 1e4, false, "Scales the steps of improvement after a change"},
                         {kSwitchSecondsName, 30, 0, 1e9, false,
                          "How many seconds of travel and waiting a new next stop must save"}},
          .make = [](const SolverContext& context) -> std::unique_ptr<Solver> {
            return std::make_unique<AutoSolver>(context);
          },
          .plans_ahead = true};
}

}  // namespace muster::dispatch
