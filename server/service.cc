#include "server/service.h"

#include <memory>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "muster/v1/service.grpc.pb.h"
#include "server/change_stream.h"
#include "server/feed_calls.h"

namespace muster {
namespace {

using Context = grpc::CallbackServerContext;
using grpc::ByteBuffer;
using Purpose = Cluster::Purpose;

constexpr double kLongestPreview = 60;

template <typename Request>
constexpr Purpose kPurposeOf = Purpose::kCall;
template <>
constexpr Purpose kPurposeOf<v1::CreateInstanceRequest> = Purpose::kCreation;
template <>
constexpr Purpose kPurposeOf<v1::RestoreInstanceRequest> = Purpose::kCreation;
template <>
constexpr Purpose kPurposeOf<v1::DeleteInstanceRequest> = Purpose::kDeletion;

// A unary call's messages. It lives as long as a callback holds it.
template <typename Request, typename Response>
class UnaryCall : public std::enable_shared_from_this<UnaryCall<Request, Response>> {
 public:
  UnaryCall(Rpc begun, ByteBuffer& answer)
      : rpc(std::move(begun)), reactor_(rpc.context().DefaultReactor()), answer_(answer) {}

  // Runs `serve`, unless the call is another replica's. It sees to it that End is called once, now or later.
  grpc::ServerUnaryReactor* Begin(const ByteBuffer& bytes, Access access, void (*serve)(UnaryCall&)) {
    absl::StatusOr<Ticket> ticket = rpc.Admit(bytes, access, request);
    if (ticket.ok()) memory_ = *ticket;
    ticket.ok() ? Dispatch(bytes, serve) : End(ticket.status());
    return reactor_;
  }

  void End(absl::Status status) {
    if (status.ok()) status = Serialize(response, answer_);
    Finish(status);
  }

  Instance::Done Ender() {
    return [self = this->shared_from_this()](const absl::Status& status) { self->End(status); };
  }

  std::function<void(Answer)> EnderWithRevision() {
    return [self = this->shared_from_this()](const Answer& answer) {
      if (answer.ok()) self->response.set_revision(*answer);
      self->End(answer.status());
    };
  }

  FoundInstance Lookup() const {
    const Front& front = rpc.front();
    return front.cluster == nullptr ? front.directory.Find(request.instance()) : InstanceAt(route_, request.instance());
  }

  // Null, and the call is over, if there is no such instance.
  std::shared_ptr<Instance> FindInstance() {
    const FoundInstance instance = Lookup();
    if (!instance.ok()) End(instance.status());
    return instance.value_or(nullptr);
  }

  // For a creation.
  int64_t fence() const { return route_.reservation == nullptr ? 0 : *route_.reservation; }

  const Rpc rpc;
  google::protobuf::Arena arena;  // A large request is thousands of small messages.
  Request& request = *google::protobuf::Arena::CreateMessage<Request>(&arena);
  Response response;

 private:
  void Dispatch(const ByteBuffer& bytes, void (*serve)(UnaryCall&)) {
    if constexpr (requires { request.instance(); }) {
      if (rpc.front().cluster != nullptr) {
        const auto self = this->shared_from_this();
        return RouteUnary(
            rpc, request.instance(), kPurposeOf<Request>, bytes, answer_,
            [self, serve](const Destination& route) {
              self->route_ = route;
              serve(*self);
            },
            [self](const absl::Status& status) { self->Finish(status); });
      }
    }
    serve(*this);
  }

  void Finish(const absl::Status& status) {
    memory_.reset();
    route_.reservation.reset();
    reactor_->Finish(rpc.End(status));
  }

