#include "solvers/growth/auto/moves.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "absl/container/inlined_vector.h"

namespace muster::growth {
namespace {

// Each move works on `task_`, and may use `other_`, a second task, and `agent_`, any agent of the neighbourhood.
class Mover {
 public:
  Mover(Plan& plan, Neighbourhood& near, uint64_t draw)
      : plan_(plan),
        near_(near),
        random_(draw),
        task_(AnyTask()),
        other_(random_.Chance(kNearChance) ? NearTask() : AnyTask()),
        agent_(AnyAgent()) {}

  bool Move() {
    // A move is listed as often as it should be drawn.
    static constexpr std::array kMoves = {
        &Mover::Join,      &Mover::Join,      &Mover::Quit,     &Mover::Quit,     &Mover::Transfer,  &Mover::Transfer,
        &Mover::Transfer,  &Mover::Replace,   &Mover::Swap,     &Mover::Swap,     &Mover::SwapTails, &Mover::SwapTails,
        &Mover::Accompany, &Mover::Accompany, &Mover::Reorder,  &Mover::Reorder,  &Mover::SwapRanks, &Mover::SwapTeams,
        &Mover::Follow,    &Mover::Restaff,   &Mover::HandOver, &Mover::HandOver, &Mover::Retime,    &Mover::Retime};
    if (plan_.forecast(task_).lost || !plan_.forecast(task_).first) return random_.Chance(0.7) ? Restaff() : Follow();
    return (this->*kMoves[random_.Below(kMoves.size())])();
  }

 private:
  struct VisitCopy {
    AgentIndex agent;
    TaskIndex task;
    double leave = kForever;
  };
  // Holds all but the largest teams and longest routes without allocating.
  using VisitCopies = absl::InlinedVector<VisitCopy, 48>;
  static constexpr size_t kLongestTail = 24;
  static constexpr double kNearChance = 0.7;
  static constexpr int kMaxDraws = 6;

  TaskIndex AnyTask() { return near_.tasks()[random_.Below(near_.tasks().size())]; }
  AgentIndex AnyAgent() { return near_.agents()[random_.Below(near_.agents().size())]; }

  // The nearest of three to `task_`, other than itself.
  TaskIndex NearTask() {
    const std::array drawn = {AnyTask(), AnyTask(), AnyTask()};
    return *std::ranges::min_element(
        drawn, {}, [this](TaskIndex task) { return task == task_ ? kForever : near_.Apart(task_, task); });
  }

  // Redraws `agent_` until it could arrive at `task_` before that is finished, since trying any other is wasted. With
  // `from_start` it leaves from where it is now, and with `outsider` it must not be in the task's team. Returns false
  // after kMaxDraws.
  bool DrawHelper(bool from_start, bool outsider) {
    for (int draw = 0; draw < kMaxDraws; ++draw, agent_ = AnyAgent()) {
      plan_.Spend(2);
      if (outsider && plan_.Find(agent_, task_)) continue;
      const VisitIndex after = from_start ? VisitIndex() : plan_.LastBefore(agent_, RankOf(task_));
      if (plan_.Arrival(agent_, after, task_) < plan_.forecast(task_).finish) return true;
    }
    return false;
  }

  double RankOf(TaskIndex task) const { return plan_.forecast(task).rank; }
  double RankBeside(TaskIndex task, bool after) { return RankOf(task) + (after ? 1 : -1) * random_.Uniform(0, 0.01); }

  VisitIndex AnyVisit(TaskIndex task) {
    VisitIndex visit = plan_.forecast(task).first;
    for (size_t skip = visit ? random_.Below(plan_.forecast(task).team_size) : 0; skip > 0; --skip) {
      visit = plan_[visit].next_mate;
    }
    return visit;
  }

  VisitCopies TeamOf(TaskIndex task) const {
    VisitCopies team;
    for (VisitIndex visit = plan_.forecast(task).first; visit; visit = plan_[visit].next_mate) {
      if (plan_[visit].works) team.push_back({plan_[visit].agent, task, plan_[visit].leave});
    }
    return team;
  }

