#include "solvers/deadline/d_cts.h"

#include <algorithm>
#include <limits>
#include <memory>
#include <utility>
#include <vector>

#include "solvers/deadline/board.h"
#include "solvers/deadline/rules/late_work.h"
#include "solvers/deadline/rules/team.h"
#include "solvers/deadline/shortlist.h"
#include "solvers/network/network.h"

namespace muster {
namespace {

class DCts final : public Solver {
 public:
  explicit DCts(const SolverContext& context)
      : world_(context.view()),
        problem_(world_.problem()),
        meter_(context.meter),
        urgency_(context.parameters.at("urgency")),
        board_(world_),
        network_(meter_) {}

  void Notice() override { board_.Notice(); }

  absl::StatusOr<Progress> Work(Budget& budget, Proposal& proposal) override {
    do {
      const Traffic before = meter_.traffic();
      if (!Step(proposal)) return Progress::kIdle;
      const Traffic used = meter_.traffic() - before;
      budget.Spend(1 + used.checks + used.messages);
    } while (proposal.empty() && !budget.Exhausted());
    return Progress::kRepairing;
  }

 private:
  enum class Force { kAssignable, kAllocate, kRecall, kRelease };
  struct Speech {
    Force force;
    Seconds start = 0;
  };
  static constexpr size_t kMessageBytes = kAddressBytes + kFlagBytes + kIntegerBytes;

  struct Recall {
    TaskIndex task;
    Stamp stamp = 0;
    Seconds trip = 0;
  };
  struct Variable {
    Shortlist untried;
    std::vector<Recall> recalls;
  };

  // An offer that a task could not use. Its trip stays true as long as the agent keeps its stamp.
  struct PastOffer {
    Seconds trip = 0;
    uint64_t key = 0;
    AgentIndex agent;
    Stamp stamp = 0;

    auto operator<=>(const PastOffer&) const = default;  // NOLINT(modernize-use-nullptr)
  };
  struct Factor {
    Offers offers;  // Of this round.
    std::vector<PastOffer> past;
  };

  // Does one piece of work, after which no message is in flight. Returns false if there was none.
  bool Step(Proposal& proposal) {
    if (!board_.fresh_tasks().empty()) {
      Open(board_.fresh_tasks()[0]);
    } else if (!board_.fresh_agents().empty()) {
      Start(board_.fresh_agents()[0]);
    } else if (!run_out_.empty()) {
      SurveyTheRest(run_out_[0]);
    } else if (!active_.empty()) {
      Round(proposal);
    } else {
      const bool released = board_.ReleaseStranded(
          proposal, [this](TaskIndex task, AgentIndex agent) { Send(task, agent, {Force::kRelease}); });
      Deliver(proposal);
      return released;
    }
    return true;
  }

  void Open(TaskIndex task) {
    board_.fresh_tasks().erase(task);
    factors_[task] = {};
    if (board_.fresh_agents().size() == board_.free_agents().size()) return;
    for (const AgentIndex agent : board_.free_agents()) {
      if (!board_.fresh_agents().contains(agent)) Consider(agent, task);
    }
  }

  void Round(Proposal& proposal) {
    for (const AgentIndex agent : std::vector(active_.begin(), active_.end())) MakeOffer(agent);
    Deliver(proposal);
    for (const TaskIndex task : asked_) Answer(task);
    asked_.clear();
    Deliver(proposal);
  }

  void Send(Node from, Node to, Speech speech) { network_.Send(from, to, speech, kMessageBytes); }

  void Deliver(Proposal& proposal) {
    network_.DeliverRound([&](const Network<Speech>::Message& message) {
      const Speech& speech = message.payload;
      if (speech.force == Force::kAssignable) {
        const AgentIndex agent = message.from.agent();
        factors_[message.to.task()].offers.push_back({speech.start, problem_.agents[agent].key, agent});
        asked_.insert(message.to.task());
        return;
      }
      const AgentIndex agent = message.to.agent();
      const TaskIndex task = message.from.task();
      if (speech.force == Force::kAllocate) {
        board_.Allocate(agent, task, proposal);
        variables_[agent] = {};
      } else if (speech.force == Force::kRecall && board_.free_agents().contains(agent)) {
        variables_[agent].recalls.push_back({task, board_.stamp(task), speech.start - problem_.now});
        active_.insert(agent);
      }
    });
  }

  // The variable nodes (Algorithm 1).

  void Start(AgentIndex agent) {
    board_.fresh_agents().erase(agent);
    run_out_.erase(agent);
    variables_[agent] = {};
    for (const TaskIndex task : board_.open_tasks()) Consider(agent, task);
  }

  void SurveyTheRest(AgentIndex agent) {
    run_out_.erase(agent);
    if (!board_.free_agents().contains(agent)) return;
    const Prospect from = variables_[agent].untried.Reopen();
    for (const TaskIndex task : board_.open_tasks()) Consider(agent, task, &from);
  }

