#include "cli/json.h"

#include <iostream>

#include "google/protobuf/io/coded_stream.h"
#include "google/protobuf/io/zero_copy_stream_impl_lite.h"
#include "google/protobuf/util/json_util.h"
#include "google/protobuf/util/type_resolver_util.h"
#include "solvers/base/status.h"

namespace muster {

absl::StatusOr<v1::Problem> ReadProblemFile(const std::string& path) {
  MUSTER_ASSIGN_OR_RETURN(const TextFile file, ReadTextFile(path));
  v1::Problem problem;
  MUSTER_RETURN_IF_ERROR(ParseJson(file, problem));
  file.Tell(file.encoding_note);
  return problem;
}

std::string ToJson(const google::protobuf::Message& message, Zeros zeros) {
  google::protobuf::util::JsonPrintOptions options;
  options.always_print_primitive_fields = zeros == Zeros::kPrint;
  static google::protobuf::util::TypeResolver* const kTypes =
      google::protobuf::util::NewTypeResolverForDescriptorPool("", google::protobuf::DescriptorPool::generated_pool());
  // By way of bytes in which maps are sorted, so that the same message always gives the same text.
  std::string bytes;
  {
    google::protobuf::io::StringOutputStream stream(&bytes);
    google::protobuf::io::CodedOutputStream coded(&stream);
    coded.SetSerializationDeterministic(true);
    message.SerializeToCodedStream(&coded);
  }
  std::string json;
  // Only an Any, a Timestamp or a Duration can fail to print, and the API has none.
  google::protobuf::util::BinaryToJsonString(kTypes, "/" + message.GetTypeName(), bytes, &json, options);
  return json;
}

void PrintJson(const google::protobuf::Message& message, Zeros zeros) { std::cout << ToJson(message, zeros) << '\n'; }

}  // namespace muster
