#include "cli/entity_flags.h"

#include <functional>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "cli/dispatch_flags.h"
#include "cli/field_flags.h"
#include "cli/json.h"
#include "solvers/base/status.h"

namespace muster {
namespace {

absl::Status ParseCoordinates(const std::string& text, bool geographic, v1::Location& location) {
  const std::vector<std::string> parts = absl::StrSplit(text, ',');
  if (parts.size() != 2) {
    return absl::InvalidArgumentError(absl::StrCat("\"", text, "\" is not two numbers with a comma between them"));
  }
  double first = 0;
  double second = 0;
  MUSTER_RETURN_IF_ERROR(ParseFlag(parts[0], first));
  MUSTER_RETURN_IF_ERROR(ParseFlag(parts[1], second));
  if (geographic) {
    location.set_latitude(first);
    location.set_longitude(second);
  } else {
    location.set_x(first);
    location.set_y(second);
  }
  return absl::OkStatus();
}

// Adds PREFIXat, PREFIXxy and PREFIXplace. `location` is called only if one of them is given.
void AddLocationFlags(Command& command, const std::string& prefix, const std::string& help,
                      const std::function<v1::Location*()>& location) {
  const auto locate = [location](bool geographic) {
    return [location, geographic](const std::string& text) { return ParseCoordinates(text, geographic, *location()); };
  };
  const auto name = [location](const std::string& place) {
    location()->set_place(place);
    return absl::OkStatus();
  };
  const Flag at = command.AddParsed(prefix + "at", help + ", in degrees", "", false, locate(true)).ValueName("LAT,LON");
  command.AddParsed(prefix + "xy", help + ", on a plane", "", false, locate(false)).ValueName("X,Y").Excludes(at);
  command.AddParsed(prefix + "place", help + ", by the id of a place", "", false, name).ValueName("ID");
}

// Flags are applied in the order in which they are added, so the others override --fields.
template <typename Entity>
void AddEntityFlags(Command& command, Entity& entity) {
  const auto merge = [&entity](const std::string& text) {
    Entity fields;
    MUSTER_RETURN_IF_ERROR(ParseJson({.name = Entity::descriptor()->name(), .text = text}, fields));
    entity.MergeFrom(fields);
    return absl::OkStatus();
  };
  command.AddParsed("--fields", "Any of its fields, as in a problem file", "", false, merge).ValueName("JSON");
  command.Add("id", *entity.mutable_id(), "Its id").Required();
  AddLocationFlags(command, "--", "Where it is", [&entity] { return entity.mutable_location(); });
}

}  // namespace

void AddAgentFlags(Command& command, v1::Agent& agent) {
  AddEntityFlags(command, agent);
  AddField(command, agent, "speed", "Distance per second");
  AddField(command, agent, "work_rate", "Deadline and growth models: work per second");
  AddField(command, agent, "capacity", "Capacity and dispatch models: the most load that it carries");
  AddNamedNumbers(command, "--skill", *agent.mutable_skills(), "Its level in a skill");
  AddField(command, agent, "profile", "Whose travel times it goes by");
  AddField(command, agent, "unavailable", "Whether it is out of service");
  AddTimeField(command, agent, "shift_end", "When it goes off duty, on the instance's clock");
  AddField(command, agent, "max_silence", "The seconds without an update after which it is off duty");
  AddLocationFlags(command, "--base-", "Timed models: where it goes when idle",
                   [&agent] { return agent.mutable_base(); });
  AddDispatchAgentFlags(command, agent);
}

void AddTaskFlags(Command& command, v1::Task& task) {
  AddEntityFlags(command, task);
  AddField(command, task, "tier", "From 0 to 9: no number of tasks of lower tiers displaces it");
  const auto need = [&task](const std::string& name, double level) {
    v1::SkillNeed& skill = *task.add_skills();
    skill.set_name(name);
    skill.set_min_level(level);
  };
  AddNamedNumbers(command, "--skill", need, "A skill that its agents need, and the least level");
  AddField(command, task, "workload", "Deadline and growth models: the work left");
  AddTimeField(command, task, "release", "Timed models: when solvers first see it");
  AddField(command, task, "completion", "Timed models: what ends it");
  AddField(command, task, "deadline", "Deadline model: when the work has to be done, on the instance's clock");
  AddField(command, task, "priority", "Deadline model: what completing it on time is worth");
  const auto add_candidate = [&task](const std::string& agent, double value) {
    v1::Candidate& candidate = *task.add_candidates();
    candidate.set_agent(agent);
    candidate.set_value(value);
  };
  AddNamedNumbers(command, "--candidate", add_candidate, "Coalition and capacity models: an agent that may serve it")
      .ValueName("AGENT=VALUE");
  AddField(command, task, "value", "The same models: its worth, if its candidates are to be derived");
  AddField(command, task, "value_by_size", "Coalition model: what teams of 0, 1, 2... add");
  AddField(command, task, "load", "Capacity and dispatch models: how much of an agent's capacity it takes");
  AddField(command, task, "delay_cost", "Capacity model: what leaving it unserved costs");
  AddDispatchTaskFlags(command, task);
  AddLocationFlags(command, "--drop-off-", "Dispatch model: where its load goes",
                   [&task] { return task.mutable_drop_off()->mutable_location(); });
}

}  // namespace muster
