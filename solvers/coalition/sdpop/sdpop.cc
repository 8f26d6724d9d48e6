#include "solvers/coalition/sdpop/sdpop.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <optional>
#include <set>

#include "absl/container/node_hash_map.h"
#include "absl/strings/str_format.h"
#include "solvers/base/assert.h"
#include "solvers/base/status.h"
#include "solvers/base/text.h"
#include "solvers/coalition/incumbent.h"
#include "solvers/coalition/rules/team_value.h"
#include "solvers/coalition/sdpop/factor.h"
#include "solvers/coalition/sdpop/ordering.h"

namespace muster {
namespace sdpop {
namespace {

constexpr double kCellsPerMegabyte = 1024.0 * 1024 / sizeof(double);

class Sdpop final : public Solver {
 public:
  explicit Sdpop(const SolverContext& context)
      : world_(context.view()),
        problem_(context.view().problem()),
        meter_(context.meter),
        network_(context.meter),
        incumbent_(context.view()),
        max_cells_(context.parameters.at("memory_limit_mb") * kCellsPerMegabyte) {}

  void Notice() override {
    incumbent_.Notice();
    elimination_.reset();
    ordering_.reset();
    is_optimal_ = order_is_fresh_ = false;
    if (!has_order_) return;
    for (const AgentIndex agent : problem_.agents.delta().removed) Forget(agent);
    for (const TaskIndex task : problem_.tasks.delta().removed) Forget(task);
    for (const AgentIndex agent : problem_.agents.delta().changed) {
      if (!buckets_.contains(agent)) buckets_[agent].rank = {-++newcomers_, problem_.agents[agent].key};
    }
    for (const TaskIndex task : problem_.tasks.delta().changed) MarkChanged(task);
  }

  absl::StatusOr<Progress> Work(Budget& budget, Proposal& proposal) override {
    if (is_optimal_) return Progress::kIdle;
    do {
      if (!has_order_) {
        MUSTER_RETURN_IF_ERROR(Order(budget));
      } else if (!to_shape_.empty()) {
        Shape(to_shape_.extract(to_shape_.begin()).value().second, budget);
        if (to_shape_.empty()) MUSTER_RETURN_IF_ERROR(CheckMemory());
      } else if (!to_fill_.empty()) {
        Fill(to_fill_.begin()->second, budget);
      } else if (!to_choose_.empty()) {
        Choose(to_choose_.extract(std::prev(to_choose_.end())).value().second.agent(), budget);
      } else {
        uint64_t work = 0;
        incumbent_.Consider(work);
        incumbent_.Propose(proposal);
        budget.Spend(work);
        is_optimal_ = true;
        return Progress::kIdle;
      }
    } while (!budget.Exhausted());
    return Progress::kRepairing;
  }

  std::optional<double> Bound() const override {
    return is_optimal_ ? std::optional(world_.ShapedObjective()) : std::nullopt;
  }

 private:
  static constexpr Rank kTaskRank = {std::numeric_limits<int64_t>::min(), 0};

  // A task or an agent. A task has no inputs, and its output is its table of values.
  struct Bucket {
    Rank rank = kTaskRank;
    std::map<Node, const Factor*> inputs;  // What its children last sent; the table itself is not copied.
    Axis own;
    Factor output;
    double reserved_cells = 0;
    AgentIndex parent;
    bool parent_is_behind = false;   // The output has changed since it was last sent.
    std::vector<TaskIndex> context;  // The choices of the output's agents, as last heard.
  };
  struct Note {
    enum Kind { kShape, kWithdraw, kUtil, kValue } kind = kShape;
    const Factor* factor = nullptr;
    std::vector<TaskIndex> context;
  };
  using Turn = std::pair<Rank, Node>;

  Turn TurnOf(Node node) { return {buckets_.at(node).rank, node}; }

  static std::vector<const Factor*> InputsOf(const Bucket& bucket) {
    std::vector<const Factor*> inputs;
    for (const auto& [child, factor] : bucket.inputs) inputs.push_back(factor);
    return inputs;
  }

  void Send(Node from, Node to, Note note, size_t bytes) {
    network_.Send(from, to, std::move(note), kAddressBytes + kFlagBytes + bytes);
    auto message = network_.Receive();
    Bucket& receiver = buckets_.at(to);
    if (message.payload.kind == Note::kValue) {
      receiver.context = std::move(message.payload.context);
      to_choose_.insert(TurnOf(to));
    } else if (message.payload.kind == Note::kUtil) {
      to_fill_.insert(TurnOf(to));
    } else {
      receiver.inputs.erase(from);
      if (message.payload.kind == Note::kShape) receiver.inputs.emplace(from, message.payload.factor);
      to_shape_.insert(TurnOf(to));
    }
  }

