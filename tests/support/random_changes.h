// Changes for any model, as a caller would send them. Many are refused, and some have extreme numbers.
#pragma once

#include <array>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "muster/v1/change.pb.h"
#include "server/codec/enums.h"
#include "solvers/registry.h"

namespace muster {

class RandomChanges {
 public:
  // `pick(n)` gives a number below n: from a seeded generator, or from a fuzzer's input.
  RandomChanges(Model model, std::function<size_t(size_t)> pick) : model_(model), pick_(std::move(pick)) {
    for (const SolverType& type : AllSolvers()) {
      if (type.model == model) solvers_.push_back(type.name);
    }
  }

  bool has_solver() const { return !solvers_.empty(); }

  v1::Config Config() {
    v1::Config config;
    config.set_model(kModels.Write(model_));
    config.set_metric(static_cast<v1::Metric>(1 + pick_(3)));
    on_sphere_ = config.metric() == v1::METRIC_HAVERSINE;
    config.set_solver(solvers_[pick_(solvers_.size())]);
    if (model_ == Model::kDeadline) config.mutable_rates()->set_rule(static_cast<v1::RateRule>(pick_(5)));
    if (config.rates().rule() == v1::RATE_RULE_BY_SIZE) {
      for (int i = 0; i < 3; ++i) config.mutable_rates()->add_factor_by_size(Amount(2));
    }
    return config;
  }

  // `now` is the instance's clock.
  v1::Change Next(double now) {
    v1::Change change;
    const size_t kind = pick_(20);
    if (kind < 3) {
      FillAgent(*change.mutable_add_agent()->mutable_agent());
      if (!IsTimed(model_) && pick_(2) == 0) FillCandidacy(*change.mutable_add_agent()->add_candidacies());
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

 private:
  std::string AgentId() { return absl::StrCat("a", pick_(6)); }
  std::string TaskId() { return absl::StrCat("t", pick_(10)); }
  double Whole(size_t below) { return static_cast<double>(pick_(below)); }

  double Amount(double usual) {
    constexpr std::array kExtremes = {0.0, 5e-324, 1e-9, 1e15};
    const size_t draw = pick_(128);
    return draw < kExtremes.size() ? kExtremes[draw] : usual * static_cast<double>(draw) / 128;
  }
  double Value() { return Amount(4) * (pick_(5) == 0 ? -1 : 1); }

  template <typename Item>
  void Place(Item& item) {
    if (pick_(8) == 0) return;
    v1::Location& location = *item.mutable_location();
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
    if (!IsTimed(model_) && pick_(3) > 0) (*agent.mutable_skills())[absl::StrCat("s", pick_(2))] = Amount(2);
  }

  void FillCandidacy(v1::Candidacy& candidacy) {
    candidacy.set_task(TaskId());
    candidacy.set_value(Value());
  }

  void FillTask(double now, v1::Task& task) {
    task.set_id(TaskId());
    Place(task);
    if (!IsTimed(model_)) return pick_(3) == 0 ? FillDemand(task) : FillCandidates(task);
    task.set_workload(Amount(30));
    if (pick_(4) == 0) task.set_release(now + Whole(20));
    if (pick_(4) == 0) task.set_completion(v1::COMPLETION_REPORTED);
    if (model_ == Model::kGrowth) return FillGrowth(*task.mutable_growth());
    task.set_deadline(now + Whole(70));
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
  bool on_sphere_ = false;
};

}  // namespace muster
