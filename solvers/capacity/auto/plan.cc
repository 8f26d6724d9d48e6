#include "solvers/capacity/auto/plan.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solvers/base/prefetch.h"
#include "solvers/capacity/rules/capacity_rules.h"

namespace muster::capacity {

void Plan::Read(AgentIndex agent) {
  hands_[agent].capacity = problem_.agents.contains(agent) ? problem_.agents[agent].room : 0;
}

void Plan::Expect(std::span<const TaskIndex> tasks) const {
  Prefetch(jobs_, tasks);
  for (const TaskIndex task : FewOf(tasks)) Prefetch(links(task));
}

const Plan::Revision& Plan::Read(TaskIndex task) {
  Job& job = jobs_[task];
  revision_.held = job.held;
  revision_.group = job.group;
  revision_.withdrawn.clear();
  revision_.made.clear();
  const Task* source = problem_.tasks.contains(task) ? &problem_.tasks[task] : nullptr;
  const bool is_held = source != nullptr && !world_.allocation().crew(task).empty();
  const Holding held = is_held ? Holding::Of(*source, world_.allocation().crew(task)[0]) : Holding();
  const GroupIndex group = source == nullptr ? GroupIndex() : source->group;
  if (group || job.group || held.agent != job.held.agent || held.load != job.held.load) {
    Set(task, {});
    job.group = group;
    Set(task, held);
  }
  job.held = held;
  if (source != nullptr && std::ranges::equal(source->edges, job.links, {}, &Edge::agent, &Link::agent)) {
    Revise(*source, job);
  } else {
    Relink(task, job);
  }
  return revision_;
}

void Plan::Revise(const Task& source, Job& job) {
  for (EdgePlace edge = 0; edge < job.links.size(); ++edge) {
    Link& link = job.links[edge];
    const Holding terms = Holding::Of(source, edge);
    if (terms.gain == link.gain && terms.load == link.load) continue;
    revision_.withdrawn.push_back({link.agent, edge, link.gain, link.load});
    revision_.made.push_back(terms);
    Offer& offer = hands_[link.agent].offers[link.place];
    offer.gain = link.gain = terms.gain;
    offer.load = link.load = terms.load;
  }
}

void Plan::Relink(TaskIndex task, Job& job) {
  former_links_ = job.links;
  for (const Link& link : former_links_) hands_[link.agent].unread = link.place + 1;
  job.links.clear();
  if (problem_.tasks.contains(task)) {
    const Task& source = problem_.tasks[task];
    job.links.reserve(source.edges.size());
    for (EdgePlace edge = 0; edge < source.edges.size(); ++edge)
      job.links.push_back(Post(task, Holding::Of(source, edge)));
  }
  for (const Link& link : former_links_) {
    if (std::exchange(hands_[link.agent].unread, 0) != 0) Withdraw(link);
  }
}

Plan::Link Plan::Post(TaskIndex task, const Holding& terms) {
  Hand& hand = hands_[terms.agent];
  const bool is_new = hand.unread == 0;
  const uint32_t place = is_new ? static_cast<uint32_t>(hand.offers.size()) : std::exchange(hand.unread, 0) - 1;
  Offer& offer = is_new ? hand.offers.emplace_back() : hand.offers[place];
  if (is_new || offer.gain != terms.gain || offer.load != terms.load) {
    if (!is_new) revision_.withdrawn.push_back({terms.agent, offer.edge, offer.gain, offer.load});
    revision_.made.push_back(terms);
  }
  offer = {task, terms.edge, terms.gain, terms.load};
  return {terms.agent, place, terms.gain, terms.load};
}

void Plan::Withdraw(const Link& link) {
  std::vector<Offer>& offers = hands_[link.agent].offers;
  Offer& offer = offers[link.place];
  revision_.withdrawn.push_back({link.agent, offer.edge, offer.gain, offer.load});
  if (&offer != &offers.back()) {
    offer = offers.back();
    jobs_[offer.task].links[offer.edge].place = link.place;
  }
  offers.pop_back();
}

bool Plan::Fits(AgentIndex agent, double more) const { return LoadFits(load(agent) + more, capacity(agent)); }

void Plan::Set(TaskIndex task, const Holding& holding) {
  Job& job = jobs_[task];
  if (job.held.agent) {
    Hand& hand = hands_[job.held.agent];
    jobs_[hand.tasks.back()].place = job.place;
    hand.tasks[job.place] = hand.tasks.back();
    hand.tasks.pop_back();
    hand.load.Add(-job.held.load);
    if (hand.tasks.empty()) hand.load = {};
    if (job.group) {
      Team& team = teams_[job.group];
      team.stake.Add(-job.held.gain);
      if (--team.served == 0) team.stake = {};
    }
  }
  job.held = holding;
  if (!holding.agent) return;
  Hand& hand = hands_[holding.agent];
  job.place = static_cast<uint32_t>(hand.tasks.size());
  hand.tasks.push_back(task);
  hand.load.Add(holding.load);
  if (!job.group) return;
  ++teams_[job.group].served;
  teams_[job.group].stake.Add(holding.gain);
}

void Plan::Give(TaskIndex task, const Holding& holding) {
  Job& job = jobs_[task];
  if (job.held.agent == holding.agent) return;
  if (job.move == 0) {
    trial_.push_back({task, job.held});
    job.move = static_cast<uint32_t>(trial_.size());
  }
  Set(task, holding);
}

void Plan::Drop(GroupIndex group) {
  if (served(group) == 0) return;
  for (const TaskIndex task : problem_.groups[group].tasks) Give(task, {});
}

const Holding& Plan::origin(TaskIndex task) const {
  const Job& job = jobs_[task];
  return job.move == 0 ? job.held : trial_[job.move - 1].from;
}

bool Plan::TrialPays() const {
  Sum gain;
  double magnitude = 0;
  for (const auto& [task, from] : trial_) {
    const Holding& to = of(task);
    if (to.agent == from.agent) continue;
    if (to.agent && !Fits(to.agent, 0)) return false;
    const GroupIndex team = group(task);
    if (team && served(team) != 0 && served(team) != problem_.groups[team].Needed()) return false;
    gain.Add(to.gain);
    gain.Add(-from.gain);
    magnitude += std::abs(to.gain) + std::abs(from.gain) + problem_.tasks[task].delay_cost;
  }
  return gain.value() > 1e-15 * magnitude;
}

void Plan::Keep() {
  for (const Move& move : trial_) {
    jobs_[move.task].move = 0;
    unproposed_.insert(move.task);
  }
  trial_.clear();
}

void Plan::Undo() {
  for (const Move& move : trial_) {
    jobs_[move.task].move = 0;
    Set(move.task, move.from);
  }
  trial_.clear();
}

void Plan::Propose(Proposal& proposal) {
  for (const TaskIndex task : unproposed_) {
    const std::span<const AgentIndex> crew = world_.allocation().crew(task);
    const AgentIndex before = crew.empty() ? AgentIndex() : crew[0];
    if (before == of(task).agent) continue;
    for (const AgentIndex agent : {before, of(task).agent}) {
      if (agent && !proposal.agents().contains(agent)) proposal.Assign(agent, tasks(agent));
    }
  }
  unproposed_.clear();
}

}  // namespace muster::capacity
