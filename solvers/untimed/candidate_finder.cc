#include "solvers/untimed/candidate_finder.h"

#include <algorithm>
#include <utility>

#include "solvers/base/prefetch.h"
#include "solvers/problem/demand.h"

namespace muster {
namespace {

void PrefetchOffers(const Problem& problem, std::span<const TaskIndex> tasks) {
  Prefetch(problem.tasks, tasks);
  for (const TaskIndex task : FewOf(tasks)) {
    Prefetch(std::span(problem.tasks[task].offers));
    Prefetch(std::span(problem.tasks[task].edges));
  }
}

}  // namespace

void CandidateFinder::AfterUpdate(TaskIndex task) {
  if (!problem_.tasks[task].demand.value) return BeforeRemove(task);
  derived_.insert(task);
  stale_.insert(task);
}

void CandidateFinder::BeforeRemove(AgentIndex agent) {
  MarkCandidacies(agent);
  moved_.erase(agent);
  placeless_agents_.erase(agent);
  agent_places_.Erase(agent.slot());
}

void CandidateFinder::BeforeRemove(TaskIndex task) {
  derived_.erase(task);
  stale_.erase(task);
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

CandidateFinder::Rank CandidateFinder::RankOf(AgentIndex agent, const Task& task) const {
  const std::optional<Location>& place = problem_.agents[agent].location;
  return {.distance = place && task.location ? Distance(problem_.config.metric, *place, *task.location) : 0,
          .draw = Mix(task.key, problem_.agents[agent].key)};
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
  if (place && on_duty) {
    placeless_agents_.erase(agent);
    agent_places_.Put(agent.slot(), *place);
  } else {
    on_duty ? void(placeless_agents_.insert(agent)) : placeless_agents_.erase(agent);
    agent_places_.Erase(agent.slot());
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
  const auto apply_for = [&](TaskIndex task) {
    if (!visited_.contains(task) && RankOf(agent, problem_.tasks[task]) <= cutoffs_[task]) revise(task);
  };
  for (const TaskIndex task : place ? discless_tasks_ : derived_) apply_for(task);
  if (place) task_discs_.Within(*place, 0, [&apply_for](size_t slot) { apply_for(TaskIndex(slot)); });
}

bool CandidateFinder::Patch(AgentIndex agent, TaskIndex index, IndexSet<TaskIndex>& changed) {
  Task& task = problem_.tasks.Annotate(index);
  const auto offer = std::ranges::find(task.offers, agent, &Edge::agent);
  const bool was_in = offer != task.offers.end();
  const std::optional<Applicant> applicant = Application(agent, index, 0);
  if (!was_in && !applicant) return true;
  if (!task.pins.empty()) return false;
  const size_t wanted = MaxCandidates(task.demand);
  if (task.offers.size() + (was_in ? 0 : 1) >= wanted) {
    // A full list stays the same only if it is the one list, and the agent stays within it.
    const bool is_plain =
        task.offers.size() == wanted &&
        std::ranges::all_of(task.demand.skills, [](const SkillNeed& need) { return need.count == 0; });
    if (!is_plain || !was_in || !applicant || applicant->rank > cutoffs_[index]) return false;
  }
  if (!applicant) {
    task.offers.erase(offer);
  } else if (const Edge next = OfferOf(task, *applicant); !was_in) {
    const auto draw = [&](const Edge& other) { return Mix(task.key, problem_.agents[other.agent].key); };
    task.offers.insert(std::ranges::lower_bound(task.offers, applicant->rank.draw, {}, draw), next);
  } else if (std::exchange(*offer, next) == next) {
    return true;
  }
  changed.insert(index);
  return true;
}

Edge CandidateFinder::OfferOf(const Task& task, const Applicant& applicant) const {
  // An agent that serves a task alone earns all of its value.
  const double shared_value = problem_.config.model == Model::kCapacity ? *task.demand.value : 0;
  return {.agent = applicant.agent,
          .covers = applicant.covers,
          .value = shared_value + MemberValue(task.demand, problem_.agents[applicant.agent], applicant.trip),
          .load = task.demand.load.value_or(1)};
}

std::optional<CandidateFinder::Applicant> CandidateFinder::Application(AgentIndex agent, TaskIndex index,
                                                                       uint32_t skills) const {
  const Task& task = problem_.tasks[index];
  const std::optional<uint32_t> covers = Qualify(task.demand, problem_.agents[agent]);
  if (!covers || (*covers & skills) != skills || !problem_.MayServe(agent, index)) return std::nullopt;
  const Rank rank = RankOf(agent, task);
  if (rank.distance > task.demand.range.value_or(kAnyDistance)) return std::nullopt;
  const Agent& applicant = problem_.agents[agent];
  const Seconds trip = applicant.table == nullptr ? TripSeconds(rank.distance, applicant.speed)
                                                  : problem_.Travel(agent, applicant.location, task.location);
  return trip == kNever ? std::nullopt : std::optional(Applicant{rank, agent, *covers, trip});
}

CandidateFinder::Rank CandidateFinder::Shortlist(TaskIndex index, uint32_t skills,
                                                 std::vector<Applicant>& chosen) const {
  const Task& task = problem_.tasks[index];
  const size_t wanted = MaxCandidates(task.demand);
  const double range = task.demand.range.value_or(kAnyDistance);
  const auto first = static_cast<ptrdiff_t>(chosen.size());
  const auto consider = [&](AgentIndex agent) {
    if (const std::optional<Applicant> applicant = Application(agent, index, skills)) chosen.push_back(*applicant);
  };

  // Any `wanted` applicants bound the distance of the best `wanted`.
  double radius = range;
  if (task.location && !task.demand.range) {
    double furthest = 0;
    agent_places_.Nearest(
        *task.location, wanted, [&](size_t slot) { return Application(AgentIndex(slot), index, skills).has_value(); },
        [&](size_t slot) { furthest = std::max(furthest, RankOf(AgentIndex(slot), task).distance); });
    radius = furthest;
  }
  if (task.location) {
    agent_places_.Within(*task.location, radius, [&consider](size_t slot) { consider(AgentIndex(slot)); });
    for (const AgentIndex agent : placeless_agents_) consider(agent);
  } else {
    for (const AgentIndex agent : problem_.agents) consider(agent);
  }

  if (chosen.size() - first < wanted) return {.distance = range};
  const auto last = chosen.begin() + first + static_cast<ptrdiff_t>(wanted - 1);
  std::ranges::nth_element(chosen.begin() + first, last, chosen.end(), {}, &Applicant::rank);
  chosen.erase(last + 1, chosen.end());
  return chosen.back().rank;
}

std::vector<Edge> CandidateFinder::Derive(TaskIndex index) {
  const Task& task = problem_.tasks[index];
  std::vector<Applicant> chosen;
  Rank cutoff = Shortlist(index, 0, chosen);
  uint32_t skill = 1;
  for (const SkillNeed& need : task.demand.skills) {
    if (need.count == 0) continue;
    cutoff = std::max(cutoff, Shortlist(index, skill, chosen));
    skill <<= 1;
  }
  cutoffs_[index] = cutoff;
  if (task.location && cutoff.distance < kAnyDistance) {
    discless_tasks_.erase(index);
    task_discs_.Put(index.slot(), *task.location, cutoff.distance);
  } else {
    discless_tasks_.insert(index);
    task_discs_.Erase(index.slot());
  }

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
  for (const Applicant& applicant : chosen) offers.push_back(OfferOf(task, applicant));
  return offers;
}

}  // namespace muster
