#include <algorithm>
#include <iostream>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/strings/str_join.h"
#include "cli/commands/commands.h"
#include "cli/plan/plan_text.h"
#include "cli/remote.h"
#include "report/table.h"

namespace muster {
namespace {

struct ExplainFlags {
  RemoteFlags remote;
  v1::ExplainRequest request;
  std::optional<TimeStyle> times;
};

std::string ObstaclesText(const v1::Pairing& pairing) {
  std::vector<std::string> words;
  for (const int obstacle : pairing.obstacles()) words.push_back(EnumWord(*v1::Reason_descriptor(), obstacle));
  return words.empty() ? "none" : absl::StrJoin(words, ", ");
}

void PrintSummary(const v1::Explanation& explanation) {
  std::cout << Printable(explanation.summary()) << ".\n";
  for (const std::string& warning : explanation.warnings()) std::cout << "warning: " << Printable(warning) << '\n';
}

// The days of the agents that it is about, and then the pairs that were not chosen.
void PrintDispatchPairs(const v1::Explanation& explanation, const v1::Allocation& allocation,
                        std::optional<TimeStyle> times) {
  std::set<std::string> agents;
  for (const v1::Pairing& pairing : explanation.assigned()) agents.insert(pairing.agent());
  const Plan plan = DaysOf(agents, allocation);
  const TimeStyle style = StyleOf(plan, times, allocation.time());
  if (!plan.activities.empty()) std::cout << '\n' << PlanText(plan, style);
  if (explanation.runners_up().empty()) return;
  Table table({{"agent"},
               {"task"},
               {"arrival", Table::kRight},
               {"cost", Table::kRight},
               {"late by", Table::kRight},
               {"obstacles"},
               {"busy with"}});
  for (const v1::Pairing& it : explanation.runners_up()) {
    table.AddRow({it.agent(), it.task(),
                  it.has_arrival() ? FormatTime(it.arrival(), times.value_or(StyleFor(it.arrival(), style))) : "-",
                  it.has_cost() ? FormatNumber(it.cost()) : "-",
                  it.late_by() > 0 ? FormatSpan(it.late_by(), style) : "-", ObstaclesText(it),
                  absl::StrJoin(it.busy_with(), ", ")});
  }
  std::cout << '\n' << table.ToString();
}

void PrintPairs(const v1::Explanation& explanation) {
  if (explanation.assigned().empty() && explanation.runners_up().empty()) return;
  Table table({{"agent"},
               {"task"},
               {"arrival", Table::kRight},
               {"value", Table::kRight},
               {"late by", Table::kRight},
               {"obstacles"},
               {"busy with"}});
  const auto add = [&table](const v1::Pairing& pairing, const std::string& obstacles) {
    const auto number = [](bool is_set, double value) { return is_set ? FormatNumber(value) : "-"; };
    table.AddRow({pairing.agent(), pairing.task(), number(pairing.has_arrival(), pairing.arrival()),
                  number(pairing.has_value(), pairing.value()), number(pairing.late_by() > 0, pairing.late_by()),
                  obstacles, absl::StrJoin(pairing.busy_with(), ", ")});
  };
  for (const v1::Pairing& pairing : explanation.assigned()) add(pairing, "(assigned)");
  for (const v1::Pairing& pairing : explanation.runners_up()) add(pairing, ObstaclesText(pairing));
  std::cout << '\n' << table.ToString();
}

absl::Status RunExplain(const ExplainFlags& flags) {
  const Client client(flags.remote.client);
  MUSTER_ASSIGN_OR_RETURN(const v1::ExplainResponse response, client.Explain(flags.request));
  if (flags.remote.json) {
    PrintJson(response);
    return absl::OkStatus();
  }
  v1::GetAllocationRequest request;
  request.set_instance(flags.request.instance());
  MUSTER_ASSIGN_OR_RETURN(const v1::GetAllocationResponse standing, client.GetAllocation(request));
  const v1::Explanation& explanation = response.explanation();
  PrintSummary(explanation);
  if (HaveSchedule(standing.allocation().assignments()) ||
      std::ranges::any_of(explanation.runners_up(), &v1::Pairing::has_cost)) {
    PrintDispatchPairs(explanation, standing.allocation(), flags.times);
  } else {
    PrintPairs(explanation);
  }
  return absl::OkStatus();
}

void DeclareExplain(Command command, std::string* (v1::ExplainRequest::*subject)(), const std::string& example) {
  ExplainFlags& flags = command.Runs(&RunExplain);
  AddInstanceArgument(command, *flags.request.mutable_instance());
  command.Add("id", *(flags.request.*subject)(), "Its id").Required();
  AddField(command, flags.request, "runners_up", "How many other pairs to show (default: 5)");
  AddRemoteFlags(command, flags.remote);
  AddTimesFlag(command, flags.times);
  command.Examples({example});
}

}  // namespace

void AddExplainCommand(Command program) {
  const std::vector<std::string> examples = {"muster explain task city fire-1", "muster explain agent city engine-7"};
  Command explain = program.Subcommand("explain", "Say why a task or an agent has what it has", kInstanceCommands);
  DeclareExplain(explain.Subcommand("task", "Why a task is unassigned, or has its agents"),
                 &v1::ExplainRequest::mutable_task, examples[0]);
  DeclareExplain(explain.Subcommand("agent", "Why an agent is idle, or has its tasks"),
                 &v1::ExplainRequest::mutable_agent, examples[1]);
  explain.Examples(examples);
}

}  // namespace muster
