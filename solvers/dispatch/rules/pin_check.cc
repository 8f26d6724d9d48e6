#include "solvers/dispatch/rules/pin_check.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "solvers/base/status.h"
#include "solvers/base/text.h"
#include "solvers/dispatch/rules/shift.h"

namespace muster::dispatch {
namespace {

constexpr const char* kForceHint = "; force the pin to send it all the same";

// Empty if all have closed.
std::optional<Seconds> StartWithin(std::span<const Window> windows, Seconds arrival) {
  if (windows.empty()) return arrival;
  std::optional<Seconds> start;
  for (const Window& window : windows) {
    if (arrival <= window.latest) start = std::min(start.value_or(kNever), std::max(arrival, window.earliest));
  }
  return start;
}

absl::Status CheckPinnedPlace(const PinRequest& pin, const Task* standing) {
  const TaskSpec& task = pin.task;
  const auto qualifies = [&pin](const Need& need) { return HasSkills(pin.agent, need.skills); };
  if (!task.needs.empty() && std::ranges::none_of(task.needs, qualifies)) {
    return absl::FailedPreconditionError("lacks the skills for any place in the crew");
  }
  size_t taken = task.pinned.size();
  for (const Service& service : standing != nullptr ? std::span(standing->services) : std::span<const Service>()) {
    taken +=
        service.phase != Service::Phase::kLoaded && !std::ranges::binary_search(task.pinned, service.agent) ? 1 : 0;
  }
  if (taken <= task.CrewSize()) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrCat("has no place in a crew of ", task.CrewSize(), ": others are pinned there, or have begun"));
}

absl::Status CheckPinnedLoad(const PinRequest& pin) {
  if (pin.task.load > pin.agent.max_load.value_or(HUGE_VAL)) {
    return absl::FailedPreconditionError(
        absl::StrCat("has a capacity of ", *pin.agent.max_load, ", below the load of ", pin.task.load));
  }
  for (const auto& [name, most] : pin.agent.capacities) {
    if (const auto load = pin.task.loads.find(name); load != pin.task.loads.end() && load->second > most) {
      return absl::FailedPreconditionError(
          absl::StrCat("has a capacity of ", most, " for ", Quoted(name), ", below the load of ", load->second));
    }
  }
  return absl::OkStatus();
}

// When it has finished the work in hand, and has turned out.
Seconds SoonestDeparture(const PinRequest& pin) {
  const Problem& problem = pin.problem;
  const AgentIndex index = problem.agents.Find(pin.agent.id);
  const Seconds free_at = std::max(problem.now, pin.agent.shift_start);
  if (index && problem.agents[index].shift.turned_out_at)
    return std::max(free_at, problem.agents[index].shift.departs_at);
  const bool is_at_base =
      !pin.base || !pin.position || pin.traveller.IsAt(*pin.position, *pin.base, problem.config.ArrivalRadius());
  return free_at + (is_at_base ? pin.agent.turnout : 0);
}

absl::Status CheckPinnedTimes(const PinRequest& pin) {
  const TaskSpec& task = pin.task;
  const Seconds arrival = SoonestDeparture(pin) + pin.Trip();
  const std::optional<Seconds> start = StartWithin(task.windows, arrival);
  if (!start) {
    return absl::FailedPreconditionError(absl::StrCat("would arrive at ", arrival, ", after the last window closes at ",
                                                      ClosingTime(task.windows), kForceHint));
  }
  Seconds duration = WorkDuration(task, 0);
  for (size_t need = 1; need < task.needs.size(); ++need) duration = std::min(duration, WorkDuration(task, need));
  const std::optional<Location>& site = pin.destination ? pin.destination : pin.position;
  Seconds back_at = task.has_drop_off() ? kNever : *start + duration + pin.traveller.Trip(site, pin.base);
  for (const NamedLocation& named : task.drop_off.locations) {
    const std::optional<Location> drop_off = pin.locate(named);
    if (const std::optional<Seconds> unloads =
            StartWithin(task.drop_off.windows, *start + duration + pin.traveller.Trip(site, drop_off))) {
      back_at = std::min(back_at, *unloads + task.drop_off.duration + pin.traveller.Trip(drop_off, pin.base));
    }
  }
  if (back_at >= kNever) {
    return absl::FailedPreconditionError(task.has_drop_off() ? "could not make the drop-off in time, and get back"
                                                             : "has no way back to its base");
  }
  if (back_at <= pin.agent.shift_end.value_or(kNever)) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrCat("would be back at ", back_at, ", after its shift_end of ", *pin.agent.shift_end, kForceHint));
}

}  // namespace

absl::Status CheckDispatchPin(const PinRequest& pin) {
  const TaskIndex index = pin.problem.tasks.Find(pin.task.id);
  const Task* const standing = index ? &pin.problem.tasks[index] : nullptr;
  if (standing != nullptr && ServiceOf(*standing, pin.agent.id) != nullptr) return absl::OkStatus();
  MUSTER_RETURN_IF_ERROR(CheckPinnedPlace(pin, standing));
  MUSTER_RETURN_IF_ERROR(pin.CheckReach());
  MUSTER_RETURN_IF_ERROR(CheckPinnedLoad(pin));
  return pin.task.force_pins ? absl::OkStatus() : CheckPinnedTimes(pin);
}

}  // namespace muster::dispatch
