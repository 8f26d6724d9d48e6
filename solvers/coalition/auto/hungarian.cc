#include "solvers/coalition/auto/hungarian.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "solvers/base/assert.h"
#include "solvers/base/sum.h"
#include "solvers/coalition/rules/team_value.h"

namespace muster::coalition {
namespace {

constexpr int64_t kMaxVisitsPerEdge = 200;
// A standing assignment counts for this share more, so that it wins a tie.
constexpr double kTieBreak = 1e-11;

}  // namespace

bool Hungarian::Begin() {
  const auto takes_one = [this](TaskIndex task) {
    const TeamValue& value = world_.ValueOf(task);
    return value.quorum && value.quorum->max_size == 1;
  };
  if (problem_.tasks.empty() || !std::ranges::all_of(problem_.tasks, takes_one)) return false;
  rows_.clear();
  allowance_ = 0;
  for (const TaskIndex task : problem_.tasks) {
    rows_.push_back({task});
    allowance_ += kMaxVisitsPerEdge * static_cast<int64_t>(1 + problem_.tasks[task].edges.size());
  }
  // The most valuable first, so that few are pushed out again.
  std::ranges::sort(rows_, std::greater(), [this](const Row& row) {
    return std::pair(world_.ValueOf(row.task).quorum->value, problem_.tasks[row.task].key);
  });
  columns_ = {};
  columns_[AgentIndex(problem_.agents.slots())];
  next_ = 0;
  state_ = State::kWorking;
  return true;
}

void Hungarian::Load(Row& row) const {
  const std::vector<Edge>& edges = problem_.tasks[row.task].edges;
  for (uint32_t i = 0; i < edges.size(); ++i) {
    const double value = world_.ValueOf(row.task)({&i, 1});
    const bool stands = world_.allocation().current(edges[i].agent) == row.task;
    if (value > 0) row.arcs.push_back({edges[i].agent, stands ? value * (1 + kTieBreak) : value});
  }
}

void Hungarian::Scan(size_t row, double base) {
  for (const Arc& arc : rows_[row].arcs) {
    Column& column = columns_[arc.agent];
    const double distance = base + column.price - arc.value;
    if (column.visit == next_ && (column.is_final || column.distance <= distance)) continue;
    column = {column.price, column.row, next_, false, distance, row, arc.value};
    heap_.emplace_back(distance, arc.agent);
    std::ranges::push_heap(heap_, std::greater());
  }
}

uint64_t Hungarian::Step() {
  MUSTER_ASSERT(state_ == State::kWorking);
  const size_t root = next_++;
  Load(rows_[root]);
  heap_.clear();
  final_.clear();
  // Distances count from the new task's surplus, so leaving it unserved is at 0.
  double length = 0;
  AgentIndex end;
  Scan(root, 0);
  uint64_t weighed = rows_[root].arcs.size();
  while (!heap_.empty() && heap_.front().first < length) {
    const AgentIndex agent = heap_.front().second;
    std::ranges::pop_heap(heap_, std::greater());
    heap_.pop_back();
    Column& column = columns_[agent];
    if (std::exchange(column.is_final, true)) continue;
    final_.push_back(agent);
    const double surplus = column.row == kNone ? 0 : std::max(0.0, rows_[column.row].held.value - column.price);
    if (column.distance + surplus < length) {
      length = column.distance + surplus;
      end = agent;
    }
    if (column.row == kNone) break;
    Scan(column.row, column.distance + surplus);
    weighed += rows_[column.row].arcs.size();
  }
  for (const AgentIndex agent : final_) columns_[agent].price += std::max(0.0, length - columns_[agent].distance);
  if (end) Augment(end);
  allowance_ -= static_cast<int64_t>(weighed);
  state_ = next_ == rows_.size() ? State::kSolved : allowance_ < 0 ? State::kGivenUp : State::kWorking;
  return weighed;
}

void Hungarian::Augment(AgentIndex agent) {
  if (columns_[agent].row != kNone) rows_[columns_[agent].row].held = {};
  while (agent) {
    Column& column = columns_[agent];
    column.row = column.reached_from;
    agent = std::exchange(rows_[column.row].held, {agent, column.reached_value}).agent;
  }
}

void Hungarian::Propose(Proposal& proposal) const {
  MUSTER_ASSERT(state_ == State::kSolved);
  const Allocation& allocation = world_.allocation();
  ExactSum total;
  for (const Row& row : rows_) total.Add(row.held.value);
  if (total.value() <= world_.ShapedObjective() + 2 * kTieBreak * std::abs(total.value())) return;
  for (const AgentIndex agent : problem_.agents) {
    const TaskIndex task = columns_[agent].row == kNone ? TaskIndex() : rows_[columns_[agent].row].task;
    if (task != allocation.current(agent)) proposal.Assign(agent, task);
  }
}

}  // namespace muster::coalition
