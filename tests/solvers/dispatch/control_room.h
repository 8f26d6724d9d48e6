// A dispatch engine that a test changes in the words of the API, with the referee looking on.
#pragma once

#include <memory>
#include <set>
#include <string>
#include <vector>

#include "solvers/engine.h"
#include "solvers/world/explain/explanation.h"
#include "tests/solvers/dispatch/referee/referee.h"

namespace muster {

// The engine settles after each change, and at each event of the clock. The first complaint stops it.
class ControlRoom {
 public:
  // `problem` is a Problem in text format. Its config need not name the model.
  explicit ControlRoom(const std::string& problem);

  // Why the problem was refused. If it was, nothing else may be called.
  const absl::Status& status() const { return status_; }
  // `change` is a Change in text format.
  absl::Status Try(const std::string& change);
  // From now on, a change may come while the solver is still improving on the last.
  void Hurry() { is_hurried_ = true; }
  // Goes on with an engine that is restored from the stored form of this one.
  void Restart();
  // What the referee has found wrong, or the solver's fault.
  const std::string& complaint() const { return complaint_; }

  const World& world() const { return engine_->world(); }
  const dispatch_referee::Referee& referee() const { return referee_; }
  // Like "a: x@10-30 break@30-40 x>@50-50; b: y@5-5", where ">" marks a drop-off. A row may end in "/1" for its second
  // alternative, " late 5" or " overtime 5".
  std::string Plan() const;
  // Like "a: x x>; b: y".
  std::string Routes() const;
  // All that would be stored, as text.
  std::string Stored() const;

 private:
  void Look(bool settles = true);
  void Complain(const std::string& complaint);
  std::string Rows(bool has_times) const;

  absl::Status status_;
  std::unique_ptr<Engine> engine_;
  dispatch_referee::Referee referee_;
  std::set<Assignment> folded_;  // The differences so far.
  std::string complaint_;
  bool is_hurried_ = false;
};

}  // namespace muster
