// Changes for any model, as a caller would send them. Many are refused, and some have extreme numbers.
#pragma once

#include <array>
#include <cstdlib>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "google/protobuf/text_format.h"
#include "muster/v1/change.pb.h"
#include "server/codec/enums.h"
#include "solvers/registry.h"
#include "tests/support/random_day.h"

namespace muster {

class RandomChanges {
 public:
  // `pick(n)` gives a number below n: from a seeded generator, or from a fuzzer's input.
  RandomChanges(Model model, std::function<size_t(size_t)> pick) : model_(model), pick_(std::move(pick)) {
    for (const SolverType& type : AllSolvers()) {
      if (type.model == model) solvers_.push_back(type.name);
    }
    if (model == Model::kDispatch) day_.emplace(pick_);
  }

  bool has_solver() const { return !solvers_.empty(); }

  v1::Config Config() {
    if (day_) return Parsed<v1::Config>(day_->Config());
    v1::Config config;
    config.set_model(kModels.Write(model_));
    config.set_metric(static_cast<v1::Metric>(1 + pick_(3)));
    on_sphere_ = config.metric() == v1::METRIC_HAVERSINE;
    config.set_solver(solvers_[pick_(solvers_.size())]);
    if (pick_(4) == 0)
      config.set_switching_cost(config.solver() == "uniform" || config.solver() == "all-on-one" ? 0 : Amount(1));
    has_tiers_ = pick_(2) == 0;
    if (pick_(2) == 0) config.set_arrival_radius(Whole(4));
    if (model_ == Model::kDeadline) config.set_interrupt_work(pick_(2) == 0);
    if (model_ == Model::kDeadline) config.mutable_rates()->set_rule(static_cast<v1::RateRule>(pick_(5)));
    if (config.rates().rule() == v1::RATE_RULE_BY_SIZE) {
      for (int i = 0; i < 3; ++i) config.mutable_rates()->add_factor_by_size(Amount(2));
    }
    return config;
  }

  // `now` is the instance's clock.
  v1::Change Next(double now) {
    return day_ ? Parsed<v1::Change>(day_->Change(static_cast<int64_t>(now))) : NextOfAPapersModel(now);
  }

 private:
  template <typename Message>
  static Message Parsed(const std::string& text) {
    Message message;
    if (!google::protobuf::TextFormat::ParseFromString(text, &message)) std::abort();
    return message;
  }

  v1::Change NextOfAPapersModel(double now) {
    v1::Change change;
    now_ = now;
    const size_t kind = pick_(25);
    if (kind >= 23) {
      FillTravel(*change.mutable_update_travel());
    } else if (kind >= 20) {
      change.mutable_set_pair()->set_agent(AgentId());
      change.mutable_set_pair()->set_task(TaskId());
      change.mutable_set_pair()->set_rule(pick_(2) == 0 ? v1::PAIR_RULE_PINNED
                                                        : static_cast<v1::PairRule>(1 + pick_(3)));
    } else if (kind < 3) {
      FillAgent(*change.mutable_add_agent()->mutable_agent());
      if (!IsTimed(model_) && pick_(2) == 0) FillCandidacy(*change.mutable_add_agent()->add_candidacies());
    } else if (kind == 3) {
      change.mutable_update_agent()->mutable_agent()->set_id(AgentId());
      FillLocation(*change.mutable_update_agent()->mutable_agent()->mutable_location());
    } else if (kind < 5) {
      FillAgent(*change.mutable_update_agent()->mutable_agent());
    } else if (kind < 10) {
      FillTask(now, *change.mutable_add_task()->mutable_task());
    } else if (kind < 12) {
      FillTask(now, *change.mutable_update_task()->mutable_task());
      if (kind == 11) change.mutable_update_task()->mutable_update_mask()->add_paths("*");
    } else if (kind == 12) {
      change.mutable_remove_agent()->set_id(AgentId());
    } else if (kind == 13) {
      change.mutable_remove_task()->set_id(TaskId());
    } else if (kind == 14) {
      change.mutable_complete_task()->set_id(TaskId());
    } else if (kind == 15) {
      change.mutable_set_solver()->set_solver(solvers_[pick_(solvers_.size())]);
    } else if (kind < 19 && model_ == Model::kCapacity) {
      FillGroupChange(change);
    } else {
      change.mutable_advance_clock()->set_by(Whole(12));
    }
    return change;
  }

  std::string AgentId() { return absl::StrCat("a", pick_(6)); }
  std::string TaskId() { return absl::StrCat("t", pick_(10)); }
  double Whole(size_t below) { return static_cast<double>(pick_(below)); }

  double Amount(double usual) {
    constexpr std::array kExtremes = {0.0, 5e-324, 1e-9, 1e15};
    const size_t draw = pick_(128);
    return draw < kExtremes.size() ? kExtremes[draw] : usual * static_cast<double>(draw) / 128;
  }
  double Value() { return Amount(4) * (pick_(5) == 0 ? -1 : 1); }

  std::string PlaceId() { return absl::StrCat("p", pick_(4)); }
  std::string Profile() { return pick_(3) == 0 ? "boat" : ""; }

  template <typename Item>
  void Place(Item& item) {
    if (pick_(8) > 0) FillLocation(*item.mutable_location());
  }

  void FillLocation(v1::Location& location) {
    has_places_&& pick_(2) == 0 ? location.set_place(PlaceId()) : FillPoint(location);
  }

