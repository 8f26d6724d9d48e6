#include "cli/sheets/sheets.h"

#include <algorithm>
#include <map>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "cli/sheets/agent_sheet.h"
#include "cli/sheets/job_sheet.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

absl::Status CheckOneKindOfPlace(const sheets::Sheet& jobs, const sheets::Sheet& agents) {
  for (const auto& [sheet, name] :
       {std::pair(&jobs, "drop-off"), std::pair(&agents, "start"), std::pair(&agents, "end")}) {
    if (!sheet->HasPlace(name) || sheet->IsPlanar(name) == jobs.IsPlanar("place")) continue;
    return sheet->csv().file().Error(absl::StrCat("the ", name,
                                                  " places and those of the jobs have to be both in degrees, "
                                                  "or both x and y"));
  }
  return absl::OkStatus();
}

absl::Status CheckUnitsOfLoads(const sheets::Sheet& jobs, const sheets::Sheet& agents) {
  for (const auto& [load, capacity] : {std::pair("load", "capacity"), std::pair("volume", "max volume")}) {
    const std::string of_jobs = jobs.BracketedUnit(load);
    const std::string of_agents = agents.BracketedUnit(capacity);
    if (of_jobs.empty() || of_agents.empty() || of_jobs == of_agents) continue;
    return agents.csv().file().Error(absl::StrCat("the ", capacity, " is in ", of_agents, ", and the jobs' ", load,
                                                  " in ", of_jobs, "; use one unit"));
  }
  return absl::OkStatus();
}

// People do not keep to one letter case in two sheets, so a job's skill takes the agents' spelling.
void MatchSkills(v1::Problem& problem) {
  std::map<std::string, std::string> spellings;
  const auto spelling = [&spellings](const std::string& skill) {
    return spellings.emplace(absl::AsciiStrToLower(skill), skill).first->second;
  };
  for (v1::Agent& agent : *problem.mutable_agents()) {
    const std::map<std::string, double> skills(agent.skills().begin(), agent.skills().end());
    agent.clear_skills();
    for (const auto& [skill, level] : skills) (*agent.mutable_skills())[spelling(skill)] = level;
  }
  for (v1::Task& task : *problem.mutable_tasks()) {
    for (v1::SkillNeed& skill : *task.mutable_skills()) skill.set_name(spelling(skill.name()));
  }
}

}  // namespace

absl::StatusOr<ImportedProblem> ParseSheets(const TextFile& jobs, const TextFile& agents,
                                            const FormatOptions& options) {
  sheets::Sheet job_sheet = sheets::OpenJobSheet(jobs);
  sheets::Sheet agent_sheet = sheets::OpenAgentSheet(agents);
  MUSTER_RETURN_IF_ERROR(job_sheet.status());
  MUSTER_RETURN_IF_ERROR(agent_sheet.status());
  MUSTER_RETURN_IF_ERROR(CheckOneKindOfPlace(job_sheet, agent_sheet));
  MUSTER_RETURN_IF_ERROR(CheckUnitsOfLoads(job_sheet, agent_sheet));
  MUSTER_ASSIGN_OR_RETURN(auto timetable, sheets::Timetable::Survey({&job_sheet, &agent_sheet}, options.date_order));

  ImportedProblem imported{.problem = LeastTravelProblem(), .has_times_of_day = true};
  v1::Problem& problem = imported.problem;
  if (!job_sheet.IsPlanar("place")) problem.mutable_config()->set_metric(v1::METRIC_HAVERSINE);
  problem.mutable_config()->set_start_time(timetable.start());
  sheets::ReadAgents(agent_sheet, timetable, options.speed, problem);
  MUSTER_RETURN_IF_ERROR(agent_sheet.status());
  if (problem.agents().empty()) return agents.Error("there are no agents under the headings");
  sheets::ReadJobs(job_sheet, timetable, problem);
  MUSTER_RETURN_IF_ERROR(job_sheet.status());
  if (problem.tasks().empty()) return jobs.Error("there are no jobs under the headings");
  MatchSkills(problem);

  if (!agents.encoding_note.empty()) agent_sheet.Note(agents.encoding_note);
  imported.notes = job_sheet.Notes();
  std::ranges::move(agent_sheet.Notes(), std::back_inserter(imported.notes));
  return imported;
}

bool LooksLikeSheet(const TextFile& file) {
  const absl::string_view text = absl::StripLeadingAsciiWhitespace(file.text);
  return text.find_first_of("{[/") != 0 && sheets::OpenJobSheet(file).HasPlace("place");
}

}  // namespace muster
