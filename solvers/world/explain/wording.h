// The sentences of an explanation.
#pragma once

#include <string>

#include "solvers/world/explain/explanation.h"

namespace muster {

// `"a", "b" and "c"`; a long list is cut short.
std::string ListOfIds(const std::vector<std::string>& ids);

// What the pair's agent would bring, or all that stands in its way: `"engine-7" lacks a skill and is on "fire-2"`.
std::string Sentence(const WorldView& world, const Pairing& pairing);

// For an obstacle that every agent has at a task.
std::string SentenceForAll(const Task& task, Reason reason);

std::string WhyOffDuty(const Problem& problem, AgentIndex agent);

}  // namespace muster
