#include "solvers/coalition/bounded/ighs.h"

#include <algorithm>
#include <utility>

#include "solvers/base/assert.h"

namespace muster::bounded {

void Ighs::Start(Node node, int depth) {
  MUSTER_ASSERT(depth >= 1 && !graph_[node].links.empty());
  StateOf(node).ack_to = node;
  Spread(node, kNobody, depth);
}

void Ighs::Receive(TreeMessage message) {
  const Node node = message.to;
  const Node from = message.from;
  const TreeNote& note = message.payload;
  switch (note.kind) {
    case TreeNote::kFlood:
      return OnFlood(node, from, note.number);
    case TreeNote::kFloodAck:
      return OnFloodAck(node);
    case TreeNote::kWhichPart:
      return OnQuestion(node, from);
    case TreeNote::kPart:
      return AnswerAskers(node, note.part, note.flag);
    case TreeNote::kInstConnect:
      graph_.Edit(node).To(from).status = Link::kBranch;
      if (!note.flag) HangFrom(node, from);
      return;
    case TreeNote::kReverse:
      return HangFrom(node, from);
    default:
      if (!IsFrontier(node)) return ghs_.Receive(std::move(message));
      graph_[node].To(from).status = Link::kRejected;
      OnQuestion(node, from);
  }
}

Ighs::State& Ighs::StateOf(Node node) {
  State& state = states_[node];
  if (state.run != graph_.run()) state = {.run = graph_.run()};
  return state;
}

void Ighs::Open(Node node, Link& link) {
  link.status = Link::kBasic;
  if (Vertex& vertex = graph_.Edit(node); vertex.parent == link.peer) {
    vertex.parent = kNobody;
    StateOf(node).cut_off = true;
  }
}

void Ighs::Spread(Node node, Node from, int hops_left) {
  State& state = StateOf(node);
  state.hops_left = hops_left;
  if (hops_left == 0) return;
  graph_[node].stale = false;
  for (Link& link : graph_[node].links) {
    if (link.peer == from) continue;
    Open(node, link);
    graph_.Send(node, link.peer, {.kind = TreeNote::kFlood, .number = hops_left - 1});
    ++state.acks_due;
  }
}

void Ighs::OnFlood(Node node, Node from, int hops_left) {
  State& state = StateOf(node);
  Open(node, graph_[node].To(from));
  if (hops_left > state.hops_left) Spread(node, from, hops_left);
  if (state.acks_due > 0 && state.ack_to == kNobody) {
    state.ack_to = from;
  } else {
    graph_.Send(node, from, {.kind = TreeNote::kFloodAck});
  }
}

void Ighs::OnFloodAck(Node node) {
  State& state = StateOf(node);
  MUSTER_ASSERT(state.acks_due > 0);
  if (--state.acks_due > 0) return;
  const Node ack_to = std::exchange(state.ack_to, kNobody);
  if (ack_to == node) return ghs_.Start(node, Ghs::Scope::kSubgraph);
  graph_.Send(node, ack_to, {.kind = TreeNote::kFloodAck});
}

// Decided at the first message of phase 2, when the flood is over and no new branch has been made here, and then
// remembered.
bool Ighs::IsFrontier(Node node) {
  State& state = StateOf(node);
  if (!state.frontier) {
    state.frontier = state.hops_left == 0 && std::ranges::any_of(graph_[node].links, &Link::is_branch);
  }
  return *state.frontier;
}

void Ighs::OnQuestion(Node node, Node from) {
  State& state = StateOf(node);
  state.askers.push_back(from);
  const Node parent = graph_[node].parent;
  if (state.part != kNobody) {
    AnswerAskers(node, state.part, state.rooted);
  } else if (parent == kNobody) {
    AnswerAskers(node, node, !state.cut_off);
  } else if (state.askers.size() == 1) {
    graph_.Send(node, parent, {.kind = TreeNote::kWhichPart});
  }
}

void Ighs::AnswerAskers(Node node, Node part, bool rooted) {
  State& state = StateOf(node);
  state.part = part;
  state.rooted = rooted;
  for (const Node asker : state.askers) {
    const TreeNote::Kind kind = graph_[node].To(asker).is_branch() ? TreeNote::kPart : TreeNote::kFrontier;
    graph_.Send(node, asker, {.kind = kind, .flag = rooted, .part = part});
  }
  state.askers.clear();
}

void Ighs::HangFrom(Node node, Node parent) {
  const Node former = std::exchange(graph_.Edit(node).parent, parent);
  if (former != kNobody) graph_.Send(node, former, {.kind = TreeNote::kReverse});
}

}  // namespace muster::bounded
