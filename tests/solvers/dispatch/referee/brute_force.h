// The best plan of a tiny problem that has not begun, by trying every one.
#pragma once

#include <vector>

#include "tests/solvers/dispatch/referee/facts.h"

namespace muster::dispatch_referee {

// From the highest tier down: the places of its required tasks that stay empty, and then its cost. Less is better.
using Grade = std::vector<double>;

// -1, 0 or 1, allowing for rounding.
int Compare(const Grade& a, const Grade& b);

// These take no account of pins, first stops or preferred agents. A task with a `drop` price has a crew of one, or one
// that goes together.
Grade BestGrade(const World& world, const Roads& roads);
Grade StandingGrade(const World& world, const Roads& roads);

}  // namespace muster::dispatch_referee
