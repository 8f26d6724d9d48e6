#include "server/live/reporter.h"

#include <utility>

#include "server/codec/write.h"

namespace muster {

Reporter::Headline Reporter::HeadlineOf(const Engine& engine, uint64_t revision) {
  const World& world = engine.world();
  return {revision, world.Objective(), engine.Bound(), world.Count(), engine.fault(), world.UncontainableIds()};
}

void Reporter::Resume(const Update& last, const Engine& engine) {
  sequence_ = last.sequence();
  // An engine that has work left may be ahead of the update, so the next report has to be sent.
  if (engine.caught_up()) headline_ = HeadlineOf(engine, last.revision());
  traffic_ = engine.traffic();
  reassignments_ = engine.reassignments();
  total_solve_seconds_ = last.total_stats().solve_seconds();
}

SharedUpdate Reporter::Report(Engine& engine, uint64_t answered_revision) {
  World& world = engine.world();
  const Difference difference = world.TakeDifference();
  const std::vector<Outcome> outcomes = world.TakeOutcomes();
  world.TakeFinishedStays();
  const Headline headline = HeadlineOf(engine, answered_revision);
  const bool has_news = !difference.added.empty() || !difference.removed.empty() || !outcomes.empty();
  // In the middle of a repair, or of the clock's run, only changed assignments and ended tasks are urgent.
  if (!has_news && (!engine.caught_up() || headline == headline_)) return nullptr;
  headline_ = headline;

  auto update = std::make_shared<Update>();
  update->set_previous_sequence(sequence_);
  update->set_sequence(++sequence_);
  update->set_revision(answered_revision);
  update->set_epoch(epoch_);
  update->set_time(static_cast<double>(world.now()));
  update->set_solver(engine.solver_name());
  WriteDifference(difference, world.problem().config.model, *update);
  for (const Outcome& outcome : outcomes) WriteOutcome(outcome, *update->add_outcomes());
  WriteObjective(headline.objective, headline.bound, *update);
  WriteCounts(headline.counts, *update->mutable_counts());
  update->mutable_uncontainable()->Add(headline.uncontainable.begin(), headline.uncontainable.end());
  if (!headline.fault.ok()) WriteFault(headline.fault, *update->mutable_fault());

  total_solve_seconds_ += solve_seconds_;
  WriteStats(engine.traffic() - traffic_, engine.reassignments() - reassignments_, std::exchange(solve_seconds_, 0),
             *update->mutable_stats());
  traffic_ = engine.traffic();
  reassignments_ = engine.reassignments();
  WriteStats(traffic_, reassignments_, total_solve_seconds_, *update->mutable_total_stats());
  return update;
}

}  // namespace muster
