#include "server/service.h"

#include "muster/v1/service.grpc.pb.h"
#include "server/change_stream.h"
#include "server/feed_calls.h"
#include "server/rpc.h"

namespace muster {
namespace {

class AllocationService final : public v1::AllocationService::CallbackService {
 public:
  using Context = grpc::CallbackServerContext;
  using Reactor = grpc::ServerUnaryReactor;

  AllocationService(Directory& directory, Metrics& metrics) : directory_(directory), metrics_(metrics) {}

  Reactor* CreateInstance(Context* context, const v1::CreateInstanceRequest* request,
                          v1::CreateInstanceResponse* response) override {
    return Unary(__func__, context, [&](const auto& end) { directory_.Create(*request, WithRevision(response, end)); });
  }

  Reactor* GetInstance(Context* context, const v1::GetInstanceRequest* request,
                       v1::GetInstanceResponse* response) override {
    return Unary(__func__, context, [&](const auto& end) {
      const absl::StatusOr<std::shared_ptr<Instance>> instance = directory_.Find(request->instance());
      if (!instance.ok()) return end(instance.status());
      (*instance)->Describe(*response, end);
    });
  }

  Reactor* ListInstances(Context* context, const v1::ListInstancesRequest* request,
                         v1::ListInstancesResponse* response) override {
    return Unary(__func__, context, [&](const auto& end) { end(directory_.List(*request, *response)); });
  }

  Reactor* DeleteInstance(Context* context, const v1::DeleteInstanceRequest* request,
                          v1::DeleteInstanceResponse* /*response*/) override {
    return Unary(__func__, context, [&](const auto& end) { end(directory_.Delete(*request)); });
  }

#define MUSTER_CHANGE_RPC(Name)                                                                              \
  Reactor* Name(Context* context, const v1::Name##Request* request, v1::Name##Response* response) override { \
    return Unary(#Name, context,                                                                             \
                 [&](const auto& end) { SubmitChange(directory_, *request, WithRevision(response, end)); }); \
  }

  MUSTER_CHANGE_RPC(SetSolver)
  MUSTER_CHANGE_RPC(AddAgent)
  MUSTER_CHANGE_RPC(UpdateAgent)
  MUSTER_CHANGE_RPC(RemoveAgent)
  MUSTER_CHANGE_RPC(AddTask)
  MUSTER_CHANGE_RPC(UpdateTask)
  MUSTER_CHANGE_RPC(RemoveTask)
  MUSTER_CHANGE_RPC(CompleteTask)
  MUSTER_CHANGE_RPC(AddGroup)
  MUSTER_CHANGE_RPC(RemoveGroup)
  MUSTER_CHANGE_RPC(AdvanceClock)
  MUSTER_CHANGE_RPC(ApplyChanges)

#undef MUSTER_CHANGE_RPC

  ChangeStreamReactor* StreamChanges(Context* context) override {
    return StartChangeStream({__func__, context, &metrics_}, directory_);
  }

  Reactor* GetAllocation(Context* context, const v1::GetAllocationRequest* request,
                         v1::GetAllocationResponse* response) override {
    return StartGetAllocation({__func__, context, &metrics_}, directory_, *request, *response);
  }

  grpc::ServerWriteReactor<Update>* WatchAllocation(Context* context,
                                                    const v1::WatchAllocationRequest* request) override {
    return StartWatch({__func__, context, &metrics_}, directory_, *request);
  }

 private:
  // Finishes a unary call.
  struct Ender {
    Rpc rpc;
    Reactor* reactor;

    void operator()(const absl::Status& status) const { reactor->Finish(rpc.End(status)); }
  };

  // Runs `serve`, which sees to it that its argument is called once, now or later.
  template <typename Serve>
  Reactor* Unary(const char* method, Context* context, const Serve& serve) {
    Reactor* reactor = context->DefaultReactor();
    serve(Ender{{method, context, &metrics_}, reactor});
    return reactor;
  }

  template <typename Response>
  static std::function<void(Answer)> WithRevision(Response* response, Ender end) {
    return [response, end](const Answer& answer) {
      if (answer.ok()) response->set_revision(*answer);
      end(answer.status());
    };
  }

  Directory& directory_;
  Metrics& metrics_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeAllocationService(Directory& directory, Metrics& metrics) {
  return std::make_unique<AllocationService>(directory, metrics);
}

}  // namespace muster
