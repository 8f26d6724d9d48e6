#include "cli/problem_flags.h"

#include <iostream>

#include "absl/strings/str_cat.h"
#include "cli/field_flags.h"
#include "cli/formats/problem_file.h"
#include "cli/scenario_flags.h"
#include "report/text.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

constexpr const char* kFormatFlags = "Sheets, and VROOM, VRPLIB and Solomon files";

}  // namespace

void AddFormatFlags(Command& command, FormatOptions& options) {
  command.Add("--fleet", options.fleet, "CSV of agents; the first file is then a CSV of jobs")
      .ValueName("FILE")
      .Under(kFormatFlags);
  const auto scale = [&options](const std::string& text) {
    double& value = options.scale.emplace();
    MUSTER_RETURN_IF_ERROR(ParseFlag(text, value));
    return value >= 1e-6 && value <= 1e6 ? absl::OkStatus()
                                         : absl::InvalidArgumentError(text + " is outside 1e-6..1e6");
  };
  command
      .AddParsed("--scale", "VRPLIB, Solomon: the seconds for a unit of the file (default: by its kind)", "", false,
                 scale)
      .ValueName("NUMBER")
      .Under(kFormatFlags);
  const auto round = [&options](const std::string& text) {
    if (text != "nearest" && text != "down" && text != "up") {
      return absl::InvalidArgumentError(absl::StrCat("\"", text, "\" is not one of nearest, down, up"));
    }
    options.rounding = text == "nearest" ? Rounding::kNearest : text == "down" ? Rounding::kDown : Rounding::kUp;
    return absl::OkStatus();
  };
  command.AddParsed("--round", "The same: how a trip becomes whole seconds", "", false, round)
      .ValueName("nearest|down|up")
      .Under(kFormatFlags);
}

void AddProblemFlags(Command& command, FormatOptions& options) {
  AddFormatFlags(command, options);
  const auto speed = [&options](const std::string& text) { return ParseAmount(text, options.speed.emplace()); };
  command.AddParsed("--speed", "Metres per second, where the file has no speeds or matrices", "", false, speed)
      .ValueName("NUMBER")
      .Under(kFormatFlags);
  AddDateOrderFlag(command, options.date_order).Under(kFormatFlags);
  command.Add("--encoding", options.encoding, "Of the files, if not Unicode or Windows-1252")
      .ValueName("NAME")
      .Under(kFormatFlags);
}

absl::StatusOr<ImportedProblem> LoadProblem(const TextFile& file, const FormatOptions& options) {
  MUSTER_ASSIGN_OR_RETURN(ImportedProblem imported, ParseProblem(file, options));
  for (const std::string& note : imported.notes) std::cerr << Printable(note) << '\n';
  return imported;
}

absl::StatusOr<ImportedProblem> LoadProblem(const std::string& path, const FormatOptions& options) {
  if (path == "-" && options.fleet == "-") return absl::InvalidArgumentError("only one sheet can be standard input");
  MUSTER_ASSIGN_OR_RETURN(const TextFile file, ReadTextFile(path, options.encoding));
  return LoadProblem(file, options);
}

}  // namespace muster
