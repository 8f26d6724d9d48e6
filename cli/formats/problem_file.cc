#include "cli/formats/problem_file.h"

#include <algorithm>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "cli/formats/json_view.h"
#include "cli/formats/solomon.h"
#include "cli/formats/vroom.h"
#include "cli/formats/vrplib.h"
#include "cli/records/json_reader.h"
#include "cli/sheets/sheets.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

bool AreVroomNames(const std::vector<std::string>& names) {
  const auto has = [&names](const char* name) { return std::ranges::count(names, name) > 0; };
  return !has("config") && (has("vehicles") || has("jobs") || has("shipments"));
}

absl::Status CheckOptionsApply(const TextFile& file, ProblemFormat format, const FormatOptions& options) {
  const bool is_sheet = format == ProblemFormat::kJobSheet;
  const bool is_benchmark = format == ProblemFormat::kVrplib || format == ProblemFormat::kSolomon;
  for (const auto& [is_idle, flag, users] :
       {std::tuple(options.fleet && !is_sheet, "--fleet", "a sheet of jobs"),
        std::tuple(options.date_order && !is_sheet, "--date-order", "sheets"),
        std::tuple(options.speed && !is_sheet && format != ProblemFormat::kVroom, "--speed",
                   "sheets and VROOM's files"),
        std::tuple(options.scale && !is_benchmark, "--scale", "VRPLIB and Solomon files"),
        std::tuple(options.rounding && !is_benchmark, "--round", "VRPLIB and Solomon files")}) {
    if (is_idle) return file.Error(absl::StrCat(flag, " would be ignored: it is for ", users));
  }
  return absl::OkStatus();
}

absl::StatusOr<ImportedProblem> ParseOwnFormat(const TextFile& file) {
  ImportedProblem imported;
  const absl::Status status = ParseJson(file, imported.problem);
  if (status.ok()) return imported;
  if (!LooksLikeSheet(file)) return status;
  return file.Error(
      "this is a table, not JSON; a sheet of jobs needs --fleet FILE, and `muster import` reads incidents");
}

absl::StatusOr<ImportedProblem> ParseAs(ProblemFormat format, const TextFile& file, const FormatOptions& options) {
  if (format == ProblemFormat::kOwn) return ParseOwnFormat(file);
  if (format == ProblemFormat::kVroom) return ParseVroom(file, options);
  if (format == ProblemFormat::kJobSheet) {
    MUSTER_ASSIGN_OR_RETURN(const TextFile fleet, ReadTextFile(options.fleet.value_or(""), options.encoding));
    return ParseSheets(file, fleet, options);
  }
  // A copy from a web page has no-break spaces.
  const TextFile plain = {.name = file.name, .text = absl::StrReplaceAll(file.text, {{"\u00a0", " "}})};
  MUSTER_ASSIGN_OR_RETURN(const RoutingInstance instance,
                          format == ProblemFormat::kVrplib ? ParseVrplib(plain) : ParseSolomon(plain));
  return RoutingProblem(file, instance, options);
}

}  // namespace

ProblemFormat FormatOf(const TextFile& file, const FormatOptions& options) {
  if (const std::vector<std::string> names = TopLevelNames(file, "config"); !names.empty()) {
    return AreVroomNames(names) ? ProblemFormat::kVroom : ProblemFormat::kOwn;
  }
  if (IsSolomon(file)) return ProblemFormat::kSolomon;
  if (IsVrplib(file)) return ProblemFormat::kVrplib;
  return options.fleet ? ProblemFormat::kJobSheet : ProblemFormat::kOwn;
}

absl::StatusOr<ImportedProblem> ParseProblem(const TextFile& file, const FormatOptions& options) {
  const ProblemFormat format = FormatOf(file, options);
  MUSTER_RETURN_IF_ERROR(CheckOptionsApply(file, format, options));
  MUSTER_ASSIGN_OR_RETURN(ImportedProblem imported, ParseAs(format, file, options));
  if (!file.encoding_note.empty()) {
    imported.notes.insert(imported.notes.begin(), absl::StrCat(file.name, ": ", file.encoding_note));
  }
  return imported;
}

}  // namespace muster