  // Adds the task to the agent's untried ones, if it is in reach and does not rank before `from`.
  void Consider(AgentIndex agent, TaskIndex index, const Prospect* from = nullptr) {
    meter_.Check(agent);
    const std::optional<Seconds> trip = board_.TripInTime(agent, index);
    if (!trip) return;
    const Task& task = problem_.tasks[index];
    const Offer offer{problem_.now + *trip, problem_.agents[agent].key, agent};
    const Seconds finish = TaskConstraint(world_, index).FinishWith({&offer, 1});
    // In a team, the agent may be needed up to the deadline.
    const Seconds deadline = CutOff(world_, index);
    const Seconds busy = std::min(finish, deadline) - problem_.now;
    const double seconds = static_cast<double>(busy) + urgency_ * static_cast<double>(deadline - problem_.now);
    const Prospect prospect{
        .tiers_below_top = kHighestTier - task.tier,
        .needs_team = finish == kNever,
        .cost = task.priority > 0 ? seconds / task.priority : std::numeric_limits<double>::infinity(),
        .key = task.key,
        .task = index,
        .stamp = board_.stamp(index),
        .trip = *trip};
    if (from != nullptr && prospect < *from) return;
    variables_[agent].untried.Add(prospect);
    active_.insert(agent);
  }

  void MakeOffer(AgentIndex agent) {
    const bool is_free = board_.free_agents().contains(agent);
    if (is_free && (AnswerRecall(agent) || TryNextTask(agent))) return;
    active_.erase(agent);
    if (is_free && variables_[agent].untried.cut()) run_out_.insert(agent);
  }

  bool AnswerRecall(AgentIndex agent) {
    std::vector<Recall>& recalls = variables_[agent].recalls;
    std::erase_if(recalls, [this](const Recall& recall) { return recall.stamp != board_.stamp(recall.task); });
    if (recalls.empty()) return false;
    const Recall first = std::ranges::min(recalls, {}, [this](const Recall& recall) {
      return std::pair(problem_.tasks[recall.task].deadline, problem_.tasks[recall.task].key);
    });
    std::erase_if(recalls, [&first](const Recall& recall) { return recall.task == first.task; });
    Send(agent, first.task, {Force::kAssignable, problem_.now + first.trip});
    return true;
  }

  bool TryNextTask(AgentIndex agent) {
    for (Shortlist& untried = variables_[agent].untried; !untried.empty();) {
      const Prospect best = untried.Take();
      if (best.stamp != board_.stamp(best.task)) continue;
      Send(agent, best.task, {Force::kAssignable, problem_.now + best.trip});
      return true;
    }
    return false;
  }

  // The factor nodes (Algorithm 2).

  void Answer(TaskIndex task) {
    Offers offers = std::exchange(factors_[task].offers, {});
    if (!board_.open_tasks().contains(task)) return;
    std::sort(offers.begin(), offers.end());
    TaskConstraint constraint(world_, task);
    Party team = constraint.SmallestTeam(offers);
    const Force force = team ? Force::kAllocate : Force::kRecall;
    if (team) {
      factors_[task] = {};
    } else {
      team = TeamToRecall(factors_[task].past, offers, constraint);
    }
    meter_.Check(task, constraint.checks());
    for (const Offer& member : team.members) Send(task, member.agent, {force, member.arrival});
  }

  // Adds `offers` to `past`, and takes a team out of it if there is one. Those that are still free will offer again.
  Party TeamToRecall(std::vector<PastOffer>& past, const Offers& offers, TaskConstraint& constraint) const {
    std::erase_if(past, [this](const PastOffer& offer) { return offer.stamp != board_.stamp(offer.agent); });
    for (const Offer& offer : offers) {
      past.push_back({offer.arrival - problem_.now, offer.key, offer.agent, board_.stamp(offer.agent)});
    }
    std::sort(past.begin(), past.end());
    past.erase(std::unique(past.begin(), past.end()), past.end());
    if (past.size() == offers.size()) return {};

    Offers all;
    for (const PastOffer& offer : past) all.push_back({problem_.now + offer.trip, offer.key, offer.agent});
    Party team = constraint.SmallestTeam(all);
    std::erase_if(past, [&team](const PastOffer& offer) {
      return std::ranges::find(team.members, offer.agent, &Offer::agent) != team.members.end();
    });
    return team;
  }

  const WorldView& world_;
  const Problem& problem_;
  Meter& meter_;
  const double urgency_;
  Board board_;
  Network<Speech> network_;
  IndexMap<AgentIndex, Variable> variables_;
  IndexMap<TaskIndex, Factor> factors_;
  IndexSet<AgentIndex> active_;   // May have an offer to make.
  IndexSet<AgentIndex> run_out_;  // Have tried all of a shortlist that was cut.
  IndexSet<TaskIndex> asked_;     // Have offers to answer.
};

}  // namespace

SolverType DCtsType() {
  return {
      .model = Model::kDeadline,
      .name = "d-cts",
      .help = "Distributed: agents offer themselves to near and urgent tasks, which pick the smallest team",
      .parameters = {{.name = "urgency",
                      .default_value = 0.3,
                      .min = 0,
                      .max = 1000,
                      .help = "Seconds of travel and work that an agent gives for a deadline one second earlier"}},
      .make = [](const SolverContext& context) -> std::unique_ptr<Solver> { return std::make_unique<DCts>(context); }};
}

}  // namespace muster
