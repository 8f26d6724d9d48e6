// A program as it could be written against the first release, with that release's include paths: a solver of its own,
// changes, differences, saving and restoring. It is kept as it is, so that it goes on compiling.
#include <iostream>
#include <memory>
#include <vector>

#include "solvers/budget.h"
#include "solvers/dispatch/explanation.h"
#include "solvers/engine.h"
#include "solvers/model/allocation.h"
#include "solvers/model/change.h"
#include "solvers/model/config.h"
#include "solvers/model/footprint.h"
#include "solvers/model/geometry.h"
#include "solvers/model/history.h"
#include "solvers/model/index.h"
#include "solvers/model/problem.h"
#include "solvers/model/proposal.h"
#include "solvers/model/rules.h"
#include "solvers/model/saved.h"
#include "solvers/model/specs.h"
#include "solvers/model/world.h"
#include "solvers/network/meter.h"
#include "solvers/registry.h"
#include "solvers/run.h"
#include "solvers/solver.h"

namespace {

// Gives every agent all tasks, in the order in which they came.
class InOrder final : public muster::Solver {
 public:
  explicit InOrder(const muster::SolverContext& context) : world_(context.world) {}
  void Notice() override {}
  absl::StatusOr<muster::Progress> Work(muster::Budget& /*budget*/, muster::Proposal& proposal) override {
    const std::vector<muster::TaskIndex> tasks = world_.problem().tasks.InOrder();
    for (const muster::AgentIndex agent : world_.problem().agents) proposal.Assign(agent, tasks);
    return muster::Progress::kIdle;
  }

 private:
  const muster::World& world_;
};

}  // namespace

int main() {
  const std::vector<muster::SolverType> solvers = {
      {.model = muster::Model::kDeadline,
       .name = "in-order",
       .make = [](const muster::SolverContext& context) -> std::unique_ptr<muster::Solver> {
         return std::make_unique<InOrder>(context);
       }}};
  const muster::EngineOptions options{.solvers = solvers};
  const muster::ProblemSpec problem{
      .agents = {{.id = "a", .location = muster::Location{0, 0}}},
      .tasks = {{.id = "t", .location = muster::Location{3, 4}, .workload = 10, .deadline = 99}}};
  const std::unique_ptr<muster::Engine> engine = *muster::Engine::Create(problem, options);
  const muster::UpdateAgent faster{{.id = "a", .speed = 5}, {muster::AgentField::kSpeed}};
  if (!engine->Apply({{faster}}).ok()) return 1;
  engine->Settle();
  for (const muster::Assignment& row : engine->world().TakeDifference().added)
    std::cout << row.task << ' ' << row.start << '\n';
  std::cout << muster::ExplainTask(engine->world(), "t", 1)->assigned.size() << '\n';
  const muster::SavedWorld saved = engine->world().Save();
  std::cout << (*muster::Engine::Restore(saved, {.caught_up = true}, options, false))->world().Objective() << '\n';
  std::cout << muster::RunToEnd(problem)->end_time << ' ' << muster::IsTimed(problem.config.model) << '\n';
}
