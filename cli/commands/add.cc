#include "cli/commands/commands.h"
#include "cli/entity_flags.h"
#include "cli/field_flags.h"
#include "cli/remote.h"

namespace muster {
namespace {

void DeclareAddAgent(Command command) {
  v1::AddAgentRequest& request = SendsChange(command, &Client::AddAgent).request;
  AddAgentFlags(command, *request.mutable_agent());
  const auto add_candidacy = [&request](const std::string& task, double value) {
    v1::Candidacy& candidacy = *request.add_candidacies();
    candidacy.set_task(task);
    candidacy.set_value(value);
  };
  AddNamedNumbers(command, "--serves", add_candidacy, "A task with listed candidates that it may serve")
      .ValueName("TASK=VALUE");
  command.Examples(
      {"muster add agent city engine-7 --at 51.5,-0.12 --speed 13.4",
       "muster add agent depot robot-2 --capacity 3 --serves pallet-9=4.5",
       "muster add agent day van-1 --xy 0,0 --shift-start 08:00 --shift-end 17:00 --break 30m@12:00..13:00"});
}

void DeclareAddTask(Command command) {
  v1::AddTaskRequest& request = SendsChange(command, &Client::AddTask).request;
  AddTaskFlags(command, *request.mutable_task());
  command.Examples({"muster add task city fire-1 --at 51.51,-0.1 --workload 240 --deadline 600",
                    "muster add task depot pallet-9 --candidate robot-1=3 --candidate robot-2=4.5",
                    "muster add task day boiler --xy 40,30 --duration 45m --window 09:00..11:00 --need 2:gas",
                    R"(muster add task forest blaze-1 --workload 50 --fields '{"growth": {"curve": "CURVE_LOG", )"
                    R"("coefficient": 0.1}}')"});
}

void DeclareAddGroup(Command command) {
  v1::Group& group = *SendsChange(command, &Client::AddGroup).request.mutable_group();
  command.Add("id", *group.mutable_id(), "The group's id").Required();
  const auto add_task = [&group](const std::string& id) { return ParseFlag(id, *group.add_tasks()); };
  command.AddParsed("tasks", "Its tasks' ids", "", true, add_task).Required();
  AddField(command, group, "count", "How many of them are served, if any is (default: all)");
  command.Examples(
      {"muster add group depot lift left-end right-end", "muster add group depot route north south --count 1"});
}

}  // namespace

void AddAddCommand(Command program) {
  Command add = program.Subcommand("add", "Add an agent, a task or a group", kChangeCommands);
  DeclareAddAgent(add.Subcommand("agent", "Add an agent"));
  DeclareAddTask(add.Subcommand("task", "Add a task"));
  DeclareAddGroup(
      add.Subcommand("group", "Group tasks of the capacity model, so that none or a set number are served"));
  add.Examples({"muster add agent city engine-7 --at 51.5,-0.12 --speed 13.4", "muster add task --help"});
}

}  // namespace muster
