#pragma once

#include <functional>
#include <utility>
#include <vector>

#include "solvers/engine.h"

namespace muster {

// A registry of one solver for each model, whose Work is the function that a test gives. One may exist at a time.
class ScriptedSolvers {
 public:
  using Work = std::function<absl::StatusOr<Progress>(const World&, Budget&, Proposal&)>;

  explicit ScriptedSolvers(Work work) {
    Script() = std::move(work);
    for (const Model model : kAllModels) types_.push_back({.model = model, .name = "scripted", .make = &Make});
  }

  EngineOptions options() const { return {.solvers = types_}; }

 private:
  class Scripted final : public Solver {
   public:
    explicit Scripted(const World& world) : world_(world) {}
    void Notice() override {}
    absl::StatusOr<Progress> Work(Budget& budget, Proposal& proposal) override {
      return Script()(world_, budget, proposal);
    }

   private:
    const World& world_;
  };

  static Work& Script() {
    static Work script;
    return script;
  }
  static std::unique_ptr<Solver> Make(const SolverContext& context) {
    return std::make_unique<Scripted>(context.world);
  }

  std::vector<SolverType> types_;
};

}  // namespace muster
