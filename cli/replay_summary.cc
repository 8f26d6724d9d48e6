#include "cli/replay_summary.h"

#include <iostream>
#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "cli/json.h"
#include "google/protobuf/wrappers.pb.h"
#include "report/quantile.h"
#include "report/table.h"
#include "report/text.h"

namespace muster {
namespace {

std::string ResponseText(const std::vector<double>& responses, double fraction) {
  const std::optional<double> seconds = Quantile(responses, fraction);
  return seconds ? absl::StrFormat("%.0f s", *seconds) : "-";
}

std::string ResponsesJson(const std::vector<double>& responses) {
  const auto at = [&responses](double fraction) {
    const std::optional<double> seconds = Quantile(responses, fraction);
    return seconds ? FormatNumber(*seconds) : "null";
  };
  return absl::StrFormat(R"({"count":%d,"median":%s,"p90":%s})", responses.size(), at(0.5), at(0.9));
}

std::string JsonString(const std::string& text) {
  google::protobuf::StringValue value;
  value.set_value(Printable(text));
  return ToJson(value);
}

std::string RunJsonFields(const ReplayResult& run) {
  return absl::StrFormat(
      R"("solver":%s,"tasks":%d,"completed":%d,"expired":%d,"responseSeconds":%s,"stats":%s,"elapsedSeconds":%.3f)",
      JsonString(run.solver), run.tasks, run.completed, run.tasks - run.completed, ResponsesJson(run.responses),
      ToJson(run.stats), absl::ToDoubleSeconds(run.elapsed));
}

std::string SummaryJson(const std::vector<ReplayResult>& runs, const std::vector<double>& recorded,
                        const std::vector<RowCount>& skipped) {
  const auto append_run = [](std::string* json, const ReplayResult& run) {
    absl::StrAppend(json, "{", RunJsonFields(run), "}");
  };
  const auto append_skipped = [](std::string* json, const RowCount& count) {
    absl::StrAppendFormat(json, R"({"file":%s,"reason":%s,"count":%d,"firstLine":%d})", JsonString(count.file),
                          JsonString(count.reason), count.rows, count.first_line);
  };
  return absl::StrFormat(R"({%s,"recordedResponseSeconds":%s,"skippedRows":[%s],"runs":[%s]})",
                         RunJsonFields(runs.front()), ResponsesJson(recorded),
                         absl::StrJoin(skipped, ",", append_skipped), absl::StrJoin(runs, ",", append_run));
}

std::string SummaryTable(const std::vector<ReplayResult>& runs) {
  std::vector<Table::Column> columns = {{"solver"}};
  for (const char* heading :
       {"tasks", "completed", "median", "90th", "messages", "bytes", "NCCCs", "reassigned", "solving", "elapsed"}) {
    columns.push_back({heading, Table::kRight});
  }
  Table table(columns);
  for (const ReplayResult& run : runs) {
    // Rounded down, so that only all tasks make 100%.
    const uint64_t per_mille = run.tasks == 0 ? 1000 : 1000 * run.completed / run.tasks;
    table.AddRow({run.solver, FormatCount(run.tasks),
                  absl::StrFormat("%s (%d.%d%%)", FormatCount(run.completed), per_mille / 10, per_mille % 10),
                  ResponseText(run.responses, 0.5), ResponseText(run.responses, 0.9), FormatCount(run.stats.messages()),
                  FormatCount(run.stats.bytes()), FormatCount(run.stats.nccc()), FormatCount(run.stats.reassignments()),
                  absl::StrFormat("%.2f s", run.stats.solve_seconds()),
                  absl::StrFormat("%.2f s", absl::ToDoubleSeconds(run.elapsed))});
  }
  return table.ToString();
}

}  // namespace

void PrintReplaySummary(const std::vector<ReplayResult>& runs, const std::vector<double>& recorded_responses, bool json,
                        const std::vector<RowCount>& skipped) {
  if (json) {
    std::cout << SummaryJson(runs, recorded_responses, skipped) << '\n';
    return;
  }
  std::cout << SummaryTable(runs) << '\n'
            << "Median and 90th percentile are of the time from a call to the first arrival, where there was one.\n";
  if (recorded_responses.empty()) return;
  std::cout << absl::StreamFormat("The records' own, on real roads: median %s, 90th percentile %s.\n",
                                  ResponseText(recorded_responses, 0.5), ResponseText(recorded_responses, 0.9));
}

}  // namespace muster