  void MarkChanged(TaskIndex task) {
    buckets_.try_emplace(task);
    to_shape_.insert(TurnOf(task));
  }

  void Withdraw(Node node) {
    if (const AgentIndex parent = std::exchange(buckets_.at(node).parent, {})) Send(node, parent, {Note::kWithdraw}, 0);
  }

  void Forget(Node node) {
    if (!buckets_.contains(node)) return;
    Withdraw(node);
    for (const auto& [child, factor] : buckets_.at(node).inputs) buckets_.at(child).parent = {};
    for (std::set<Turn>* turns : {&to_shape_, &to_fill_, &to_choose_}) turns->erase(TurnOf(node));
    reserved_cells_ -= buckets_.at(node).reserved_cells;
    buckets_.erase(node);
  }

  absl::Status TooLarge(const std::string& cause) const {
    return absl::ResourceExhaustedError(
        absl::StrFormat("sdpop would pass its memory_limit_mb of %g: %s; choose another solver",
                        max_cells_ / kCellsPerMegabyte, cause));
  }

  absl::Status Order(Budget& budget) {
    const auto max_axes = static_cast<size_t>(std::log2(max_cells_));
    if (!ordering_) {
      for (const TaskIndex index : problem_.tasks) {
        const Task& task = problem_.tasks[index];
        if (task.edges.size() <= max_axes) continue;
        return TooLarge(absl::StrFormat("task %s has %d candidates", Quoted(task.id), task.edges.size()));
      }
      ordering_.emplace(problem_, meter_, max_axes);
    }
    const Ordering::State state = ordering_->Run(budget);
    if (state == Ordering::State::kTooWide) return TooLarge(absl::StrFormat("a table spans over %d agents", max_axes));
    if (state == Ordering::State::kRunning) return absl::OkStatus();
    for (const AgentIndex agent : problem_.agents) buckets_[agent].rank = ordering_->rank(agent);
    for (const TaskIndex task : problem_.tasks) MarkChanged(task);
    ordering_.reset();
    has_order_ = order_is_fresh_ = true;
    return absl::OkStatus();
  }

  absl::Status CheckMemory() {
    if (order_is_fresh_) {
      cells_when_ordered_ = reserved_cells_;
      if (reserved_cells_ <= max_cells_) return absl::OkStatus();
      return TooLarge(absl::StrFormat("its tables need %.3g MB", reserved_cells_ / kCellsPerMegabyte));
    }
    if (reserved_cells_ <= std::min(max_cells_, 4 * cells_when_ordered_ + 1000)) return absl::OkStatus();
    buckets_.clear();
    to_fill_.clear();
    to_choose_.clear();
    reserved_cells_ = 0;
    has_order_ = false;
    return absl::OkStatus();
  }

  // Works out what the node's table depends on, and so who its parent is.
  void Shape(Node node, Budget& budget) {
    Bucket& bucket = buckets_.at(node);
    Scope scope;
    if (const TaskIndex task = node.task()) {
      for (const Edge& edge : problem_.tasks[task].edges) scope.push_back({edge.agent, {task}});
    } else {
      scope = JoinScopes(InputsOf(bucket));
      const auto own = std::ranges::find(scope, node.agent(), &Axis::agent);
      bucket.own = own == scope.end() ? Axis{node.agent()} : std::move(*own);
      if (own != scope.end()) scope.erase(own);
    }
    budget.Spend(10 * (1 + scope.size()));
    to_fill_.insert(TurnOf(node));
    const auto rank_of = [this](const Axis& axis) { return buckets_.at(axis.agent).rank; };
    const AgentIndex parent = scope.empty() ? AgentIndex() : std::ranges::min_element(scope, {}, rank_of)->agent;
    if (scope == bucket.output.scope && parent == bucket.parent) return;

    // The cap keeps the running total exact, and any table that reaches it is over the limit anyway.
    const double cells = scope.empty() ? 0 : std::min(CellsOf(scope), 1000 * max_cells_);
    reserved_cells_ += cells - std::exchange(bucket.reserved_cells, cells);
    bucket.output = {.scope = std::move(scope)};
    bucket.context.clear();
    bucket.parent_is_behind = true;
    if (parent != bucket.parent) Withdraw(node);
    bucket.parent = parent;
    size_t addresses = 0;
    for (const Axis& axis : bucket.output.scope) addresses += axis.size();
    if (parent) Send(node, parent, {Note::kShape, &bucket.output}, addresses * kAddressBytes);
  }

