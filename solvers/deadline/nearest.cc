#include "solvers/deadline/nearest.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "solvers/deadline/board.h"
#include "solvers/deadline/rules/team.h"

namespace muster {
namespace {

// Puts "engine-2" before "engine-10".
std::pair<size_t, std::string_view> IdOrder(const std::string& id) { return {id.size(), id}; }

class Nearest final : public Solver {
 public:
  explicit Nearest(const SolverContext& context)
      : world_(context.view()), problem_(world_.problem()), meter_(context.meter), board_(world_) {}

  void Notice() override { board_.Notice(); }

  absl::StatusOr<Progress> Work(Budget& budget, Proposal& proposal) override {
    do {
      if (!queue_.empty()) {
        ServeNext(budget, proposal);
      } else if (!board_.fresh_tasks().empty() || !board_.fresh_agents().empty()) {
        StartPass();
        budget.Spend(queue_.size());
      } else if (!board_.ReleaseStranded(proposal, [](TaskIndex, AgentIndex) {})) {
        return Progress::kIdle;
      }
    } while (proposal.empty() && !budget.Exhausted());
    return Progress::kRepairing;
  }

 private:
  struct Waiting {
    uint32_t tier = 0;
    Seconds deadline = 0;
    TaskIndex task;
    bool fresh = false;
  };

  // Changes that come during a pass wait for the next.
  void StartPass() {
    IndexSet<TaskIndex>& fresh_tasks = board_.fresh_tasks();
    std::swap(newcomers_, board_.fresh_agents());
    board_.fresh_agents().clear();
    for (const TaskIndex task : newcomers_.empty() ? fresh_tasks : board_.open_tasks()) {
      queue_.push_back({problem_.tasks[task].tier, problem_.tasks[task].deadline, task, fresh_tasks.contains(task)});
    }
    fresh_tasks.clear();
    std::sort(queue_.begin(), queue_.end(), [this](const Waiting& a, const Waiting& b) {
      if (a.tier != b.tier) return a.tier < b.tier;
      if (a.deadline != b.deadline) return a.deadline > b.deadline;
      return IdOrder(problem_.tasks[a.task].id) > IdOrder(problem_.tasks[b.task].id);
    });
  }

  void ServeNext(Budget& budget, Proposal& proposal) {
    const Waiting waiting = queue_.back();
    queue_.pop_back();
    budget.Spend(1);
    if (!board_.open_tasks().contains(waiting.task)) return;
    TaskConstraint constraint(world_, waiting.task);
    const auto rank = [this](const Offer& offer) {
      return std::pair(offer.arrival, IdOrder(problem_.agents[offer.agent].id));
    };
    std::optional<Offer> best;
    for (const AgentIndex agent : waiting.fresh ? board_.free_agents() : newcomers_) {
      if (!board_.free_agents().contains(agent)) continue;
      meter_.Check(Node());
      budget.Spend(1);
      const std::optional<Seconds> trip = board_.TripInTime(agent, waiting.task);
      if (!trip) continue;
      const Offer offer{problem_.now + *trip, problem_.agents[agent].key, agent};
      if ((!best || rank(offer) < rank(*best)) && constraint.FinishWith({&offer, 1}) != kNever) best = offer;
    }
    if (!best) return;
    board_.Allocate(best->agent, waiting.task, proposal);
    newcomers_.erase(best->agent);
  }

  const WorldView& world_;
  const Problem& problem_;
  Meter& meter_;
  Board board_;
  std::vector<Waiting> queue_;      // The most urgent is last.
  IndexSet<AgentIndex> newcomers_;  // The agents that the tasks of this pass have not all been checked against.
};

}  // namespace

SolverType NearestType() {
  return {.model = Model::kDeadline,
          .name = "nearest",
          .help = "Centralised baseline: the most urgent task gets the nearest idle agent that can finish it in time",
          .make = [](const SolverContext& context) -> std::unique_ptr<Solver> {
            return std::make_unique<Nearest>(context);
          }};
}

}  // namespace muster
