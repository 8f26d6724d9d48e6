#include "solvers/dispatch/nearest.h"

#include <algorithm>
#include <vector>

#include "solvers/dispatch/propose.h"
#include "solvers/dispatch/route/inserter.h"
#include "solvers/dispatch/rules/dispatch_rules.h"

namespace muster::dispatch {
namespace {

class NearestSolver final : public Solver {
 public:
  explicit NearestSolver(const SolverContext& context)
      : world_(context.view()),
        rules_(DispatchRules::Of(world_)),
        day_(rules_.day()),
        meter_(context.meter),
        plan_(day_),
        inserter_(plan_, nullptr) {}

  void Notice() override {
    const Problem& problem = world_.problem();
    waiting_.clear();
    std::ranges::copy_if(problem.tasks, std::back_inserter(waiting_), [this](TaskIndex task) {
      return rules_.plan().PlannedJobs(task) < day_.request(task).jobs.size();
    });
    std::ranges::sort(waiting_, {}, [&](TaskIndex task) {
      return std::pair(-static_cast<int>(day_.request(task).tier), problem.tasks[task].serial);
    });
    next_ = 0;
  }

  absl::StatusOr<Progress> Work(Budget& budget, Proposal& proposal) override {
    plan_.CopyFrom(rules_.plan());
    idle_.clear();
    for (const AgentIndex agent : world_.problem().agents) {
      if (plan_.route(VehicleOf(agent)).empty() && !world_.IsLocked(agent)) idle_.push_back(VehicleOf(agent));
    }
    while (next_ < waiting_.size()) {
      const TaskIndex task = waiting_[next_++];
      // An older task may have been waiting for this one.
      if (Serve(task, proposal) && !day_.request(task).successors.empty()) next_ = 0;
      const uint64_t checks = inserter_.TakeChecks();
      meter_.Check(Node(), checks);
      budget.Spend(checks + 1);
      if (budget.Exhausted()) break;
    }
    return next_ < waiting_.size() ? Progress::kRepairing : Progress::kIdle;
  }

 private:
  bool Serve(TaskIndex task, Proposal& proposal) {
    const Request& request = day_.request(task);
    if (!std::ranges::all_of(request.predecessors, [this](const Link& link) { return plan_.IsServed(link.other); }))
      return false;
    // The places that ask most choose first.
    std::vector<JobId> jobs(request.jobs.begin(), request.jobs.end());
    std::ranges::stable_sort(jobs, std::greater(), [this](JobId job) { return std::popcount(day_.jobs[job].skills); });
    std::vector<Insertion> made;
    for (const JobId job : jobs) {
      if (plan_.VehicleOf(day_.jobs[job]) != kNone) continue;
      const Insertion insertion = Closest(job, made);
      if (insertion) made.push_back(insertion);
    }
    plan_.Begin();
    for (const Insertion& insertion : made) plan_.Insert(insertion);
    if (made.empty() || plan_.Update() || plan_.IsOrphan(task)) {
      plan_.RollBack();
      return false;
    }
    for (const Insertion& insertion : made) {
      Propose(plan_, insertion.vehicle, proposal);
      std::erase(idle_, insertion.vehicle);
    }
    return true;
  }

  Insertion Closest(JobId id, std::span<const Insertion> taken) {
    const Job& job = day_.jobs[id];
    Insertion closest;
    std::tuple<bool, Seconds, uint64_t> best;
    for (const VehicleId vehicle :
         job.claim != Claim::kFree ? std::span(&job.claimed_by, 1) : std::span<const VehicleId>(idle_)) {
      const Vehicle& terms = day_.vehicles[vehicle];
      const std::tuple rank(vehicle != day_.request(job.task).preferred,
                            terms.ready + day_.Trip(terms, terms.start, job.first_stop()),
                            world_.problem().agents[AgentOf(vehicle)].serial);
      meter_.Check(Node());
      if ((closest && rank >= best) || std::ranges::count(taken, vehicle, &Insertion::vehicle) > 0) continue;
      inserter_.Start(id, HUGE_VAL);
      inserter_.TryRoute(vehicle);
      if (!inserter_.best()) continue;
      closest = inserter_.best();
      best = rank;
    }
    return closest;
  }

  const WorldView& world_;
  const DispatchRules& rules_;
  const Day& day_;
  Meter& meter_;
  Plan plan_;
  Inserter inserter_;
  std::vector<TaskIndex> waiting_;
  size_t next_ = 0;
  std::vector<VehicleId> idle_;
};

}  // namespace

SolverType NearestType() {
  return {.model = Model::kDispatch,
          .name = "nearest",
          .help = "Sends the closest idle agent, to the highest tier and the oldest task first",
          .make = [](const SolverContext& context) -> std::unique_ptr<Solver> {
            return std::make_unique<NearestSolver>(context);
          },
          .weighs_switching = false};
}

}  // namespace muster::dispatch
