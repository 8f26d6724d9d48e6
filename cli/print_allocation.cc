#include "cli/print_allocation.h"

#include <algorithm>
#include <iostream>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "cli/field_flags.h"
#include "cli/json.h"
#include "cli/plan/plan_text.h"
#include "report/table.h"
#include "report/text.h"

namespace muster {
namespace {

std::string StayText(const v1::Assignment& stay) {
  if (!stay.has_start()) return "";
  return absl::StrCat("from ", FormatNumber(stay.start()), stay.has_end() ? " to " + FormatNumber(stay.end()) : "");
}

std::string AssignmentTable(const v1::Allocation& allocation) {
  const auto& assignments = allocation.assignments();
  if (assignments.empty()) return "No assignments.\n";
  std::vector<Table::Column> columns = {{"agent"}, {"task"}};
  if (std::any_of(assignments.begin(), assignments.end(), [](const auto& stay) { return stay.has_start(); })) {
    columns.insert(columns.end(), {{"start", Table::kRight}, {"end", Table::kRight}});
  }
  Table table(columns);
  for (const v1::Assignment& stay : assignments) {
    table.AddRow({stay.agent(), stay.task(), stay.has_start() ? FormatNumber(stay.start()) : "-",
                  stay.has_end() ? FormatNumber(stay.end()) : "-"});
  }
  return table.ToString();
}

std::string TotalsTable(const v1::Allocation& allocation, TimeStyle style = TimeStyle::kSeconds) {
  Table table({{""}, {""}});
  table.AddRow({"objective", FormatNumber(allocation.objective())});
  if (allocation.has_bound()) table.AddRow({"bound", FormatNumber(allocation.bound())});
  if (allocation.has_approximation_ratio()) {
    table.AddRow({"approximation ratio", absl::StrFormat("%.4f", allocation.approximation_ratio())});
  }
  if (!allocation.solver().empty()) table.AddRow({"solver", allocation.solver()});
  if (allocation.sequence() != 0) {
    table.AddRow({"revision", absl::StrCat(allocation.revision(), " (sequence ", allocation.sequence(), ")")});
  }
  if (allocation.time() != 0) table.AddRow({"time", FormatTime(allocation.time(), style)});
  if (allocation.has_counts()) {
    const v1::Counts& counts = allocation.counts();
    table.AddRow({"agents", FormatCount(counts.agents())});
    table.AddRow({"tasks", absl::StrFormat("%s open (%s unassigned), %s completed, %s expired",
                                           FormatCount(counts.tasks()), FormatCount(counts.unassigned()),
                                           FormatCount(counts.completed()), FormatCount(counts.expired()))});
  }
  const v1::Stats& stats = allocation.stats();
  table.AddRow({"messages", absl::StrCat(FormatCount(stats.messages()), " (", FormatCount(stats.bytes()), " bytes)")});
  table.AddRow({"NCCCs", FormatCount(stats.nccc())});
  table.AddRow({"reassignments", FormatCount(stats.reassignments())});
  table.AddRow({"solve time", absl::StrFormat("%.6f s", stats.solve_seconds())});
  if (allocation.warnings().empty()) {
    for (const std::string& task : allocation.uncontainable()) table.AddRow({"uncontainable", task});
  }
  for (const std::string& warning : allocation.warnings()) table.AddRow({"warning", warning});
  if (allocation.has_fault()) table.AddRow({"fault", DescribeFault(allocation.fault())});
  return table.ToString();
}

}  // namespace

void PrintAllocation(const v1::Allocation& allocation, bool json) {
  if (!json) {
    std::cout << AssignmentTable(allocation) << '\n' << TotalsTable(allocation);
    return;
  }
  v1::Allocation whole = allocation;
  whole.mutable_stats();
  PrintJson(whole);
}

void PrintPlan(const Plan& plan, TimeStyle style, const v1::Allocation& allocation) {
  std::cout << (plan.activities.empty() ? "No assignments.\n" : "") << PlanText(plan, style) << '\n'
            << TotalsTable(allocation, style);
}

void AddOutputFlags(Command& command, OutputFlags& flags) {
  command.Add("--csv", flags.csv, "Print a row for each stop, break and unassigned task");
  AddTimesFlag(command, flags.times);
}

absl::Status CheckOutputFlags(const OutputFlags& flags, bool json) {
  return flags.csv && json ? absl::InvalidArgumentError("give --csv or --json, not both") : absl::OkStatus();
}

void PrintDifference(const google::protobuf::RepeatedPtrField<v1::Assignment>& removed,
                     const google::protobuf::RepeatedPtrField<v1::Assignment>& added,
                     const google::protobuf::RepeatedPtrField<v1::Outcome>& outcomes) {
  Table table({{""}, {""}, {""}, {""}});
  for (const v1::Assignment& stay : removed) table.AddRow({"  -", stay.agent(), stay.task(), StayText(stay)});
  for (const v1::Assignment& stay : added) table.AddRow({"  +", stay.agent(), stay.task(), StayText(stay)});
  std::cout << table.ToString();
  PrintOutcomes(outcomes, TimeStyle::kSeconds);
}

void PrintOutcomes(const google::protobuf::RepeatedPtrField<v1::Outcome>& outcomes, TimeStyle style) {
  for (const v1::Outcome& outcome : outcomes) {
    std::cout << absl::StreamFormat("  %s %s at %s\n", Printable(outcome.task()),
                                    EnumWord(*v1::Ending_descriptor(), outcome.ending()),
                                    FormatTime(outcome.time(), style));
  }
}

std::string DescribeFault(const v1::Fault& fault) {
  return absl::Status(static_cast<absl::StatusCode>(fault.code()), fault.message()).ToString();
}

}  // namespace muster
