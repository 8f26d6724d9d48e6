#include "solvers/growth/auto/bound.h"

#include <algorithm>
#include <vector>

#include "solvers/growth/rules/curves.h"

namespace muster::growth {
namespace {

// m(cost): the minimum of the growth curve at this cost or any higher one.
double LeastGrowthRateFrom(const Growth& curve, double cost) {
  if (curve.curve == Curve::kSigmoid && curve.steepness > 0) return 0;
  double least = GrowthAt(curve, cost);
  for (const CurvePoint& point : curve.points) {
    if (point.cost > cost) least = std::min(least, curve.coefficient * point.growth);
  }
  return least;
}

// One slice, or several in a row.
struct Job {
  double size = 0;
  double weight = 0;
  // The sum over its slices of weight * the work from the job's start to the slice's end.
  double weighted_completion = 0;

  double smith_ratio() const { return weight / size; }
  Job Then(const Job& next) const {
    return {size + next.size, weight + next.weight,
            weighted_completion + next.weighted_completion + next.weight * size};
  }
};

}  // namespace

double LeastGrowthToCome(const WorldView& world, std::span<const TaskIndex> tasks, double fleet_rate) {
  constexpr int kSlices = 16;
  std::vector<Job> jobs;
  double headroom = kLargestCost;
  for (const TaskIndex index : tasks) {
    const Task& task = world.problem().tasks[index];
    const double size = (task.workload - 2 * kFinishedCost) / kSlices;
    headroom = std::min(headroom, kLargestCost - task.workload);
    const size_t first = jobs.size();
    double below = 0;
    for (int slice = 0; slice < kSlices && size > 0; ++slice) {
      const double growth_rate = LeastGrowthRateFrom(task.growth, 2 * kFinishedCost + slice * size);
      jobs.push_back(
          {.size = size, .weight = growth_rate - below, .weighted_completion = (growth_rate - below) * size});
      below = growth_rate;
      // The new slice must run before those under it. If they have the greater ratio, they run directly after it, as
      // one job.
      while (jobs.size() > first + 1 && jobs[jobs.size() - 2].smith_ratio() > jobs.back().smith_ratio()) {
        const Job upper = jobs.back();
        jobs.pop_back();
        jobs.back() = upper.Then(jobs.back());
      }
    }
  }
  std::ranges::sort(jobs, {}, [](const Job& job) { return -job.smith_ratio(); });
  Job all;
  for (const Job& job : jobs) all = all.Then(job);
  // Growth stops short at the largest cost, but a task that gets there has grown by the headroom. The factor covers
  // rounding.
  return fleet_rate > 0 ? std::clamp(all.weighted_completion / fleet_rate, 0.0, headroom) * (1 - 1e-9) : 0;
}

}  // namespace muster::growth
