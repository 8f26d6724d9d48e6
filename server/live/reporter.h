#pragma once

#include <string>

#include "server/live/feed.h"
#include "solvers/engine.h"

namespace muster {

// Turns what has changed in an engine into the next update of its stream. Not thread-safe.
class Reporter {
 public:
  explicit Reporter(std::string epoch) : epoch_(std::move(epoch)) {}

  const std::string& epoch() const { return epoch_; }

  // Goes on from a stored update, for an engine that was restored with it.
  void Resume(const Update& last, const Engine& engine);

  void AddSolveTime(double seconds) { solve_seconds_ += seconds; }

  // Takes the engine's difference and outcomes. Null if a subscriber would learn nothing: the cost so far is then left
  // for the next update.
  SharedUpdate Report(Engine& engine, uint64_t answered_revision);

 private:
  // What makes an update worth sending even with no difference.
  struct Headline {
    uint64_t revision = 0;
    double objective = 0;
    std::optional<double> bound;
    Counts counts;
    absl::Status fault;
    std::vector<std::string> uncontainable;

    bool operator==(const Headline&) const = default;
  };

  static Headline HeadlineOf(const Engine& engine, uint64_t revision);

  const std::string epoch_;
  uint64_t sequence_ = 0;
  Headline headline_;
  Traffic traffic_;
  uint64_t reassignments_ = 0;
  double solve_seconds_ = 0;  // Since the last update.
  double total_solve_seconds_ = 0;
};

}  // namespace muster
