#include "solvers/capacity/la_dcop/post.h"

#include <algorithm>
#include <utility>

namespace muster::capacity {
namespace {

size_t BytesOf(const Letter& letter) {
  constexpr size_t kHeader = 2 * kAddressBytes + kFlagBytes;  // Sender, task and kind.
  constexpr size_t kPotentialName = 3 * kIntegerBytes;        // Attempt, copy and report.
  const size_t route = 3 * kRealBytes + kAddressBytes * letter.route.unvisited.size() +
                       (kAddressBytes + kRealBytes) * letter.route.below.size();
  switch (letter.kind) {
    case Letter::kToken:
      return kHeader + route;
    case Letter::kPotential:
      return kHeader + route + kPotentialName + kAddressBytes + 2 * kRealBytes + kIntegerBytes;
    case Letter::kRetained:
    case Letter::kLock:
      return kHeader + kPotentialName + 2 * kRealBytes;
    case Letter::kWithdrawn:
    case Letter::kSpent:
    case Letter::kRelease:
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

Post::Post(const SolverContext& context, const Holdings& holdings)
    : problem_(context.view().problem()),
      holdings_(holdings),
      meter_(context.meter),
      options_(TokenOptions::From(context.parameters)),
      network_(meter_),
      team_load_(options_.classes),
      random_(context.seed) {}

void Post::Notice() {
  ++epoch_;
  team_load_.Notice(problem_);
}

void Post::Send(Node from, Node to, Letter letter) {
  letter.version = holdings_.version(letter.task);
  const size_t bytes = BytesOf(letter);
  network_.Send(from, to, std::move(letter), bytes);
}

Route Post::NewRoute(Node maker, TaskIndex index) {
  const Task& task = problem_.tasks[index];
  meter_.Check(maker, task.edges.size());
  Route route{.epoch = epoch_};
  for (EdgePlace edge = 0; edge < task.edges.size(); ++edge) {
    const Holding terms = Holding::Of(task, edge);
    if (terms.gain <= 0 && !OwnerOf(index)) continue;  // A group may be worth a loss on one of its tasks.
    route.unvisited.push_back(edge);
    route.bar.toll += std::max(0.0, terms.gain);
    route.bar.all_loads += terms.load;
  }
  if (route.unvisited.empty()) return route;
  route.bar.toll *= team_load_.Pressure();
  std::vector<double> merits;
  merits.reserve(route.unvisited.size());
  for (const EdgePlace edge : route.unvisited) merits.push_back(route.bar.Merit(Holding::Of(task, edge)));
  const double threshold = options_.threshold ? *options_.threshold : team_load_.BestThreshold();
  const size_t rank = std::min(merits.size() - 1, static_cast<size_t>(threshold * static_cast<double>(merits.size())));
  std::ranges::nth_element(merits, merits.begin() + static_cast<ptrdiff_t>(rank));
  route.bar.least = merits[rank];
  random_.Shuffle(route.unvisited);
  return route;
}

void Post::PassOn(Node from, Letter letter) {
  Route& route = letter.route;
  const Task& task = problem_.tasks[letter.task];
  if (route.unvisited.empty() && !route.below.empty()) {
    meter_.Check(from, route.below.size());
    route.unvisited = std::exchange(route.below, {});
    std::ranges::stable_sort(route.unvisited, {},
                             [&](EdgePlace edge) { return route.bar.Merit(Holding::Of(task, edge)); });
    route.lowered = true;
  }
  Node to = letter.task;
  if (!route.unvisited.empty()) {
    letter.edge = route.unvisited.back();
    route.unvisited.pop_back();
    to = task.edges[letter.edge].agent;
  } else if (letter.kind == Letter::kToken) {
    letter.kind = Letter::kRest;
  } else {
    letter.kind = Letter::kSpent;
    ++letter.potential.reports;
    to = OwnerOf(letter.task);
  }
  Send(from, to, std::move(letter));
}

}  // namespace muster::capacity
