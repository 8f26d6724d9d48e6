#include "solvers/capacity/greedy.h"

#include <algorithm>
#include <limits>
#include <memory>
#include <optional>
#include <queue>
#include <tuple>
#include <utility>
#include <variant>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "solvers/base/assert.h"
#include "solvers/capacity/evictor.h"
#include "solvers/capacity/group_estimate.h"
#include "solvers/capacity/protocol.h"
#include "solvers/network/network.h"

namespace muster::capacity {
namespace {

class Greedy final : public Protocol {
 public:
  explicit Greedy(const SolverContext& context)
      : Protocol(context), network_(meter_), evictor_(problem_, holdings_, meter_) {}

  void Notice() override {
    ++epoch_;
    const News& news = holdings_.Notice();
    SendReports();
    for (const AgentIndex agent : problem_.agents.delta().removed) to_tell_.erase(agent);
    for (const TaskIndex task : news.tasks) {
      listed_[task].assign(problem_.tasks[task].edges.size(), false);
      to_list_.Add(task);
    }
    for (const AgentIndex agent : news.gained_room) to_list_.Add(agent);
    for (const GroupIndex group : news.groups) {
      evictor_.group_gain(group) = holdings_.GainOf(group);
      group_entries_[group].reset();
    }
  }

  bool quiet() const override { return network_.empty() && to_list_.empty() && bids_.empty() && to_tell_.empty(); }

  void Step(Budget& /*budget*/) override {
    if (!network_.empty()) {
      network_.Receive();
    } else if (!to_list_.empty()) {
      List(to_list_.Take());
    } else if (!bids_.empty()) {
      const Bid bid = bids_.top();
      bids_.pop();
      Weigh(bid);
    } else {
      const AgentIndex agent = TakeLast(to_tell_);
      network_.Send(kCentre, agent, {}, kAddressBytes * (1 + holdings_.tasks(agent).size()));
    }
  }

  // The centre answers within the step.
  void Round() override {
    for (Budget budget; !quiet();) Step(budget);
  }

 private:
  static constexpr Node kCentre{};
  static constexpr size_t kMaxPlacings = 16;
  static constexpr EdgePlace kWholeGroup = std::numeric_limits<EdgePlace>::max();

  struct Bid {
    long double density = 0;
    double gain = 0;
    TaskIndex task;  // For a group, its first.
    EdgePlace edge = 0;
    uint64_t version = 0;

    bool operator<(const Bid& other) const {
      return std::tie(density, gain, other.task, other.edge, version) <
             std::tie(other.density, other.gain, task, edge, other.version);
    }
  };
  struct Moved {
    TaskIndex task;
    Holding from;
    Holding to;
  };
  struct GroupEntry {
    GroupEstimate estimate;
    bool listed = false;
  };

  // The centre reads the problem directly, so the reports have no content. They are sent to be counted, at their real
  // size.
  void SendReports() {
    for (const AgentIndex agent : problem_.agents.delta().changed) reporters_.insert(agent);
    for (const TaskIndex task : problem_.tasks.delta().changed) {
      network_.Send(task, kCentre, {}, kAddressBytes + kRealBytes);
      for (const Edge& edge : problem_.tasks[task].edges) {
        reporters_.insert(edge.agent);
        ++pairs_[edge.agent];
      }
    }
    for (const GroupIndex group : problem_.groups.delta().changed) {
      network_.Send(group, kCentre, {}, kAddressBytes * (1 + problem_.groups[group].tasks.size()) + kIntegerBytes);
    }
    for (const AgentIndex agent : reporters_) {
      const size_t pairs = std::exchange(pairs_[agent], 0);
      const double capacity = problem_.agents[agent].room;
      if (std::exchange(capacities_[agent], capacity) == capacity && pairs == 0) continue;
      network_.Send(agent, kCentre, {}, kAddressBytes + kRealBytes + pairs * (kAddressBytes + 2 * kRealBytes));
    }
    reporters_.clear();
  }

