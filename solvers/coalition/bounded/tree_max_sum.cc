#include "solvers/coalition/bounded/tree_max_sum.h"

#include <algorithm>

#include "solvers/base/assert.h"

namespace muster::bounded {
namespace {

bool IsChild(const Link& link) { return link.exchange.role == Exchange::kToChild; }

// At a task: whether the link's agent has chosen it.
bool HasChosen(const Link& link) {
  return (IsChild(link) ? link.exchange.told_joins : link.exchange.heard_joins).value_or(false);
}

// Whether the parent has said that the agent of their edge joins the task. Empty until it has sent its choice.
std::optional<bool> ParentsChoice(Vertex& vertex) {
  return vertex.parent == kNobody ? false : vertex.To(vertex.parent).exchange.heard_joins;
}

// At an agent: the child with the greatest utility, if that beats idling.
Link* BestChild(Vertex& vertex) {
  Link* best = nullptr;
  for (Link& link : vertex.links) {
    if (IsChild(link) && link.exchange.utility > (best == nullptr ? 0.0 : best->exchange.utility)) best = &link;
  }
  return best;
}

// At an agent: the removed edge over which it could add most, if it could add anything.
Link* BestRemoved(Vertex& vertex) {
  Link* best = nullptr;
  for (Link& link : vertex.links) {
    if (!link.is_branch() && link.most > (best == nullptr ? 0 : best->most)) best = &link;
  }
  return best;
}

}  // namespace

TreeMaxSum::TreeMaxSum(const SolverContext& context, Graph& graph, Incumbent& incumbent, bool broadcast)
    : world_(context.view()),
      meter_(context.meter),
      graph_(graph),
      incumbent_(incumbent),
      broadcast_(broadcast),
      network_(context.meter) {}

void TreeMaxSum::Send(Node from, Node to, const Note& note) {
  constexpr std::array<size_t, kDone> kBytes = {kRealBytes, kFlagBytes, kFlagBytes, 3 * kRealBytes, 3 * kRealBytes};
  network_.Send(from, to, note, kAddressBytes + kFlagBytes + kBytes[note.stage]);
}

void TreeMaxSum::Deliver() {
  const auto message = network_.Receive();
  const Node node = message.to;
  const Note& note = message.payload;
  Exchange& exchange = graph_[node].To(message.from).exchange;
  switch (note.stage) {
    case kUtility:
      exchange.utility = note.utility;
      return turns_[kUtility].Push(node);
    case kChoose:
      exchange.heard_joins = note.flag;
      return turns_[exchange.role == Exchange::kRemoved ? kAdmit : kChoose].Push(node);
    case kAdmit:
      exchange.declined = note.flag;
      return turns_[kChoose].Push(node);
    case kSum:
      exchange.totals = note.totals;
      return turns_[kSum].Push(node);
    default:
      Learn(node, note.totals);
  }
}

void TreeMaxSum::Remove(Node node) {
  CountAsRoot(node, {});
  states_[node] = {};
  if (node.task()) tasks_[node.task()] = {};
  for (NodeQueue& turns : turns_) turns.Erase(node);
}

void TreeMaxSum::Update(Node node) {
  if (node.task()) tasks_[node.task()].function.reset();
  turns_[node.task() ? kUtility : kChoose].Push(node);
}

void TreeMaxSum::Settle(Node node, bool afresh) {
  Vertex& vertex = graph_[node];
  State& state = states_[node];
  for (Link& link : vertex.links) {
    Exchange::Role role = Exchange::kRemoved;
    if (link.is_branch()) role = link.peer == vertex.parent ? Exchange::kToParent : Exchange::kToChild;
    if (role == link.exchange.role && !afresh) continue;
    const bool was_branch = link.exchange.role != Exchange::kRemoved;
    if (node.task() && was_branch != link.is_branch()) tasks_[node.task()].function.reset();
    if (role == Exchange::kToParent) state = {.own = state.own, .counted = state.counted};
    link.exchange = {.role = role};
  }
  turns_[kUtility].Push(node);
}

TreeMaxSum::Stage TreeMaxSum::stage() const {
  return static_cast<Stage>(std::ranges::find(turns_, false, &NodeQueue::empty) - turns_.begin());
}

uint64_t TreeMaxSum::Step() {
  const Stage now = stage();
  MUSTER_ASSERT(quiet() && now != kDone);
  // A stage follows all of the one before. Admissions and their answers are part of the choosing.
  const Stage part = now == kAdmit ? kChoose : now;
  if (std::exchange(last_stage_, part) != part) meter_.Synchronise();
  const uint64_t checks_before = meter_.traffic().checks;
  const Node node = turns_[now].Pop();
  if (now == kUtility) {
    SendUtility(node);
  } else if (now == kChoose) {
    node.task() ? Choose(node.task()) : Choose(node.agent());
  } else if (now == kAdmit) {
    Admit(node.task());
  } else if (now == kSum) {
    AddUp(node);
  } else {
    Broadcast(node);
  }
  return graph_[node].links.size() + meter_.traffic().checks - checks_before;
}

void TreeMaxSum::SendUtility(Node node) {
  Vertex& vertex = graph_[node];
  if (std::ranges::any_of(vertex.links, [](const Link& link) { return IsChild(link) && !link.exchange.utility; }))
    return;
  turns_[kChoose].Push(node);
  if (node.task() && !tasks_[node.task()].function) Reduce(node.task());
  if (vertex.parent == kNobody) return;
  double utility = 0;
  if (const TaskIndex task = node.task()) {
    const size_t parent = GatherOffsets(task).value_or(0);
    meter_.Check(node, marginals_.Compute(tasks_[task].function->gain, offsets_));
    utility = marginals_.with(parent) - marginals_.without(parent);
  } else {
    meter_.Check(node, std::ranges::count_if(vertex.links, IsChild));
    if (const Link* best = BestChild(vertex)) utility = -best->exchange.utility.value_or(0);
  }
  if (std::exchange(states_[node].sent_utility, utility) != utility) Send(node, vertex.parent, {.utility = utility});
}

void TreeMaxSum::Reduce(TaskIndex task) {
  const std::vector<Link>& links = graph_[task].links;
  TaskState& state = tasks_[task];
  std::vector<double> weights(links.size());
  team_.clear();
  state.heaviest = 0;
  for (const Link& link : links) {
    weights[link.candidate] = link.rank.weight;
    state.heaviest = std::max(state.heaviest, link.rank.weight);
    if (link.is_branch()) team_.push_back(link.candidate);
  }
  meter_.Check(task, Minimise(world_.ValueOf(task), weights, team_, state.function.emplace()));
}

std::optional<size_t> TreeMaxSum::GatherOffsets(TaskIndex task) {
  std::optional<size_t> parent;
  offsets_.clear();
  for (const Link& link : graph_[task].links) {
    if (link.exchange.role == Exchange::kToParent) parent = offsets_.size();
    if (link.is_branch()) offsets_.push_back(link.exchange.utility.value_or(0));
  }
  return parent;
}

void TreeMaxSum::Choose(TaskIndex task) {
  Vertex& vertex = graph_[task];
  const std::optional<bool> parent_joins = ParentsChoice(vertex);
  const TaskState& state = tasks_[task];
  if (!parent_joins || !state.function) return;
  // No member changes the value by more than its weight, so an offset of twice the greatest weight forces the parent in
  // or out, as it has chosen.
  const std::optional<size_t> parent = GatherOffsets(task);
  if (parent) offsets_[*parent] = (*parent_joins ? 2 : -2) * state.heaviest;
  meter_.Check(task, FindBestTeam(state.function->gain, offsets_, team_));
  std::sort(team_.begin(), team_.end());

  std::vector<uint32_t> team;
  uint32_t place = 0;
  for (Link& link : vertex.links) {
    if (IsChild(link)) Tell(task, link, std::ranges::binary_search(team_, place));
    if (!link.is_branch()) continue;
    if (HasChosen(link)) team.push_back(place);
    ++place;
  }
  Totals& own = states_[task].own;
  own.tree_value = (*state.function)(team);
  own.removed_weight = state.function->slack;
  turns_[kAdmit].Push(task);
}

void TreeMaxSum::Choose(AgentIndex agent) {
  Vertex& vertex = graph_[agent];
  const std::optional<bool> joins_parent = ParentsChoice(vertex);
  if (!joins_parent) return;
  meter_.Check(agent, vertex.links.size());
  const Link* chosen = *joins_parent ? &vertex.To(vertex.parent) : BestChild(vertex);
  if (chosen == nullptr) chosen = BestRemoved(vertex);
  for (Link& link : vertex.links) {
    if (link.peer != vertex.parent) Tell(agent, link, &link == chosen);
  }
  incumbent_.Choose(agent, chosen == nullptr || chosen->exchange.declined ? TaskIndex() : chosen->peer.task());
  turns_[kSum].Push(agent);
}

void TreeMaxSum::Tell(Node node, Link& link, bool joins) {
  std::optional<bool>& told = link.exchange.told_joins;
  if (!told && !link.is_branch()) told = false;  // Over a removed edge, silence is a no.
  if (std::exchange(told, joins) != joins) Send(node, link.peer, {.stage = kChoose, .flag = joins});
}

void TreeMaxSum::Admit(TaskIndex task) {
  std::vector<Link>& links = graph_[task].links;
  const TeamValue& value = world_.ValueOf(task);
  std::vector<uint32_t> applicants;
  for (const Link& link : links) {
    if (HasChosen(link)) applicants.push_back(link.candidate);
  }
  if (std::ranges::all_of(links, &Link::is_branch)) {
    team_ = applicants;
  } else {
    offsets_.assign(applicants.size(), 0);
    meter_.Check(task, FindBestTeam(value.Restricted(applicants), offsets_, team_));
    for (uint32_t& member : team_) member = applicants[member];
  }
  std::sort(team_.begin(), team_.end());
  for (Link& link : links) {
    if (!HasChosen(link)) continue;
    const bool declined = !std::ranges::binary_search(team_, link.candidate);
    if (std::exchange(link.exchange.declined, declined) == declined) continue;
    Send(task, link.peer, {.stage = kAdmit, .flag = declined});
  }
  states_[task].own.solution = value(team_);
  turns_[kSum].Push(task);
}

void TreeMaxSum::AddUp(Node node) {
  const Vertex& vertex = graph_[node];
  State& state = states_[node];
  Totals totals = state.own;
  for (const Link& link : vertex.links) {
    if (!IsChild(link)) continue;
    const std::optional<Totals>& below = link.exchange.totals;
    if (!below) return;
    totals.tree_value += below->tree_value;
    totals.removed_weight += below->removed_weight;
    totals.solution += below->solution;
  }
  const bool is_root = vertex.parent == kNobody;
  CountAsRoot(node, is_root ? totals : Totals());
  if (!is_root && std::exchange(state.sent_totals, totals) != totals) {
    Send(node, vertex.parent, {.stage = kSum, .totals = totals});
  }
  if (!broadcast_) return;
  if (is_root) Learn(node, totals);
  turns_[kBroadcast].Push(node);  // It may have a new child.
}

void TreeMaxSum::CountAsRoot(Node node, const Totals& totals) {
  Totals& counted = states_[node].counted;
  counted_roots_ += (totals == Totals() ? 0 : 1) - (counted == Totals() ? 0 : 1);
  tree_value_.Replace(counted.tree_value, totals.tree_value);
  removed_weight_.Replace(counted.removed_weight, totals.removed_weight);
  solution_.Replace(counted.solution, totals.solution);
  if (counted_roots_ == 0) tree_value_ = removed_weight_ = solution_ = {};  // Leaves no rounding error behind.
}

void TreeMaxSum::Learn(Node node, const Totals& grand_totals) {
  if (std::exchange(states_[node].grand_totals, grand_totals) == grand_totals) return;
  for (Link& link : graph_[node].links) link.exchange.has_grand_totals = false;
  turns_[kBroadcast].Push(node);
}

void TreeMaxSum::Broadcast(Node node) {
  const std::optional<Totals>& totals = states_[node].grand_totals;
  if (!totals) return;
  for (Link& link : graph_[node].links) {
    if (!IsChild(link) || std::exchange(link.exchange.has_grand_totals, true)) continue;
    Send(node, link.peer, {.stage = kBroadcast, .totals = *totals});
  }
}

}  // namespace muster::bounded
