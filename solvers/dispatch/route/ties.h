// What `together` and `after` ask of the starts of different jobs. Each is a lower bound on one start, given the
// others:
//
//   together  every start of the request >= every other
//   min_lag   start of the successor >= first start of the predecessor + min_lag; without one, >= its last end
//   max_lag   every start of the predecessor >= last start of the successor - max_lag
//
// The earliest schedule of a plan is the least solution, which raising starts until all hold finds. If there is none,
// they rise for ever, or until a window closes.
#pragma once

#include <algorithm>

#include "solvers/dispatch/route/day.h"

namespace muster::dispatch {

inline constexpr Seconds kUnplanned = -1;

// `start_of(stop)` gives a stop's start, or kUnplanned.
template <typename StartOf>
Seconds TieBound(const Day& day, const Request& request, const StartOf& start_of) {
  struct Span {
    Seconds first_start = kNoLimit;
    Seconds last_start = kUnplanned;
    Seconds last_end = 0;
  };
  const auto span_of = [&](const Request& other) {
    Span span{.first_start = other.began.value_or(kNoLimit), .last_end = other.ended};
    for (const JobId job : other.jobs) {
      const StopId work = day.jobs[job].work;
      const Seconds start = work == kNone ? kUnplanned : start_of(work);
      if (start == kUnplanned) continue;
      span = {std::min(span.first_start, start), std::max(span.last_start, start),
              std::max(span.last_end, start + day.stops[work].duration)};
    }
    return span;
  };
  Seconds bound = request.together ? std::max<Seconds>(0, span_of(request).last_start) : 0;
  for (const Link& link : request.predecessors) {
    const Span span = span_of(day.request(link.other));
    if (span.first_start < kNoLimit)
      bound = std::max(bound, link.min_lag ? span.first_start + *link.min_lag : span.last_end);
  }
  for (const Link& link : request.successors) {
    if (link.max_lag && !request.began)
      bound = std::max(bound, span_of(day.request(link.other)).last_start - *link.max_lag);
  }
  return bound;
}

// Calls `visit(request)` for each request whose bound may depend on a start of this one.
template <typename Visit>
void ForEachTied(const Day& day, const Request& request, const Visit& visit) {
  if (request.together) visit(request);
  for (const Link& link : request.successors) visit(day.request(link.other));
  for (const Link& link : request.predecessors) {
    if (link.max_lag) visit(day.request(link.other));
  }
}

}  // namespace muster::dispatch
