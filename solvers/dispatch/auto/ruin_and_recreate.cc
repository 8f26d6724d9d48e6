#include "solvers/dispatch/auto/ruin_and_recreate.h"

#include <algorithm>

namespace muster::dispatch {
namespace {

constexpr double kMeanRemoved = 12;
constexpr size_t kLongestString = 10;
constexpr size_t kMaxAbsent = 20;
// Probabilities.
constexpr double kBlink = 0.03;
constexpr double kSplitString = 0.7;
constexpr double kWholeRoute = 0.02;
constexpr double kGenerous = 0.3;

}  // namespace

RuinAndRecreate::RuinAndRecreate(Plan& plan, Guides& guides, Random& random)
    : day_(plan.day()), plan_(plan), guides_(guides), random_(random), placer_(plan, guides) {
  placer_.inserter().set_blinks(kBlink, &random_);
}

bool RuinAndRecreate::Step(StopId seed, double allowance) {
  Ruin(seed);
  if (plan_.Update()) return false;
  OrderPending(seed);
  return Recreate(allowance);
}

void RuinAndRecreate::Ruin(StopId seed) {
  const size_t most_absent = 1 + random_.Below(kMaxAbsent);
  const double longest = std::clamp<double>(route_size_, 1, kLongestString);
  const auto strings = static_cast<size_t>(random_.Uniform(1, std::max(2.0, 4 * kMeanRemoved / (1 + longest))));
  absent_.clear();
  ruined_.clear();
  const auto visit = [&](StopId stop) {
    const Plan::Place place = plan_.place(stop);
    if (place.vehicle == kNone) {
      const Stop& terms = day_.stops[stop];
      if (terms.is_visit() && absent_.size() < most_absent && !plan_.touched_tasks().contains(terms.task) &&
          plan_.VehicleOf(day_.jobs[terms.job]) == kNone)
        absent_.insert(terms.task);
    } else if (ruined_.size() < strings && std::ranges::count(ruined_, place.vehicle) == 0) {
      ruined_.push_back(place.vehicle);
      RemoveString(place, static_cast<size_t>(longest));
    }
  };
  visit(seed);
  if (!absent_.empty() || day_.RequestOf(seed).preferred != kNone) RemoveForVehicleOf(day_.jobs[day_.stops[seed].job]);
  const std::span<const Neighbour> neighbours = guides_.neighbours.Of(seed);
  for (size_t i = 0; i < neighbours.size() && (ruined_.size() < strings || i < most_absent); ++i)
    visit(neighbours[i].stop);
}

// The routes that pass near a job may all be barred to it, so this makes room in one that is not.
void RuinAndRecreate::RemoveForVehicleOf(const Job& job) {
  if (day_.vehicles.empty()) return;
  constexpr int kDraws = 8;
  VehicleId vehicle = job.claim != Claim::kFree ? job.claimed_by : day_.request(job.task).preferred;
  for (int draw = 0; draw < kDraws && vehicle == kNone && !day_.request(job.task).drop; ++draw) {
    const auto drawn = static_cast<VehicleId>(random_.Below(day_.vehicles.size()));
    if (day_.MayServe(drawn, job)) vehicle = drawn;
  }
  if (vehicle == kNone || plan_.route(vehicle).empty() || std::ranges::count(ruined_, vehicle) > 0 ||
      random_.Chance(0.5))
    return;
  ruined_.push_back(vehicle);
  RemoveString({vehicle, static_cast<uint32_t>(1 + random_.Below(plan_.route(vehicle).size()))}, kLongestString);
}

// Now and then the string has a part in the middle that stays, or is a whole route, mostly a short one, which may save
// its vehicle.
void RuinAndRecreate::RemoveString(Plan::Place around, size_t most) {
  const Route& route = plan_.route(around.vehicle);
  const size_t size = route.size();
  size_t length = 1 + random_.Below(std::min(size, most));
  size_t kept = 0;
  if (ruined_.size() == 1 && (size <= 3 * kLongestString || random_.Chance(0.1)) && random_.Chance(kWholeRoute)) {
    length = size;
  } else if (length > 1 && length < size && random_.Chance(kSplitString)) {
    kept = random_.Chance(0.5) ? size - length : 1 + random_.Below(size - length);
  }
  const size_t span = length + kept;
  const size_t lowest = around.position > span ? around.position - span + 1 : 1;
  const size_t first = lowest + random_.Below(std::min<size_t>(around.position, size - span + 1) - lowest + 1);
  const size_t gap = kept > 0 ? first + 1 + random_.Below(length - 1) : first + span;
  for (size_t position = first; position < first + span; ++position) {
    if (position == gap) position += kept;
    RemoveStop(route.slots[position].stop);
  }
}

void RuinAndRecreate::RemoveStop(StopId stop) {
  const Plan::Place place = plan_.place(stop);
  if (place.vehicle == kNone) return;
  const JobId id = day_.stops[stop].job;
  const Job& job = day_.jobs[id];
  const auto is_fixed = [this](JobId other) {
    const Job& member = day_.jobs[other];
    const Plan::Place at = plan_.place(member.first_stop());
    return member.claim == Claim::kFirstStop || (member.claim == Claim::kOnBoard && at.vehicle != kNone &&
                                                 at.position <= day_.vehicles[at.vehicle].fixed_stops);
  };
  if (job.is_restricted || day_.stops[stop].is_tied) {
    if (place.position <= day_.vehicles[place.vehicle].fixed_stops ||
        std::ranges::any_of(day_.request(job.task).jobs, is_fixed))
      return;
  }
  placer_.Remove(id);
  // A close partner would hold the job to its old time.
  if (!day_.stops[stop].is_tied || day_.request(job.task).together || random_.Chance(0.25)) return;
  for (const std::vector<Link>* links : {&day_.request(job.task).predecessors, &day_.request(job.task).successors}) {
    if (links->empty()) continue;
    const Request& partner = day_.request((*links)[random_.Below(links->size())].other);
    if (partner.jobs.size() == 1 && !day_.jobs[partner.jobs[0]].is_kept() &&
        plan_.VehicleOf(day_.jobs[partner.jobs[0]]) != kNone)
      plan_.Remove(partner.jobs[0]);
  }
}

// By one rule, drawn for each step. What has to be kept goes first, and mostly the higher tiers next.
void RuinAndRecreate::OrderPending(StopId seed) {
  enum Rule { kRandom, kHeaviest, kFarthest, kClosest, kNarrowest, kEarliest, kLatest };
  constexpr std::array kRules = {kRandom,   kRandom,  kRandom,    kRandom,    kHeaviest, kHeaviest, kFarthest,
                                 kFarthest, kClosest, kNarrowest, kNarrowest, kEarliest, kLatest};
  const Rule rule = kRules[random_.Below(kRules.size())];
  const Vehicle* const vehicle = ruined_.empty() ? nullptr : &day_.vehicles[ruined_[0]];
  const auto rank_of = [&](const Request& request) -> double {
    const StopId id = day_.jobs[request.jobs[0]].first_stop();
    const Stop& stop = day_.stops[id];
    const Seconds due = std::min(stop.closes, request.time_costs.target);
    switch (vehicle != nullptr ? rule : kRandom) {
      case kHeaviest:
        return -(stop.load > 0 ? stop.load : static_cast<double>(stop.duration * std::ssize(request.jobs)));
      case kFarthest:
        return -static_cast<double>(day_.Trip(*vehicle, vehicle->start, id));
      case kClosest:
        return static_cast<double>(day_.Trip(*vehicle, vehicle->start, id));
      case kNarrowest:
        return static_cast<double>(std::min(due - stop.earliest, kLatestTime));
      case kEarliest:
        return static_cast<double>(stop.earliest);
      case kLatest:
        return -static_cast<double>(std::min(due, kLatestTime));
      default:
        return 0;
    }
  };
  const TaskIndex first =
      absent_.contains(day_.stops[seed].task) && random_.Chance(0.5) ? day_.stops[seed].task : TaskIndex();
  pending_.clear();
  for (const IndexSet<TaskIndex>* tasks : {&plan_.touched_tasks(), &std::as_const(absent_)}) {
    for (const TaskIndex task : *tasks) {
      const Request& request = day_.request(task);
      const uint32_t level = day_.jobs[request.jobs[0]].claim == Claim::kFree ? 1 + kHighestTier - request.tier : 0;
      pending_.push_back(
          {4 * level + (task == first ? 0 : 2) + (request.drop ? 1 : 0), task, rank_of(request) + random_.Uniform()});
    }
  }
  std::ranges::sort(pending_, [](const Pending& a, const Pending& b) {
    return a.group != b.group ? a.group < b.group : a.rank < b.rank;
  });
}

bool RuinAndRecreate::Recreate(double allowance) {
  // Optional tasks that are only worth serving together need a first one to be placed at a loss.
  placer_.set_generosity(markup_ * (random_.Chance(1 - kGenerous) ? 1 : 1 / (1 - 0.9 * random_.Uniform())));
  // Where only the routes' own costs can change, and each insertion adds to them, a bad step shows early.
  const bool is_plain =
      day_.top_tier == 0 && absent_.empty() && std::ranges::none_of(pending_, [this](const Pending& entry) {
        const Request& request = day_.request(entry.task);
        return request.preferred != kNone || request.jobs.size() > (request.together ? request.jobs.size() : 1);
      });
  for (const Pending& entry : pending_) {
    if (!placer_.Place(entry.task, absent_.contains(entry.task) && !random_.Chance(0.1) ? Placer::Scope::kNear
                                                                                        : Placer::Scope::kWide))
      return false;
    if (!is_plain) continue;
    if (plan_.RouteCostChange() > allowance + guides_.orders.MostSaved(plan_)) return false;
    if (!day_.request(entry.task).drop && plan_.PlannedJobs(entry.task) == 0) return false;
  }
  return placer_.RemoveOrphans();
}

}  // namespace muster::dispatch
