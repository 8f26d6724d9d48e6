#include "solvers/growth/auto/repair.h"

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

namespace muster::growth {
namespace {

class Staffing {
 public:
  Staffing(Plan& plan, Neighbourhood& near, TaskIndex task) : plan_(plan), near_(near), task_(task) {}

  // Tries ever larger teams of those that could come soonest, while each saves `least_saving` of what the last one
  // cost.
  void Consider(double rank, double least_saving) {
    const std::vector<Neighbourhood::Helper>& helpers = near_.Helpers(task_, rank);
    std::optional<Score> last;
    for (size_t size = 0; size < helpers.size();) {
      size = std::min(helpers.size(), size + 1 + size / 2);
      const std::optional<Score> score = plan_.Try([&] { return Form(helpers, rank, size); });
      const bool saved = !plan_.forecast(task_).lost;
      plan_.Reject();
      if (!score) return;
      if (!saved) continue;
      if (last && *score >= Score{last->lost, last->growth * (1 - least_saving)}) return;
      last = score;
      if (*score >= best_) continue;
      best_ = *score;
      best_rank_ = rank;
      best_size_ = size;
    }
  }

  bool found() const { return best_.lost < 0; }

  void Adopt() {
    const std::vector<Neighbourhood::Helper>& helpers = near_.Helpers(task_, best_rank_);
    if (plan_.Try([&] { return Form(helpers, best_rank_, best_size_); })) plan_.Commit();
  }

 private:
  bool Form(const std::vector<Neighbourhood::Helper>& helpers, double rank, size_t size) {
    plan_.SetRank(task_, rank);
    for (size_t i = 0; i < std::min(size, helpers.size()); ++i) plan_.Link(helpers[i].agent, task_);
    return true;
  }

  Plan& plan_;
  Neighbourhood& near_;
  const TaskIndex task_;
  Score best_;
  double best_rank_ = 0;
  size_t best_size_ = 0;
};

}  // namespace

void Staff(Plan& plan, Neighbourhood& near, TaskIndex task, bool hurry) {
  near.Gather(task, hurry ? 3 : 5);
  while (plan.forecast(task).first) plan.Prune(plan.forecast(task).first);
  plan.Commit();
  double first = plan.RankAt(plan.now());
  double second = first;  // After the tasks in hand.
  double last = first;
  for (const AgentIndex agent : near.agents()) {
    const VisitList& route = plan.route(agent);
    if (!route.first) continue;
    first = std::min(first, plan.forecast(plan[route.first].task).rank);
    second = std::max(second, plan.forecast(plan[route.first].task).rank);
    last = std::max(last, plan.forecast(plan[route.last].task).rank);
  }
  Staffing staffing(plan, near, task);
  // An agent that is taken here is not there for the tasks that have yet to get a team.
  staffing.Consider(last + 1, hurry ? 0.25 : 0);
  if (!(hurry && staffing.found())) {
    if (second < last) staffing.Consider(second + 1e-3, 0);
    staffing.Consider(first - 1, 0);
  }
  if (staffing.found()) staffing.Adopt();
}

void Employ(Plan& plan, Neighbourhood& near, AgentIndex agent, bool hurry) {
  near.GatherTasks(agent, hurry ? 1 : 4);
  TaskIndex best;
  Score best_score;
  for (const TaskIndex task : near.tasks()) {
    if (plan.Find(agent, task)) continue;
    if (hurry) return plan.Link(agent, task);
    const std::optional<Score> score = plan.Try([&] {
      plan.Link(agent, task);
      return true;
    });
    plan.Reject();
    if (!score || *score >= best_score) continue;
    best = task;
    best_score = *score;
  }
  if (best) plan.Link(agent, best);
}

}  // namespace muster::growth
