#include "solvers/capacity/auto/auto.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <optional>
#include <utility>

#include "solvers/capacity/auto/search.h"

namespace muster::capacity {
namespace {

class Auto final : public Solver {
 public:
  explicit Auto(const SolverContext& context)
      : world_(context.view()),
        problem_(world_.problem()),
        plan_(world_),
        ledger_(plan_),
        mender_(plan_),
        search_(plan_, ledger_, mender_,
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
    // Moves that were not proposed may rest on what has changed.
    for (const TaskIndex task : plan_.unproposed()) unread_tasks_.insert(task);
    plan_.ForgetUnproposed();
    ledger_.Expect(unread_tasks_);
    plan_.Expect(unread_tasks_);
    mostly_new_ |= 2 * Newcomers() > problem_.tasks.size();
    bound_ = std::numeric_limits<double>::infinity();
    repairing_ = true;
  }

  absl::StatusOr<Progress> Work(Budget& budget, Proposal& proposal) override {
    while (repairing_) {
      const uint64_t work = RepairStep();
      budget.Spend(work);
      unproposed_work_ += work;
      if (!repairing_ || (unproposed_work_ >= kWorkBetweenProposals && !plan_.unproposed().empty())) {
        Propose(proposal);
        return repairing_ ? Progress::kRepairing : Progress::kImproving;
      }
      if (budget.Exhausted()) return Progress::kRepairing;
    }
    do {
      if (mender_.idle() && !ledger_.doubted() && (search_.idle() || GapIsClosed())) {
        search_.Stop();
        if (!HasDrifted()) return Progress::kIdle;
        search_.StartReview();
      }
      budget.Spend(!mender_.idle() ? mender_.Step() : ledger_.doubted() ? ledger_.Refresh() : search_.Step());
      bound_ = std::min(bound_, ledger_.Bound());
    } while (plan_.unproposed().empty() && !budget.Exhausted());
    Propose(proposal);
    return Progress::kImproving;
  }

  void Conclude(Proposal& proposal) override {
    Propose(proposal);
    if (!repairing_) search_.Stop();
  }

  std::optional<double> Bound() const override {
    if (!unread_tasks_.empty() || !unread_agents_.empty()) return std::nullopt;
    return std::min(bound_, ledger_.Bound());
  }

 private:
  // A long repair is proposed in parts, so that a change in its middle undoes little.
  static constexpr uint64_t kWorkBetweenProposals = 5000;
  static constexpr double kMaxDrift = 0.002;
  static constexpr double kMaxUrgency = 4;

  // The changed tasks that have never been read.
  size_t Newcomers() const {
    const IndexSet<TaskIndex>& changed = problem_.tasks.delta().changed;
    return std::count_if(changed.begin(), changed.end(),
                         [this](TaskIndex task) { return problem_.tasks[task].serial >= unseen_serial_; });
  }

  bool GapIsClosed() const { return bound_ - world_.ShapedObjective() <= 4 * ledger_.Slack(); }

  // For a search that has come to rest: whether the gap is so much wider than after the last pass that another is due.
  bool HasDrifted() {
    const double gap = bound_ - world_.ShapedObjective();
    resting_gap_ = search_.TakePassed() ? gap : std::min(resting_gap_, gap);
    const double urgency = (gap - resting_gap_) / (kMaxDrift * std::abs(world_.Objective()));
    return !GapIsClosed() && urgency > 1 && search_.MayReview(std::min(urgency, kMaxUrgency));
  }

  void Propose(Proposal& proposal) {
    plan_.Propose(proposal);
    unproposed_work_ = 0;
  }

  uint64_t RepairStep() {
    if (!unread_agents_.empty()) return Read(TakeLast(unread_agents_));
    if (!unread_tasks_.empty()) return Read(TakeLast(unread_tasks_));
    if (!mender_.idle()) return mender_.Step();
    if (ledger_.unfit()) return ledger_.Refresh();
    if (std::exchange(mostly_new_, false)) search_.StartPasses();
    bound_ = ledger_.Bound();
    repairing_ = false;
    return 1;
  }

