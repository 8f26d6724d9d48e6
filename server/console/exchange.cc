#include "server/console/exchange.h"

#include <httplib.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "google/protobuf/util/json_util.h"
#include "muster/v1/allocation.pb.h"

namespace muster {
namespace {

// The library would put plain "application/json" through Brotli at its slowest setting.
constexpr const char* kJsonType = "application/json; charset=utf-8";

std::string JsonOf(const google::protobuf::Message& message) {
  std::string json;
  if (google::protobuf::util::MessageToJsonString(message, &json).ok()) return json;
  return R"({"error":{"code":13,"message":"the answer has no JSON form"}})";
}

int HttpStatusOf(grpc::StatusCode code) {
  switch (code) {
    case grpc::INVALID_ARGUMENT:
    case grpc::FAILED_PRECONDITION:
    case grpc::OUT_OF_RANGE:
      return 400;
    case grpc::UNAUTHENTICATED:
      return 401;
    case grpc::PERMISSION_DENIED:
      return 403;
    case grpc::NOT_FOUND:
      return 404;
    case grpc::RESOURCE_EXHAUSTED:
      return 429;
    case grpc::UNAVAILABLE:
    case grpc::CANCELLED:
      return 503;
    case grpc::DEADLINE_EXCEEDED:
      return 504;
    default:
      return 500;
  }
}

}  // namespace

void PassAuthorization(const httplib::Request& request, grpc::ClientContext& context) {
  const std::string header = request.get_header_value("Authorization");
  // gRPC aborts on any other byte in metadata.
  if (!header.empty() && std::all_of(header.begin(), header.end(), absl::ascii_isprint)) {
    context.AddMetadata("authorization", header);
  }
}

std::string JsonLine(const google::protobuf::Message& message) { return JsonOf(message) + '\n'; }

std::string ErrorLine(const grpc::Status& status) {
  v1::Fault fault;
  fault.set_code(status.error_code());
  fault.set_message(status.error_message());
  return absl::StrCat(R"({"error":)", JsonOf(fault), "}\n");
}

void AnswerWith(const google::protobuf::Message& message, httplib::Response& response) {
  response.set_content(JsonLine(message), kJsonType);
}

void RefuseWith(const grpc::Status& status, httplib::Response& response) {
  response.status = HttpStatusOf(status.error_code());
  if (status.error_code() == grpc::UNAUTHENTICATED) response.set_header("WWW-Authenticate", "Bearer");
  response.set_content(ErrorLine(status), kJsonType);
}

}  // namespace muster
