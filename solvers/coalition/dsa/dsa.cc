#include "solvers/coalition/dsa/dsa.h"

#include <algorithm>
#include <limits>
#include <memory>
#include <vector>

#include "solvers/coalition/incumbent.h"
#include "solvers/coalition/nodes/agenda.h"
#include "solvers/coalition/nodes/send_now.h"
#include "solvers/coalition/rules/team_value.h"

namespace muster {
namespace {

using nodes::LinkIndex;

// The most that a member gets of what a team earns together, if all get the same.
double BestShare(const TeamValue& value) {
  const size_t smallest = value.quorum ? value.quorum->min_size : 1;
  const size_t largest =
      std::min<size_t>(value.candidates(), value.quorum ? value.quorum->max_size : value.candidates());
  double best = std::numeric_limits<double>::lowest();
  for (size_t size = smallest; size <= largest; ++size) {
    const double earned = value.SizeValue(size) + (value.quorum ? value.quorum->value : 0);
    best = std::max(best, earned / static_cast<double>(size));
  }
  return best;
}

class BestResponse final : public Solver {
 public:
  // With a `view` of 0, agents follow all their tasks.
  BestResponse(const SolverContext& context, size_t view)
      : world_(context.view()),
        meter_(context.meter),
        activation_(context.parameters.at("activation")),
        view_(view),
        random_(context.seed),
        links_(context.view().problem(), context.seed),
        incumbent_(context.view()),
        report_network_(context.meter),
        role_network_(context.meter),
        tasks_(links_),
        agents_(links_, nodes::Limits::From(context.parameters)) {}

  void Notice() override {
    links_.Notice();
    incumbent_.Notice();
    agents_.Renew();
    agents_left_ = 0;
    for (const LinkIndex link : links_.added()) heard_[link] = {};
    for (const TaskIndex task : links_.changed_tasks()) {
      tasks_.Require(task);
      for (const LinkIndex link : links_.of(task)) agents_.Require(links_[link].agent);
    }
    for (const AgentIndex agent : links_.changed_agents()) {
      agents_.Require(agent);
      for (const LinkIndex link : links_.of(agent)) {
        if (links_[link].task == incumbent_.choice(agent)) Declare(link, kMember);
      }
    }
  }

  absl::StatusOr<Progress> Work(Budget& budget, Proposal& proposal) override {
    do {
      budget.Spend(1);
      if (agents_left_ > 0) {
        --agents_left_;
        Respond(agents_.Take().agent(), budget);
      } else if (!tasks_.empty()) {
        SendReports(tasks_.Take().task(), budget);
      } else {
        uint64_t work = 0;
        incumbent_.Consider(work);
        budget.Spend(work);
        agents_left_ = agents_.size();
        if (agents_left_ > 0) continue;
        agents_.Close();
        incumbent_.Propose(proposal);
        return Progress::kIdle;
      }
    } while (!budget.Exhausted());
    return Progress::kRepairing;
  }

  void Conclude(Proposal& proposal) override {
    uint64_t work = 0;
    incumbent_.Consider(work);
    incumbent_.Propose(proposal);
  }

 private:
  enum Role : uint8_t { kFollower, kMember, kIgnoring };
  struct Report {
    double adds = 0;
    bool lacks_quorum = false;  // Even with the agent, and there is room for more.
    double estimate = 0;        // `opga` only. It changes only with the task.

    bool operator==(const Report&) const = default;
  };
  struct LinkState {
    Report report;
    Role role = kFollower;
  };

  // Returns whether that was news to the task.
  bool Declare(LinkIndex link, Role role) {
    if (heard_[link].role == role) return false;
    heard_[link].role = nodes::SendNow(role_network_, links_[link].agent, links_[link].task, role, 0);
    tasks_.Require(links_[link].task);
    return true;
  }

  // The report for candidate `i`, where `worth` is the value of team_.
  Report MakeReport(const TeamValue& value, uint32_t i, double worth) {
    other_team_ = team_;
    const bool is_member = std::erase(other_team_, i) > 0;
    if (!is_member) other_team_.push_back(i);
    const Team with = is_member ? team_ : other_team_;
    return {.adds = is_member ? worth - value(other_team_) : value(other_team_) - worth,
            .lacks_quorum = value.quorum && with.size() < value.quorum->max_size && !value.Allows(with)};
  }

