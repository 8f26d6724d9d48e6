#include "tests/solvers/dispatch/referee/brute_force.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "tests/solvers/dispatch/referee/timetable.h"

namespace muster::dispatch_referee {
namespace {

using Routes = std::vector<std::vector<Call>>;    // By agent, in the order of their ids.
using Times = std::vector<std::vector<Seconds>>;  // The starts of those calls.

// Of the work at one task.
struct Span {
  size_t agents = 0;
  Seconds first_start = kNever;
  Seconds last_start = 0;
  Seconds last_end = 0;
};

class Search {
 public:
  Search(const World& world, const Roads& roads) : world_(world), roads_(roads), scene_(world) {
    for (const auto& [id, agent] : scene_.agents) agents_.push_back(&agent.spec);
    for (const auto& [id, task] : scene_.tasks) {
      for (const uint16_t need : PlacesOf(task)) places_.push_back({&task, {VisitKind::kWork, need}});
    }
  }

  Grade Best() {
    Fill(0, Routes(agents_.size()));
    return best_;
  }

  Grade Standing() const {
    Routes routes;
    Times times;
    for (const auto& [id, agent] : scene_.agents) {
      routes.emplace_back();
      times.emplace_back();
      for (const Assignment& row : agent.rows) {
        if (row.is_break()) continue;
        routes.back().push_back({&scene_.tasks.at(row.task), row.role});
        times.back().push_back(row.start);
      }
    }
    return GradeOf(routes, times);
  }

 private:
  // Leaves the place empty, or puts it anywhere in any route.
  void Fill(size_t place, const Routes& routes) {
    if (place == places_.size()) return Judge(routes);
    Fill(place + 1, routes);
    const Call call = places_[place];
    for (size_t agent = 0; agent < agents_.size(); ++agent) {
      if (!IsQualified(*agents_[agent], *call.task, call.role.number) || IsForbidden(*agents_[agent], *call.task) ||
          std::ranges::count(routes[agent], call.task, &Call::task) > 0) {
        continue;
      }
      for (ptrdiff_t at = 0; at <= std::ssize(routes[agent]); ++at) {
        Routes longer = routes;
        longer[agent].insert(longer[agent].begin() + at, call);
        call.task->has_drop_off() ? FillDropOff(place, longer, agent, at) : Fill(place + 1, longer);
      }
    }
  }

  void FillDropOff(size_t place, const Routes& routes, size_t agent, ptrdiff_t pick_up) {
    const Call call = places_[place];
    for (size_t location = 0; location < call.task->drop_off.locations.size(); ++location) {
      for (ptrdiff_t at = pick_up + 1; at <= std::ssize(routes[agent]); ++at) {
        Routes longer = routes;
        longer[agent].insert(longer[agent].begin() + at,
                             {call.task, {VisitKind::kDropOff, call.role.number, static_cast<uint16_t>(location)}});
        Fill(place + 1, longer);
      }
    }
  }

  void Judge(const Routes& routes) {
    Times zeros;
    std::vector<Itinerary> itineraries;
    for (size_t agent = 0; agent < agents_.size(); ++agent) {
      zeros.emplace_back(routes[agent].size());
      const Itinerary& itinerary = itineraries.emplace_back(world_, roads_, *agents_[agent], routes[agent]);
      if (!routes[agent].empty() && (itinerary.Driving() == kNever || !itinerary.KeepsToCapacities())) return;
    }
    for (const auto& [id, task] : scene_.tasks) {
      const size_t crew = SpanOf(id, routes, zeros).agents;
      const auto is_missing = [&](const Precedence& lags) { return SpanOf(lags.task, routes, zeros).agents == 0; };
      if (crew > 0 && ((task.together && crew < PlacesOf(task).size()) || std::ranges::any_of(task.after, is_missing)))
        return;
    }
    PlaceBreaks(routes, itineraries, zeros, {});
  }

  void PlaceBreaks(const Routes& routes, const std::vector<Itinerary>& itineraries, const Times& zeros,
                   std::vector<std::vector<size_t>> legs) {
    const size_t agent = legs.size();
    if (agent == agents_.size()) return Time(routes, itineraries, zeros, legs);
    legs.emplace_back();
    if (routes[agent].empty()) return PlaceBreaks(routes, itineraries, zeros, legs);
    for (const std::vector<size_t>& placing : itineraries[agent].BreakPlacings()) {
      legs.back() = placing;
      if (StartsOf(itineraries[agent], placing, zeros[agent])) PlaceBreaks(routes, itineraries, zeros, legs);
    }
  }

