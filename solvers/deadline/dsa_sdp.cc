#include "solvers/deadline/dsa_sdp.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <vector>

#include "solvers/deadline/board.h"
#include "solvers/deadline/negotiation.h"
#include "solvers/deadline/rules/late_work.h"

namespace muster {
namespace {

class DsaSdp final : public Solver {
 public:
  explicit DsaSdp(const SolverContext& context)
      : world_(context.view()),
        meter_(context.meter),
        rules_{.p_a = context.parameters.at("p_a"),
               .p_b = context.parameters.at("p_b"),
               .p_c = context.parameters.at("p_c"),
               .p_d = context.parameters.at("p_d"),
               .explore_every = static_cast<int64_t>(context.parameters.at("explore_every")),
               .iterations = static_cast<int64_t>(context.parameters.at("iterations")),
               .seed = context.seed},
        board_(world_) {}

  // A negotiation goes on through changes, so that a stream of them cannot keep it from ending.
  void Notice() override { board_.Notice(); }

  absl::StatusOr<Progress> Work(Budget& budget, Proposal& proposal) override {
    do {
      const uint64_t checks_before = meter_.traffic().checks;
      if (negotiation_ && !negotiation_->finished()) {
        budget.Spend(negotiation_->Step());
      } else if (negotiation_) {
        Conclude(proposal);
      } else if (!board_.fresh_tasks().empty()) {
        Open(board_.fresh_tasks()[0]);
      } else if (!board_.fresh_agents().empty()) {
        Survey(board_.fresh_agents()[0]);
      } else if (!unsettled_.empty()) {
        budget.Spend(Convene());
      } else if (!board_.ReleaseStranded(proposal, [](TaskIndex, AgentIndex) {})) {
        return Progress::kIdle;
      }
      budget.Spend(1 + meter_.traffic().checks - checks_before);
    } while (proposal.empty() && !budget.Exhausted());
    return Progress::kRepairing;
  }

  void Conclude(Proposal& proposal) override {
    if (negotiation_) negotiation_->Close(proposal, unsettled_);
    negotiation_.reset();
    for (const AgentIndex agent : proposal.agents()) domains_[agent] = std::vector<Reach>();
  }

 private:
  void Open(TaskIndex task) {
    board_.fresh_tasks().erase(task);
    if (board_.fresh_agents().size() == board_.free_agents().size()) return;
    for (const AgentIndex agent : board_.free_agents()) {
      if (!board_.fresh_agents().contains(agent)) Consider(agent, task);
    }
  }

  void Survey(AgentIndex agent) {
    board_.fresh_agents().erase(agent);
    domains_[agent].clear();
    for (const TaskIndex task : board_.open_tasks()) Consider(agent, task);
  }

  void Consider(AgentIndex agent, TaskIndex task) {
    meter_.Check(agent);
    if (const std::optional<Seconds> trip = board_.TripInTime(agent, task)) {
      domains_[agent].push_back({task, board_.stamp(task), *trip});
      unsettled_.insert(task);
    }
  }

  // Starts a negotiation among the agents that can reach an unsettled task. Returns the units of work.
  uint64_t Convene() {
    Negotiation::Rules rules = rules_;
    rules.seed = Mix(rules.seed, static_cast<uint64_t>(world_.now()));
    if (rules.iterations == 0) {
      rules.iterations = std::max(Negotiation::kSettlingIterations, static_cast<int64_t>(board_.open_tasks().size()));
    }
    const auto is_gone = [this](const Reach& reach) {
      return reach.stamp != board_.stamp(reach.task) || !board_.open_tasks().contains(reach.task) ||
             world_.now() + reach.trip > CutOff(world_, reach.task);
    };
    uint64_t work = 0;
    for (const AgentIndex agent : board_.free_agents()) {
      std::vector<Reach>& domain = domains_[agent];
      work += domain.size();
      std::erase_if(domain, is_gone);
      if (std::ranges::none_of(domain, [this](const Reach& reach) { return unsettled_.contains(reach.task); }))
        continue;
      if (!negotiation_) negotiation_.emplace(world_, board_, meter_, rules);
      negotiation_->Admit(agent, domain);
    }
    unsettled_.clear();
    return work;
  }

  const WorldView& world_;
  Meter& meter_;
  const Negotiation::Rules rules_;
  Board board_;
  IndexMap<AgentIndex, std::vector<Reach>> domains_;  // Of the free agents.
  IndexSet<TaskIndex> unsettled_;
  std::optional<Negotiation> negotiation_;
};

}  // namespace

SolverType DsaSdpType() {
  return {
      .model = Model::kDeadline,
      .name = "dsa-sdp",
      .help = "Distributed baseline: stochastic local search among the agents that can reach the same tasks",
      .parameters = {{"p_a", 0.6, 0, 1, false, "The least chance of taking a move that gains"},
                     {"p_b", 0.15, 0, 1, false, "The most that a steep gain adds to that chance"},
                     {"p_c", 0.4, 0, 1, false, "The least chance of taking a move that does not gain"},
                     {"p_d", 0.8, 0, 1, false, "The chance of taking a move that neither gains nor loses"},
                     {"explore_every", 40, 1, 1e6, true, "Iterations between moves that do not gain"},
                     {"iterations", 0, 0, 1e6, true, "For each negotiation; 0 is one for each open task, at least 20"}},
      .make = [](const SolverContext& context) -> std::unique_ptr<Solver> {
        return std::make_unique<DsaSdp>(context);
      }};
}

}  // namespace muster
