// A dispatch allocation as people think of it: each agent's day, and the tasks that are left.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "muster/v1/allocation.pb.h"
#include "muster/v1/problem.pb.h"

namespace muster {

// A stop or a break.
struct Activity {
  enum Kind { kWork, kPickUp, kDropOff, kBreak };

  Kind kind = kWork;
  // Of a break, only the agent, the start and the end.
  v1::Assignment stop;
  // From its arrival to its start, less any break that is taken meanwhile.
  double wait = 0;
  // The seconds by which it starts after its task's target.
  double past_target = 0;
  // In a difference, "-" or "+".
  std::string mark;
};

struct Unassigned {
  std::string task;
  std::string reason;
};

struct Plan {
  // By agent, with "van-9" before "van-10", and then in the order of its route.
  std::vector<Activity> activities;
  std::vector<std::string> idle_agents;
  std::vector<Unassigned> unassigned;
};

using Stops = google::protobuf::RepeatedPtrField<v1::Assignment>;
using Breaks = google::protobuf::RepeatedPtrField<v1::Break>;

// Whether they are of the dispatch model.
bool HaveSchedule(const Stops& stops);

// Without a problem, only the activities are known. The reasons are left empty.
Plan MakePlan(const Stops& stops, const Breaks& breaks, const v1::Problem& problem = {});

// Only the activities of those agents.
Plan DaysOf(const std::set<std::string>& agents, const v1::Allocation& allocation);

// The activities of both, with those that go before those that come for each agent.
Plan DifferenceOf(Plan removed, Plan added);

// What an explanation's summary says after `"id" is unassigned: `.
std::optional<std::string> ReasonIn(const std::string& summary, const std::string& task);

}  // namespace muster
