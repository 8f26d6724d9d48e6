#include "solvers/deadline/integer_program.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "solvers/base/status.h"
#include "solvers/base/text.h"
#include "solvers/deadline/rules/rates.h"
#include "solvers/deadline/rules/worksite.h"
#include "solvers/world/changes/batch_check.h"

namespace muster {
namespace {

constexpr size_t kMaxProgramAgents = 12;
constexpr double kMaxProgramVariables = 200'000;
constexpr double kMaxTravelRows = 1'000'000;

// Agents and tasks are numbered as in the spec, and a coalition is a mask of agents. One term is written on each line,
// since readers limit a line's length.
class ProgramWriter {
 public:
  explicit ProgramWriter(const ProblemSpec& spec) {
    problem_.config = spec.config;
    problem_.now = spec.config.start_time;
    problem_.travel.Apply(spec.travel);
    for (const AgentSpec& given : spec.agents) {
      Agent agent{given};
      agent.location = problem_.travel.Resolve(agent.location, agent.place);
      agent.table = problem_.travel.TableOf(agent.profile);
      agent.on_duty = !agent.unavailable;
      problem_.agents.Add(std::move(agent));
    }
    for (const TaskSpec& given : spec.tasks) {
      Task task{given};
      task.location = problem_.travel.Resolve(task.location, task.place);
      problem_.tasks.Add(std::move(task));
    }
  }

  absl::Status CheckSize() const {
    const auto agents = static_cast<double>(problem_.agents.size());
    double seconds = 0;
    for (const TaskIndex task : problem_.tasks) seconds += static_cast<double>(Window(task));
    const double variables = seconds * (std::exp2(agents) - 1);
    if (problem_.agents.size() > kMaxProgramAgents || variables > kMaxProgramVariables) {
      return absl::InvalidArgumentError(
          absl::StrFormat("the problem is too large for the integer program, which has a variable for each coalition "
                          "of its %.0f agents "
                          "in each of its tasks' %.0f seconds; the limits are %d agents and %.0f variables",
                          agents, seconds, kMaxProgramAgents, kMaxProgramVariables));
    }
    double rows = 0;
    ForEachJourney([&](AgentIndex, TaskIndex from, TaskIndex to, Seconds trip) {
      rows += static_cast<double>(Window(from)) * static_cast<double>(std::min(trip + 1, Window(to)));
      return rows <= kMaxTravelRows;
    });
    if (rows <= kMaxTravelRows) return absl::OkStatus();
    return absl::InvalidArgumentError(absl::StrFormat(
        "the problem is too large for the integer program: travel between its %d tasks needs over %.0f constraints",
        problem_.tasks.size(), kMaxTravelRows));
  }

  std::string Write() && {
    WriteLegend();
    text_ += "Maximize\n completed:\n";
    for (const TaskIndex task : problem_.tasks) Term(problem_.tasks[task].priority, Done(task));
    text_ += "Subject To\n";
    for (const TaskIndex task : problem_.tasks) WriteTask(task);
    ForEachJourney([this](AgentIndex agent, TaskIndex from, TaskIndex to, Seconds trip) {
      WriteJourney(agent, from, to, trip);
      return true;
    });
    absl::StrAppend(&text_, "Binary\n", binaries_, "End\n");
    return std::move(text_);
  }

 private:
  struct Coalition {
    size_t mask = 0;
    Seconds first = 0;  // Earlier variables are left out (Equation 6).
    double rate = 0;
  };

  static std::string Done(TaskIndex task) { return absl::StrCat("done_", task.slot()); }
  static std::string Works(TaskIndex task, Seconds second, const Coalition& coalition) {
    return absl::StrCat("work_", task.slot(), "_", second, "_", coalition.mask);
  }
  static std::string At(AgentIndex agent, TaskIndex task, Seconds second) {
    return absl::StrCat("at_", agent.slot(), "_", task.slot(), "_", second);
  }

  // Seconds are counted from the start, which keeps names short and free of signs.
  Seconds Opening(TaskIndex task) const { return std::max<Seconds>(0, problem_.tasks[task].release - problem_.now); }
  Seconds Last(TaskIndex task) const { return problem_.tasks[task].deadline - problem_.now; }
  Seconds Window(TaskIndex task) const { return std::max<Seconds>(0, Last(task) - Opening(task)); }
  Seconds First(AgentIndex agent, TaskIndex task) const {
    return std::max(Opening(task), problem_.Trip(agent, problem_.agents[agent].location, task)) + 1;
  }

  // Until `visit` returns false.
  template <typename Visit>
  void ForEachJourney(Visit visit) const {
    std::vector<TaskIndex> workable;
    std::ranges::copy_if(problem_.tasks, std::back_inserter(workable), [this](TaskIndex t) { return Window(t) > 0; });
    for (const AgentIndex agent : problem_.agents) {
      for (const TaskIndex from : workable) {
        for (const TaskIndex to : workable) {
          if (from != to && !visit(agent, from, to, problem_.Trip(agent, problem_.tasks[from].location, to))) return;
        }
      }
    }
  }

  std::vector<Coalition> Coalitions(TaskIndex task) const {
    std::vector<Coalition> coalitions;
    for (size_t mask = 1; mask < size_t{1} << problem_.agents.size(); ++mask) {
      std::vector<AgentIndex> members;
      Seconds first = 0;
      for (const AgentIndex agent : problem_.agents) {
        if ((mask >> agent.slot() & 1) == 0) continue;
        members.push_back(agent);
        first = std::max(first, First(agent, task));
      }
      if (first <= Last(task)) coalitions.push_back({mask, first, CoalitionRate(problem_, task, members)});
    }
    return coalitions;
  }

