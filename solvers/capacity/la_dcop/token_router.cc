#include "solvers/capacity/la_dcop/token_router.h"

#include <algorithm>
#include <utility>

#include "solvers/base/assert.h"

namespace muster::capacity {
namespace {

size_t BytesOf(const TokenMessage& message) {
  constexpr size_t kHeader = 2 * kAddressBytes + kFlagBytes;  // Sender, task and kind.
  constexpr size_t kPotentialName = 3 * kIntegerBytes;        // Attempt, copy and report.
  const size_t itinerary = 3 * kRealBytes + kAddressBytes * message.itinerary.unvisited.size() +
                           (kAddressBytes + kRealBytes) * message.itinerary.below.size();
  switch (message.kind) {
    case TokenMessage::kToken:
      return kHeader + itinerary;
    case TokenMessage::kPotential:
      return kHeader + itinerary + kPotentialName + kAddressBytes + 2 * kRealBytes + kIntegerBytes;
    case TokenMessage::kRetained:
    case TokenMessage::kLock:
      return kHeader + kPotentialName + 2 * kRealBytes;
    case TokenMessage::kWithdrawn:
    case TokenMessage::kSpent:
    case TokenMessage::kRelease:
      return kHeader + kPotentialName;
    default:
      return kHeader;
  }
}

}  // namespace

TokenOptions TokenOptions::From(const Parameters& parameters) {
  const double threshold = parameters.at("threshold");
  return {.threshold = threshold < 0 ? std::nullopt : std::optional(threshold),
          .classes = parameters.at("classes"),
          .lower = parameters.at("lower") != 0,
          .retain = static_cast<size_t>(parameters.at("retain")),
          .potentials = static_cast<size_t>(parameters.at("potentials"))};
}

TokenRouter::TokenRouter(const SolverContext& context, const Holdings& holdings)
    : problem_(context.view().problem()),
      holdings_(holdings),
      meter_(context.meter),
      options_(TokenOptions::From(context.parameters)),
      network_(meter_),
      team_load_(options_.classes),
      random_(context.seed) {}

void TokenRouter::Notice() {
  ++epoch_;
  team_load_.Notice(problem_);
}

void TokenRouter::Send(Node from, Node to, TokenMessage message) {
  message.version = holdings_.version(message.task);
  const size_t bytes = BytesOf(message);
  network_.Send(from, to, std::move(message), bytes);
}

Itinerary TokenRouter::NewItinerary(Node maker, TaskIndex index) {
  const Task& task = problem_.tasks[index];
  meter_.Check(maker, task.edges.size());
  Itinerary itinerary{.epoch = epoch_};
  for (EdgePlace edge = 0; edge < task.edges.size(); ++edge) {
    const Holding terms = Holding::Of(task, edge);
    if (terms.gain <= 0 && !OwnerOf(index)) continue;  // A group may be worth a loss on one of its tasks.
    itinerary.unvisited.push_back(edge);
    itinerary.threshold.load_charge += std::max(0.0, terms.gain);
    itinerary.threshold.all_loads += terms.load;
  }
  if (itinerary.unvisited.empty()) return itinerary;
  itinerary.threshold.load_charge *= team_load_.Utilisation();
  std::vector<double> capabilities;
  capabilities.reserve(itinerary.unvisited.size());
  for (const EdgePlace edge : itinerary.unvisited)
    capabilities.push_back(itinerary.threshold.Capability(Holding::Of(task, edge)));
  const double threshold = options_.threshold ? *options_.threshold : team_load_.BestThreshold();
  const size_t rank =
      std::min(capabilities.size() - 1, static_cast<size_t>(threshold * static_cast<double>(capabilities.size())));
  std::ranges::nth_element(capabilities, capabilities.begin() + static_cast<ptrdiff_t>(rank));
  itinerary.threshold.least = capabilities[rank];
  random_.Shuffle(itinerary.unvisited);
  return itinerary;
}

void TokenRouter::PassOn(Node from, TokenMessage message) {
  MUSTER_ASSERT(message.kind == TokenMessage::kToken || message.kind == TokenMessage::kPotential);
  Itinerary& itinerary = message.itinerary;
  const Task& task = problem_.tasks[message.task];
  if (itinerary.unvisited.empty() && !itinerary.below.empty()) {
    meter_.Check(from, itinerary.below.size());
    itinerary.unvisited = std::exchange(itinerary.below, {});
    std::ranges::stable_sort(itinerary.unvisited, {},
                             [&](EdgePlace edge) { return itinerary.threshold.Capability(Holding::Of(task, edge)); });
    itinerary.lowered = true;
  }
  Node to = message.task;
  if (!itinerary.unvisited.empty()) {
    message.edge = itinerary.unvisited.back();
    itinerary.unvisited.pop_back();
    to = task.edges[message.edge].agent;
  } else if (message.kind == TokenMessage::kToken) {
    message.kind = TokenMessage::kRest;
  } else {
    message.kind = TokenMessage::kSpent;
    ++message.potential.reports;
    to = OwnerOf(message.task);
  }
  Send(from, to, std::move(message));
}

}  // namespace muster::capacity