  uint64_t Read(AgentIndex agent) {
    const double before = plan_.capacity(agent);
    plan_.Read(agent);
    if (plan_.capacity(agent) == before) return 1;
    ledger_.Void(agent);
    mender_.Add(agent);
    search_.Focus(agent);
    return 2;
  }

  // As when the switching cost follows a task to its new holder. That is no reason for another search, which would move
  // more tasks, and so on.
  bool OnlyFavoursHolder(TaskIndex task, const Plan::Revision& revision) const {
    const AgentIndex holder = plan_.of(task).agent;
    const double slight = problem_.config.solver.switching_cost.value_or(kAutoSwitchingShare * plan_.of(task).gain);
    const auto favours = [&](const Holding& old, const Holding& offer) {
      const double lead = offer.agent == holder ? offer.gain - old.gain : old.gain - offer.gain;
      return old.agent == offer.agent && old.load == offer.load && lead > 0 && (lead <= 2 * slight || !holder);
    };
    return holder == revision.held.agent && revision.group == plan_.group(task) && !revision.made.empty() &&
           std::ranges::equal(revision.withdrawn, revision.made, favours);
  }

  uint64_t Read(TaskIndex task) {
    const Plan::Revision& revision = plan_.Read(task);
    ledger_.AfterRead(task, revision);
    const bool is_slight = OnlyFavoursHolder(task, revision);
    search_.AfterRead(task, !is_slight);
    if (problem_.tasks.contains(task)) unseen_serial_ = std::max(unseen_serial_, problem_.tasks[task].serial + 1);
    if (is_slight) return 4 + plan_.links(task).size();

    const Holding& before = revision.held;
    const Holding& now = plan_.of(task);
    const bool upset = now.agent != before.agent || now.gain != before.gain || now.load != before.load ||
                       revision.group || plan_.group(task);
    if (revision.group) mender_.Add(revision.group);
    if (upset && before.agent) {
      mender_.Add(before.agent);
      search_.Focus(before.agent);
    }
    // Unless its place is in doubt, only a better offer than its holder's matters to a task.
    Holding suitor;
    const auto consider = [&suitor](AgentIndex agent, double gain) {
      if (!suitor.agent || gain > suitor.gain) suitor = {.agent = agent, .gain = gain};
    };
    for (const Holding& offer : revision.made) consider(offer.agent, offer.gain);
    if (upset) {
      for (const Plan::Link& link : plan_.links(task)) consider(link.agent, link.gain);
    }
    if (suitor.agent) search_.Focus(suitor.agent);
    if (upset || mender_.MayWin(task, revision.made)) mender_.Add(task);
    return 4 + revision.withdrawn.size() + 2 * plan_.links(task).size();
  }

  const WorldView& world_;
  const Problem& problem_;
  Plan plan_;
  Ledger ledger_;
  Mender mender_;
  Search search_;
  IndexSet<AgentIndex> unread_agents_;
  IndexSet<TaskIndex> unread_tasks_;
  uint64_t unseen_serial_ = 0;  // Tasks from this one on have never been read.
  bool mostly_new_ = false;
  bool repairing_ = false;
  uint64_t unproposed_work_ = 0;
  double resting_gap_ = 0;
  double bound_ = 0;  // The least since the last notice.
};

}  // namespace
}  // namespace muster::capacity

namespace muster {

SolverType CapacityAutoType() {
  return {.model = Model::kCapacity,
          .name = "auto",
          .help = "Repairs at once, then improves by Lagrangian prices, which also prove a bound",
          .parameters = {{"region", 24, 2, 200, true, "The agents that are planned anew together around a change"},
                         {"sweeps", 40, 1, 1e5, true, "The most times that each of them bids in one market"},
                         {"patience", 32, 0, 1e6, true, "The passes in a row that may find nothing"},
                         {"work", 500, 0, 1e9, false, "Millions of units of work, after which no pass is begun"}},
          .make = [](const SolverContext& context) -> std::unique_ptr<Solver> {
            return std::make_unique<capacity::Auto>(context);
          },
          .switching_share = kAutoSwitchingShare};
}

}  // namespace muster