  void Term(double factor, const std::string& variable) {
    absl::StrAppendFormat(&text_, "  + %.17g %s\n", factor, variable);
  }

  void WriteLegend() {
    absl::StrAppend(&text_, "\\ done_V: task V is completed.\n",
                    "\\ work_V_T_C: coalition C, whose bit A stands for agent A, works on task V in second T.\n",
                    "\\ at_A_V_T: agent A works on task V in second T.\n", "\\ Second 1 starts at time ", problem_.now,
                    ".\n");
    for (const AgentIndex agent : problem_.agents) {
      absl::StrAppend(&text_, "\\ Agent ", agent.slot(), " is ", Quoted(problem_.agents[agent].id), ".\n");
    }
    for (const TaskIndex task : problem_.tasks) {
      absl::StrAppend(&text_, "\\ Task ", task.slot(), " is ", Quoted(problem_.tasks[task].id), ".\n");
    }
  }

  void WriteTask(TaskIndex task) {
    const std::vector<Coalition> coalitions = Coalitions(task);
    absl::StrAppend(&binaries_, " ", Done(task), "\n");
    absl::StrAppend(&text_, " workload_", task.slot(), ":\n");  // Equation 5
    for (const Coalition& coalition : coalitions) {
      for (Seconds second = coalition.first; second <= Last(task); ++second) {
        Term(coalition.rate, Works(task, second, coalition));
        absl::StrAppend(&binaries_, " ", Works(task, second, coalition), "\n");
      }
    }
    absl::StrAppendFormat(&text_, "  - %.17g %s >= 0\n", problem_.tasks[task].workload - kWorkTolerance, Done(task));
    if (coalitions.empty()) return;
    const Seconds first = std::ranges::min(coalitions, {}, &Coalition::first).first;
    for (Seconds second = first; second <= Last(task); ++second) WriteSecond(task, second, coalitions);
  }

  void WriteSecond(TaskIndex task, Seconds second, const std::vector<Coalition>& coalitions) {
    const auto add_those_with = [&](size_t agents) {
      for (const Coalition& coalition : coalitions) {
        if ((coalition.mask & agents) != 0 && coalition.first <= second) Term(1, Works(task, second, coalition));
      }
    };
    absl::StrAppend(&text_, " one_", task.slot(), "_", second, ":\n");  // Equation 3
    add_those_with(~size_t{0});
    text_ += "  <= 1\n";
    for (const AgentIndex agent : problem_.agents) {
      if (second < First(agent, task)) continue;
      absl::StrAppend(&text_, " is_", At(agent, task, second), ":\n");
      add_those_with(size_t{1} << agent.slot());
      absl::StrAppend(&text_, "  - ", At(agent, task, second), " = 0\n");
    }
  }

  // Equation 7.
  void WriteJourney(AgentIndex agent, TaskIndex from, TaskIndex to, Seconds trip) {
    const Seconds first_there = First(agent, to);
    for (Seconds left = First(agent, from); left <= Last(from); ++left) {
      const Seconds earliest = std::max(first_there, from < to ? left : left + 1);  // The same second only once.
      for (Seconds second = earliest; second <= std::min(left + trip, Last(to)); ++second) {
        absl::StrAppend(&text_, " trip_", trips_++, ": ", At(agent, from, left), " + ", At(agent, to, second),
                        " <= 1\n");
      }
    }
  }

  Problem problem_;
  std::string text_;
  std::string binaries_;
  size_t trips_ = 0;
};

}  // namespace

absl::StatusOr<std::string> DeadlineProgram(const ProblemSpec& spec) {
  if (spec.config.model != Model::kDeadline) {
    return absl::InvalidArgumentError(
        absl::StrCat("config.model: the integer program is of the deadline model, not the ",
                     std::string(ModelName(spec.config.model)), " model"));
  }
  MUSTER_RETURN_IF_ERROR(CheckBatch(World(spec.config), ToBatch(spec)).status());
  if (spec.tasks.empty()) return absl::InvalidArgumentError("tasks: the integer program needs at least one");
  for (size_t i = 0; i < spec.tasks.size(); ++i) {
    if (spec.tasks[i].deadline == kNoDeadline) {
      return absl::InvalidArgumentError(absl::StrFormat(
          "tasks[%d] %s: deadline is missing, and the integer program has variables for each second up to it", i,
          Quoted(spec.tasks[i].id)));
    }
    if (spec.tasks[i].workload > kWorkTolerance) continue;
    return absl::InvalidArgumentError(absl::StrFormat(
        "tasks[%d] %s: workload is 0, and the integer program cannot express a visit that takes no time", i,
        Quoted(spec.tasks[i].id)));
  }
  const auto is_timed_out = [](const AgentSpec& a) {
    return a.shift_end || a.max_silence || a.base || !a.base_place.empty();
  };
  const auto is_controlled = [](const TaskSpec& task) { return task.tier > 0 || !task.pinned.empty(); };
  if (std::ranges::any_of(spec.agents, is_timed_out) || std::ranges::any_of(spec.tasks, is_controlled)) {
    return absl::InvalidArgumentError(
        "the integer program cannot express shift_end, max_silence, base, tier or pinned");
  }
  ProgramWriter writer(spec);
  MUSTER_RETURN_IF_ERROR(writer.CheckSize());
  return std::move(writer).Write();
}

}  // namespace muster
