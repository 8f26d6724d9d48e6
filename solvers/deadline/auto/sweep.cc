#include "solvers/deadline/auto/sweep.h"

#include <algorithm>
#include <utility>

#include "solvers/deadline/rules/switching.h"

namespace muster::routes {
namespace {

constexpr size_t kAgentsPerStep = 16;
constexpr size_t kTasksPerStep = 64;
// A coalition is drawn from so many of the soonest agents, and from as many idle ones.
constexpr size_t kMaxCoalitionCandidates = 128;

}  // namespace

void Sweep::AddDelayedTasks(AgentIndex agent, bool pressing) {
  const Time slack = 2 * SwitchSeconds(problem_, agent) + 1;
  for (const Stay& stay : draft_.world().allocation().stays(agent)) {
    if (static_cast<Time>(stay.start) > shown_for_[stay.task] + slack) Add(stay.task, pressing);
  }
}

void Sweep::Interrupt() {
  if (task_) Add(std::exchange(task_, {}), is_pressing_);
  if (agent_) Add(std::exchange(agent_, {}), is_pressing_);
}

void Sweep::Clear() {
  Interrupt();
  for (Backlog* backlog : {&pressing_, &others_}) {
    backlog->tasks.clear();
    backlog->agents.clear();
  }
}

bool Sweep::Step() {
  if (task_) return StepOfTask();
  if (agent_) return StepOfAgent();
  Begin();
  return false;
}

void Sweep::Begin() {
  next_ = 0;
  is_pressing_ = !pressing_.empty();
  Backlog& backlog = is_pressing_ ? pressing_ : others_;
  if (backlog.tasks.empty()) {
    if (const AgentIndex agent = TakeLast(backlog.agents); problem_.agents.contains(agent)) agent_ = agent;
  } else if (const TaskIndex task = TakeLast(backlog.tasks);
             problem_.tasks.contains(task) && LatestUsefulArrival(task) >= 0) {
    task_ = task;
    neighbourhood_.AgentsInReach(task, LatestUsefulArrival(task), candidates_);
  }
}

Time Sweep::LatestUsefulArrival(TaskIndex task) {
  const Job& job = draft_.job(task);
  if (job.crew.empty() || job.is_fixed) return job.IsWanted() ? job.deadline : -1;
  Time latest = HUGE_VAL;
  for (const AgentIndex agent : job.crew) {
    const Route& route = draft_.route(agent);
    latest = std::min(latest, route.stops()[route.PositionOf(task)].arrival - route.start().switch_seconds - 1);
  }
  return latest >= static_cast<Time>(problem_.now) ? latest : -1;
}

bool Sweep::StepOfTask() {
  if (next_ == candidates_.size()) {
    shown_for_[task_] = draft_.job(task_).crew.empty() ? -1 : LatestUsefulArrival(task_);
    return FormCoalition(std::exchange(task_, {}));
  }
  const auto agents = std::span(candidates_).subspan(next_, std::min(kAgentsPerStep, candidates_.size() - next_));
  next_ += agents.size();
  work_ += 4 * agents.size();
  return Offer(task_, agents);
}

bool Sweep::StepOfAgent() {
  const AgentIndex agent = agent_;
  const Route& route = draft_.route(agent);
  const Route::Start& start = route.start();
  const size_t end = std::min(next_ + kTasksPerStep, problem_.tasks.size());
  while (start.is_available && next_ < end) {
    const TaskIndex task = problem_.tasks.begin()[static_cast<ptrdiff_t>(next_++)];
    const Neighbourhood::Reachable& goal = neighbourhood_.reachable(task);
    const Time arrival = start.time + start.traveller.Trip(start.place, goal.place);
    if (arrival > goal.deadline && (route.stops().empty() || !start.traveller.has_table())) continue;
    work_ += 4;
    // This spares loading the task.
    if (!route.stops().empty() && draft_.world().OutlookOf(task).completes) continue;
    const bool is_of_use =
        draft_.job(task).IsWanted() || (route.stops().empty() && arrival <= LatestUsefulArrival(task));
    if (is_of_use && Offer(task, {&agent, 1})) return true;
  }
  if (!start.is_available || next_ == problem_.tasks.size()) agent_ = {};
  return false;
}

bool Sweep::Offer(TaskIndex task, std::span<const AgentIndex> agents) {
  const Job& job = draft_.job(task);
  if (job.IsWanted()) return inserter_.InsertAlone(task, agents, weights_);
  const Time latest = LatestUsefulArrival(task);
  if (latest < 0) return false;
  asked_.clear();
  for (const AgentIndex agent : agents) {
    if (std::ranges::count(job.crew, agent) == 0) asked_.push_back(agent);
  }
  const std::optional<Inserter::Placement> placement = inserter_.Cheapest(task, asked_, weights_);
  if (!placement || placement->gap.arrival > latest) return false;
  draft_.BeginTrial();
  draft_.Remove({&task, 1});
  inserter_.InsertAlone(task, {&placement->agent, 1}, weights_);
  const int higher_tiers = draft_.CompareHigherTiers();
  const bool is_better =
      higher_tiers != 0 ? higher_tiers > 0 : draft_.TrialGain() >= 0 && draft_.TrialCost(weights_) < 0;
  if (!is_better || draft_.is_broken()) {
    draft_.UndoTrial();
    return false;
  }
  draft_.KeepTrial();
  return true;
}

bool Sweep::FormCoalition(TaskIndex task) {
  if (!draft_.job(task).IsWanted()) return false;
  asked_.clear();
  for (const AgentIndex agent : candidates_) {
    const bool is_asked = asked_.size() < kMaxCoalitionCandidates || !draft_.world().allocation().current(agent);
    if (is_asked && asked_.size() < 2 * kMaxCoalitionCandidates) asked_.push_back(agent);
  }
  draft_.BeginTrial();
  if (inserter_.InsertTogether(task, asked_)) return true;
  draft_.UndoTrial();
  return false;
}

}  // namespace muster::routes
