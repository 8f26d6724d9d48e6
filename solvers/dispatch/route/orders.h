#pragma once

#include <algorithm>
#include <vector>

#include "solvers/dispatch/route/plan.h"

namespace muster::dispatch {

// The next stop that each vehicle has been told of, and the price of telling it another: the switching cost.
class Orders {
 public:
  struct Order {
    TaskIndex task;  // None: it can be sent anywhere for nothing.
    double price = 0;
  };

  explicit Orders(const Day& day) : day_(day) {}

  void Resize() { orders_.resize(day_.vehicles.size()); }
  const Order& operator[](VehicleId vehicle) const { return orders_[vehicle]; }
  Order& operator[](VehicleId vehicle) { return orders_[vehicle]; }

  // The price counts with the higher of the two tasks' tiers, so that a second's gain in either turns nobody round.
  // `next` is the route's first stop, or its end.
  struct Charge {
    uint32_t tier = 0;
    double price = 0;
  };
  Charge ChargeFor(VehicleId vehicle, StopId next) const {
    const Order& order = orders_[vehicle];
    const TaskIndex task = day_.stops[next].task;
    if (!order.task || task == order.task) return {};
    return {std::max(day_.request(order.task).tier, task ? day_.request(task).tier : 0), order.price};
  }
  double WeightedCharge(VehicleId vehicle, StopId next) const {
    const Charge charge = ChargeFor(vehicle, next);
    return charge.price * day_.tier_weights[charge.tier];
  }

  // What the transaction could save by sending its vehicles back to their orders.
  double MostSaved(const Plan& plan) const {
    double saved = 0;
    for (size_t i = 0; i < plan.touched_vehicles().size(); ++i)
      saved += ChargeFor(plan.touched_vehicles()[i], plan.RouteBefore(i).slots[1].stop).price;
    return saved;
  }

  // Plan::Change, with the switching costs.
  Score ChangeOf(const Plan& plan) const {
    Score change = plan.Change();
    for (size_t i = 0; i < plan.touched_vehicles().size(); ++i) {
      const VehicleId vehicle = plan.touched_vehicles()[i];
      const Charge after = ChargeFor(vehicle, plan.route(vehicle).slots[1].stop);
      const Charge before = ChargeFor(vehicle, plan.RouteBefore(i).slots[1].stop);
      change.cost[after.tier] += after.price;
      change.cost[before.tier] -= before.price;
    }
    return change;
  }

 private:
  const Day& day_;
  std::vector<Order> orders_;
};

}  // namespace muster::dispatch