  // Fills the node's table, or as much of it as the budget allows.
  void Fill(Node node, Budget& budget) {
    Bucket& bucket = buckets_.at(node);
    if (bucket.parent) {
      std::vector<double>& cells = bucket.output.cells;
      if (!elimination_) {
        cells.resize(static_cast<size_t>(bucket.reserved_cells));
        elimination_.emplace(InputsOf(bucket), bucket.own, node.task() ? Scope() : bucket.output.scope);
        next_cell_ = 0;
      }
      const size_t checks = std::max<size_t>(1, elimination_->checks_per_cell());
      do {
        const double value = node.task() ? ValueOfMask(node.task(), next_cell_) : elimination_->Next();
        // Tables are normalised so that their first cell is 0. A constant changes no choice, so a change that only
        // shifts a table goes no further up the tree.
        if (next_cell_ == 0) first_cell_ = value;
        bucket.parent_is_behind |= std::exchange(cells[next_cell_], value - first_cell_) != value - first_cell_;
        meter_.Check(node, checks);
        budget.Spend(1 + checks / 8);
      } while (++next_cell_ < cells.size() && !budget.Exhausted());
      if (next_cell_ < cells.size()) return;
      elimination_.reset();
      if (std::exchange(bucket.parent_is_behind, false))
        Send(node, bucket.parent, {Note::kUtil}, cells.size() * kRealBytes);
    }
    to_fill_.erase(TurnOf(node));
    if (node.agent()) to_choose_.insert(TurnOf(node));
  }

  double ValueOfMask(TaskIndex task, size_t mask) {
    team_.clear();
    for (; mask != 0; mask &= mask - 1) team_.push_back(std::countr_zero(mask));
    return world_.ValueOf(task)(team_);
  }

  // Takes the best choice given those of the agents above, and tells the children for whom something has changed.
  void Choose(AgentIndex agent, Budget& budget) {
    const Bucket& bucket = buckets_.at(agent);
    MUSTER_ASSERT(bucket.context.size() == bucket.output.scope.size());  // Its parent has chosen already.
    TaskIndex tried;
    const auto choice = [&](AgentIndex other) {
      if (other == agent) return tried;
      return bucket.context[std::ranges::find(bucket.output.scope, other, &Axis::agent) - bucket.output.scope.begin()];
    };
    const auto total = [&](TaskIndex task) {
      tried = task;
      double sum = 0;
      for (const auto& [child, factor] : bucket.inputs) sum += factor->At(choice);
      meter_.Check(agent, bucket.inputs.size());
      budget.Spend(1 + bucket.inputs.size());
      return sum;
    };
    TaskIndex best = bucket.own.TaskAt(bucket.own.PositionOf(world_.allocation().current(agent)));
    double best_total = total(best);
    for (size_t position = 0; position < bucket.own.size(); ++position) {
      if (const double sum = total(bucket.own.TaskAt(position)); sum > best_total) {
        best = tried;
        best_total = sum;
      }
    }
    incumbent_.Choose(agent, tried = best);

    for (const auto& [child, factor] : bucket.inputs) {
      if (!child.agent()) continue;
      std::vector<TaskIndex> context;
      for (const Axis& axis : factor->scope) context.push_back(axis.TaskAt(axis.PositionOf(choice(axis.agent))));
      if (context == buckets_.at(child).context) continue;  // That is what it was last sent.
      const size_t bytes = context.size() * kIntegerBytes;
      Send(agent, child, {.kind = Note::kValue, .context = std::move(context)}, bytes);
    }
  }

  const WorldView& world_;
  const Problem& problem_;
  Meter& meter_;
  Network<Note> network_;
  Incumbent incumbent_;
  const double max_cells_;

  std::optional<Ordering> ordering_;
  bool has_order_ = false;
  bool order_is_fresh_ = false;
  int64_t newcomers_ = 0;
  absl::node_hash_map<Node, Bucket> buckets_;
  double reserved_cells_ = 0;
  double cells_when_ordered_ = 0;

  std::set<Turn> to_shape_;
  std::set<Turn> to_fill_;
  std::set<Turn> to_choose_;
  std::optional<Elimination> elimination_;  // Of the first in to_fill_, while it is under way.
  size_t next_cell_ = 0;
  double first_cell_ = 0;
  std::vector<uint32_t> team_;  // Scratch.
  bool is_optimal_ = false;
};

}  // namespace
}  // namespace sdpop

SolverType SdpopType() {
  return {.model = Model::kCoalition,
          .name = "sdpop",
          .help = "Exact dynamic programming on a pseudo-tree, for small or sparse problems",
          .parameters = {{"memory_limit_mb", 256, 1, 16384, true,
                          "The most that its tables may take; past it, it refuses"}},
          .make = [](const SolverContext& context) -> std::unique_ptr<Solver> {
            return std::make_unique<sdpop::Sdpop>(context);
          }};
}

}  // namespace muster