  void SendReports(TaskIndex task, Budget& budget) {
    const std::span<const LinkIndex> links = links_.of(task);
    if (links.empty()) return;
    const TeamValue& value = world_.ValueOf(task);
    team_.clear();
    for (uint32_t i = 0; i < links.size(); ++i) {
      if (heard_[links[i]].role == kMember) team_.push_back(i);
    }
    budget.Spend(links.size() * (1 + team_.size()));
    meter_.Check(task);
    const double worth = value(team_);
    const double share = view_ > 0 ? BestShare(value) : 0;
    for (uint32_t i = 0; i < links.size(); ++i) {
      LinkState& heard = heard_[links[i]];
      const double estimate = view_ == 0 ? 0 : share + value.own[i] + (value.table.empty() ? 0 : value.table[1U << i]);
      if (heard.role == kIgnoring && heard.report.estimate == estimate) continue;
      meter_.Check(task);
      Report report = MakeReport(value, i, worth);
      report.estimate = estimate;
      if (report == heard.report) continue;
      const AgentIndex agent = links_[links[i]].agent;
      const size_t bytes = (heard.report.estimate == estimate ? 1 : 2) * kRealBytes;
      heard.report = nodes::SendNow(report_network_, task, agent, report, bytes);
      agents_.Wake(agent);
    }
  }

  // Fills followed_ with the agent's links to the tasks that it follows, and returns whether one of them has yet to
  // report.
  bool ChooseFollowed(AgentIndex agent) {
    followed_.assign(links_.of(agent).begin(), links_.of(agent).end());
    if (view_ == 0) return false;
    std::ranges::sort(followed_, std::greater<>(),
                      [this](LinkIndex link) { return std::pair(heard_[link].report.estimate, links_[link].draw); });
    bool waits = false;
    for (size_t rank = 0; rank < followed_.size(); ++rank) {
      if (heard_[followed_[rank]].role == kMember) continue;
      waits |= Declare(followed_[rank], rank < view_ ? kFollower : kIgnoring) && rank < view_;
    }
    std::erase_if(followed_, [this](LinkIndex link) { return heard_[link].role == kIgnoring; });
    return waits;
  }

  void Respond(AgentIndex agent, Budget& budget) {
    budget.Spend(links_.of(agent).size());
    if (ChooseFollowed(agent)) return agents_.Wake(agent);
    const auto adds = [this](LinkIndex link) { return link ? heard_[link].report.adds : 0; };
    LinkIndex current;
    LinkIndex best;
    LinkIndex incomplete;
    size_t incomplete_teams = 0;
    for (const LinkIndex link : followed_) {
      const bool is_member = heard_[link].role == kMember;
      if (is_member) current = link;
      if (adds(link) > adds(best)) best = link;
      if (!is_member && heard_[link].report.lacks_quorum && random_.Below(++incomplete_teams) == 0) incomplete = link;
    }
    double chance = activation_;
    if (adds(best) <= adds(current)) {
      // It has no better move, but it may be of no use where it is.
      if (adds(current) > 0 || (!incomplete && (!current || heard_[current].report.lacks_quorum))) return;
      best = incomplete;
      chance /= kMovesPerWander;
    }
    if (!random_.Chance(chance)) return agents_.Wake(agent);
    if (current) Declare(current, kFollower);
    if (best) Declare(best, kMember);
    incumbent_.Choose(agent, best ? links_[best].task : TaskIndex());
  }

  // Wandering is slower than moving for gain, so that a team in the making waits for its last member.
  static constexpr double kMovesPerWander = 4;

  const WorldView& world_;
  Meter& meter_;
  const double activation_;
  const size_t view_;
  Random random_;
  nodes::Links links_;
  Incumbent incumbent_;
  Network<Report> report_network_;
  Network<Role> role_network_;
  nodes::Agenda tasks_;
  nodes::Agenda agents_;
  size_t agents_left_ = 0;  // In this round.
  IndexMap<LinkIndex, LinkState> heard_;
  // Scratch.
  std::vector<uint32_t> team_;
  std::vector<uint32_t> other_team_;
  std::vector<LinkIndex> followed_;
};

}  // namespace

SolverType CoalitionDsaType() {
  SolverType type{.model = Model::kCoalition,
                  .name = "dsa",
                  .help = "Baseline: each agent moves, by chance, to the task where it adds most",
                  .parameters = nodes::Limits::Specs(200),
                  .make = [](const SolverContext& context) -> std::unique_ptr<Solver> {
                    return std::make_unique<BestResponse>(context, 0);
                  }};
  type.parameters.push_back({"activation", 0.5, 0.01, 1, false, "The chance that an agent takes a better move"});
  return type;
}

SolverType OpgaType() {
  SolverType type = CoalitionDsaType();
  type.name = "opga";
  type.help = "Baseline: as dsa, but each agent follows only the tasks that promise it most";
  type.parameters.push_back({"view", 16, 1, 1e6, true, "How many tasks an agent follows, besides its own"});
  type.make = [](const SolverContext& context) -> std::unique_ptr<Solver> {
    return std::make_unique<BestResponse>(context, static_cast<size_t>(context.parameters.at("view")));
  };
  return type;
}

}  // namespace muster