  void List(Node node) {
    if (const TaskIndex task = node.task(); task && problem_.tasks.contains(task)) {
      for (EdgePlace edge = 0; edge < problem_.tasks[task].edges.size(); ++edge) {
        List(task, Holding::Of(problem_.tasks[task], edge));
      }
    } else if (const AgentIndex agent = node.agent(); agent && problem_.agents.contains(agent)) {
      for (const TaskIndex near : problem_.agents[agent].candidacies) {
        List(near, Holding::Of(problem_.tasks[near], agent));
      }
    }
  }

  void List(TaskIndex task, const Holding& pair) {
    meter_.Check(kCentre);
    const GroupIndex group = problem_.tasks[task].group;
    if (group && !holdings_.of(task).agent) {
      if (!group_entries_[group])
        group_entries_[group] = GroupEntry{GroupEstimate::Of(problem_, group, meter_, kCentre)};
      const GroupEstimate& estimate = group_entries_[group]->estimate;
      if (!estimate.viable() || std::exchange(group_entries_[group]->listed, true)) return;
      const TaskIndex first = estimate.members[0].task;
      bids_.push({Density(estimate.gain, estimate.load), estimate.gain, first, kWholeGroup, holdings_.version(first)});
    } else if (pair.gain > holdings_.of(task).gain && !listed_[task][pair.edge]) {
      listed_[task][pair.edge] = true;
      bids_.push({Density(pair.gain, pair.load), pair.gain, task, pair.edge, holdings_.version(task)});
    }
  }

  void Weigh(const Bid& bid) {
    MUSTER_ASSERT(moves_.empty());  // The last placement was kept or undone.
    if (bid.version != holdings_.version(bid.task)) return;
    const GroupIndex group = problem_.tasks[bid.task].group;
    if (bid.edge == kWholeGroup) {
      group_entries_[group]->listed = false;
    } else {
      listed_[bid.task][bid.edge] = false;
    }
    Allowance& placings = placings_[bid.edge == kWholeGroup ? Node(group) : Node(bid.task)];
    if (placings.used(epoch_) >= kMaxPlacings) return;
    if (bid.edge == kWholeGroup ? PlaceGroup(group) : PlacePair(bid.task, bid.edge)) {
      placings.Use(epoch_);
      Keep();
    }
  }

  bool PlacePair(TaskIndex task, EdgePlace edge) {
    meter_.Check(kCentre);
    const GroupIndex group = problem_.tasks[task].group;
    const Holding pair = Holding::Of(problem_.tasks[task], edge);
    const double worth = pair.gain - holdings_.of(task).gain;
    if (worth <= 0 || (group && !holdings_.of(task).agent)) return false;
    const std::optional<Eviction> eviction = evictor_.FindEviction(kCentre, pair.agent, pair.load, worth, group);
    if (!eviction) return false;
    Place(task, pair, *eviction);
    if (group) evictor_.group_gain(group) += worth;
    return true;
  }

  // Makes two attempts; in the second, the tasks that found no room go first. A served group that needs only some of
  // its tasks may end up with different ones.
  bool PlaceGroup(GroupIndex group) {
    std::vector<GroupEstimate::Member> members = group_entries_[group]->estimate.members;
    for (int attempt = 0; attempt < 2; ++attempt) {
      DropGroup(group);
      std::vector<GroupEstimate::Member> unplaced;
      std::vector<GroupEstimate::Member> placed;
      for (const GroupEstimate::Member& member : members) {
        if (placed.size() == group_entries_[group]->estimate.needed) break;
        (PlaceMember(member.task, group) ? placed : unplaced).push_back(member);
      }
      if (placed.size() == group_entries_[group]->estimate.needed && holdings_.GainOf(group) > 0 && Gained() > 0) {
        evictor_.group_gain(group) = holdings_.GainOf(group);
        return true;
      }
      Undo();
      if (unplaced.empty() || placed.empty()) break;
      members = std::move(unplaced);
      members.insert(members.end(), placed.begin(), placed.end());
    }
    return false;
  }

