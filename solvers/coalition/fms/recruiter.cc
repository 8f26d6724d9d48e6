#include "solvers/coalition/fms/recruiter.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solvers/coalition/nodes/post.h"

namespace muster::fms {
namespace {

// These are relative to a task's scale.
constexpr double kReluctance = 1e-8;  // To take on a member, which leaves one best team and keeps it as it is.
constexpr double kLeastGain = 1e-9;
constexpr double kLeastNews = 1e-6;

// Along a token's route, so many tasks may rob others, and so many may be visited in all.
constexpr size_t kRobbers = 6;
constexpr size_t kLongestRoute = 16;

}  // namespace

using nodes::LinkIndex;

Recruiter::Recruiter(const WorldView& world, const nodes::Links& links, Meter& meter, Choices& choices,
                     nodes::Limits limits)
    : world_(world),
      links_(links),
      meter_(meter),
      choices_(choices),
      posting_network_(meter),
      token_network_(meter),
      tasks_(links, limits) {}

void Recruiter::Notice() {
  tasks_.Renew();
  if (token_) tasks_.Require(token_->route.front());
  token_.reset();
  for (const AgentIndex agent : world_.problem().agents.delta().removed) postings_[agent] = {};
  for (const LinkIndex link : links_.added()) heard_[link] = {};
  for (const TaskIndex task : links_.changed_tasks()) {
    scales_[task] = -1;
    tasks_.Require(task);
  }
}

void Recruiter::Place(AgentIndex agent, TaskIndex task) {
  if (postings_[agent].holder != task) {
    for (const TaskIndex touched : {postings_[agent].holder, task}) {
      if (touched) tasks_.Require(touched);
    }
    postings_[agent] = {.holder = task};
  }
  Announce(agent);
}

void Recruiter::Announce(AgentIndex agent) {
  const Posting posting = postings_[agent];
  for (const LinkIndex link : links_.of(agent)) {
    const TaskIndex task = links_[link].task;
    if (heard_[link] == posting) continue;
    heard_[link] = nodes::Post(posting_network_, agent, task, posting, kAddressBytes + 2 * kRealBytes);
    tasks_.Wake(task);
  }
}

void Recruiter::Instruct(TaskIndex from, AgentIndex agent, const Posting& posting) {
  postings_[agent] = nodes::Post(posting_network_, from, agent, posting, kAddressBytes + 2 * kRealBytes);
  Announce(agent);
}

bool Recruiter::Step(Budget& budget) {
  if (!token_ && tasks_.empty()) {
    tasks_.Close();
    return false;
  }
  if (!token_) token_ = Token{.route = {tasks_.Take().task()}};
  const TaskIndex task = token_->route[token_->visited];
  if (links_.of(task).empty()) {
    token_.reset();
    return true;
  }
  const uint64_t messages = meter_.traffic().messages;
  Visit(task, budget);
  if (++token_->visited < token_->route.size() && token_->route.size() <= kLongestRoute) {
    PassToken(task, token_->route[token_->visited]);
  } else {
    EndRoute(task, budget);
  }
  budget.Spend(meter_.traffic().messages - messages);
  return true;
}

double Recruiter::PriceOf(LinkIndex link, Pricing pricing) const {
  const TaskIndex task = links_[link].task;
  const Posting& heard = heard_[link];
  const auto move = token_->moves.find(links_[link].agent);
  const TaskIndex holder = move == token_->moves.end() ? heard.holder : move->second;
  const double reluctance = kReluctance * scales_[task] * (1 + links_[link].draw);
  if (holder == task) return reluctance / 4;
  if (!holder) return reluctance;
  const std::span<const TaskIndex> done(token_->route.data(), token_->visited);
  if (pricing == kNotForSale || std::ranges::find(done, holder) != done.end()) return kAbsent;
  return 2 * reluctance + (pricing == kLoss ? heard.loss : pricing == kShare ? heard.share : 0);
}

void Recruiter::Visit(TaskIndex task, Budget& budget) {
  Token& token = *token_;
  const std::span<const LinkIndex> links = links_.of(task);
  const TeamValue& value = world_.ValueOf(task);
  if (scales_[task] < 0) scales_[task] = ScaleOf(value);
  Pricing pricing = token.pricing;
  if (token.visited > 0) pricing = token.pricing == kLoss || token.visited >= kRobbers ? kNotForSale : kShare;
  prices_.clear();
  for (const LinkIndex link : links) prices_.push_back(PriceOf(link, pricing));
  const uint64_t checks = offer_maker_.Compute(value, prices_, offers_) + 2;
  meter_.Check(task, checks);
  budget.Spend(checks + links.size());

  held_.clear();
  picked_.clear();
  for (uint32_t i = 0; i < links.size(); ++i) {
    if (heard_[links[i]].holder == task) held_.push_back(i);
    if (offers_[i] > prices_[i]) picked_.push_back(i);
  }
  if (!value.Allows(picked_)) picked_.clear();
  token.gain += value(picked_) - value(held_);
  token.scale += scales_[task];
  for (const uint32_t i : held_) {
    if (!std::ranges::binary_search(picked_, i)) token.moves.try_emplace(links_[links[i]].agent);
  }
  for (const uint32_t i : picked_) {
    const TaskIndex holder = heard_[links[i]].holder;
    if (holder == task) continue;
    token.moves[links_[links[i]].agent] = task;
    if (holder && std::ranges::find(token.route, holder) == token.route.end()) token.route.push_back(holder);
  }
}

void Recruiter::PostPrices(TaskIndex task) {
  if (held_.empty()) return;
  meter_.Check(task);
  const double share = std::max(0.0, world_.ValueOf(task)(held_)) / static_cast<double>(held_.size());
  for (const uint32_t i : held_) {
    const LinkIndex link = links_.of(task)[i];
    const Posting posting{.holder = task, .loss = offers_[i], .share = std::min(share, offers_[i])};
    const double news = std::abs(posting.loss - heard_[link].loss) + std::abs(posting.share - heard_[link].share);
    if (news <= kLeastNews * scales_[task]) continue;
    heard_[link] = posting;  // It need not be told its own prices.
    Instruct(task, links_[link].agent, posting);
  }
}

void Recruiter::PassToken(TaskIndex from, TaskIndex to) {
  const size_t bytes = (2 * token_->moves.size() + token_->route.size()) * kAddressBytes + 2 * kRealBytes + kFlagBytes;
  token_ = nodes::Post(token_network_, from, to, *std::move(token_), bytes);
}

void Recruiter::EndRoute(TaskIndex last, Budget& budget) {
  const TaskIndex first = token_->route.front();
  if (token_->visited == token_->route.size() && token_->gain > kLeastGain * token_->scale) {
    for (const auto& [agent, task] : token_->moves) {
      Instruct(last, agent, {.holder = task});
      choices_.Choose(agent, task);
    }
    choices_.Consider(budget);
    token_.reset();
    return;
  }
  if (last != first) PassToken(last, first);
  const Pricing tried = token_->pricing;
  if (tried == kNotForSale) PostPrices(first);
  const auto is_held_elsewhere = [&](LinkIndex link) { return heard_[link].holder && heard_[link].holder != first; };
  if (tried == kNothing || std::ranges::none_of(links_.of(first), is_held_elsewhere)) {
    token_.reset();
  } else {
    token_ = Token{.route = {first}, .pricing = static_cast<Pricing>(tried + 1)};
  }
}

}  // namespace muster::fms
