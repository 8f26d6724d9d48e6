#include "experiments/growth/live_fires.h"

#include <memory>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solvers/base/status.h"

namespace muster::growth {

Change FireChanges::Next(const World& world, Kind kind) {
  const Problem& problem = world.problem();
  const std::string new_id = absl::StrCat("new", ++made_);
  if (kind == kFleet) {
    if (problem.agents.size() < shape_.agents) return AddAgent{RandomEngine(random_, new_id, shape_)};
    return RemoveAgent{problem.agents[AnyOf(problem.agents)].id};
  }
  if (kind == kPosition) {
    return UpdateAgent{RandomEngine(random_, problem.agents[AnyOf(problem.agents)].id, shape_),
                       {AgentField::kLocation}};
  }
  if (problem.tasks.empty() || (kind == kFire && problem.tasks.size() < shape_.fires)) {
    return AddTask{RandomFire(random_, new_id, shape_)};
  }
  const Task& task = problem.tasks[AnyOf(problem.tasks)];
  if (kind == kFire) return RemoveTask{task.id};
  return UpdateTask{{.id = task.id, .workload = task.workload * random_.Uniform(0.7, 1.3)}, {TaskField::kWorkload}};
}

Change FireChanges::Next(const World& world) {
  const size_t kind = random_.Below(kKindNames.size() + 1);
  if (kind < kKindNames.size()) return Next(world, static_cast<Kind>(kind));
  return AdvanceClock{.seconds = random_.Between(1, 10), .relative = true};
}

absl::StatusOr<Drift> MeasureDrift(const FireShape& shape, size_t changes, uint64_t seed,
                                   const Parameters& parameters) {
  ProblemSpec problem = MakeFires(shape, seed).problem;
  problem.config.solver.parameters = parameters;
  MUSTER_ASSIGN_OR_RETURN(const std::unique_ptr<Engine> engine, Engine::Create(std::move(problem)));
  const World& world = engine->world();
  FireChanges source(shape, ~seed);
  for (engine->Settle(); changes > 0; --changes) {
    MUSTER_RETURN_IF_ERROR(engine->Apply({.changes = {source.Next(world)}}));
    engine->Settle();
  }
  ProblemSpec last = world.Describe();
  MUSTER_ASSIGN_OR_RETURN(const RunResult fresh, RunToEnd(last));
  ++last.config.solver.seed;
  MUSTER_ASSIGN_OR_RETURN(const RunResult reseeded, RunToEnd(std::move(last)));
  const double before = world.Objective();
  const Seconds horizon = world.now() + kGrowthHorizon;
  while (world.HasHope() && engine->NextEvent() < horizon) {
    engine->RunClockTo(engine->NextEvent());
    engine->Settle();
  }
  MUSTER_RETURN_IF_ERROR(engine->fault());
  if (world.Count().tasks + fresh.counts.tasks + reseeded.counts.tasks > 0)
    return absl::FailedPreconditionError("a fire was lost");
  return Drift{.live = world.Objective() - before, .fresh = fresh.objective, .reseeded = reseeded.objective};
}

}  // namespace muster::growth
