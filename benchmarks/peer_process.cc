#include "benchmarks/peer_process.h"

#include <unistd.h>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "google/protobuf/util/json_util.h"
#include "server/codec/write.h"

namespace muster {

absl::Status ParseJson(const std::string& json, const std::string& source, google::protobuf::Message& message) {
  const auto status = google::protobuf::util::JsonStringToMessage(json, &message);
  return status.ok() ? absl::OkStatus() : absl::InvalidArgumentError(absl::StrCat(source, ": ", status.ToString()));
}

std::string FromEnvironment(const char* name, const char* otherwise) {
  const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): nothing sets the environment.
  return value == nullptr ? otherwise : value;
}

absl::Status RunPeer(const std::string& command, const ProblemSpec& problem, google::protobuf::Message& answer) {
  std::string path = std::filesystem::temp_directory_path() / "muster-peer-XXXXXX";
  const int descriptor = mkstemp(path.data());
  if (descriptor < 0) return absl::UnavailableError(absl::StrCat(path, ": cannot be made"));
  close(descriptor);
  const absl::Cleanup remove = [&path] { std::remove(path.c_str()); };
  v1::Problem file;
  WriteProblem(problem, file);
  std::string json;
  if (!google::protobuf::util::MessageToJsonString(file, &json).ok() || !(std::ofstream(path) << json).flush()) {
    return absl::UnavailableError(absl::StrCat(path, ": cannot be written"));
  }

  const std::string line = absl::StrCat(command, " '", absl::StrReplaceAll(path, {{"'", "'\\''"}}), "'");
  FILE* pipe = popen(line.c_str(), "r");  // NOLINT(cert-env33-c): the caller's own command.
  if (pipe == nullptr) return absl::UnavailableError(absl::StrCat(line, ": cannot be started"));
  json.clear();
  std::array<char, 4096> buffer{};
  while (const size_t count = fread(buffer.data(), 1, buffer.size(), pipe)) json.append(buffer.data(), count);
  if (pclose(pipe) != 0) return absl::UnavailableError(absl::StrCat(line, ": failed"));
  return ParseJson(json, line, answer);
}

}  // namespace muster
