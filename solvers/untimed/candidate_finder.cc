#include "solvers/untimed/candidate_finder.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solvers/base/assert.h"
#include "solvers/base/prefetch.h"
#include "solvers/problem/candidates.h"
#include "solvers/problem/demand.h"
#include "solvers/problem/pins.h"

namespace muster {
namespace {

void PrefetchOffers(const Problem& problem, std::span<const TaskIndex> tasks) {
  Prefetch(problem.tasks, tasks);
  for (const TaskIndex task : FewOf(tasks)) {
    Prefetch(std::span(problem.tasks[task].offers));
    Prefetch(std::span(problem.tasks[task].edges));
  }
}

Edge OfferOf(const Problem& problem, TaskIndex task, const CandidateFinder::Applicant& applicant) {
  Edge offer = DerivedOffer(problem, applicant.agent, task, applicant.rank.trip);
  offer.covers = applicant.covers;
  return offer;
}

}  // namespace

Edge DerivedOffer(const Problem& problem, AgentIndex agent, TaskIndex task, Seconds trip) {
  const Demand& demand = problem.tasks[task].demand;
  // An agent that serves a task alone earns all of its value.
  const double shared_value = problem.traits.has_single_agent_tasks ? *demand.value : 0;
  return {.agent = agent,
          .value = shared_value + MemberValue(demand, problem.agents[agent], trip),
          .load = demand.load.value_or(1)};
}

double RangeOfPin(const Config& config, const Demand& demand) {
  return demand.range ? *demand.range + config.ArrivalRadius() : HUGE_VAL;
}

void CandidateFinder::AfterUpdate(TaskIndex task) {
  if (!problem_.tasks[task].demand.value) return BeforeRemove(task);
  derived_.insert(task);
  stale_.insert(task);
}

void CandidateFinder::BeforeRemove(AgentIndex agent) {
  MarkCandidacies(agent);
  moved_.erase(agent);
  agents_.Erase(agent);
}

void CandidateFinder::BeforeRemove(TaskIndex task) {
  derived_.erase(task);
  stale_.erase(task);
  full_lists_.erase(task);
  discless_tasks_.erase(task);
  task_discs_.Erase(task.slot());
}

void CandidateFinder::Refresh(IndexSet<TaskIndex>& changed) {
  if (derived_.empty()) return;
  for (const AgentIndex agent : moved_) Refile(agent, changed);
  moved_.clear();
  for (const TaskIndex task : stale_) {
    std::vector<Edge> offers = Derive(task);
    if (offers == problem_.tasks[task].offers) continue;
    problem_.tasks.Annotate(task).offers = std::move(offers);
    changed.insert(task);
  }
  stale_.clear();
}

void CandidateFinder::MarkCandidacies(AgentIndex agent) {
  for (const auto* tasks : {&problem_.agents[agent].candidacies, &problem_.agents[agent].pins}) {
    for (const TaskIndex task : *tasks) {
      if (derived_.contains(task)) stale_.insert(task);
    }
  }
}

void CandidateFinder::Refile(AgentIndex agent, IndexSet<TaskIndex>& changed) {
  const std::optional<Location>& place = problem_.agents[agent].location;
  const bool on_duty = problem_.agents[agent].on_duty;
  const Traveller traveller = problem_.TravellerOf(agent);
  on_duty ? void(agents_.Put(agent, place, traveller)) : agents_.Erase(agent);
  if (agents_.top_speed() > disc_speed_) {
    // With some room, or a rising speed would have the discs made again at each report.
    disc_speed_ = agents_.top_speed() * (full_lists_.empty() ? 1 : 1.25);
    for (const TaskIndex task : full_lists_) stale_.insert(task);
  }
  if (stale_.size() == derived_.size()) return;
  visited_.clear();
  PrefetchOffers(problem_, problem_.agents[agent].candidacies);
  const auto revise = [&](TaskIndex task) {
    if (derived_.contains(task) && !stale_.contains(task) && visited_.insert(task) && !Patch(agent, task, changed)) {
      stale_.insert(task);
    }
  };
  std::ranges::for_each(problem_.agents[agent].candidacies, revise);
  std::ranges::for_each(problem_.agents[agent].pins, revise);
  if (!on_duty) return;
  for (const TaskIndex task : place ? discless_tasks_ : derived_) revise(task);
  if (traveller.has_table()) std::ranges::for_each(full_lists_, revise);
  if (place) task_discs_.Within(*place, 0, [&revise](size_t slot) { revise(TaskIndex(slot)); });
}

bool CandidateFinder::Patch(AgentIndex agent, TaskIndex index, IndexSet<TaskIndex>& changed) {
  Task& task = problem_.tasks.Annotate(index);
  const auto offer = std::ranges::find(task.offers, agent, &Edge::agent);
  const bool was_in = offer != task.offers.end();
  const std::optional<Applicant> applicant = Application(agent, index, 0);
  if (!was_in && (!applicant || applicant->rank > cutoffs_[index])) return true;
  if (!task.pins.empty()) return false;
  const size_t wanted = MaxCandidates(task.demand);
  if (full_lists_.contains(index) || task.offers.size() + (was_in ? 0 : 1) >= wanted) {
    // A full list stays the same only if it is the one list, and the agent stays within it.
    const bool is_plain =
        task.offers.size() == wanted &&
        std::ranges::all_of(task.demand.skills, [](const SkillNeed& need) { return need.count == 0; });
    if (!is_plain || !was_in || !applicant || applicant->rank > cutoffs_[index]) return false;
  }
  if (!applicant) {
    task.offers.erase(offer);
  } else if (!was_in) {
    AddOffer(index, *applicant);
  } else if (const Edge next = OfferOf(problem_, index, *applicant); std::exchange(*offer, next) == next) {
    return true;
  }
  changed.insert(index);
  return true;
}

void CandidateFinder::AddOffer(TaskIndex index, const Applicant& applicant) {
  Task& task = problem_.tasks.Annotate(index);
  MUSTER_ASSERT(FindOffer(task, applicant.agent) == nullptr);
  const auto draw = [&](const Edge& other) { return Mix(task.key, problem_.agents[other.agent].key); };
  task.offers.insert(std::ranges::lower_bound(task.offers, applicant.rank.draw, {}, draw),
                     OfferOf(problem_, index, applicant));
}

std::optional<CandidateFinder::Applicant> CandidateFinder::Application(AgentIndex agent, TaskIndex index,
                                                                       uint32_t skills) const {
  const Task& task = problem_.tasks[index];
  const Agent& applicant = problem_.agents[agent];
  const double distance =
      applicant.location && task.location ? Distance(problem_.config.metric, *applicant.location, *task.location) : 0;
  if (distance > task.demand.range.value_or(kAnyDistance) &&
      !(IsPinned(problem_, agent, index) && distance <= RangeOfPin(problem_.config, task.demand))) {
    return std::nullopt;
  }
  const std::optional<uint32_t> covers = Qualify(task.demand, applicant);
  if (!covers || (*covers & skills) != skills || !problem_.MayServe(agent, index)) return std::nullopt;
  const Seconds trip = problem_.Travel(agent, applicant.location, task.location);
  if (trip == kNever) return std::nullopt;
  return Applicant{{trip, distance, Mix(task.key, applicant.key)}, agent, *covers};
}

CandidateFinder::Rank CandidateFinder::Shortlist(TaskIndex index, uint32_t skills, std::vector<Applicant>& chosen) {
  const Task& task = problem_.tasks[index];
  const size_t wanted = MaxCandidates(task.demand);
  const double range = task.demand.range.value_or(kAnyDistance);
  const auto first = static_cast<ptrdiff_t>(chosen.size());
  const auto consider = [&](AgentIndex agent) {
    if (const std::optional<Applicant> applicant = Application(agent, index, skills)) chosen.push_back(*applicant);
  };

  // Any `wanted` applicants bound the trips of the best `wanted`.
  double seconds = kNoWay;
  if (task.location && !task.demand.range) {
    const auto applies = [&](AgentIndex agent) { return Application(agent, index, skills).has_value(); };
    const std::vector<ReachIndex::Reach>& some = agents_.Soonest(task.location, wanted, 0, applies);
    seconds = some.empty() ? 0 : some.back().seconds;
  }
  agents_.Within(task.location, seconds, range, consider);

  if (chosen.size() - first < wanted) return {};
  const auto last = chosen.begin() + first + static_cast<ptrdiff_t>(wanted - 1);
  std::ranges::nth_element(chosen.begin() + first, last, chosen.end(), {}, &Applicant::rank);
  chosen.erase(last + 1, chosen.end());
  return chosen.back().rank;
}

void CandidateFinder::FileTask(TaskIndex index, const Rank& cutoff) {
  const Task& task = problem_.tasks[index];
  cutoffs_[index] = cutoff;
  double radius = task.demand.range.value_or(kAnyDistance);
  if (cutoff.trip < kNever) radius = std::min(radius, static_cast<double>(cutoff.trip + 1) * disc_speed_);
  if (task.location && radius < kAnyDistance) {
    discless_tasks_.erase(index);
    task_discs_.Put(index.slot(), *task.location, radius);
  } else {
    discless_tasks_.insert(index);
    task_discs_.Erase(index.slot());
  }
}

std::vector<Edge> CandidateFinder::Derive(TaskIndex index) {
  const Task& task = problem_.tasks[index];
  std::vector<Applicant> chosen;
  Rank cutoff = Shortlist(index, 0, chosen);
  cutoff.trip < kNever ? void(full_lists_.insert(index)) : full_lists_.erase(index);
  has_cut_a_list_ |= cutoff.trip < kNever && !problem_.tasks[index].demand.max_candidates;
  team_cutoffs_[index] = cutoff;
  uint32_t skill = 1;
  for (const SkillNeed& need : task.demand.skills) {
    if (need.count == 0) continue;
    cutoff = std::max(cutoff, Shortlist(index, skill, chosen));
    skill <<= 1;
  }
  FileTask(index, cutoff);

  for (const auto members : {allocation_.crew(index), allocation_.fixed_crew(index), std::span(task.pins)}) {
    for (const AgentIndex member : members) {
      if (const std::optional<Applicant> applicant = Application(member, index, 0)) chosen.push_back(*applicant);
    }
  }
  std::ranges::sort(chosen, {}, [](const Applicant& applicant) { return applicant.rank.draw; });
  const auto same_agent = [](const Applicant& a, const Applicant& b) { return a.agent == b.agent; };
  chosen.erase(std::unique(chosen.begin(), chosen.end(), same_agent), chosen.end());
  std::vector<Edge> offers;
  offers.reserve(chosen.size());
  for (const Applicant& applicant : chosen) offers.push_back(OfferOf(problem_, index, applicant));
  return offers;
}

}  // namespace muster
