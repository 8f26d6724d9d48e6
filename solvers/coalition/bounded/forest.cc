#include "solvers/coalition/bounded/forest.h"

#include <algorithm>
#include <utility>

#include "solvers/base/assert.h"

namespace muster::bounded {

Forest::Forest(const SolverContext& context, Graph& graph, Upkeep upkeep, int depth)
    : world_(context.view()),
      meter_(context.meter),
      graph_(graph),
      seed_(context.seed),
      upkeep_(upkeep),
      depth_(upkeep == Upkeep::kGreedy ? 1 : depth),
      ghs_(graph),
      ighs_(graph, ghs_),
      search_(graph) {}

uint64_t Forest::Deliver() {
  const uint64_t sent_before = meter_.traffic().messages;
  TreeMessage message = graph_.network().Receive();
  const TreeNote& note = message.payload;
  const uint64_t size = 1 + note.exits.size();
  if (note.kind == TreeNote::kWeight) {
    OnWeight(message.to, message.from, note);
  } else if (note.kind == TreeNote::kContingency) {
    graph_[message.to].To(message.from).is_contingency = note.flag;
  } else if (note.kind >= TreeNote::kMark) {
    search_.Receive(message);
  } else {
    ighs_.Receive(std::move(message));
  }
  return size + meter_.traffic().messages - sent_before;
}

uint64_t Forest::Remove(Node node) {
  const Vertex gone = std::exchange(graph_[node], {});
  for (const Link& link : gone.links) Unlink(link.peer, node);
  known_.erase(node);
  for (NodeQueue* queue : {&orphans_, &newcomers_, &changed_, &graph_.edited()}) queue->Erase(node);
  return gone.links.size();
}

void Forest::Unlink(Node node, Node peer) {
  Vertex& vertex = graph_.Edit(node);
  MUSTER_ASSERT(vertex.Find(peer) != nullptr);
  const auto link = vertex.Place(peer);
  if (upkeep_ == Upkeep::kRebuild || link->is_contingency) MarkStale(node);
  vertex.links.erase(link);
  if (vertex.contingency == peer) vertex.contingency = kNobody;
  if (vertex.parent != peer) return;
  vertex.parent = kNobody;
  vertex.orphan = true;
  orphans_.Push(node);
}

void Forest::MarkStale(Node node) {
  graph_[node].stale = true;
  changed_.Push(node);
}

uint64_t Forest::Update(Node node) {
  if (known_.insert(node)) {
    graph_[node].stale = true;
    newcomers_.Push(node);
  }
  return node.task() ? Weigh(node.task()) : 0;
}

uint64_t Forest::Weigh(TaskIndex task) {
  const Problem& problem = world_.problem();
  const std::vector<Edge>& edges = problem.tasks[task].edges;
  const uint64_t checks = FindContributions(world_.ValueOf(task), contributions_);
  meter_.Check(task, checks);

  std::vector<Node> peers(edges.size());
  std::ranges::transform(edges, peers.begin(), &Edge::agent);
  std::sort(peers.begin(), peers.end());
  bool changed = upkeep_ == Upkeep::kRebuild;
  for (size_t i = graph_[task].links.size(); i-- > 0;) {
    const Node peer = graph_[task].links[i].peer;
    if (std::ranges::binary_search(peers, peer)) continue;
    Unlink(task, peer);
    Unlink(peer, task);
  }

  Vertex& vertex = graph_.Edit(task);
  std::vector<Link> links;
  links.reserve(peers.size());
  for (const Node peer : peers) {
    const Link* kept = vertex.Find(peer);
    links.push_back(kept == nullptr ? Link{.peer = peer} : *kept);
  }
  vertex.links = std::move(links);
  for (uint32_t i = 0; i < edges.size(); ++i) {
    const AgentIndex agent = edges[i].agent;
    const Contribution& range = contributions_[i];
    const Rank rank = {.weight = std::max(range.most, -range.least),
                       .tie = Mix(Mix(seed_, problem.tasks[task].key), problem.agents[agent].key),
                       .task = task,
                       .agent = agent};
    Link& link = vertex.To(agent);
    link.candidate = i;
    if (link.rank == rank && link.most == range.most) continue;
    changed |= link.rank != rank;
    link.rank = rank;
    link.most = range.most;
    graph_.Send(task, agent, {.kind = TreeNote::kWeight, .rank = rank, .most = range.most});
  }
  if (changed) MarkStale(task);
  return checks + edges.size();
}

void Forest::OnWeight(Node agent, Node task, const TreeNote& note) {
  Vertex& vertex = graph_.Edit(agent);
  if (vertex.Find(task) == nullptr) vertex.links.insert(vertex.Place(task), {.peer = task});
  Link& link = vertex.To(task);
  link.rank = note.rank;
  link.most = note.most;
}

// Whether the local repairs would overlap so much that one run of GHS is cheaper.
bool Forest::IsBulk() const {
  constexpr size_t kLeastRepairs = 32;
  constexpr size_t kNodesPerRepair = 8;
  const size_t repairs = std::max(newcomers_.size(), changed_.size());
  return newcomers_.size() == known_.size() || (repairs >= kLeastRepairs && repairs * kNodesPerRepair >= known_.size());
}

uint64_t Forest::StartRepair() {
  MUSTER_ASSERT(quiet() && needs_repair());
  meter_.Synchronise();
  graph_.BeginRun();
  const auto has_seeds = [this] { return !newcomers_.empty() || !changed_.empty(); };
  rebuilding_ = has_seeds() && (rebuilding_ || upkeep_ == Upkeep::kRebuild || IsBulk());
  if (!rebuilding_ && !orphans_.empty()) {
    const Node orphan = orphans_.Pop();
    if (std::exchange(graph_[orphan].orphan, false)) search_.Start(orphan);
    return graph_[orphan].links.size();
  }
  const Node node = newcomers_.empty() ? changed_.Pop() : newcomers_.Pop();
  Vertex& vertex = graph_[node];
  const auto is_new = [](const Link& link) { return link.status == Link::kNew; };
  if (std::exchange(vertex.stale, false)) {
    if (rebuilding_) {
      ghs_.Start(node, Ghs::Scope::kComponent);
    } else if (upkeep_ == Upkeep::kGreedy ? std::ranges::any_of(vertex.links, is_new) : !vertex.links.empty()) {
      ighs_.Start(node, depth_);
    }
  }
  rebuilding_ &= has_seeds();
  return vertex.links.size();
}

void Forest::AppointContingency(Node node) {
  if (upkeep_ != Upkeep::kIncremental) return;
  Vertex& vertex = graph_[node];
  const std::vector<Node> branches = vertex.ByRank(Link::kBranch);
  const Node next = branches.empty() ? kNobody : branches.back();
  const Node former = std::exchange(vertex.contingency, next);
  if (former == next) return;
  if (former != kNobody) graph_.Send(node, former, {.kind = TreeNote::kContingency, .flag = false});
  if (next != kNobody) graph_.Send(node, next, {.kind = TreeNote::kContingency, .flag = true});
}

}  // namespace muster::bounded