  grpc::ServerUnaryReactor* reactor_;
  ByteBuffer& answer_;
  Ticket memory_;
  Destination route_;
};

template <typename Base, template <typename> typename... Layers>
struct Stacked {
  using Type = Base;
};
template <typename Base, template <typename> typename Layer, template <typename> typename... Layers>
struct Stacked<Base, Layer, Layers...> : Stacked<Layer<Base>, Layers...> {};

using Generated = v1::AllocationService;
using RawService =
    Stacked<Generated::Service, Generated::WithRawCallbackMethod_CreateInstance,
            Generated::WithRawCallbackMethod_GetInstance, Generated::WithRawCallbackMethod_ListInstances,
            Generated::WithRawCallbackMethod_DeleteInstance, Generated::WithRawCallbackMethod_SetSolver,
            Generated::WithRawCallbackMethod_AddAgent, Generated::WithRawCallbackMethod_UpdateAgent,
            Generated::WithRawCallbackMethod_RemoveAgent, Generated::WithRawCallbackMethod_AddTask,
            Generated::WithRawCallbackMethod_UpdateTask, Generated::WithRawCallbackMethod_RemoveTask,
            Generated::WithRawCallbackMethod_CompleteTask, Generated::WithRawCallbackMethod_AddGroup,
            Generated::WithRawCallbackMethod_RemoveGroup, Generated::WithRawCallbackMethod_AdvanceClock,
            Generated::WithRawCallbackMethod_SetPair, Generated::WithRawCallbackMethod_UpdateTravel,
            Generated::WithRawCallbackMethod_Explain, Generated::WithRawCallbackMethod_PreviewChanges,
            Generated::WithRawCallbackMethod_ApplyChanges, Generated::WithRawCallbackMethod_StreamChanges,
            Generated::WithRawCallbackMethod_GetAllocation, Generated::WithRawCallbackMethod_WatchAllocation,
            Generated::WithRawCallbackMethod_ExportInstance, Generated::WithRawCallbackMethod_RestoreInstance>::Type;

template <typename Call>
void ServeCreate(Call& call) {
  call.rpc.front().directory.Create(call.request, call.response, call.EnderWithRevision(), call.fence());
}

template <typename Call>
void ServeRestore(Call& call) {
  call.rpc.front().directory.Restore(call.request, call.EnderWithRevision(), call.fence());
}

template <typename Call>
void ServeDelete(Call& call) {
  call.rpc.front().directory.Delete(call.request, call.Lookup(), call.Ender());
}

template <typename Call>
void ServeGet(Call& call) {
  if (const auto instance = call.FindInstance()) instance->Describe(call.response, call.Ender());
}

template <typename Call>
void ServeExport(Call& call) {
  if (const auto instance = call.FindInstance()) instance->Export(*call.response.mutable_state(), call.Ender());
}

template <typename Call>
void ServeExplain(Call& call) {
  if (call.request.subject_case() == v1::ExplainRequest::SUBJECT_NOT_SET) {
    return call.End(absl::InvalidArgumentError("task or agent is missing"));
  }
  if (const auto instance = call.FindInstance()) instance->Explain(call.request, call.response, call.Ender());
}

template <typename Call>
void ServePreview(Call& call) {
  const auto instance = call.FindInstance();
  if (!instance) return;
  const double time_limit = call.request.has_time_limit() ? call.request.time_limit() : 1;
  if (!(time_limit > 0 && time_limit <= kLongestPreview)) {
    return call.End(absl::InvalidArgumentError(
        absl::StrCat("time_limit is ", time_limit, ", not above 0 and up to ", kLongestPreview)));
  }
  absl::StatusOr<Batch> batch = ReadBatch(call.request, instance->dialect());
  const absl::StatusOr<Ticket> place = batch.ok() ? call.rpc.front().previews.Take(1) : batch.status();
  if (!place.ok()) return call.End(place.status());
  // The ticket goes with the request.
  const auto abandoned = [&context = call.rpc.context(), ticket = *place] { return context.IsCancelled(); };
  instance->Preview({*std::move(batch), time_limit, abandoned}, call.response, call.Ender());
}

// A token with a prefix sees only the names that have it.
template <typename Call>
void ServeList(Call& call) {
  const std::string& covered = (*call.rpc.grant())->prefix;
  if (absl::StartsWith(covered, call.request.prefix())) call.request.set_prefix(covered);
  if (!absl::StartsWith(call.request.prefix(), covered)) return call.End(absl::OkStatus());
  if (Cluster* cluster = call.rpc.front().cluster) {
    return cluster->List(call.request, call.rpc.context(), call.response, call.Ender());
  }
  call.End(call.rpc.front().directory.List(call.request, call.response));
}

template <typename Call>
void ServeChange(Call& call) {
  SubmitChange(call.Lookup(), call.request,
               {.done = call.EnderWithRevision(),
                .abandoned = [&context = call.rpc.context()] { return context.IsCancelled(); }});
}

class AllocationService final : public RawService {
 public:
  explicit AllocationService(Front& front) : front_(front) {}

#define MUSTER_UNARY_RPC(Name, access, serve)                                                                  \
  grpc::ServerUnaryReactor* Name(Context* context, const ByteBuffer* request, ByteBuffer* response) override { \
    using Call = UnaryCall<v1::Name##Request, v1::Name##Response>;                                             \
    return std::make_shared<Call>(Rpc(#Name, context, front_), *response)->Begin(*request, access, serve);     \
  }

  MUSTER_UNARY_RPC(GetInstance, Access::kRead, ServeGet)
  MUSTER_UNARY_RPC(ListInstances, Access::kRead, ServeList)
  MUSTER_UNARY_RPC(ExportInstance, Access::kRead, ServeExport)
  MUSTER_UNARY_RPC(Explain, Access::kRead, ServeExplain)
  MUSTER_UNARY_RPC(PreviewChanges, Access::kRead, ServePreview)
  MUSTER_UNARY_RPC(CreateInstance, Access::kWrite, ServeCreate)
  MUSTER_UNARY_RPC(RestoreInstance, Access::kWrite, ServeRestore)
  MUSTER_UNARY_RPC(DeleteInstance, Access::kWrite, ServeDelete)
  MUSTER_UNARY_RPC(SetSolver, Access::kWrite, ServeChange)
  MUSTER_UNARY_RPC(AddAgent, Access::kWrite, ServeChange)
  MUSTER_UNARY_RPC(UpdateAgent, Access::kWrite, ServeChange)
  MUSTER_UNARY_RPC(RemoveAgent, Access::kWrite, ServeChange)
  MUSTER_UNARY_RPC(AddTask, Access::kWrite, ServeChange)
  MUSTER_UNARY_RPC(UpdateTask, Access::kWrite, ServeChange)
  MUSTER_UNARY_RPC(RemoveTask, Access::kWrite, ServeChange)
  MUSTER_UNARY_RPC(CompleteTask, Access::kWrite, ServeChange)
  MUSTER_UNARY_RPC(AddGroup, Access::kWrite, ServeChange)
  MUSTER_UNARY_RPC(RemoveGroup, Access::kWrite, ServeChange)
  MUSTER_UNARY_RPC(SetPair, Access::kWrite, ServeChange)
  MUSTER_UNARY_RPC(UpdateTravel, Access::kWrite, ServeChange)
  MUSTER_UNARY_RPC(AdvanceClock, Access::kWrite, ServeChange)
  MUSTER_UNARY_RPC(ApplyChanges, Access::kWrite, ServeChange)

#undef MUSTER_UNARY_RPC

  ChangeStreamReactor* StreamChanges(Context* context) override {
    return StartChangeStream(Rpc("StreamChanges", context, front_));
  }

  grpc::ServerUnaryReactor* GetAllocation(Context* context, const ByteBuffer* request, ByteBuffer* response) override {
    return StartGetAllocation(Rpc("GetAllocation", context, front_), *request, *response);
  }

  grpc::ServerWriteReactor<ByteBuffer>* WatchAllocation(Context* context, const ByteBuffer* request) override {
    return StartWatch(Rpc("WatchAllocation", context, front_), *request);
  }

 private:
  Front& front_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeAllocationService(Front& front) {
  return std::make_unique<AllocationService>(front);
}

}  // namespace muster
