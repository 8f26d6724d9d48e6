#include "solvers/capacity/la_dcop/la_dcop.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "solvers/capacity/prospect.h"

namespace muster {
namespace capacity {

LaDcop::LaDcop(const SolverContext& context)
    : Protocol(context),
      post_(context, holdings_),
      carriers_(problem_, holdings_, post_, meter_),
      owners_(problem_, holdings_, post_, meter_) {}

void LaDcop::Notice() {
  const News& news = holdings_.Notice();
  post_.Notice();
  carriers_.Notice(news);
  for (const TaskIndex task : problem_.tasks.delta().removed) homes_[task] = {};
  for (const GroupIndex group : problem_.groups.delta().removed) owners_.Forget(group);
  for (const TaskIndex task : news.tasks) {
    const bool at_home = !holdings_.of(task).agent && !post_.OwnerOf(task);
    homes_[task] = {.has_token = at_home, .to_launch = at_home};
    if (at_home && !problem_.tasks[task].group) to_start_.Add(task);
  }
  for (const GroupIndex group : news.groups) {
    if (post_.options().retain > 0) owners_.Reset(group);
    to_start_.Add(group);
  }
}

void LaDcop::Step(Budget& /*budget*/) {
  if (!MoveUnprompted()) Deliver(post_.network().Receive());
}

void LaDcop::Round() {
  while (MoveUnprompted()) {
  }
  post_.network().DeliverRound([this](Network<Letter>::Message message) { Deliver(std::move(message)); });
}

bool LaDcop::MoveUnprompted() {
  if (!to_start_.empty()) {
    Start(to_start_.Take());
  } else if (!carriers_.idle()) {
    carriers_.Review();
  } else {
    return false;
  }
  return true;
}

void LaDcop::Start(Node node) {
  if (const TaskIndex task = node.task()) {
    if (problem_.tasks.contains(task) && !problem_.tasks[task].group) Launch(task);
    return;
  }
  const GroupIndex group = node.group();
  if (!problem_.groups.contains(group)) return;
  if (post_.options().retain > 0) return owners_.Start(group);
  // Without potential tokens, the most promising tasks go out as if they were alone.
  const Prospect prospect = Prospect::Of(problem_, group, meter_, group);
  if (!prospect.viable() || holdings_.GainOf(group) > 0) return;
  for (size_t i = 0; i < prospect.needed; ++i) Launch(prospect.members[i].task);
}

void LaDcop::Launch(TaskIndex task) {
  if (!std::exchange(homes_[task].to_launch, false)) return;
  Route route = post_.NewRoute(task, task);
  if (route.unvisited.empty()) return;
  homes_[task].has_token = false;
  post_.PassOn(task, {.task = task, .route = std::move(route)});
}

void LaDcop::Deliver(Network<Letter>::Message message) {
  Letter& letter = message.payload;
  if (post_.IsVoid(letter)) {
    if (letter.kind == Letter::kInvite) carriers_.StopWaiting(message.from.agent());
    if (letter.invited || letter.kind == Letter::kNoted || letter.kind == Letter::kLater) {
      carriers_.StopWaiting(message.to.agent());
    }
  } else if (const AgentIndex agent = message.to.agent()) {
    carriers_.Receive(agent, std::move(letter));
  } else if (const GroupIndex group = message.to.group()) {
    owners_.Receive(group, message.from.agent(), letter);
  } else if (letter.kind == Letter::kInvite) {
    OnInvite(message.from.agent(), std::move(letter));
  } else {
    OnRest(letter);
  }
}

void LaDcop::OnInvite(AgentIndex from, Letter invitation) {
  const TaskIndex task = invitation.task;
  Home& home = homes_[task];
  meter_.Check(task);
  invitation.kind = Letter::kLater;
  if (home.invitations.used(post_.epoch()) < 2 * problem_.tasks[task].edges.size() + 8) {
    home.invitations.Use(post_.epoch());
    if (std::exchange(home.has_token, false)) {
      Route route{.unvisited = {invitation.edge}, .lowered = true, .epoch = home.route_epoch};
      return post_.PassOn(task, {.task = task, .invited = true, .route = std::move(route)});
    }
    if (std::ranges::count(home.inviters, invitation.edge) == 0) home.inviters.push_back(invitation.edge);
    invitation.kind = Letter::kNoted;
  }
  post_.Send(task, from, std::move(invitation));
}

void LaDcop::OnRest(const Letter& token) {
  Home& home = homes_[token.task];
  home.route_epoch = token.route.epoch;
  home.has_token = home.inviters.empty();
  if (home.has_token) return;
  // As those below the bar are, the inviters are tried best first.
  post_.PassOn(token.task,
               {.task = token.task, .route = {.below = std::exchange(home.inviters, {}), .epoch = home.route_epoch}});
}

IndexMap<TaskIndex, int> LaDcop::CountTokens() const {
  IndexMap<TaskIndex, int> tokens;
  for (const TaskIndex task : problem_.tasks) {
    if (homes_[task].has_token) ++tokens[task];
    if (post_.OwnerOf(task) && owners_.HasToken(task)) ++tokens[task];
  }
  for (const AgentIndex agent : problem_.agents) {
    for (const TaskIndex task : holdings_.tasks(agent)) ++tokens[task];
  }
  for (const Network<Letter>::Message& message : post_.network().in_flight()) {
    const Letter& letter = message.payload;
    const bool is_real = letter.kind == Letter::kToken || letter.kind == Letter::kRest ||
                         letter.kind == Letter::kLock || letter.kind == Letter::kReturned;
    if (is_real && !post_.IsVoid(letter)) ++tokens[letter.task];
  }
  return tokens;
}

}  // namespace capacity

SolverType LaDcopType() {
  return {
      .model = Model::kCapacity,
      .name = "la-dcop",
      .help = "LA-DCOP: tasks travel as tokens until a capable agent with room keeps them",
      .parameters = {{"threshold", -1, -1, 1, false,
                      "The share of a task's candidates that its token passes over; below 0, computed from the load"},
                     {"classes", 5, 1, 1e6, true, "The number of kinds of task that the computed threshold assumes"},
                     {"lower", 1, 0, 1, true, "1: a token that all have refused tries those below its threshold"},
                     {"retain", 1e6, 0, 1e6, true, "The most potential tokens that an agent retains; 0 uses none"},
                     {"potentials", 1, 1, 100, true, "The potential tokens that are sent for each task of a group"}},
      .make = [](const SolverContext& context) -> std::unique_ptr<Solver> {
        return std::make_unique<capacity::LaDcop>(context);
      }};
}

}  // namespace muster
