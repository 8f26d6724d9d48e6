#include "solvers/dispatch/auto/repair.h"

#include <algorithm>
#include <numeric>

#include "solvers/dispatch/propose.h"

namespace muster::dispatch {

void Repair::Notice(TaskIndex task) {
  waiting_.insert(task);
  fresh_.insert(task);
}

void Repair::Notice(VehicleId vehicle) { opened_.insert(AgentOf(vehicle)); }

void Repair::Forget(TaskIndex task) {
  waiting_.erase(task);
  fresh_.erase(task);
}

void Repair::FillQueue() {
  // What is left of the last queue starts again, among the rest.
  for (const Entry& entry : std::exchange(queue_, {})) {
    if (entry.is_fresh && waiting_.contains(entry.task)) fresh_.insert(entry.task);
    for (const VehicleId vehicle : std::exchange(news_, {})) opened_.insert(AgentOf(vehicle));
  }
  news_.clear();
  for (const AgentIndex agent : opened_) news_.push_back(VehicleOf(agent));
  const IndexSet<TaskIndex>& tasks = news_.empty() ? fresh_ : waiting_;
  for (const TaskIndex task : std::vector(tasks.begin(), tasks.end())) {
    if (IsWaiting(task)) {
      queue_.push_back({task, fresh_.contains(task)});
    } else {
      waiting_.erase(task);
    }
  }
  fresh_.clear();
  opened_.clear();
  std::ranges::sort(queue_, {}, [this](const Entry& entry) {
    const Request& request = day_.request(entry.task);
    const Job& job = day_.jobs[request.jobs[0]];
    const Seconds due = std::min(request.time_costs.target, day_.stops[job.first_stop()].closes);
    return std::tuple(job.claim, request.tier, !request.drop, request.drop.value_or(0), -due,
                      ~day_.problem.tasks[entry.task].serial);
  });
}

bool Repair::Work(Budget& budget, Proposal& proposal) {
  if (!fresh_.empty() || !opened_.empty()) FillQueue();
  while (!queue_.empty()) {
    const Entry entry = queue_.back();
    queue_.pop_back();
    if (waiting_.contains(entry.task)) Serve(entry);
    const uint64_t checks = placer_.inserter().TakeChecks() + plan_.TakeChecks() + guides_.neighbours.TakeChecks();
    checks_ += checks;
    budget.Spend(checks / 2 + 1);
    if (budget.Exhausted()) break;
  }
  for (const AgentIndex agent : unproposed_) Propose(plan_, VehicleOf(agent), proposal);
  unproposed_.clear();
  return queue_.empty();
}

void Repair::Serve(Entry entry) {
  const Request& request = day_.request(entry.task);
  const bool looks_everywhere = entry.is_fresh || request.is_dependent();
  if (IsWaiting(entry.task)) {
    plan_.Begin();
    placer_.Choose(news_);
    Conclude(placer_.Place(entry.task, looks_everywhere ? Placer::Scope::kAll : Placer::Scope::kChosen));
    if (request.tier > 0 || IsWaiting(entry.task))
      PushOut(entry.task, looks_everywhere ? std::span<const VehicleId>() : news_);
  }
  if (!IsWaiting(entry.task)) waiting_.erase(entry.task);
}

bool Repair::Conclude(bool is_sound) {
  if (!is_sound || plan_.touched_vehicles().empty() || !placer_.RemoveOrphans() ||
      !guides_.orders.ChangeOf(plan_).IsGain()) {
    plan_.RollBack();
    return false;
  }
  for (const VehicleId vehicle : plan_.touched_vehicles()) unproposed_.insert(AgentOf(vehicle));
  for (const TaskIndex task : plan_.touched_tasks()) {
    if (IsWaiting(task)) waiting_.insert(task);
  }
  return true;
}

bool Repair::Yields(const Job& job, const Request& to) const {
  const Request& request = day_.request(job.task);
  if (job.claim != Claim::kFree || &request == &to) return false;
  return day_.jobs[to.jobs[0]].claim != Claim::kFree || request.tier < to.tier ||
         (request.tier == to.tier && request.drop && !to.drop);
}

// Tries the vehicles that could be there soonest, of those with work that yields. With none given, all are in question.
void Repair::PushOut(TaskIndex task, std::span<const VehicleId> among) {
  constexpr size_t kMaxTried = 4;
  const Request& request = day_.request(task);
  if (request.tier == 0 && request.drop && day_.jobs[request.jobs[0]].claim == Claim::kFree) return;
  std::vector<std::pair<Seconds, VehicleId>> ranked;
  const size_t count = among.empty() ? day_.vehicles.size() : among.size();
  for (size_t i = 0; i < count; ++i) {
    const VehicleId id = among.empty() ? static_cast<VehicleId>(i) : among[i];
    const Vehicle& vehicle = day_.vehicles[id];
    const auto may_serve = [&](JobId job) { return day_.MayServe(id, day_.jobs[job]); };
    const auto yields = [&](const Slot& slot) { return Yields(day_.jobs[day_.stops[slot.stop].job], request); };
    if (!vehicle.exists || std::ranges::none_of(request.jobs, may_serve) ||
        std::ranges::none_of(plan_.route(id).visits(), yields))
      continue;
    const StopId stop = day_.jobs[request.jobs[0]].first_stop();
    const Seconds arrival = vehicle.ready + day_.Trip(vehicle, vehicle.start, stop);
    if (arrival <= day_.stops[stop].latest) ranked.emplace_back(arrival, id);
  }
  checks_ += count;
  std::ranges::sort(ranked);
  const Seconds soonest = day_.stops[day_.jobs[request.jobs[0]].first_stop()].earliest;
  for (size_t i = 0; i < ranked.size() && (i < kMaxTried || (IsWaiting(task) && i < kMaxTried * kMaxTried)); ++i) {
    // Only a sooner start could be worth it.
    const auto starts_later = [&](JobId job) {
      return plan_.StartOf(day_.jobs[job].first_stop()) > std::max(soonest, ranked[i].first);
    };
    if (!IsWaiting(task) && std::ranges::none_of(request.jobs, starts_later)) break;
    PushOutOf(ranked[i].second, task);
  }
}

bool Repair::PushOutOf(VehicleId vehicle, TaskIndex task) {
  const Request& request = day_.request(task);
  plan_.Begin();
  std::vector<JobId> jobs(request.jobs.begin(), request.jobs.end());
  for (const Slot& slot : plan_.route(vehicle).visits()) {
    if (Yields(day_.jobs[day_.stops[slot.stop].job], request)) jobs.push_back(day_.stops[slot.stop].job);
  }
  for (const JobId job : jobs) {
    if (plan_.VehicleOf(day_.jobs[job]) != kNone && !day_.jobs[job].is_kept()) placer_.Remove(job);
  }
  std::vector<TaskIndex> tasks(plan_.touched_tasks().begin(), plan_.touched_tasks().end());
  std::ranges::stable_sort(tasks, std::greater(), [this](TaskIndex other) {
    return std::pair(day_.request(other).tier, !day_.request(other).drop);
  });
  bool is_sound = !plan_.Update() && placer_.Place(task, Placer::Scope::kAll);
  for (const TaskIndex other : tasks) is_sound = is_sound && placer_.Place(other, Placer::Scope::kAll);
  return Conclude(is_sound);
}

}  // namespace muster::dispatch
