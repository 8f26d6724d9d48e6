#include "solvers/capacity/auto/auto.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <optional>
#include <utility>

#include "solvers/base/assert.h"
#include "solvers/capacity/auto/search.h"

namespace muster::capacity {
namespace {

class Auto final : public Solver {
 public:
  explicit Auto(const SolverContext& context)
      : world_(context.view()),
        problem_(world_.problem()),
        working_(world_, context.meter),
        lagrangian_(working_),
        repair_(working_),
        search_(working_, lagrangian_, repair_,
                {.region = static_cast<size_t>(context.parameters.at("region")),
                 .sweeps = static_cast<int>(context.parameters.at("sweeps")),
                 .patience = static_cast<int>(context.parameters.at("patience")),
                 .work = static_cast<uint64_t>(1e6 * context.parameters.at("work"))},
                context.seed) {}

  void Notice() override {
    const auto note = [](const auto& delta, auto& unread) {
      for (const auto key : delta.removed) unread.insert(key);
      for (const auto key : delta.changed) unread.insert(key);
    };
    note(problem_.agents.delta(), unread_agents_);
    note(problem_.tasks.delta(), unread_tasks_);
    // A move that has not been proposed may be infeasible after the change, so its task is read again from the world.
    for (const TaskIndex task : working_.unproposed()) unread_tasks_.insert(task);
    working_.ForgetUnproposed();
    lagrangian_.PrefetchTasks(unread_tasks_);
    working_.PrefetchTasks(unread_tasks_);
    mostly_new_ |= 2 * CountNewTasks() > problem_.tasks.size();
    best_bound_ = std::numeric_limits<double>::infinity();
    repairing_ = true;
  }

  absl::StatusOr<Progress> Work(Budget& budget, Proposal& proposal) override {
    while (repairing_) {
      const uint64_t work = RepairStep();
      budget.Spend(work);
      unproposed_work_ += work;
      if (!repairing_ || (unproposed_work_ >= kWorkBetweenProposals && !working_.unproposed().empty())) {
        Propose(proposal);
        return repairing_ ? Progress::kRepairing : Progress::kImproving;
      }
      if (budget.Exhausted()) return Progress::kRepairing;
    }
    MUSTER_ASSERT(unread_agents_.empty() && unread_tasks_.empty() && !lagrangian_.has_invalid_terms());
    do {
      if (repair_.idle() && !lagrangian_.has_stale_terms() && (search_.idle() || GapIsClosed())) {
        search_.Stop();
        MUSTER_ASSERT(best_bound_ >= world_.ShapedObjective() - lagrangian_.RoundingAllowance());
        if (!HasDrifted()) return Progress::kIdle;
        search_.StartReview();
      }
      budget.Spend(!repair_.idle()                 ? repair_.Step()
                   : lagrangian_.has_stale_terms() ? lagrangian_.Refresh()
                                                   : search_.Step());
      best_bound_ = std::min(best_bound_, lagrangian_.Bound());
    } while (working_.unproposed().empty() && !budget.Exhausted());
    Propose(proposal);
    return Progress::kImproving;
  }

  void Conclude(Proposal& proposal) override {
    Propose(proposal);
    if (!repairing_) search_.Stop();
  }

  std::optional<double> Bound() const override {
    if (!unread_tasks_.empty() || !unread_agents_.empty()) return std::nullopt;
    return std::min(best_bound_, lagrangian_.Bound());
  }

 private:
  // A long repair is proposed in parts, so that a change in its middle undoes little.
  static constexpr uint64_t kWorkBetweenProposals = 5000;
  // The search reviews the whole problem once the gap has grown by this share of the objective.
  static constexpr double kMaxDrift = 0.002;
  static constexpr double kMaxUrgency = 4;

  // The changed tasks that have never been read.
  size_t CountNewTasks() const {
    const IndexSet<TaskIndex>& changed = problem_.tasks.delta().changed;
    return std::count_if(changed.begin(), changed.end(),
                         [this](TaskIndex task) { return problem_.tasks[task].serial >= unseen_serial_; });
  }

  bool GapIsClosed() const { return best_bound_ - world_.ShapedObjective() <= 4 * lagrangian_.RoundingAllowance(); }

  // Whether an idle search should review the whole problem, because the gap between bound and objective has grown since
  // the last pass. urgency = (gap - least gap since that pass) / (kMaxDrift * |objective|) must exceed 1.
  bool HasDrifted() {
    const double gap = best_bound_ - world_.ShapedObjective();
    baseline_gap_ = search_.TakePassed() ? gap : std::min(baseline_gap_, gap);
    const double urgency = (gap - baseline_gap_) / (kMaxDrift * std::abs(world_.Objective()));
    return !GapIsClosed() && urgency > 1 && search_.MayReview(std::min(urgency, kMaxUrgency));
  }

  void Propose(Proposal& proposal) {
    working_.Propose(proposal);
    unproposed_work_ = 0;
  }