  // A random subset that is not empty. Its size is log-uniform, so small ones are drawn more often.
  VisitCopies SomeOf(VisitCopies copies) {
    random_.Shuffle(copies);
    const auto count = static_cast<size_t>(std::pow(static_cast<double>(copies.size() + 1), random_.Uniform()));
    copies.resize(std::min(copies.size(), count));
    return copies;
  }

  // The agent's next visits from this rank on.
  VisitCopies TailOf(AgentIndex agent, double rank) {
    const VisitIndex before = plan_.LastBefore(agent, rank);
    VisitCopies tail;
    for (VisitIndex visit = before ? plan_[before].later : plan_.route(agent).first;
         visit && tail.size() < kLongestTail; visit = plan_[visit].later) {
      if (plan_[visit].works) tail.push_back({agent, plan_[visit].task, plan_[visit].leave});
    }
    return tail;
  }

  // Returns whether that is a change.
  bool Put(AgentIndex agent, TaskIndex task, double leave = kForever) {
    const VisitIndex visit = plan_.Find(agent, task);
    if (visit && plan_[visit].leave == leave) return false;
    visit ? plan_.SetLeave(visit, leave) : plan_.Link(agent, task, leave);
    return true;
  }
  void Drop(const VisitCopy& copy) { plan_.Unlink(plan_.Find(copy.agent, copy.task)); }

  bool Join() { return DrawHelper(false, true) && Put(agent_, task_); }

  bool Quit() {
    plan_.Unlink(AnyVisit(task_));
    return true;
  }

  bool Transfer() {
    if (task_ == other_) return false;
    for (const VisitCopy& copy : SomeOf(TeamOf(task_))) {
      Drop(copy);
      Put(copy.agent, other_);
    }
    return true;
  }

  bool Replace() {
    const VisitIndex visit = AnyVisit(task_);
    if (!DrawHelper(false, true)) return false;
    plan_.Link(agent_, task_, plan_[visit].leave);
    plan_.Unlink(visit);
    return true;
  }

  bool Swap() {
    if (task_ == other_ || !plan_.forecast(other_).first) return false;
    const std::array visits = {AnyVisit(task_), AnyVisit(other_)};
    if (plan_.Find(plan_[visits[0]].agent, other_) || plan_.Find(plan_[visits[1]].agent, task_)) return false;
    plan_.Link(plan_[visits[0]].agent, other_, plan_[visits[1]].leave);
    plan_.Link(plan_[visits[1]].agent, task_, plan_[visits[0]].leave);
    for (const VisitIndex visit : visits) plan_.Unlink(visit);
    return true;
  }

  // `agent_` copies the route of a member of the task's team, from its start or from that task on. With `gives_back`,
  // the two exchange those parts of their routes, as in 2-opt*.
  bool TakeTail(bool gives_back) {
    const AgentIndex mate = plan_[AnyVisit(task_)].agent;
    const bool from_start = random_.Chance(0.5);
    if (!DrawHelper(from_start, !gives_back) || mate == agent_) return false;
    const double rank = from_start ? -kForever : RankOf(task_);
    const VisitCopies theirs = TailOf(mate, rank);
    const VisitCopies own = TailOf(agent_, rank);
    for (const VisitCopy& copy : own) Drop(copy);
    if (gives_back) {
      for (const VisitCopy& copy : theirs) Drop(copy);
      for (const VisitCopy& copy : own) Put(mate, copy.task, copy.leave);
    }
    for (const VisitCopy& copy : theirs) Put(agent_, copy.task, copy.leave);
    return true;
  }
  bool SwapTails() { return TakeTail(true); }
  bool Accompany() { return TakeTail(false); }

  // Gives the task a rank beside the other task's, or the rank that matches its finishing time. The latter seldom
  // changes a route, but makes later moves insert the task in a sensible place.
  bool Reorder() {
    plan_.SetRank(task_, random_.Chance(0.3) ? plan_.RankAt(plan_.forecast(task_).finish) + random_.Uniform()
                                             : RankBeside(other_, random_.Chance(0.5)));
    return true;
  }

