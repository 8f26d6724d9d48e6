#include "solvers/capacity/la_dcop/la_dcop.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "solvers/capacity/group_estimate.h"

namespace muster {
namespace capacity {

LaDcop::LaDcop(const SolverContext& context)
    : Protocol(context),
      router_(context, holdings_),
      agents_(problem_, holdings_, router_, meter_),
      owners_(problem_, holdings_, router_, meter_) {}

void LaDcop::Notice() {
  const News& news = holdings_.Notice();
  router_.Notice();
  agents_.Notice(news);
  for (const TaskIndex task : problem_.tasks.delta().removed) task_nodes_[task] = {};
  for (const GroupIndex group : problem_.groups.delta().removed) owners_.Forget(group);
  for (const TaskIndex task : news.tasks) {
    const bool at_task = !holdings_.of(task).agent && !router_.OwnerOf(task);
    task_nodes_[task] = {.has_token = at_task, .to_launch = at_task};
    if (at_task && !problem_.tasks[task].group) to_start_.Add(task);
  }
  for (const GroupIndex group : news.groups) {
    if (router_.options().retain > 0) owners_.Reset(group);
    to_start_.Add(group);
  }
}

void LaDcop::Step(Budget& /*budget*/) {
  if (!MoveUnprompted()) Deliver(router_.network().Receive());
}

void LaDcop::Round() {
  while (MoveUnprompted()) {
  }
  router_.network().DeliverRound([this](Network<TokenMessage>::Message envelope) { Deliver(std::move(envelope)); });
}

bool LaDcop::MoveUnprompted() {
  if (!to_start_.empty()) {
    Start(to_start_.Take());
  } else if (!agents_.idle()) {
    agents_.Review();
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
  if (router_.options().retain > 0) return owners_.Start(group);
  // Without potential tokens, the most promising tasks go out as if they were alone.
  const GroupEstimate estimate = GroupEstimate::Of(problem_, group, meter_, group);
  if (!estimate.viable() || holdings_.GainOf(group) > 0) return;
  for (size_t i = 0; i < estimate.needed; ++i) Launch(estimate.members[i].task);
}

void LaDcop::Launch(TaskIndex task) {
  if (!std::exchange(task_nodes_[task].to_launch, false)) return;
  Itinerary itinerary = router_.NewItinerary(task, task);
  if (itinerary.unvisited.empty()) return;
  task_nodes_[task].has_token = false;
  router_.PassOn(task, {.task = task, .itinerary = std::move(itinerary)});
}

void LaDcop::Deliver(Network<TokenMessage>::Message envelope) {
  TokenMessage& message = envelope.payload;
  if (router_.IsStale(message)) {
    if (message.kind == TokenMessage::kInvite) agents_.StopWaiting(envelope.from.agent());
    if (message.invited || message.kind == TokenMessage::kNoted || message.kind == TokenMessage::kLater) {
      agents_.StopWaiting(envelope.to.agent());
    }
  } else if (const AgentIndex agent = envelope.to.agent()) {
    agents_.Receive(agent, std::move(message));
  } else if (const GroupIndex group = envelope.to.group()) {
    owners_.Receive(group, envelope.from.agent(), message);
  } else if (message.kind == TokenMessage::kInvite) {
    OnInvite(envelope.from.agent(), std::move(message));
  } else {
    OnRest(message);
  }
}

void LaDcop::OnInvite(AgentIndex from, TokenMessage invitation) {
  const TaskIndex task = invitation.task;
  TaskNode& node = task_nodes_[task];
  meter_.Check(task);
  invitation.kind = TokenMessage::kLater;
  if (node.invitations.used(router_.epoch()) < 2 * problem_.tasks[task].edges.size() + 8) {
    node.invitations.Use(router_.epoch());
    if (std::exchange(node.has_token, false)) {
      Itinerary itinerary{.unvisited = {invitation.edge}, .lowered = true, .epoch = node.itinerary_epoch};
      return router_.PassOn(task, {.task = task, .invited = true, .itinerary = std::move(itinerary)});
    }
    if (std::ranges::count(node.inviters, invitation.edge) == 0) node.inviters.push_back(invitation.edge);
    invitation.kind = TokenMessage::kNoted;
  }
  router_.Send(task, from, std::move(invitation));
}

void LaDcop::OnRest(const TokenMessage& token) {
  TaskNode& node = task_nodes_[token.task];
  node.itinerary_epoch = token.itinerary.epoch;
  node.has_token = node.inviters.empty();
  if (node.has_token) return;
  // Listing the inviters in `below` makes the token try them best first.
  router_.PassOn(token.task, {.task = token.task,
                              .itinerary = {.below = std::exchange(node.inviters, {}), .epoch = node.itinerary_epoch}});
}

IndexMap<TaskIndex, int> LaDcop::CountTokens() const {
  IndexMap<TaskIndex, int> tokens;
  for (const TaskIndex task : problem_.tasks) {
    if (task_nodes_[task].has_token) ++tokens[task];
    if (router_.OwnerOf(task) && owners_.HasToken(task)) ++tokens[task];
  }
  for (const AgentIndex agent : problem_.agents) {
    for (const TaskIndex task : holdings_.tasks(agent)) ++tokens[task];
  }
  for (const Network<TokenMessage>::Message& envelope : router_.network().in_flight()) {
    const TokenMessage& message = envelope.payload;
    const bool is_real = message.kind == TokenMessage::kToken || message.kind == TokenMessage::kRest ||
                         message.kind == TokenMessage::kLock || message.kind == TokenMessage::kReturned;
    if (is_real && !router_.IsStale(message)) ++tokens[message.task];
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
