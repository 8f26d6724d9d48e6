// A dispatch loop: report each call as it comes, and pass on what the allocation then says.
//
//   dispatch_loop [HOST:PORT]
//
// The clock is manual, so that a quarter of an hour takes a moment. A real system would set CLOCK_WALL, and read the
// watch on a thread of its own.
#include <array>
#include <cstdint>
#include <iostream>
#include <map>
#include <string>
#include <utility>

#include "client/client.h"
#include "client/watch.h"

namespace {

namespace v1 = muster::v1;

constexpr const char* kInstance = "dispatch-loop-cpp";
constexpr double kEndOfShift = 900;

struct Call {
  const char* id;
  double time, x, y, workload;
};

constexpr std::array<Call, 3> kCalls = {
    {{"fire-1", 0, 600, 800, 200}, {"crash-2", 60, 4000, 500, 150}, {"flood-3", 400, 600, 1400, 100}}};

v1::CreateInstanceRequest Fleet() {
  v1::CreateInstanceRequest request;
  request.set_instance(kInstance);
  request.mutable_problem()->mutable_config()->set_model(v1::MODEL_DEADLINE);
  for (const auto& [id, x] : {std::pair("engine-west", 0), std::pair("engine-east", 4000)}) {
    v1::Agent& agent = *request.mutable_problem()->add_agents();
    agent.set_id(id);
    agent.mutable_location()->set_x(x);
    agent.set_speed(10);
  }
  return request;
}

class Dispatcher {
 public:
  explicit Dispatcher(const muster::Client& client) : client_(client), watch_(client, {.instance = kInstance}) {}

  absl::Status Run() {
    // From its first update on, the watch misses nothing.
    if (absl::Status status = Follow(1); !status.ok()) return status;
    for (const Call& call : kCalls) {
      if (absl::Status status = AdvanceTo(call.time); !status.ok()) return status;
      if (absl::Status status = Report(call); !status.ok()) return status;
    }
    return AdvanceTo(kEndOfShift);
  }

 private:
  absl::Status AdvanceTo(double time) {
    v1::AdvanceClockRequest request;
    request.set_instance(kInstance);
    request.set_to(time);
    const auto answer = client_.AdvanceClock(request);
    return answer.ok() ? Follow(answer->revision()) : answer.status();
  }

  absl::Status Report(const Call& call) {
    v1::AddTaskRequest request;
    request.set_instance(kInstance);
    v1::Task& task = *request.mutable_task();
    task.set_id(call.id);
    task.mutable_location()->set_x(call.x);
    task.mutable_location()->set_y(call.y);
    task.set_workload(call.workload);
    task.set_deadline(call.time + 360);
    const auto answer = client_.AddTask(request);
    return answer.ok() ? Follow(answer->revision()) : answer.status();
  }

  // Reads updates until the allocation answers `revision`, then gives orders to the agents whose next task is new.
  absl::Status Follow(uint64_t revision) {
    while (watch_.current().revision() < revision) {
      const auto update = watch_.Next(absl::Seconds(30));
      if (!update.ok()) return update.status();
      for (const v1::Outcome& outcome : update->outcomes()) {
        const bool completed = outcome.ending() == v1::ENDING_COMPLETED;
        std::cout << outcome.task() << (completed ? " completed at " : " missed at ") << outcome.time() << '\n';
      }
    }
    std::map<std::string, std::string> orders;
    const v1::Allocation allocation = watch_.current().ToAllocation();
    for (const v1::Assignment& stay : allocation.assignments()) {
      const bool is_next = orders.emplace(stay.agent(), stay.task()).second;  // They come in order of start.
      if (is_next && orders_[stay.agent()] != stay.task()) {
        std::cout << "send " << stay.agent() << " to " << stay.task() << ", arriving at " << stay.start() << '\n';
      }
    }
    orders_ = std::move(orders);
    return absl::OkStatus();
  }

  muster::Client client_;
  muster::Watch watch_;
  std::map<std::string, std::string> orders_;  // Each agent's task.
};

}  // namespace

int main(int argc, char** argv) {
  const muster::Client client({.address = argc > 1 ? argv[1] : "127.0.0.1:7600", .retry_for = absl::Seconds(2)});
  absl::Status status = client.CreateInstance(Fleet()).status();
  if (status.ok()) {
    status = Dispatcher(client).Run();
    v1::DeleteInstanceRequest removal;
    removal.set_instance(kInstance);
    status.Update(client.DeleteInstance(removal).status());
  }
  if (!status.ok()) std::cerr << status << '\n';
  return status.ok() ? 0 : 1;
}
