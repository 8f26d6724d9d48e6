#include <cmath>

#include "google/protobuf/util/message_differencer.h"
#include "server/access/message_check.h"
#include "server/codec/assignment_order.h"
#include "server/codec/read_changes.h"
#include "server/codec/state.h"
#include "server/codec/write.h"
#include "server/live/core.h"
#include "tests/fuzz/targets.h"
#include "tests/support/random_changes.h"

namespace muster {
namespace {

// Small, so that an input is quick. Nothing here uses the pool.
const Runtime& FuzzRuntime() {
  static auto* const pool = new ThreadPool(0);
  static const auto* const runtime = new Runtime{.pool = *pool,
                                                 .limits = {.message_items = 200,
                                                            .problem = {.value_entries = 5000, .clock_step = 300},
                                                            .repair_work = 20'000'000},
                                                 .wall_time = [] { return 0.0; }};
  return *runtime;
}

// An instance, and a subscriber's copy of its allocation.
class FuzzedInstance {
 public:
  FuzzedInstance(std::unique_ptr<InstanceCore> core, const v1::InstanceState& state) : core_(std::move(core)) {
    folded_.Add(state);
    core_->engine().world().TrackUnsaved();
    Settle();
  }

  double now() const { return static_cast<double>(core_->engine().world().now()); }

  void Apply(const v1::ApplyChangesRequest& request) {
    const Config& config = core_->engine().world().problem().config;
    absl::StatusOr<Batch> batch = ReadBatch(request, {config.model, config.metric});
    if (batch.ok() && core_->Apply(*std::move(batch), std::nullopt).ok()) Settle();
  }

  // The records so far must give the same problem and the same allocation.
  void CheckRestart() {
    absl::StatusOr<v1::InstanceState> state = FoldRecords(records_);
    Require(state.ok(), state.status().ToString());
    const auto restarted = InstanceCore::Restore(*state, InstanceCore::Source::kStore, FuzzRuntime());
    Require(restarted.ok(), restarted.status().ToString());
    Require(google::protobuf::util::MessageDifferencer::Equals((*restarted)->Export(), core_->Export()),
            "a restart changes the instance");
  }

 private:
  // Improvement gets a little work, and the clock a bounded number of steps.
  void Settle() {
    Engine& engine = core_->engine();
    for (int steps = 0; !engine.caught_up() && steps < 2000; ++steps) {
      const bool was_repairing = engine.repairing();
      Budget budget(20'000);
      core_->Step(budget);
      if (!was_repairing) engine.Conclude();
    }
    if (Budget budget(20'000); engine.caught_up()) core_->Step(budget);
    Require(engine.fault().ok() || absl::IsResourceExhausted(engine.fault()), engine.fault().ToString());
    const SharedUpdate update = core_->Report();
    v1::StoredRecord record = core_->TakeRecord(records_.empty());
    if (update != nullptr) {
      Require(std::isfinite(update->objective()) && std::isfinite(update->bound()), "the objective is not finite");
      ApplyUpdate(*update, folded_);
      *record.mutable_state()->add_updates() = *update;
    }
    Require(folded_.size() == engine.world().allocation().Assignments().size(), "the stream is not the allocation");
    records_.push_back(record.SerializeAsString());
  }

  std::unique_ptr<InstanceCore> core_;
  AssignmentSet folded_;
  std::vector<std::string> records_;
};

void FuzzChanges(Model model, std::string_view bytes) {
  RandomChanges changes(model, [&bytes](size_t count) -> size_t {
    if (bytes.empty()) return 0;
    const auto byte = static_cast<unsigned char>(bytes[0]);
    bytes.remove_prefix(1);
    return byte % count;
  });
  v1::Problem problem;
  *problem.mutable_config() = changes.Config();
  FuzzedInstance instance(*InstanceCore::Create(problem, FuzzRuntime()), {});
  while (!bytes.empty()) {
    v1::ApplyChangesRequest request;
    do {
      *request.add_changes() = changes.Next(instance.now());
    } while (bytes.size() % 4 == 1);
    instance.Apply(request);
  }
  instance.CheckRestart();
}

template <typename Message>
bool ParseWithinLimits(std::string_view bytes, Message& message) {
  return CheckMessage({bytes.data(), bytes.size()}, *Message::descriptor(), FuzzRuntime().limits).ok() &&
         message.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()));
}

// A problem, three bytes 0xff, and a batch.
void FuzzRequests(std::string_view bytes) {
  const size_t middle = std::min(bytes.find("\xff\xff\xff"), bytes.size());
  v1::Problem problem;
  v1::ApplyChangesRequest request;
  if (!ParseWithinLimits(bytes.substr(0, middle), problem)) return;
  auto core = InstanceCore::Create(problem, FuzzRuntime());
  if (!core.ok()) return;
  FuzzedInstance instance(*std::move(core), {});
  if (ParseWithinLimits(bytes.substr(std::min(middle + 3, bytes.size())), request)) instance.Apply(request);
}

void FuzzRecords(std::string_view bytes) {
  absl::StatusOr<v1::InstanceState> state = FoldRecords(std::vector{std::string(bytes)});
  if (!state.ok()) return;
  auto core = InstanceCore::Restore(*state, InstanceCore::Source::kExport, FuzzRuntime());
  if (!core.ok()) return;
  FuzzedInstance instance(*std::move(core), *state);
  v1::ApplyChangesRequest request;
  request.add_changes()->mutable_advance_clock()->set_by(50);
  instance.Apply(request);
}

}  // namespace

FuzzTargets ServerTargets() {
  FuzzTargets targets = {{"requests", &FuzzRequests}, {"stored-records", &FuzzRecords}};
  for (const Model model : kAllModels) {
    targets[std::string(ModelName(model)) + "-changes"] = [model](std::string_view bytes) {
      FuzzChanges(model, bytes);
    };
  }
  return targets;
}

}  // namespace muster
