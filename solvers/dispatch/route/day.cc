#include "solvers/dispatch/route/day.h"

namespace muster::dispatch {

Seconds Day::UnlistedTrip(const Vehicle& vehicle, StopId from, StopId to) const {
  return static_cast<Seconds>(vehicle.traveller.Trip(waypoints[from], waypoints[to]));
}

bool Day::HasSkills(VehicleId vehicle, TaskIndex task, size_t need) const {
  const Agent& agent = problem.agents[AgentOf(vehicle)];
  const Task& spec = problem.tasks[task];
  return muster::HasSkills(agent, spec) &&
         (need >= spec.needs.size() || muster::HasSkills(agent, spec.needs[need].skills));
}

bool Day::MayServeRestricted(VehicleId vehicle, const Job& job) const {
  const Request& wanted = request(job.task);
  if (job.claim != Claim::kFree)
    return job.claimed_by == vehicle && (job.is_kept() || (vehicles[vehicle].takes_work && !wanted.is_blocked));
  return vehicles[vehicle].takes_work && !wanted.is_blocked && std::ranges::count(wanted.barred, vehicle) == 0 &&
         HasSkills(vehicle, job.task, job.need);
}

// Each vehicle in turn takes the first free job that it may serve, which can miss a better matching.
size_t Day::FillableJobs(TaskIndex task) const {
  absl::InlinedVector<JobId, 8> open(request(task).jobs.begin(), request(task).jobs.end());
  for (VehicleId vehicle = 0; vehicle < std::ssize(vehicles) && !open.empty(); ++vehicle) {
    auto* const job = std::ranges::find_if(open, [&](JobId id) { return MayServe(vehicle, jobs[id]); });
    if (job != open.end()) open.erase(job);
  }
  return request(task).jobs.size() - open.size();
}

}  // namespace muster::dispatch
