#include "solvers/coalition/bounded/ghs.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "solvers/base/assert.h"

namespace muster::bounded {
namespace {

void AppendExits(std::span<const Exit> more, Node via, std::vector<Exit>& exits) {
  for (const Exit& exit : more) exits.emplace_back(exit).via = via;
}

// Leaves the heaviest exit to each part, in order of part.
void KeepHeaviestExits(std::vector<Exit>& exits) {
  std::sort(exits.begin(), exits.end(),
            [](const Exit& a, const Exit& b) { return std::tie(a.part, b.rank) < std::tie(b.part, a.rank); });
  exits.erase(std::unique(exits.begin(), exits.end(), [](const Exit& a, const Exit& b) { return a.part == b.part; }),
              exits.end());
}

}  // namespace

void Ghs::Start(Node node, Scope scope) {
  scope_ = scope;
  Wake(node);
}

void Ghs::Wake(Node node) {
  if (states_[node].run == graph_.run()) return;
  Vertex& vertex = graph_.Edit(node);
  vertex.parent = kNobody;
  if (scope_ == Scope::kComponent) {
    vertex.stale = vertex.orphan = false;
    for (Link& link : vertex.links) link.status = Link::kBasic;
  }
  states_[node] = {.run = graph_.run(), .untested = vertex.ByRank(Link::kBasic)};
  ConnectAlone(node);
}

void Ghs::Receive(TreeMessage message) {
  Wake(message.to);
  State& state = states_[message.to];
  if (!Handle(message)) state.deferred.push_back(std::move(message));
  while (std::exchange(state.retry_deferred, false)) {
    for (TreeMessage& waiting : std::exchange(state.deferred, {})) {
      if (!Handle(waiting)) state.deferred.push_back(std::move(waiting));
    }
  }
}

bool Ghs::Handle(const TreeMessage& message) {
  const Node node = message.to;
  const Node from = message.from;
  const TreeNote& note = message.payload;
  switch (note.kind) {
    case TreeNote::kConnect:
      return OnConnect(node, from, note);
    case TreeNote::kTest:
      return OnTest(node, from, note);
    case TreeNote::kReport:
      return OnReport(node, from, note);
    case TreeNote::kInitiate:
      OnInitiate(node, from, note);
      break;
    case TreeNote::kAccept: {
      State& state = states_[node];
      state.tested = kNobody;
      if (const Rank& rank = graph_[node].To(from).rank; rank > state.best) {
        state.best = rank;
        state.best_via = from;
      }
      Report(node);
      break;
    }
    case TreeNote::kReject:
      Reject(node, from);
      Test(node);
      break;
    case TreeNote::kChangeRoot:
      ChangeRoot(node);
      break;
    case TreeNote::kFrontier:
      OnFrontier(node, from, note);
      break;
    default:
      JoinExits(node, note.exits);
  }
  return true;
}

bool Ghs::OnConnect(Node node, Node from, const TreeNote& note) {
  State& state = states_[node];
  Link& link = graph_[node].To(from);
  if (note.number < state.level) {
    link.status = Link::kBranch;
    graph_.Send(node, from,
                {.kind = TreeNote::kInitiate, .flag = state.finding, .number = state.level, .rank = state.name});
    if (state.finding) ++state.reports_due;
    return true;
  }
  if (!link.is_branch()) return false;
  graph_.Send(node, from, {.kind = TreeNote::kInitiate, .flag = true, .number = state.level + 1, .rank = link.rank});
  return true;
}

void Ghs::OnInitiate(Node node, Node from, const TreeNote& note) {
  State& state = states_[node];
  state.level = note.number;
  state.name = note.rank;
  state.finding = note.flag;
  state.best = {};
  state.exits.clear();
  state.retry_deferred = true;
  graph_[node].parent = from;
  const int children = graph_.SendToChildren(node, note);
  if (!state.finding) return;
  state.reports_due += children;
  Test(node);
}

bool Ghs::OnTest(Node node, Node from, const TreeNote& note) {
  const State& state = states_[node];
  if (note.number > state.level) return false;
  if (note.rank != state.name) {
    graph_.Send(node, from, {.kind = TreeNote::kAccept});
    return true;
  }
  Reject(node, from);
  if (state.tested == from) {
    Test(node);  // The two Tests crossed, and each answers the other.
  } else {
    graph_.Send(node, from, {.kind = TreeNote::kReject});
  }
  return true;
}

bool Ghs::OnReport(Node node, Node from, const TreeNote& note) {
  State& state = states_[node];
  if (from != graph_[node].parent) {
    MUSTER_ASSERT(state.reports_due > 0);
    --state.reports_due;
    if (note.rank > state.best) {
      state.best = note.rank;
      state.best_via = from;
    }
    AppendExits(note.exits, from, state.exits);
    Report(node);
  } else if (state.finding) {
    return false;
  } else if (state.best > note.rank) {
    ChangeRoot(node);
  } else if (!note.rank.is_edge()) {
    Halt(node, note.exits);
  }
  return true;
}

void Ghs::OnFrontier(Node node, Node from, const TreeNote& note) {
  State& state = states_[node];
  Link& link = graph_[node].To(from);
  link.status = Link::kRejected;
  state.own_exits.push_back({.part = note.part, .rooted = note.flag, .rank = link.rank, .via = from});
  if (state.level == 0) {
    ConnectAlone(node);
  } else {
    Test(node);
  }
}

Link* Ghs::HeaviestBasic(Node node) {
  for (std::vector<Node>& untested = states_[node].untested; !untested.empty(); untested.pop_back()) {
    if (Link& link = graph_[node].To(untested.back()); link.status == Link::kBasic) return &link;
  }
  return nullptr;
}

void Ghs::ConnectAlone(Node node) {
  if (Link* link = HeaviestBasic(node)) return Connect(node, *link);
  State& state = states_[node];
  state.exits = state.own_exits;
  KeepHeaviestExits(state.exits);
  Halt(node, {});
}

void Ghs::Connect(Node node, Link& link) {
  link.status = Link::kBranch;
  states_[node].retry_deferred = true;
  graph_.Send(node, link.peer, {.kind = TreeNote::kConnect, .number = states_[node].level});
}

void Ghs::Reject(Node node, Node peer) {
  if (Link& link = graph_[node].To(peer); link.status == Link::kBasic) link.status = Link::kRejected;
}

void Ghs::Test(Node node) {
  State& state = states_[node];
  const Link* link = HeaviestBasic(node);
  state.tested = link == nullptr ? kNobody : link->peer;
  if (link == nullptr) return Report(node);
  graph_.Send(node, link->peer, {.kind = TreeNote::kTest, .number = state.level, .rank = state.name});
}

void Ghs::Report(Node node) {
  State& state = states_[node];
  if (state.reports_due > 0 || state.tested != kNobody) return;
  state.finding = false;
  state.retry_deferred = true;
  TreeNote report{.kind = TreeNote::kReport, .rank = state.best};
  if (!state.best.is_edge()) {  // Else there will be another level, and the exits can wait for it.
    state.exits.insert(state.exits.end(), state.own_exits.begin(), state.own_exits.end());
    KeepHeaviestExits(state.exits);
    report.exits = state.exits;
  }
  graph_.Send(node, graph_[node].parent, std::move(report));
}

void Ghs::ChangeRoot(Node node) {
  Link& link = graph_[node].To(states_[node].best_via);
  if (!link.is_branch()) return Connect(node, link);
  graph_.Send(node, link.peer, {.kind = TreeNote::kChangeRoot});
}

void Ghs::Halt(Node node, std::span<const Exit> others) {
  const Node partner = graph_[node].parent;
  std::vector<Exit> exits = states_[node].exits;
  AppendExits(others, partner, exits);
  KeepHeaviestExits(exits);
  if (exits.empty()) {
    if (node < partner) graph_[node].parent = kNobody;
    return;
  }
  // Hanging from the part that holds the old root keeps the root, and most parents, as they were.
  std::ranges::max_element(exits, {}, [](const Exit& exit) { return std::pair(exit.rooted, exit.rank); })->anchor =
      true;
  std::erase_if(exits, [partner](const Exit& exit) { return exit.via == partner; });
  JoinExits(node, std::move(exits));
}

void Ghs::JoinExits(Node node, std::vector<Exit> exits) {
  Vertex& vertex = graph_[node];
  for (Exit& exit : exits) {
    exit.via = std::ranges::lower_bound(states_[node].exits, exit.part, {}, &Exit::part)->via;
    if (exit.anchor) vertex.parent = exit.via;
  }
  std::ranges::stable_sort(exits, {}, &Exit::via);
  for (auto first = exits.begin(); first != exits.end();) {
    const auto last = std::ranges::upper_bound(exits, first->via, {}, &Exit::via);
    if (Link& link = vertex.To(first->via); link.is_branch()) {
      graph_.Send(node, link.peer, {.kind = TreeNote::kChangeFrontierRoot, .exits = {first, last}});
    } else {
      link.status = Link::kBranch;
      graph_.Send(node, link.peer, {.kind = TreeNote::kInstConnect, .flag = first->anchor});
    }
    first = last;
  }
}

}  // namespace muster::bounded
