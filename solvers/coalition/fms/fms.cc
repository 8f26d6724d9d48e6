#include "solvers/coalition/fms/fms.h"

#include <memory>
#include <optional>

#include "solvers/coalition/fms/max_sum.h"
#include "solvers/coalition/fms/recruiter.h"

namespace muster {
namespace fms {
namespace {

class FastMaxSum final : public Solver {
 public:
  FastMaxSum(const SolverContext& context, bool branch_and_bound)
      : restarts_pruning_(branch_and_bound && context.parameters.at("restart_pruning") != 0),
        links_(context.view().problem(), context.seed),
        choices_(context.view(), links_),
        max_sum_(context.view(), links_, context.meter, choices_,
                 {.limits = nodes::Limits::From(context.parameters),
                  .damping = context.parameters.at("damping"),
                  .branch_and_bound = branch_and_bound}) {
    if (branch_and_bound) pruner_.emplace(context.view(), links_, context.meter);
    if (context.parameters.at("recruit") != 0) {
      recruiter_.emplace(context.view(), links_, context.meter, choices_, nodes::Limits::From(context.parameters));
    }
  }

  void Notice() override {
    links_.Notice();
    choices_.Notice();
    if (pruner_) pruner_->Notice();
    if (restarts_pruning_) pruner_->Restart();
    max_sum_.Notice();
    if (recruiter_) recruiter_->Notice();
    placed_ = 0;
  }

  absl::StatusOr<Progress> Work(Budget& budget, Proposal& proposal) override {
    while (Prune(budget) || max_sum_.Step(budget) || PlaceAtBest(budget) || (recruiter_ && recruiter_->Step(budget))) {
      budget.Spend(1);
      if (budget.Exhausted()) return Progress::kRepairing;
    }
    choices_.Propose(proposal);
    choices_.Close();
    return Progress::kIdle;
  }

  void Conclude(Proposal& proposal) override {
    Budget unlimited;
    choices_.Consider(unlimited);
    choices_.Propose(proposal);
  }

 private:
  bool Prune(Budget& budget) {
    if (!pruner_) return false;
    if (pruner_->Step(budget)) return true;
    const AgentIndex agent = pruner_->TakeRevised();
    if (!agent) return false;
    budget.Spend(links_.of(agent).size());
    max_sum_.Revise(agent, *pruner_);
    return true;
  }

  bool PlaceAtBest(Budget& budget) {
    if (placed_ >= choices_.affected().size()) return false;
    const AgentIndex agent = choices_.affected()[placed_++];
    budget.Spend(links_.of(agent).size());
    choices_.Choose(agent, choices_.best(agent));
    if (recruiter_) recruiter_->Place(agent, choices_.best(agent));
    return true;
  }

  const bool restarts_pruning_;
  nodes::Links links_;
  Choices choices_;
  std::optional<DomainPruner> pruner_;
  MaxSum max_sum_;
  std::optional<Recruiter> recruiter_;
  size_t placed_ = 0;  // How many of the affected agents have been set to their best task.
};

template <bool kBranchAndBound>
std::unique_ptr<Solver> MakeFastMaxSum(const SolverContext& context) {
  return std::make_unique<FastMaxSum>(context, kBranchAndBound);
}

}  // namespace
}  // namespace fms

SolverType FmsType() {
  SolverType type{.model = Model::kCoalition,
                  .name = "fms",
                  .help = "Fast-Max-Sum: agents and tasks exchange bids and prices, resending only what changed",
                  .parameters = nodes::Limits::Specs(100),
                  .make = &fms::MakeFastMaxSum<false>};
  type.parameters.push_back(
      {"damping", 0.5, 0, 0.99, false, "The share of its last bid that an oscillating task keeps"});
  type.parameters.push_back({"recruit", 1, 0, 1, true, "1: tasks then recruit whole teams; 0: max-sum alone"});
  return type;
}

SolverType BnbFmsType() {
  SolverType type = FmsType();
  type.name = "bnb-fms";
  type.help = "Fast-Max-Sum with online domain pruning, and branch and bound over tables";
  type.parameters.push_back({"restart_pruning", 0, 0, 1, true, "1: prune from scratch after each change, as BnB MS"});
  type.make = &fms::MakeFastMaxSum<true>;
  return type;
}

}  // namespace muster
