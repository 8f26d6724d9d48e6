#pragma once

#include <span>
#include <vector>

#include "solvers/dispatch/route/plan.h"

namespace muster::dispatch {

// Which vehicles are worth trying for a job, besides those that serve its neighbours. Vehicles that nothing tells apart
// form a type, of which only one unused vehicle has to be tried. Not thread-safe.
class Fleet {
 public:
  explicit Fleet(const Day& day) : day_(day) {}

  // Call after a vehicle has changed, or the clock has moved. The work is put off until a type is asked for.
  void Notice() { is_stale_ = true; }

  // The types that could serve the stop's job most cheaply if they did nothing else. All of them, if there are few.
  std::span<const uint32_t> TypesNear(StopId stop);
  // Whether the type has the skills, and the way to the job alone costs less than that.
  bool MayBeat(uint32_t type, const Job& job, double cost) const {
    const Vehicle& vehicle = day_.vehicles[types_[type].vehicles[0]];
    if ((job.skills & ~vehicle.skills) != 0) return false;
    return vehicle.has_set_out ||
           vehicle.travel_cost * static_cast<double>(day_.TripTo(vehicle, vehicle.start, job.first_stop())) < cost;
  }
  // A vehicle of that type whose route is empty, or else any.
  VehicleId Spare(uint32_t number, const Plan& plan);

 private:
  static constexpr size_t kNearTypes = 10;

  struct Type {
    std::vector<VehicleId> vehicles;
    size_t spare = 0;
  };
  struct Near {
    uint64_t epoch = 0;
    uint64_t serial = 0;
    absl::InlinedVector<uint32_t, kNearTypes> types;
  };

  void Classify();

  const Day& day_;
  bool is_stale_ = true;
  uint64_t epoch_ = 0;
  std::vector<Type> types_;
  std::vector<uint32_t> all_types_;
  std::vector<Near> near_;                           // By stop.
  std::vector<std::pair<double, uint32_t>> ranked_;  // Scratch.
};

}  // namespace muster::dispatch
