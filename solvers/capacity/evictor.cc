#include "solvers/capacity/evictor.h"

#include <algorithm>

#include "solvers/capacity/rules/capacity_rules.h"

namespace muster::capacity {

std::optional<Eviction> Evictor::FindEviction(Node checker, AgentIndex agent, double load, double worth,
                                              GroupIndex spared) {
  meter_.Check(checker);
  if (holdings_.Fits(agent, load)) return Eviction();
  const double capacity = problem_.agents[agent].room;
  const double taken = load + ListItems(agent, spared);
  meter_.Check(checker, item_of_.size());
  if (!LoadFits(taken, capacity)) return std::nullopt;

  // Only items worth less than the newcomer can go, and they have to free enough.
  double staying = taken;
  for (const Item& item : items_) staying += item.value >= worth ? item.load : 0;
  if (!LoadFits(staying, capacity)) return std::nullopt;

  const Packing packing = MaxCap(items_, capacity, taken);
  meter_.Check(checker, packing.steps);
  Eviction eviction;
  for (size_t i = 0; i < items_.size(); ++i) eviction.loss += packing.kept[i] ? 0 : items_[i].value;
  if (eviction.loss >= worth) return std::nullopt;
  for (size_t i = 0; i < item_of_.size(); ++i) {
    if (item_of_[i] != kStays && !packing.kept[item_of_[i]]) eviction.tasks.push_back(holdings_.tasks(agent)[i]);
  }
  return eviction;
}

double Evictor::ListItems(AgentIndex agent, GroupIndex spared) {
  items_.clear();
  item_of_.clear();
  groups_.clear();
  double spared_load = 0;
  for (const TaskIndex task : holdings_.tasks(agent)) {
    const Holding& held = holdings_.of(task);
    const GroupIndex group = heeds_groups_ ? problem_.tasks[task].group : GroupIndex();
    if (!group) {
      item_of_.push_back(items_.size());
      items_.push_back({held.gain, held.load});
    } else if (group == spared) {
      item_of_.push_back(kStays);
      spared_load += held.load;
    } else {
      if (groups_.insert(group)) {
        group_items_[group] = items_.size();
        items_.push_back({group_gains_[group], 0});
      }
      item_of_.push_back(group_items_[group]);
      items_[item_of_.back()].load += held.load;
    }
  }
  return spared_load;
}

}  // namespace muster::capacity