  std::optional<std::vector<Seconds>> StartsOf(const Itinerary& itinerary, const std::vector<size_t>& legs,
                                               const std::vector<Seconds>& not_before) const {
    if (not_before.empty()) return not_before;
    const AgentSpec& agent = itinerary.agent();
    const bool is_at_base = roads_.Trip(world_, agent, agent.location, agent.base) <= 1;
    return itinerary.Starts(agent.shift_start + (is_at_base ? agent.turnout : 0), legs, not_before);
  }

  // Puts starts off until the lags and the crews that go together are satisfied.
  void Time(const Routes& routes, const std::vector<Itinerary>& itineraries, Times bounds,
            const std::vector<std::vector<size_t>>& legs) {
    constexpr int kMaxRounds = 12;
    for (int round = 0; round < kMaxRounds; ++round) {
      Times times;
      for (size_t agent = 0; agent < agents_.size(); ++agent) {
        std::optional<std::vector<Seconds>> starts = StartsOf(itineraries[agent], legs[agent], bounds[agent]);
        if (!starts) return;
        times.push_back(*std::move(starts));
      }
      Grade grade = GradeOf(routes, times);
      if (!best_.empty() && Compare(grade, best_) >= 0) return;
      bounds = times;
      for (size_t agent = 0; agent < agents_.size(); ++agent) {
        for (size_t i = 0; i < routes[agent].size(); ++i)
          bounds[agent][i] = std::max(times[agent][i], LeastStart(routes[agent][i], routes, times));
      }
      if (bounds == times) return void(best_ = std::move(grade));
    }
  }

  Seconds LeastStart(Call call, const Routes& routes, const Times& times) const {
    if (call.role.kind != VisitKind::kWork) return 0;
    Seconds least = call.task->together ? SpanOf(call.task->id, routes, times).last_start : 0;
    for (const auto& [id, successor] : scene_.tasks) {
      for (const Precedence& lags : successor.after) {
        const Span before = SpanOf(lags.task, routes, times);
        if (id == call.task->id)
          least = std::max(least, lags.min_lag ? before.first_start + *lags.min_lag : before.last_end);
        if (lags.task == call.task->id && lags.max_lag)
          least = std::max(least, SpanOf(id, routes, times).last_start - *lags.max_lag);
      }
    }
    return least;
  }

  static Span SpanOf(const std::string& task, const Routes& routes, const Times& times) {
    Span span;
    for (size_t agent = 0; agent < routes.size(); ++agent) {
      for (size_t i = 0; i < routes[agent].size(); ++i) {
        const Call& call = routes[agent][i];
        if (call.role.kind != VisitKind::kWork || call.task->id != task) continue;
        const Seconds start = times[agent][i];
        span = {span.agents + 1, std::min(span.first_start, start), std::max(span.last_start, start),
                std::max(span.last_end, start + DurationOf(*call.task, call.role))};
      }
    }
    return span;
  }

  Grade GradeOf(const Routes& routes, const Times& times) const {
    Grade grade(2 * size_t{kHighestTier + 1});
    const auto level = [](const TaskSpec& task) { return 2 * size_t{kHighestTier - task.tier}; };
    for (const auto& [id, task] : scene_.tasks) {
      const size_t crew = SpanOf(id, routes, times).agents;
      if (!task.costs.drop) grade[level(task)] += static_cast<double>(PlacesOf(task).size() - crew);
      if (crew == 0) grade[level(task) + 1] += task.costs.drop.value_or(0);
    }
    for (size_t agent = 0; agent < agents_.size(); ++agent) {
      if (routes[agent].empty()) continue;
      Seconds working = 0;
      for (size_t i = 0; i < routes[agent].size(); ++i) {
        const Call& call = routes[agent][i];
        working += DurationOf(*call.task, call.role);
        if (call.role.kind == VisitKind::kWork)
          grade[level(*call.task) + 1] += CostOfStart(scene_.config, *call.task, 0, times[agent][i]);
      }
      const Seconds driving = Itinerary(world_, roads_, *agents_[agent], routes[agent]).Driving();
      grade.back() +=
          CostOfUse(scene_.config, *agents_[agent]) + CostOfEffort(scene_.config, *agents_[agent], 0, driving, working);
    }
    return grade;
  }

  const World& world_;
  const Roads& roads_;
  const Scene scene_;
  std::vector<const AgentSpec*> agents_;
  std::vector<Call> places_;
  Grade best_;
};

}  // namespace

int Compare(const Grade& a, const Grade& b) {
  for (size_t i = 0; i < a.size(); ++i) {
    if (std::abs(a[i] - b[i]) > 1e-6) return a[i] < b[i] ? -1 : 1;
  }
  return 0;
}

Grade BestGrade(const World& world, const Roads& roads) { return Search(world, roads).Best(); }

Grade StandingGrade(const World& world, const Roads& roads) { return Search(world, roads).Standing(); }

}  // namespace muster::dispatch_referee
