#include "solvers/coalition/bounded/orphan_search.h"

namespace muster::bounded {

void OrphanSearch::Receive(const TreeMessage& message) {
  const Node node = message.to;
  const Node from = message.from;
  switch (message.payload.kind) {
    case TreeNote::kMark:
      return Mark(node);
    case TreeNote::kMarked:
      if (--states_[node].replies_due == 0) AfterMarking(node);
      return;
    case TreeNote::kSearch:
      return Search(node);
    case TreeNote::kAsk:
      return graph_.Send(node, from, {.kind = TreeNote::kAnswer, .flag = states_[node].run != graph_.run()});
    case TreeNote::kAnswer:
      return message.payload.flag ? Weigh(node, from, graph_[node].To(from).rank) : AskNext(node);
    case TreeNote::kFound:
      return Weigh(node, from, message.payload.rank);
    default:
      return Reroot(node);
  }
}

void OrphanSearch::Mark(Node node) {
  states_[node] = {.run = graph_.run(), .replies_due = graph_.SendToChildren(node, {.kind = TreeNote::kMark})};
  if (states_[node].replies_due == 0) AfterMarking(node);
}

void OrphanSearch::AfterMarking(Node node) {
  const Node parent = graph_[node].parent;
  if (parent == kNobody) return Search(node);
  graph_.Send(node, parent, {.kind = TreeNote::kMarked});
}

void OrphanSearch::Search(Node node) {
  State& state = states_[node];
  state.replies_due = graph_.SendToChildren(node, {.kind = TreeNote::kSearch}) + 1;  // The last is its own.
  state.unasked = graph_[node].ByRank(Link::kRejected);
  AskNext(node);
}

void OrphanSearch::AskNext(Node node) {
  std::vector<Node>& unasked = states_[node].unasked;
  if (unasked.empty()) return Weigh(node, kNobody, {});
  graph_.Send(node, unasked.back(), {.kind = TreeNote::kAsk});
  unasked.pop_back();
}

void OrphanSearch::Weigh(Node node, Node via, const Rank& rank) {
  State& state = states_[node];
  if (rank > state.best) {
    state.best = rank;
    state.best_via = via;
  }
  if (--state.replies_due > 0) return;
  if (const Node parent = graph_[node].parent; parent != kNobody) {
    graph_.Send(node, parent, {.kind = TreeNote::kFound, .rank = state.best});
  } else if (state.best.is_edge()) {
    Reroot(node);
  }
}

void OrphanSearch::Reroot(Node node) {
  Vertex& vertex = graph_.Edit(node);
  vertex.parent = states_[node].best_via;
  Link& link = vertex.To(vertex.parent);
  if (link.is_branch()) return graph_.Send(node, link.peer, {.kind = TreeNote::kReroot});
  link.status = Link::kBranch;
  graph_.Send(node, link.peer, {.kind = TreeNote::kInstConnect, .flag = true});
}

}  // namespace muster::bounded
