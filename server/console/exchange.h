// Between HTTP and gRPC: the caller's token one way, and messages and errors as JSON the other.
#pragma once

#include <string>

#include "google/protobuf/message.h"
#include "grpcpp/client_context.h"
#include "grpcpp/support/status.h"

namespace httplib {
struct Request;
struct Response;
}  // namespace httplib

namespace muster {

void PassAuthorization(const httplib::Request& request, grpc::ClientContext& context);

// Proto3 JSON, and a newline.
std::string JsonLine(const google::protobuf::Message& message);
// {"error": {"code": 5, "message": "..."}}, and a newline.
std::string ErrorLine(const grpc::Status& status);

void AnswerWith(const google::protobuf::Message& message, httplib::Response& response);
// With the HTTP status that stands for the error's code.
void RefuseWith(const grpc::Status& status, httplib::Response& response);

}  // namespace muster