  bool SwapRanks() {
    const double rank = RankOf(task_);
    plan_.SetRank(task_, RankOf(other_));
    plan_.SetRank(other_, rank);
    return task_ != other_;
  }

  bool SwapTeams() {
    if (task_ == other_) return false;
    const std::array teams = {TeamOf(task_), TeamOf(other_)};
    plan_.Disband(task_);
    plan_.Disband(other_);
    SwapRanks();
    for (const VisitCopy& copy : teams[0]) Put(copy.agent, other_, copy.leave);
    for (const VisitCopy& copy : teams[1]) Put(copy.agent, task_, copy.leave);
    return true;
  }

  // The other task's team also serves this task, just before or after its own. This task's team is disbanded, or stays,
  // or stays and also serves the other task.
  bool Follow() {
    if (task_ == other_) return false;
    const size_t kind = random_.Below(3);
    if (kind == 0) plan_.Disband(task_);
    const VisitCopies own = kind == 1 ? TeamOf(task_) : VisitCopies();
    plan_.SetRank(task_, RankBeside(other_, random_.Chance(0.5)));
    for (const VisitCopy& copy : TeamOf(other_)) Put(copy.agent, task_);
    for (const VisitCopy& copy : own) Put(copy.agent, other_);
    return true;
  }

  // Gives the task a new rank, and a new team of the agents that could arrive soonest. If the task is lost (its team
  // would never finish it), the other task's team may be disbanded to free agents.
  bool Restaff() {
    if (plan_.forecast(task_).lost && random_.Chance(0.3)) plan_.Disband(other_);
    plan_.Disband(task_);
    const double rank = RankBeside(other_, random_.Chance(0.5));
    plan_.SetRank(task_, rank);
    const std::vector<Neighbourhood::Helper>& helpers = near_.Helpers(task_, rank);
    if (helpers.empty()) return false;
    const size_t most = random_.Chance(0.5) ? helpers.size() : std::min<size_t>(helpers.size(), 6);
    for (size_t i = random_.Below(most) + 1; i-- > 0;) plan_.Link(helpers[i].agent, task_);
    return true;
  }

  // Some agents of either team work at this task for a while, and then at the other.
  bool HandOver() {
    if (task_ == other_ || plan_.forecast(other_).lost) return false;
    if (RankOf(other_) < RankOf(task_)) plan_.SetRank(task_, RankBeside(other_, false));
    const double leave = plan_.now() + std::ceil(random_.Uniform() * (plan_.forecast(task_).finish - plan_.now()));
    for (const VisitCopy& copy : SomeOf(TeamOf(random_.Chance(0.5) ? task_ : other_))) {
      Put(copy.agent, task_, leave);
      if (!plan_.Find(copy.agent, other_)) plan_.Link(copy.agent, other_);
    }
    return true;
  }

  // One agent, or all that leave with it, leave sooner, later, or not at all.
  bool Retime() {
    const VisitIndex chosen = AnyVisit(task_);
    const double finish = plan_.forecast(task_).finish;
    const double before = plan_[chosen].leave;
    if (before == kForever && !plan_[chosen].later) return false;
    const double step = std::floor(std::pow(finish - plan_.now() + 1, random_.Uniform()));
    double leave = std::min(before, finish) + (before < finish && random_.Chance(0.5) ? step : -step);
    if (leave >= finish) leave = kForever;
    if (random_.Chance(0.6)) return Put(plan_[chosen].agent, task_, leave);
    for (VisitIndex visit = plan_.forecast(task_).first; visit; visit = plan_[visit].next_mate) {
      if (plan_[visit].leave == before && plan_[visit].later) plan_.SetLeave(visit, leave);
    }
    return true;
  }

  Plan& plan_;
  Neighbourhood& near_;
  Random random_;
  TaskIndex task_;
  TaskIndex other_;
  AgentIndex agent_;
};

}  // namespace

bool MakeMove(Plan& plan, Neighbourhood& near, uint64_t draw) { return Mover(plan, near, draw).Move(); }

}  // namespace muster::growth
