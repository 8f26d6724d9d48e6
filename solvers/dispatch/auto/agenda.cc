#include "solvers/dispatch/auto/agenda.h"

#include <algorithm>

namespace muster::dispatch {
namespace {

constexpr int64_t kLeastPatience = 500;
constexpr int64_t kStepsPerRegionStop = 40;
constexpr double kLocalHeat = 0.2;  // A short run has no time to cool from more.

}  // namespace

int64_t Agenda::WholeSteps(bool has_time_limit) const {
  constexpr double kStepsPerStop = 300;
  constexpr double kMostSteps = 150'000;
  const auto stops = static_cast<double>(day_.visit_stops);
  // A small problem is soon exhausted.
  const double useful = stops * (50 + stops * (has_time_limit ? 10 + stops : 10));
  return static_cast<int64_t>(effort_ *
                              (has_time_limit ? useful : std::min({useful, kStepsPerStop * stops, kMostSteps})));
}

std::optional<Annealer::Run> Agenda::Next(const Plan& plan, bool has_time_limit) {
  constexpr int64_t kOwingShare = 10;
  constexpr int64_t kRegionStepsPerWhole = 3;
  const int64_t whole = WholeSteps(has_time_limit);
  const int64_t stops = day_.visit_stops;
  const int64_t news = std::exchange(news_, 0);
  changes_ += news;
  // What has changed undoes its share of what the runs over regions have done.
  region_steps_ -= std::min(
      region_steps_, whole / std::max<int64_t>(1, stops) * std::min(stops, kRegionStepsPerWhole * kOwingShare * news));
  if (whole == 0 || region_steps_ >= kRegionStepsPerWhole * whole) Settle();

  const int64_t places = std::ssize(tasks_) + std::ssize(agents_);
  const bool wants_local = whole > 0 && (places * kOwingShare < stops || patience_ < whole);
  Annealer::Run run = wants_local ? LocalRun(plan, whole) : Annealer::Run();
  kind_ = Kind::kLocal;
  if (run.seeds.empty()) {
    tasks_.clear();
    agents_.clear();
    if (changes_ == 0 || changes_ * kOwingShare < stops) return std::nullopt;
    kind_ = patience_ >= whole ? Kind::kWhole : Kind::kRegion;
    run = WideRun(std::min(whole, patience_));
  }
  steps_ = run.steps;
  return run;
}

Annealer::Run Agenda::LocalRun(const Plan& plan, int64_t most_steps) {
  constexpr double kStepsPerChange = 400;
  constexpr size_t kStopsPerChange = 16;
  constexpr int64_t kLeastStepsPerStop = 10;
  Annealer::Run run;
  for (const TaskIndex task : tasks_) AddStops(task, run.seeds);
  for (const AgentIndex agent : agents_) AddStopsNear(plan, VehicleOf(agent), run.seeds);
  const size_t changes = tasks_.size() + agents_.size();
  const double wanted = std::max(1.0, effort_ * kStepsPerChange * static_cast<double>(changes));
  run.steps = std::min({static_cast<int64_t>(wanted), most_steps, patience_});
  run.heat = kLocalHeat * static_cast<double>(run.steps) / wanted;
  Spread(run.seeds, std::min<size_t>(changes * kStopsPerChange, run.steps / kLeastStepsPerStop));
  return run;
}

Annealer::Run Agenda::WideRun(int64_t steps) {
  Annealer::Run run{.seeds = AllStops(), .steps = steps};
  if (kind_ == Kind::kRegion && steps / kStepsPerRegionStop < std::ssize(run.seeds)) {
    run.seeds = {run.seeds[random_.Below(run.seeds.size())]};
    Spread(run.seeds, steps / kStepsPerRegionStop);
    run.heat = kLocalHeat;
  }
  return run;
}

void Agenda::Settle() {
  changes_ = region_steps_ = 0;
  has_settled_ = true;
}

void Agenda::Finished() {
  tasks_.clear();
  agents_.clear();
  if (kind_ != Kind::kLocal || patience_ < 4 * kLeastPatience) patience_ = std::min(kUnlimited, 2 * patience_);
  if (kind_ == Kind::kRegion) region_steps_ += steps_;
  if (kind_ == Kind::kWhole) Settle();
}

// The changes that a local run has hardly looked at stay for the next.
void Agenda::Interrupted(int64_t steps_made) {
  patience_ = std::max(kLeastPatience, steps_made / 2);
  has_settled_ |= kind_ != Kind::kWhole;
  if (2 * steps_made < steps_) return;
  tasks_.clear();
  agents_.clear();
}

void Agenda::AddStops(TaskIndex task, std::vector<StopId>& stops) const {
  for (const JobId id : day_.request(task).jobs) {
    const Job& job = day_.jobs[id];
    if (job.work != kNone) stops.push_back(job.work);
    stops.insert(stops.end(), job.drop_offs.begin(), job.drop_offs.end());
  }
}

// Some of the vehicle's own stops, and the nearest that it may serve.
void Agenda::AddStopsNear(const Plan& plan, VehicleId id, std::vector<StopId>& stops) const {
  constexpr size_t kMaxOwn = 12;
  constexpr size_t kMaxOthers = 6;
  constexpr size_t kMaxScanned = 16;  // Vehicles, for each of which every stop is measured.
  const std::span<const Slot> own = plan.route(id).visits();
  for (size_t i = 0; i < own.size(); i += 1 + own.size() / kMaxOwn) stops.push_back(own[i].stop);
  const Vehicle& vehicle = day_.vehicles[id];
  if (!vehicle.takes_work || (!own.empty() && agents_.size() > kMaxScanned)) return;
  std::vector<std::pair<Seconds, StopId>> nearest;
  const StopId stride = 1 + static_cast<StopId>(agents_.size() / kMaxScanned);
  for (StopId stop = id % stride; stop < std::ssize(day_.stops); stop += stride) {
    if (!day_.stops[stop].is_work() || !day_.MayServe(id, day_.jobs[day_.stops[stop].job])) continue;
    nearest.emplace_back(day_.Trip(vehicle, vehicle.start, stop), stop);
  }
  const auto last = nearest.begin() + static_cast<ptrdiff_t>(std::min(nearest.size(), kMaxOthers));
  std::ranges::partial_sort(nearest, last);
  for (auto entry = nearest.begin(); entry != last; ++entry) stops.push_back(entry->second);
}

void Agenda::Spread(std::vector<StopId>& stops, size_t count) {
  constexpr size_t kBranches = 16;
  is_listed_.assign(day_.stops.size(), false);
  for (const StopId stop : stops) is_listed_[stop] = true;
  for (size_t next = 0; next < stops.size() && stops.size() < count; ++next) {
    const std::span<const Neighbour> near = neighbours_.Of(stops[next]);
    for (const auto [stop, trip] : near.first(std::min(near.size(), kBranches))) {
      if (!day_.stops[stop].is_visit() || is_listed_[stop]) continue;
      is_listed_[stop] = true;
      stops.push_back(stop);
    }
  }
}

std::vector<StopId> Agenda::AllStops() const {
  std::vector<StopId> stops;
  for (StopId stop = 0; stop < std::ssize(day_.stops); ++stop) {
    if (day_.stops[stop].is_visit()) stops.push_back(stop);
  }
  return stops;
}

}  // namespace muster::dispatch