  uint64_t RepairStep() {
    if (!unread_agents_.empty()) return Read(TakeLast(unread_agents_));
    if (!unread_tasks_.empty()) return Read(TakeLast(unread_tasks_));
    if (!repair_.idle()) return repair_.Step();
    if (lagrangian_.needs_refresh()) return lagrangian_.Refresh();
    if (std::exchange(mostly_new_, false)) search_.StartPasses();
    best_bound_ = lagrangian_.Bound();
    repairing_ = false;
    return 1;
  }

  uint64_t Read(AgentIndex agent) {
    const double before = working_.capacity(agent);
    working_.Read(agent);
    if (working_.capacity(agent) == before) return 1;
    lagrangian_.Invalidate(agent);
    repair_.Add(agent);
    search_.Focus(agent);
    return 2;
  }

  // Whether the change only makes the task's present holder slightly more attractive than its other candidates. That
  // happens after every move, when the switching cost passes to the new holder. Searching again for such a change would
  // move more tasks, which would cause more such changes, and so on.
  bool OnlyFavoursHolder(TaskIndex task, const WorkingAllocation::TaskDelta& delta) const {
    const AgentIndex holder = working_.of(task).agent;
    const double slight = problem_.config.solver.switching_cost.value_or(kAutoSwitchingShare * working_.of(task).gain);
    const auto favours = [&](const Holding& old, const Holding& edge) {
      const double lead = edge.agent == holder ? edge.gain - old.gain : old.gain - edge.gain;
      return old.agent == edge.agent && old.load == edge.load && lead > 0 && (lead <= 2 * slight || !holder);
    };
    return holder == delta.held.agent && delta.group == working_.group(task) && !delta.new_edges.empty() &&
           std::ranges::equal(delta.old_edges, delta.new_edges, favours);
  }

  uint64_t Read(TaskIndex task) {
    const WorkingAllocation::TaskDelta& delta = working_.Read(task);
    lagrangian_.AfterRead(task, delta);
    const bool is_slight = OnlyFavoursHolder(task, delta);
    search_.AfterRead(task, !is_slight);
    if (problem_.tasks.contains(task)) unseen_serial_ = std::max(unseen_serial_, problem_.tasks[task].serial + 1);
    if (is_slight) return 4 + working_.links(task).size();

    const Holding& before = delta.held;
    const Holding& now = working_.of(task);
    const bool assignment_changed = now.agent != before.agent || now.gain != before.gain || now.load != before.load ||
                                    delta.group || working_.group(task);
    if (delta.group) repair_.Add(delta.group);
    if (assignment_changed && before.agent) {
      repair_.Add(before.agent);
      search_.Focus(before.agent);
    }
    // The search will start from the best candidate among the new and changed edges, or among all edges if the task's
    // assignment has changed too.
    Holding best_candidate;
    const auto consider = [&best_candidate](AgentIndex agent, double gain) {
      if (!best_candidate.agent || gain > best_candidate.gain) best_candidate = {.agent = agent, .gain = gain};
    };
    for (const Holding& edge : delta.new_edges) consider(edge.agent, edge.gain);
    if (assignment_changed) {
      for (const WorkingAllocation::Link& link : working_.links(task)) consider(link.agent, link.gain);
    }
    working_.CountChecks(delta.new_edges.size() + (assignment_changed ? working_.links(task).size() : 0));
    if (best_candidate.agent) search_.Focus(best_candidate.agent);
    if (assignment_changed || repair_.MayImprove(task, delta.new_edges)) repair_.Add(task);
    return 4 + delta.old_edges.size() + 2 * working_.links(task).size();
  }

  const WorldView& world_;
  const Problem& problem_;
  WorkingAllocation working_;
  LagrangianBound lagrangian_;
  EjectionChainRepair repair_;
  Search search_;
  IndexSet<AgentIndex> unread_agents_;
  IndexSet<TaskIndex> unread_tasks_;
  uint64_t unseen_serial_ = 0;  // Tasks with this serial or a later one have never been read.
  bool mostly_new_ = false;
  bool repairing_ = false;
  uint64_t unproposed_work_ = 0;
  double baseline_gap_ = 0;
  double best_bound_ = 0;  // The lowest bound since the last notice.
};

}  // namespace
}  // namespace muster::capacity

namespace muster {

SolverType CapacityAutoType() {
  return {.model = Model::kCapacity,
          .name = "auto",
          .help = "Repairs at once, then improves by Lagrange multipliers, which also prove a bound",
          .parameters = {{"region", 24, 2, 200, true, "The agents that are planned anew together around a change"},
                         {"sweeps", 40, 1, 1e5, true, "The most times that each of them bids in one auction"},
                         {"patience", 32, 0, 1e6, true, "The passes in a row that may find nothing"},
                         {"work", 500, 0, 1e9, false, "Millions of units of work, after which no pass is begun"}},
          .make = [](const SolverContext& context) -> std::unique_ptr<Solver> {
            return std::make_unique<capacity::Auto>(context);
          },
          .switching_share = kAutoSwitchingShare};
}

}  // namespace muster