  void FillTravel(v1::UpdateTravel& travel) {
    if (has_places_ && pick_(4) == 0) travel.add_remove_places(PlaceId());
    for (size_t i = 0; i < 4 && (!has_places_ || !travel.remove_places().empty()); ++i) {
      v1::Place& place = *travel.add_places();
      place.set_id(absl::StrCat("p", i));
      FillPoint(*place.mutable_location());
    }
    has_places_ = true;
    const size_t first = pick_(4);
    for (size_t i = 0, count = pick_(12); i < count; ++i) {
      v1::TravelTime& time = *travel.add_travel_times();
      time.set_profile(Profile());
      time.set_origin(absl::StrCat("p", (first + i / 3) % 4));
      time.set_destination(absl::StrCat("p", (first + i / 3 + 1 + i % 3) % 4));
      if (const size_t form = pick_(8); form > 0) form == 1 ? time.set_unreachable(true) : time.set_seconds(Whole(25));
    }
  }

  void FillPoint(v1::Location& location) {
    if (on_sphere_) {
      location.set_latitude(Whole(20) * 1e-5);
      location.set_longitude(Whole(20) * 1e-5);
    } else {
      location.set_x(Whole(20));
      location.set_y(Whole(20));
    }
  }

  void FillAgent(v1::Agent& agent) {
    agent.set_id(AgentId());
    Place(agent);
    if (pick_(2) == 0) agent.set_speed(Amount(4));
    if (IsTimed(model_) && pick_(2) == 0) agent.set_work_rate(Amount(3));
    if (model_ == Model::kCapacity) agent.set_capacity(Amount(4));
    if (pick_(3) > 0) (*agent.mutable_skills())[absl::StrCat("s", pick_(2))] = Amount(2);
    agent.set_profile(Profile());
    agent.set_unavailable(pick_(8) == 0);
    if (pick_(5) == 0) agent.set_shift_end(now_ + Whole(120));
    if (pick_(8) == 0) agent.set_max_silence(1 + Whole(40));
    if (IsTimed(model_) && pick_(3) == 0) FillLocation(*agent.mutable_base());
  }

  void FillCandidacy(v1::Candidacy& candidacy) {
    candidacy.set_task(TaskId());
    candidacy.set_value(Value());
  }

  void FillTask(double now, v1::Task& task) {
    task.set_id(TaskId());
    Place(task);
    if (has_tiers_) task.set_tier(pick_(3));
    if (pick_(8) == 0) task.add_forbidden(AgentId());
    if (pick_(16) == 0) task.add_pinned(AgentId());
    if (!IsTimed(model_) && pick_(3) == 0) return FillDemand(task);
    if (pick_(5) == 0) task.add_skills()->set_name("s0");
    if (!IsTimed(model_)) return FillCandidates(task);
    task.set_workload(Amount(30));
    if (pick_(4) == 0) task.set_release(now + Whole(20));
    if (pick_(4) == 0) task.set_completion(v1::COMPLETION_REPORTED);
    if (model_ == Model::kGrowth) return FillGrowth(*task.mutable_growth());
    if (pick_(8) > 0) task.set_deadline(now + Whole(70));
    if (pick_(3) == 0) task.set_priority(Amount(5));
  }

  void FillGrowth(v1::Growth& growth) {
    growth.set_curve(static_cast<v1::Curve>(1 + pick_(4)));
    growth.set_coefficient(Amount(0.05));
    growth.set_fit(pick_(4) == 0);
    if (growth.curve() == v1::CURVE_POWER) growth.set_exponent(Amount(2));
    if (growth.curve() == v1::CURVE_SIGMOID) growth.set_steepness(Amount(1));
    for (int i = 0; i < 3 && growth.curve() == v1::CURVE_PIECEWISE_LINEAR; ++i) {
      v1::CurvePoint& point = *growth.add_points();
      point.set_cost(10 * i);
      point.set_growth(Amount(20));
    }
  }

  void FillCandidates(v1::Task& task) {
    const size_t first = pick_(6);
    for (size_t i = pick_(4); i > 0; --i) {
      v1::Candidate& candidate = *task.add_candidates();
      candidate.set_agent(absl::StrCat("a", (first + i) % 6));
      candidate.set_value(Value());
      if (model_ == Model::kCapacity) candidate.set_load(Amount(2));
    }
    if (model_ == Model::kCapacity) return task.set_delay_cost(Amount(1));
    for (size_t i = 0, count = pick_(4); i < count; ++i) task.add_value_by_size(i == 0 ? 0 : Value());
    for (int i = 0, count = pick_(2) == 0 ? 1 << task.candidates_size() : 0; i < count; ++i) {
      task.add_value_table(i == 0 ? 0 : Value());
    }
  }

  void FillDemand(v1::Task& task) {
    task.set_value(Amount(10));
    if (pick_(2) == 0) task.set_range(Amount(20));
    if (pick_(2) == 0) task.set_travel_cost(Amount(0.3));
    if (pick_(2) == 0) task.set_max_candidates(1 + pick_(3));
    for (size_t i = pick_(3); i > 0; --i) {
      v1::SkillNeed& need = *task.add_skills();
      need.set_name(absl::StrCat("s", i - 1));
      if (model_ == Model::kCoalition) need.set_count(pick_(3));
    }
    if (model_ == Model::kCoalition && pick_(3) == 0) task.set_min_team(2);
  }

  void FillGroupChange(v1::Change& change) {
    const std::string id = absl::StrCat("g", pick_(3));
    if (pick_(4) == 0) return change.mutable_remove_group()->set_id(id);
    v1::Group& group = *change.mutable_add_group()->mutable_group();
    group.set_id(id);
    for (size_t i = 1 + pick_(3); i > 0; --i) group.add_tasks(TaskId());
    group.set_count(pick_(3));
  }

  Model model_;
  std::function<size_t(size_t)> pick_;
  std::vector<std::string> solvers_;
  std::optional<RandomDay> day_;
  double now_ = 0;
  bool on_sphere_ = false;
  bool has_tiers_ = false;
  bool has_places_ = false;
};

}  // namespace muster
