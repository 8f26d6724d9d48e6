// Finds the cheapest place for a job in a plan, without changing the plan.
//
// A gap is first tested in constant time against the bounds that Scheduler leaves in the slots, as in Savelsbergh
// (1992), with the duration test of Vidal et al. (2013) for max_duty. Only a gap that would be the best so far is
// looked at further: for loads and breaks, for what it adds to the cost of later stops, and, where those tests are not
// exact together, by scheduling a copy of the route.
//
// Not thread-safe.
#pragma once

#include <vector>

#include "solvers/base/random.h"
#include "solvers/dispatch/route/delay.h"
#include "solvers/dispatch/route/orders.h"
#include "solvers/dispatch/route/plan.h"

namespace muster::dispatch {

// A stop that is close to another, and the shorter of the trips between the two.
struct Neighbour {
  StopId stop = kNone;
  int32_t trip = 0;
};

class Inserter {
 public:
  // `orders` may be null.
  Inserter(const Plan& plan, const Orders* orders)
      : day_(plan.day()), plan_(plan), orders_(orders), scheduler_(day_), delay_(plan) {}

  // From now on, passes over a gap with this probability: the "blinks" of Christiaens and Vanden Berghe (2020).
  void set_blinks(double probability, Random* random) {
    blinks_ = probability;
    random_ = random;
  }

  // Orders the jobs of one crew: at random if there are blinks, and otherwise those that the fewest may serve first.
  void OrderCrew(std::vector<JobId>& jobs);

  // Begins the search for one job, among insertions that cost less than `limit`.
  void Start(JobId job, double limit);
  // Leaves out an insertion that has turned out to fail. It holds until the next Start.
  void Exclude(const Insertion& insertion) { excluded_.push_back(insertion); }

  // Tries every gap of the route, once in a search.
  void TryRoute(VehicleId id);
  // Tries its first gap and its last; for a job with a drop-off, all.
  void TryEnds(VehicleId id);
  // For a job without a drop-off: tries the gaps on both sides of each neighbour. It passes over those that
  // are unlikely to be the best, by the neighbour's distance.
  void TryBeside(std::span<const Neighbour> neighbours);
  // Tries the routes of the first neighbours, at most that many.
  void TryRoutesOf(std::span<const Neighbour> neighbours, size_t most);

  const Insertion& best() const { return best_; }
  // Counts the gaps that have been tested.
  uint64_t TakeChecks() { return std::exchange(checks_, 0); }

 private:
  // What one search knows of a vehicle.
  struct Standing {
    uint64_t search = 0;
    bool may_serve = false;
    bool is_tried = false;
  };

  Standing& StandingOf(VehicleId vehicle) {
    Standing& standing = standings_[vehicle];
    if (standing.search != search_) standing = {search_, MayServe(vehicle)};
    return standing;
  }
  bool MayServe(VehicleId id) const;
  // What the vehicle's own costs rise by.
  static double VehicleCostOf(const Vehicle& vehicle, const Route& route, Seconds detour, Seconds work) {
    double cost = vehicle.travel_cost * static_cast<double>(detour);
    if (route.empty() && !vehicle.has_served) cost += vehicle.use_cost;
    if (vehicle.balance_cost > 0) [[unlikely]] {
      cost += BalanceCost(vehicle.balance_cost, vehicle.busy_before + route.slots.back().busy, detour + work);
    }
    return cost;
  }

  void TryGap(VehicleId id, const Vehicle& vehicle, const Route& route, StopId stop, size_t after);
  // For a gap that has passed the first test, in which the stop could start at `start`.
  void Examine(Insertion insertion, Seconds start, Seconds trip_in, Seconds trip_out);
  bool FitsAmongBreaks(const Insertion& insertion, Seconds trip_in, Seconds trip_out) const;
  bool FitsMaxDuty(const Insertion& insertion, Seconds start, Seconds trip_in, Seconds trip_out) const;
  bool FitsOnBoard(const Insertion& insertion) const;
  // Adds the switching cost, checks the insertion exactly if `is_estimate`, and keeps it if it is the best.
  void Offer(Insertion insertion, bool is_estimate);

  // In inserter_pairs.cc.
  void TryPairs(VehicleId id, StopId drop_off);
  void MeasureDropOffs(VehicleId id, StopId drop_off, size_t first_gap);
  void TryDropOffs(Insertion insertion, Seconds start, Seconds trip_in);

  const Day& day_;
  const Plan& plan_;
  const Orders* orders_;
  Scheduler scheduler_;
  DelayEstimator delay_;
  double blinks_ = 0;
  Random* random_ = nullptr;

  const Job* job_ = nullptr;
  bool has_crewmates_ = false;
  double load_ = 0;  // The job's, in the dimension of the first limit of the vehicle in hand.
  Insertion best_;
  std::vector<Insertion> excluded_;
  uint64_t search_ = 0;
  std::vector<Standing> standings_;
  uint64_t checks_ = 0;

  // Scratch.
  Route trial_;
  struct DropOffTrips {
    Seconds in = 0;
    Seconds out = 0;
    Seconds least_detour = 0;  // Of this gap and the later ones.
  };
  std::vector<DropOffTrips> drop_off_trips_;
};

}  // namespace muster::dispatch
