// An engine that a test changes in the words of the API, and that settles after each change.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "gmock/gmock.h"
#include "google/protobuf/text_format.h"
#include "server/codec/enums.h"
#include "server/codec/read_changes.h"
#include "server/codec/read_specs.h"
#include "server/codec/write.h"
#include "solvers/base/status.h"
#include "solvers/engine.h"
#include "tests/solvers/controls/referee.h"

namespace muster {

class Desk {
 public:
  explicit Desk(const v1::Problem& problem) {
    ProblemSpec spec = ReadProblem(problem).value();
    Hurry(spec.config.model, spec.config.solver.name, spec.config.solver.parameters);
    engine_ = Engine::Create(std::move(spec), {.max_repair_work = 50'000'000}).value();
    for (const v1::Agent& agent : problem.agents()) heard_at_[agent.id()] = problem.config().start_time();
    engine_->Settle();
  }
  // `problem` is in text format, without the model and the solver.
  Desk(const SolverType& type, const std::string& problem) : Desk(ProblemOf(type, problem)) {}

  absl::Status Try(const v1::ApplyChangesRequest& request) {
    const Config& config = problem().config;
    MUSTER_ASSIGN_OR_RETURN(Batch batch, ReadBatch(request, {config.model, config.metric}));
    for (Change& change : batch.changes) {
      if (auto* choice = std::get_if<SetSolver>(&change)) Hurry(config.model, choice->name, choice->parameters);
    }
    MUSTER_RETURN_IF_ERROR(engine_->Apply(std::move(batch)));
    for (const v1::Change& change : request.changes()) {
      const v1::Agent& agent = change.has_add_agent() ? change.add_agent().agent() : change.update_agent().agent();
      heard_at_[agent.id()] = static_cast<double>(world().now());
    }
    engine_->Settle();
    return absl::OkStatus();
  }
  // One change, in text format.
  absl::Status Try(const std::string& change) {
    return Try(Parsed<v1::ApplyChangesRequest>("changes {" + change + "}"));
  }
  Desk& Do(const std::string& change) {
    EXPECT_EQ(Try(change), absl::OkStatus()) << change;
    EXPECT_EQ(engine_->fault(), absl::OkStatus()) << change;
    return *this;
  }

  Engine& engine() { return *engine_; }
  const World& world() const { return engine_->world(); }
  const Problem& problem() const { return world().problem(); }
  // Like "a:x b:y", or with `times` like "a:x@10-30".
  std::string Pairs(bool times = false) const {
    std::vector<std::string> pairs;
    for (const Assignment& row : world().allocation().Assignments()) {
      pairs.push_back(absl::StrCat(row.agent, ":", row.task, times ? absl::StrCat("@", row.start, "-", row.end) : ""));
    }
    return absl::StrJoin(pairs, " ");
  }

  // As a caller would get it from the server.
  referee::Published Publish() const {
    referee::Published published{.heard_at = heard_at_};
    WriteProblem(world().Describe(), published.problem);
    v1::Allocation& allocation = published.allocation;
    for (const Assignment& row : world().allocation().Assignments())
      WriteAssignment(row, problem().config.model, *allocation.add_assignments());
    allocation.set_objective(world().Objective());
    allocation.set_time(static_cast<double>(world().now()));
    for (const std::string& task : world().UncontainableIds()) allocation.add_uncontainable(task);
    return published;
  }

 private:
  template <typename Message>
  static Message Parsed(const std::string& text) {
    Message message;
    EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(text, &message)) << text;
    return message;
  }
  static v1::Problem ProblemOf(const SolverType& type, const std::string& text) {
    auto problem = Parsed<v1::Problem>(text);
    problem.mutable_config()->set_model(kModels.Write(type.model));
    problem.mutable_config()->set_solver(type.name);
    return problem;
  }
  // Less effort from `auto` keeps the tests quick.
  static void Hurry(Model model, const std::string& solver, Parameters& parameters) {
    if (solver == "auto" && IsTimed(model)) parameters.try_emplace("effort", model == Model::kDeadline ? 15 : 5000);
  }

  std::unique_ptr<Engine> engine_;
  std::map<std::string, double> heard_at_;
};

inline std::vector<const SolverType*> SolversOf(std::initializer_list<Model> models) {
  std::vector<const SolverType*> types;
  for (const SolverType& type : AllSolvers()) {
    if (std::ranges::count(models, type.model) > 0) types.push_back(&type);
  }
  return types;
}

inline const SolverType& AutoOf(Model model) { return **FindSolver(AllSolvers(), model, {}); }

inline std::string NameOf(const SolverType& type) { return std::string(ModelName(type.model)) + " " + type.name; }

// For INSTANTIATE_TEST_SUITE_P over solvers.
inline std::string TestNameOf(const testing::TestParamInfo<const SolverType*>& tested) {
  std::string name = NameOf(*tested.param);
  std::ranges::replace_if(
      name, [](char c) { return c == ' ' || c == '-'; }, '_');
  return name;
}

inline std::string Pair(const std::string& agent, const std::string& task, const std::string& rule) {
  return absl::StrCat("set_pair { agent: '", agent, "' task: '", task, "' rule: PAIR_RULE_", rule, " }");
}

inline std::string Advance(int seconds) { return absl::StrCat("advance_clock { by: ", seconds, " }"); }

}  // namespace muster
