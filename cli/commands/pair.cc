#include "cli/commands/commands.h"
#include "cli/remote.h"

namespace muster {

void AddPairCommands(Command program) {
  const auto add = [&program](const std::string& name, v1::PairRule rule, const std::string& description) {
    Command command = program.Subcommand(name, description, kChangeCommands);
    v1::SetPairRequest& request = SendsChange(command, &Client::SetPair).request;
    request.set_rule(rule);
    command.Add("agent", *request.mutable_agent(), "The agent's id").Required();
    command.Add("task", *request.mutable_task(), "The task's id").Required();
    if (rule == v1::PAIR_RULE_PINNED) {
      command.AddSwitch("--force", "Dispatch model: even past a window or the end of a shift",
                        [&request] { request.set_force(true); });
    }
    command.Examples({"muster " + name + " city engine-7 fire-1"});
  };
  add("pin", v1::PAIR_RULE_PINNED, "Send an agent to a task, whatever the solver would choose");
  add("forbid", v1::PAIR_RULE_FORBIDDEN, "Keep an agent from a task");
  add("free", v1::PAIR_RULE_FREE, "Undo a pin or a forbid");
}

}  // namespace muster
