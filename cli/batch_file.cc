#include "cli/batch_file.h"

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "cli/json.h"
#include "solvers/base/status.h"

namespace muster {

absl::StatusOr<v1::ApplyChangesRequest> ReadBatchFile(const std::string& path, const std::string& instance) {
  MUSTER_ASSIGN_OR_RETURN(TextFile file, ReadTextFile(path));
  if (absl::StartsWith(absl::StripLeadingAsciiWhitespace(file.text), "[")) {
    file.text = absl::StrCat(R"({"changes":)", file.text, "}");
  }
  v1::ApplyChangesRequest batch;
  MUSTER_RETURN_IF_ERROR(ParseJson(file, batch));
  if (!batch.instance().empty() && batch.instance() != instance) {
    return file.Error(absl::StrCat("the batch is for instance \"", batch.instance(), "\""));
  }
  return batch;
}

}  // namespace muster