  bool PlaceMember(TaskIndex task, GroupIndex group) {
    std::optional<std::pair<Holding, Eviction>> best;
    for (EdgePlace edge = 0; edge < problem_.tasks[task].edges.size(); ++edge) {
      meter_.Check(kCentre);
      const Holding pair = Holding::Of(problem_.tasks[task], edge);
      const double worth =
          best ? pair.gain - (best->first.gain - best->second.loss) : group_entries_[group]->estimate.gain;
      if (worth <= 0) continue;
      std::optional<Eviction> eviction = evictor_.FindEviction(kCentre, pair.agent, pair.load, worth, group);
      if (eviction) best.emplace(pair, *std::move(eviction));
    }
    if (best) Place(task, best->first, best->second);
    return best.has_value();
  }

  void Place(TaskIndex task, const Holding& pair, const Eviction& eviction) {
    for (const TaskIndex evicted : eviction.tasks) {
      if (!holdings_.of(evicted).agent) continue;
      if (const GroupIndex group = problem_.tasks[evicted].group) DropGroup(group);
      Move(evicted, {});
    }
    Move(task, pair);
  }

  void DropGroup(GroupIndex group) {
    for (const TaskIndex task : problem_.groups[group].tasks) Move(task, {});
  }

  void Move(TaskIndex task, const Holding& holding) {
    if (!holding.agent && !holdings_.of(task).agent) return;
    moves_.push_back({task, holdings_.of(task), holding});
    holdings_.Give(task, holding);
  }

  double Gained() const {
    Sum gained;
    for (const Moved& move : moves_) {
      gained.Add(move.to.gain);
      gained.Add(-move.from.gain);
    }
    return gained.value();
  }

  void Undo() {
    for (; !moves_.empty(); moves_.pop_back()) holdings_.Give(moves_.back().task, moves_.back().from);
  }

  void Keep() {
    absl::flat_hash_map<AgentIndex, double> freed;
    for (const Moved& move : moves_) {
      freed[move.from.agent] += move.from.load;
      freed[move.to.agent] -= move.to.load;
    }
    for (const Moved& move : moves_) {
      if (move.to.agent) to_tell_.insert(move.to.agent);
      if (!move.from.agent) continue;
      to_tell_.insert(move.from.agent);
      if (freed[move.from.agent] > 0) to_list_.Add(move.from.agent);
      if (!move.to.agent) to_list_.Add(move.task);
    }
    moves_.clear();
  }

  Network<std::monostate> network_;
  Evictor evictor_;
  uint64_t epoch_ = 0;
  Agenda<Node> to_list_;  // Tasks and agents whose pairs are to be taken again.
  std::priority_queue<Bid> bids_;
  IndexMap<TaskIndex, std::vector<bool>> listed_;  // By edge: whether it is in bids_.
  IndexSet<AgentIndex> to_tell_;
  IndexMap<GroupIndex, std::optional<GroupEntry>> group_entries_;
  IndexMap<Node, Allowance> placings_;
  IndexMap<AgentIndex, double> capacities_;  // As last reported.
  // Scratch.
  std::vector<Moved> moves_;
  IndexSet<AgentIndex> reporters_;
  IndexMap<AgentIndex, size_t> pairs_;
};

}  // namespace
}  // namespace muster::capacity

namespace muster {

SolverType CapacityGreedyType() {
  return {.model = Model::kCapacity,
          .name = "greedy",
          .help = "A centre makes the assignments in order of gain for load",
          .make = [](const SolverContext& context) -> std::unique_ptr<Solver> {
            return std::make_unique<capacity::Greedy>(context);
          }};
}

}  // namespace muster
