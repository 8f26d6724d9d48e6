// The solvers inside a program of your own, with no server: an Engine holds a problem and repairs its allocation.
#include <iostream>

#include "solvers/engine.h"

namespace {

void Show(muster::Engine& engine) {
  engine.Settle();
  for (const muster::Assignment& row : engine.world().allocation().Assignments()) {
    std::cout << row.agent << " is at " << row.task << " from " << row.start << " to " << row.end << '\n';
  }
}

}  // namespace

int main() {
  using muster::Location;
  const auto engine = muster::Engine::Create(
      {.config = {.model = muster::Model::kDeadline},
       .agents = {{.id = "engine-7", .location = Location{0, 0}, .speed = 2},
                  {.id = "engine-9", .location = Location{90, 120}, .speed = 2}},
       .tasks = {{.id = "fire-1", .location = Location{30, 40}, .workload = 60, .deadline = 200}}});
  absl::Status status = engine.status();
  if (status.ok()) {
    Show(**engine);
    status = (*engine)->Apply({{muster::RemoveAgent{"engine-7"}}});
  }
  if (!status.ok()) {
    std::cerr << status << '\n';
    return 1;
  }
  Show(**engine);
  return 0;
}
