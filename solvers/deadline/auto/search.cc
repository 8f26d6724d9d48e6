#include "solvers/deadline/auto/search.h"

#include <algorithm>
#include <cmath>

namespace muster::routes {
namespace {

// A step.
constexpr size_t kMaxRoutesRuined = 3;
constexpr size_t kLongestString = 9;
constexpr double kSkipChance = 0.1;   // Of a near task, in the look for routes to ruin.
constexpr double kStopsApart = 4;     // In time, between the strings of different routes.
constexpr double kTailsChance = 0.7;  // That two ruined routes exchange what follows the holes.
constexpr double kFirstPickChance = 0.05;
constexpr double kNoise = 0.4;         // Of the order in which tasks are put back.
constexpr size_t kPassingHelpers = 6;  // Routes that pass near a task, besides those that start near it.
// Losing priority: a stop's priority is worth this many times its cost, and this many stops may be lost.
constexpr double kWorth = 4;
constexpr double kDeepest = 2;

// Where at most this many tasks near the seed are left out, all may yet fit, and the step goes by their absences.
constexpr size_t kMaxLeftOut = 3;
constexpr double kChoosyFirstChance = 0.75;  // That tasks which not every agent may serve are put back first.

// A repair.
constexpr size_t kWidestTasks = 128;
constexpr size_t kIdleHelpers = 2;
constexpr size_t kNearTasks = 16;
constexpr size_t kSeedsPerAgent = 2;

}  // namespace

void Search::AddHelpers(std::span<const AgentIndex> agents) {
  for (const AgentIndex agent : agents) {
    if (draft_.world().problem().agents.contains(agent)) helpers_.insert(agent);
  }
}

// The agents that are near the task now, and those that will be.
void Search::GatherHelpers(TaskIndex task) {
  AddHelpers(neighbourhood_.AgentsNear(task));
  const size_t most = helpers_.size() + kPassingHelpers;
  for (const TaskIndex near : neighbourhood_.TasksNear(task)) {
    if (helpers_.size() >= most) break;
    if (IsLive(near)) AddHelpers(draft_.job(near).crew);
  }
}

bool Search::Place(TaskIndex task, const Weights& weights, size_t reach) {
  if (!draft_.job(task).IsWanted()) return false;
  helpers_.clear();
  // Agents at a task that they cannot finish alone are the first to ask.
  for (const AgentIndex agent : draft_.world().allocation().crew(task)) helpers_.insert(agent);
  GatherHelpers(task);
  const auto is_idle = [this](AgentIndex agent) { return draft_.route(agent).stops().empty(); };
  AddHelpers(neighbourhood_.IdleAgentsNear(task, kIdleHelpers, is_idle));
  if (inserter_.InsertAlone(task, helpers(), weights)) return true;
  if (reach == 0) return false;
  if (helpers_.size() < draft_.world().problem().agents.size()) {
    AddHelpers(neighbourhood_.AgentsNear(task, reach));
    if (inserter_.InsertAlone(task, helpers(), weights)) return true;
  }
  return inserter_.InsertTogether(task, helpers());
}

std::span<const TaskIndex> Search::Employ(AgentIndex agent, const Weights& weights) {
  seeds_.clear();
  const WorldView& world = draft_.world();
  const Route& route = draft_.route(agent);
  for (const size_t count : {kNearTasks, kWidestTasks}) {
    const std::span<const TaskIndex> near = neighbourhood_.TasksNear(world.Position(agent), count, random_.Bits());
    for (const TaskIndex task : near.first(std::min(near.size(), kSeedsPerAgent))) seeds_.push_back(task);
    for (const TaskIndex task : near) {
      if (draft_.job(task).IsWanted() && inserter_.InsertAlone(task, {&agent, 1}, weights)) seeds_.push_back(task);
    }
    if (!route.stops().empty() || near.size() < count) break;
  }
  if (!route.stops().empty()) seeds_.push_back(route.stops().back().task);
  return seeds_;
}

bool Search::IsLeftOut(TaskIndex task) {
  return IsLive(task) && draft_.job(task).IsWanted() && draft_.job(task).tier == draft_.tier();
}

bool Search::IsCrowded(TaskIndex task) {
  return IsLeftOut(task) ||
         std::ranges::any_of(neighbourhood_.TasksNear(task), [this](TaskIndex near) { return IsLeftOut(near); });
}

Search::Result Search::Step(TaskIndex seed, const Aim& aim) {
  draft_.BeginTrial();
  draft_.displaced().clear();
  is_nearly_complete_ = aim.temperature > 0 && FindLeftOut(seed);
  if (is_nearly_complete_ && random_.Chance(0.5)) seed = left_out_[random_.Below(left_out_.size())];
  Ruin(seed);
  const double freed = -draft_.TrialCost({.busy = aim.weights.busy, .arrival = aim.weights.arrival});
  const double lost = -draft_.TrialGain();
  Recreate(seed, aim.weights);
  const double gain = draft_.TrialGain();
  const double cost = draft_.TrialCost(aim.weights);
  const int higher_tiers = draft_.CompareHigherTiers();
  bool is_kept = higher_tiers > 0 || (higher_tiers == 0 && (gain > 0 || (gain == 0 && cost < 0)));
  if (!is_kept && higher_tiers == 0 && aim.temperature > 0 && lost > 0) {
    // The ruined stops tell what a stop costs here, and what priority is worth in seconds.
    const auto stops = static_cast<double>(ruined_.size());
    const double allowed = -aim.temperature * freed / stops * std::log(1 - random_.Uniform());
    is_kept = cost - kWorth * freed / lost * gain < allowed &&
              (gain == 0 || draft_.deficit() - gain <= kDeepest * lost / stops);
  }
  if (is_nearly_complete_ && higher_tiers == 0 && gain == 0) {
    if (const double change = AbsenceChange(); change != 0) is_kept = change < 0;
  }
  is_kept &= !draft_.is_broken();
  if (!is_kept) draft_.UndoTrial();
  for (const Waiting& waiting : is_nearly_complete_ ? std::span(waiting_) : std::span<Waiting>()) {
    if (draft_.job(waiting.task).IsWanted()) ++absences_[waiting.task];
  }
  if (!is_kept) return Result::kNothing;
  return draft_.KeepTrial() ? Result::kGained : cost < 0 ? Result::kCheaper : Result::kNothing;
}

bool Search::FindLeftOut(TaskIndex seed) {
  left_out_.clear();
  for (const TaskIndex near : neighbourhood_.TasksNear(seed)) {
    if (IsLeftOut(near)) left_out_.push_back(near);
    if (left_out_.size() > kMaxLeftOut) return false;
  }
  return !left_out_.empty();
}

double Search::AbsenceChange() {
  double change = 0;
  for (const TaskIndex task : draft_.TrialTasks()) {
    const int dropped = static_cast<int>(draft_.job(task).crew.empty()) - static_cast<int>(!draft_.WasPlanned(task));
    change += dropped * (1 + absences_[task]);
  }
  return change;
}

void Search::Ruin(TaskIndex seed) {
  ruined_.clear();
  holes_.clear();
  helpers_.clear();
  const size_t routes = 1 + random_.Below(kMaxRoutesRuined);
  // Strings are near each other in time too, or their routes would have nothing to exchange.
  Time when = NAN;
  const auto ruin_at = [&](TaskIndex task) {
    if (!IsLive(task) || draft_.job(task).crew.empty()) return;
    const AgentIndex agent = draft_.job(task).crew[0];
    if (helpers_.contains(agent)) return;
    const Route& route = draft_.route(agent);
    const size_t position = route.PositionOf(task);
    if (position == route.stops().size()) return;  // The agent is pinned there.
    const Time usual = (route.stops().back().leave - route.start().time) / static_cast<double>(route.stops().size());
    if (std::abs(route.stops()[position].arrival - when) > kStopsApart * usual) return;
    if (std::isnan(when)) when = route.stops()[position].arrival;
    helpers_.insert(agent);
    RuinString(agent, position);
  };
  // Sometimes the start of a route whose agent is near now, wherever it is bound. For one of the last tasks to fit, any
  // part of such a route, since its agent may be one of the few who can do it.
  const std::span<const AgentIndex> agents = neighbourhood_.AgentsNear(seed);
  if (!agents.empty() && random_.Chance(is_nearly_complete_ && draft_.job(seed).IsWanted() ? 0.5 : 0.25)) {
    const AgentIndex agent = agents[random_.Below(1 + random_.Below(agents.size()))];
    if (draft_.world().problem().agents.contains(agent) && helpers_.insert(agent))
      RuinString(agent, is_nearly_complete_ ? random_.Below(draft_.route(agent).stops().size() + 1) : 0);
  }
  ruin_at(seed);
  for (const TaskIndex near : neighbourhood_.TasksNear(seed)) {
    if (helpers_.size() >= routes) break;
    if (!random_.Chance(kSkipChance)) ruin_at(near);
  }
  if (helpers_.size() >= 2 && random_.Chance(kTailsChance))
    draft_.SwapTails(helpers_[0], helpers_[1], holes_[0], holes_[1]);
  AddHelpers(draft_.TrialAgents());
  opened_.assign(helpers_.begin(), helpers_.end());
}

void Search::RuinString(AgentIndex agent, size_t position) {
  const std::vector<Stop>& stops = draft_.route(agent).stops();
  const size_t length = stops.empty() ? 0 : 1 + random_.Below(std::min(stops.size(), kLongestString));
  const size_t first = std::min(position - std::min(position, random_.Below(length)), stops.size() - length);
  holes_.push_back(first);
  const size_t earlier = ruined_.size();
  for (const Stop& stop : std::span(stops).subspan(first, length)) {
    if (!draft_.job(stop.task).is_fixed) ruined_.push_back(stop.task);
  }
  draft_.Remove(std::span(ruined_).subspan(earlier));
}

double Search::RankOf(const Waiting& waiting, Order order, const Weights& weights) {
  const Job& job = draft_.job(waiting.task);
  const double noise = 1 + kNoise * random_.Uniform(-1, 1);
  const Time left = std::min(job.deadline - static_cast<Time>(draft_.world().now()), kFarDeadline);
  switch (order) {
    case Order::kCheapest: {
      const auto placement = inserter_.Cheapest(waiting.task, RoutesFor(waiting), weights);
      return placement ? (placement->gap.cost + weights.deadline * left) * noise / job.priority : HUGE_VAL;
    }
    case Order::kShortest:
      return job.work * noise / job.priority;
    case Order::kRandom:
      return random_.Uniform() + (waiting.asks_all ? 0 : 0.7);
    case Order::kEarliestDeadline:
      return waiting.asks_all || random_.Chance(0.2) ? left : left + 2 * kFarDeadline;
  }
  return 0;
}

void Search::Queue(TaskIndex seed, const Weights& weights) {
  const auto order = static_cast<Order>(random_.Below(4));
  const bool choosy_first = random_.Chance(kChoosyFirstChance);
  waiting_.clear();
  const auto queue = [&](TaskIndex task, bool asks_all) {
    if (!draft_.job(task).IsWanted()) return;
    Waiting waiting{.precedence = -2 * draft_.job(task).tier - (choosy_first && draft_.job(task).is_choosy ? 1 : 0),
                    .task = task,
                    .asks_all = asks_all};
    waiting.rank = RankOf(waiting, order, weights);
    if (asks_all || waiting.rank < HUGE_VAL) waiting_.push_back(waiting);
  };
  const auto is_ruined = [this](TaskIndex task) { return std::ranges::find(ruined_, task) != ruined_.end(); };
  for (const TaskIndex task : ruined_) queue(task, true);
  if (!is_ruined(seed)) queue(seed, true);
  for (const TaskIndex near : neighbourhood_.TasksNear(seed)) {
    if (near != seed && IsLive(near) && draft_.job(near).IsWanted() && !is_ruined(near)) queue(near, false);
  }
  std::ranges::sort(waiting_, [](const Waiting& a, const Waiting& b) {
    return a.precedence != b.precedence ? a.precedence < b.precedence : a.rank < b.rank;
  });
}

void Search::Recreate(TaskIndex seed, const Weights& weights) {
  GatherHelpers(seed);
  // Sometimes the seed has the first pick, which is how a task that needs a coalition displaces others.
  const auto is_outranked = [&](TaskIndex task) { return draft_.job(task).priority < draft_.job(seed).priority; };
  const double chance = is_nearly_complete_ || std::ranges::any_of(ruined_, is_outranked) ? 0.5 : kFirstPickChance;
  if (draft_.job(seed).IsWanted() && random_.Chance(chance) && !inserter_.InsertAlone(seed, helpers(), weights)) {
    inserter_.InsertTogether(seed, helpers());
  }
  for (const TaskIndex task : std::exchange(draft_.displaced(), {})) ruined_.push_back(task);
  Queue(seed, weights);
  for (size_t i = 0; i < waiting_.size(); ++i) {  // NOLINT(modernize-loop-convert): the list grows.
    if (draft_.job(waiting_[i].task).IsWanted())
      inserter_.InsertAlone(waiting_[i].task, RoutesFor(waiting_[i]), weights);
    for (const TaskIndex task : draft_.displaced()) waiting_.push_back({.task = task, .asks_all = true});
    draft_.displaced().clear();
  }
  for (const Waiting& waiting : waiting_) {
    if (waiting.asks_all && draft_.job(waiting.task).IsWanted()) {
      inserter_.InsertTogether(waiting.task, helpers());
    }
  }
}

}  // namespace muster::routes
