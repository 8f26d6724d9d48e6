#include "solvers/coalition/bounded/graph.h"

#include <utility>

namespace muster::bounded {
namespace {

constexpr size_t kHeadBytes = kAddressBytes + kFlagBytes + kIntegerBytes;  // Sender, kind and run.
constexpr size_t kRankBytes = kRealBytes + kAddressBytes;                  // A weight, and the edge's name.
constexpr size_t kPartBytes = kAddressBytes + kFlagBytes;

size_t BodyBytes(const TreeNote& note) {
  switch (note.kind) {
    case TreeNote::kWeight:
      return kRankBytes + kRealBytes;
    case TreeNote::kContingency:
    case TreeNote::kInstConnect:
    case TreeNote::kAnswer:
      return kFlagBytes;
    case TreeNote::kConnect:
    case TreeNote::kFlood:
      return kIntegerBytes;
    case TreeNote::kInitiate:
      return kIntegerBytes + kRankBytes + kFlagBytes;
    case TreeNote::kTest:
      return kIntegerBytes + kRankBytes;
    case TreeNote::kReport:
    case TreeNote::kFound:
      return kRankBytes + note.exits.size() * (kPartBytes + kRankBytes);
    case TreeNote::kFrontier:
    case TreeNote::kPart:
      return kPartBytes;
    default:
      return note.exits.size() * kPartBytes;
  }
}

}  // namespace

std::vector<Node> Vertex::ByRank(Link::Status status) const {
  std::vector<const Link*> chosen;
  for (const Link& link : links) {
    if (link.status == status) chosen.push_back(&link);
  }
  std::sort(chosen.begin(), chosen.end(), [](const Link* a, const Link* b) { return a->rank < b->rank; });
  std::vector<Node> peers(chosen.size());
  std::ranges::transform(chosen, peers.begin(), &Link::peer);
  return peers;
}

void Graph::Send(Node from, Node to, TreeNote note) {
  const size_t bytes = kHeadBytes + BodyBytes(note);
  network_.Send(from, to, std::move(note), bytes);
}

int Graph::SendToChildren(Node from, const TreeNote& note) {
  const Vertex& vertex = vertices_[from];
  int children = 0;
  for (const Link& link : vertex.links) {
    if (!link.is_branch() || link.peer == vertex.parent) continue;
    Send(from, link.peer, note);
    ++children;
  }
  return children;
}

}  // namespace muster::bounded
