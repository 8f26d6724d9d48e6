#include "solvers/dispatch/rules/explainer.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "solvers/base/text.h"
#include "solvers/dispatch/route/inserter.h"
#include "solvers/dispatch/route/ties.h"
#include "solvers/dispatch/rules/dispatch_rules.h"
#include "solvers/world/explain/wording.h"

namespace muster::dispatch {
namespace {

// The job that the vehicle is best suited to: one without a vehicle before any other. None if it lacks the skills.
JobId JobFor(const Plan& plan, VehicleId vehicle, TaskIndex task) {
  const Day& day = plan.day();
  JobId best = kNone;
  for (const JobId id : day.request(task).jobs) {
    const Job& job = day.jobs[id];
    if (job.work == kNone || !day.HasSkills(vehicle, task, job.need)) continue;
    if (plan.VehicleOf(job) == kNone && (job.claim == Claim::kFree || job.claimed_by == vehicle)) return id;
    if (best == kNone) best = id;
  }
  return best;
}

// The route that serves only the job. It may pass any limit.
struct LoneRoute {
  Route route;
  bool is_reachable = false;
  Seconds late_by = 0;
  Seconds overtime = 0;
  bool is_too_heavy = false;
  bool is_late_at_drop_off = false;

  bool is_on_time() const { return is_reachable && late_by == 0 && overtime == 0; }
};

LoneRoute RouteAlone(const Day& day, const Vehicle& vehicle, std::span<const StopId> stops, Seconds not_before) {
  Scheduler scheduler(day);
  LoneRoute lone;
  lone.route.Assign(vehicle, stops);
  lone.route.slots[1].not_before = not_before;
  lone.is_reachable = !scheduler.ScheduleLate(vehicle, lone.route);
  if (!lone.is_reachable) return lone;
  for (const Slot& slot : lone.route.visits()) {
    if (lone.late_by > 0 || slot.start <= day.stops[slot.stop].closes) continue;
    lone.late_by = slot.start - day.stops[slot.stop].closes;
    lone.is_late_at_drop_off = !day.stops[slot.stop].is_work();
  }
  const Seconds back_at = lone.route.back_at();
  lone.overtime = std::max<Seconds>(
      {0, back_at - day.stops[vehicle.end].closes, back_at - lone.route.leaves_at - vehicle.max_duty});
  lone.is_too_heavy = std::ranges::any_of(vehicle.limits, [&](const LoadLimit& limit) {
    const Scheduler::Loads loads = scheduler.LoadsOf(lone.route, limit.dimension);
    return Exceeds(loads.peak, limit.most) || Exceeds(loads.deliveries, limit.most_deliveries);
  });
  return lone;
}

// With the best of its drop-offs.
LoneRoute RouteAlone(const Day& day, const Vehicle& vehicle, const Job& job, Seconds not_before = 0) {
  if (job.drop_offs.empty()) return RouteAlone(day, vehicle, {&job.work, 1}, not_before);
  std::vector<LoneRoute> routes;
  for (const StopId drop_off : job.drop_offs)
    routes.push_back(RouteAlone(day, vehicle, std::array{job.work, drop_off}, not_before));
  return std::ranges::min(
      routes, {}, [](const LoneRoute& lone) { return std::tuple(!lone.is_reachable, lone.late_by, lone.overtime); });
}

LoneRoute RouteAloneWithoutBreaks(const Day& day, VehicleId id, const Job& job) {
  Vehicle vehicle = day.vehicles[id];
  vehicle.breaks.clear();
  return RouteAlone(day, vehicle, job);
}

// The first task that it is after and that is not served; empty if there is none.
std::string MissingPredecessor(const WorldView& world, TaskIndex task) {
  const Plan& plan = DispatchRules::Of(world).plan();
  for (const Precedence& precedence :
       plan.day().request(task).began ? std::span<const Precedence>() : world.problem().tasks[task].after) {
    const TaskIndex other = world.problem().tasks.Find(precedence.task);
    if (!other || !plan.IsServed(other)) return precedence.task;
  }
  return "";
}

// Notes the limits that stand in the way whatever else the agent does.
void JudgeAlone(const Plan& plan, VehicleId id, const Job& job, Verdict& verdict) {
  const Day& day = plan.day();
  const Vehicle& vehicle = day.vehicles[id];
  const LoneRoute unbroken = RouteAloneWithoutBreaks(day, id, job);
  verdict.Note(Reason::kUnreachable, !unbroken.is_reachable);
  if (!unbroken.is_reachable) return;
  verdict.arrival = ArrivalAt(day, unbroken.route, 1);
  verdict.late_by = unbroken.late_by;
  verdict.Note(Reason::kTooLate, unbroken.late_by > 0);
  verdict.Note(Reason::kShiftEnds, unbroken.overtime > 0 && vehicle.takes_work);
  verdict.Note(Reason::kTooHeavy, unbroken.is_too_heavy);
  if (!unbroken.is_on_time()) return;
  if (!vehicle.breaks.empty() && !RouteAlone(day, vehicle, job).is_on_time()) return verdict.Note(Reason::kBreak, true);
  const Request& request = day.request(job.task);
  if (request.predecessors.empty()) return;
  const Seconds bound = TieBound(
      day, request, [&](StopId stop) { return day.stops[stop].task == job.task ? kUnplanned : plan.StartOf(stop); });
  verdict.Note(Reason::kPredecessor, !RouteAlone(day, vehicle, job, bound).is_on_time());
}

void JudgeInRoute(const Plan& plan, VehicleId id, JobId job, Verdict& verdict) {
  const Day& day = plan.day();
  const Route& route = plan.route(id);
  Inserter inserter(plan, nullptr);
  inserter.Start(job, HUGE_VAL);
  inserter.TryRoute(id);
  Route trial = route;
  if (inserter.best()) inserter.best().ApplyTo(trial);
  if (!inserter.best() || Scheduler(day).Schedule(day.vehicles[id], trial)) {
    return verdict.Note(
        route.empty() && !day.request(verdict.task).predecessors.empty() ? Reason::kPredecessor : Reason::kBusy, true);
  }
  verdict.arrival = ArrivalAt(day, trial, inserter.best().after + 1);
  verdict.cost = std::accumulate(trial.cost.begin(), trial.cost.end(), 0.0) -
                 std::accumulate(route.cost.begin(), route.cost.end(), 0.0);
  const Request& request = day.request(verdict.task);
  verdict.Note(Reason::kNotWorthIt, request.drop && !plan.IsServed(verdict.task) &&
                                        inserter.best().cost >= *request.drop * day.tier_weights[request.tier]);
}

// Whether the load is all that keeps the job out of the vehicle's route.
bool IsFull(const Plan& plan, VehicleId id, const Job& job) {
  const Scheduler scheduler(plan.day());
  return job.drop_offs.empty() && std::ranges::any_of(plan.day().vehicles[id].limits, [&](const LoadLimit& limit) {
           return Exceeds(scheduler.LoadsOf(plan.route(id), limit.dimension).deliveries + job.LoadIn(limit.dimension),
                          limit.most_deliveries);
         });
}

// `1 with "ladder" and 2 more`: the places that have no agent.
std::string EmptyPlaces(const WorldView& world, TaskIndex index) {
  const Plan& plan = DispatchRules::Of(world).plan();
  const Task& task = world.problem().tasks[index];
  std::vector<std::string> parts;
  for (size_t need = 0; need < task.needs.size(); ++need) {
    const auto empty = std::ranges::count_if(plan.day().request(index).jobs, [&](JobId id) {
      return plan.day().jobs[id].need == need && plan.VehicleOf(plan.day().jobs[id]) == kNone;
    });
    std::vector<std::string> skills;
    for (const SkillNeed& skill : task.needs[need].skills) skills.push_back(skill.name);
    if (empty > 0)
      parts.push_back(
          absl::StrCat(empty, empty == 1 ? " agent" : " agents", skills.empty() ? "" : " with " + ListOfIds(skills)));
  }
  return absl::StrJoin(parts, ", and ");
}

std::string TooHeavyClause(const AgentSpec& agent, const TaskSpec& task) {
  if (task.load > agent.max_load.value_or(HUGE_VAL)) return "has too little capacity for the load";
  for (const auto& [name, most] : agent.capacities) {
    if (const auto load = task.loads.find(name); load != task.loads.end() && load->second > most)
      return "has too little capacity for the load of " + Quoted(name);
  }
  return "has too little capacity left, beside what it has carried in this shift";
}

// Names the first trip that cannot be made.
std::string UnreachableClause(const Day& day, const Vehicle& vehicle, const Job& job) {
  if (day.Trip(vehicle, vehicle.start, job.work) >= kNoTrip) return "has no way there";
  const StopId site = day.stops[job.work].is_nowhere ? vehicle.start : job.work;
  const auto is_cut_off = [&](StopId drop_off) { return day.Trip(vehicle, site, drop_off) >= kNoTrip; };
  return !job.drop_offs.empty() && std::ranges::all_of(job.drop_offs, is_cut_off) ? "has no way on to the drop-off"
                                                                                  : "has no way back to its base";
}

std::string LagsClause(const TaskSpec& task) {
  std::vector<std::string> ids;
  for (const Precedence& precedence : task.after) ids.push_back(precedence.task);
  return "cannot start it within the lags after " + ListOfIds(ids);
}

class RouteExplainer final : public Explainer {
 public:
  void Judge(const WorldView& world, Verdict& verdict) const override {
    const Plan& plan = DispatchRules::Of(world).FreshPlan();
    const VehicleId vehicle = VehicleOf(verdict.agent);
    if (std::ranges::count(world.allocation().crew(verdict.task), verdict.agent) > 0) return;
    const JobId id = JobFor(plan, vehicle, verdict.task);
    if (id == kNone) {
      const auto is_open = [&plan](JobId job) { return plan.day().jobs[job].work != kNone; };
      return verdict.Note(
          std::ranges::any_of(plan.day().request(verdict.task).jobs, is_open) ? Reason::kNoSkill : Reason::kServed,
          true);
    }
    const Job& job = plan.day().jobs[id];
    verdict.Note(Reason::kPredecessor, !MissingPredecessor(world, verdict.task).empty());
    JudgeAlone(plan, vehicle, job, verdict);
    if (verdict.obstacles != 0) return;
    if (!plan.day().MayServe(vehicle, job)) return verdict.Note(Reason::kServed, true);
    JudgeInRoute(plan, vehicle, id, verdict);
  }

  bool IsServed(const WorldView& world, TaskIndex task) const override { return world.OutlookOf(task).completes; }

  std::optional<Cause> WhyUnassigned(const WorldView& world, TaskIndex task,
                                     std::span<const Verdict> verdicts) const override {
    const Plan& plan = DispatchRules::Of(world).FreshPlan();
    const Request& request = plan.day().request(task);
    if (const std::string missing = MissingPredecessor(world, task); !missing.empty()) {
      const bool is_open = static_cast<bool>(world.problem().tasks.Find(missing));
      return Cause{Reason::kPredecessor,
                   absl::StrCat("it is after ", Quoted(missing),
                                is_open ? ", which is unassigned" : ", which is not open and has not been completed"),
                   0,
                   {missing}};
    }
    const auto able = std::ranges::count(verdicts, 0U, &Verdict::lasting);
    if (request.together && able > 0) return WhyNoCrew(world, task, verdicts.first(static_cast<size_t>(able)));
    const Verdict& closest = verdicts[0];
    // The trip that cannot be made need not be the one to the task.
    if (closest.obstacles == Only(Reason::kUnreachable))
      return Cause{Reason::kUnreachable, "nobody can serve it; the closest, " + Sentence(world, Named(world, closest))};
    if (closest.obstacles != Only(Reason::kBusy)) return std::nullopt;
    Cause cause = AbleTeam(world, task, {&closest.agent, 1});
    if (cause.blocking_tasks.empty()) return cause;
    const VehicleId vehicle = VehicleOf(closest.agent);
    const bool is_full = IsFull(plan, vehicle, plan.day().jobs[JobFor(plan, vehicle, task)]);
    const bool has_windows = !world.problem().tasks[task].windows.empty();
    absl::StrAppend(&cause.sentence, is_full       ? ": that leaves no room for the load"
                                     : has_windows ? ": that leaves no time for it within its window"
                                                   : ": that leaves no time or room for it in the shift");
    return cause;
  }

  std::string Clause(const WorldView& world, const Pairing& pairing, Reason obstacle) const override {
    const Plan& plan = DispatchRules::Of(world).FreshPlan();
    const Day& day = plan.day();
    const TaskIndex task = world.problem().tasks.Find(pairing.task);
    const VehicleId vehicle = VehicleOf(world.problem().agents.Find(pairing.agent));
    const JobId id = JobFor(plan, vehicle, task);
    if (id == kNone) return "";
    const LoneRoute lone = RouteAloneWithoutBreaks(day, vehicle, day.jobs[id]);
    const Agent& agent = world.problem().agents[AgentOf(vehicle)];
    switch (obstacle) {
      case Reason::kTooLate:
        return absl::StrCat("would ", lone.is_late_at_drop_off ? "reach the drop-off " : "start ", lone.late_by,
                            " s after the last window has closed");
      case Reason::kShiftEnds:
        return absl::StrCat("would be back ", lone.overtime, " s after the end of its ",
                            lone.route.back_at() - lone.overtime == agent.shift_end ? "shift" : "max_duty");
      case Reason::kTooHeavy:
        return TooHeavyClause(agent, world.problem().tasks[task]);
      case Reason::kUnreachable:
        return UnreachableClause(day, day.vehicles[vehicle], day.jobs[id]);
      case Reason::kBreak:
        return "has to take a break that leaves no time for it";
      case Reason::kPredecessor:
        return LagsClause(world.problem().tasks[task]);
      case Reason::kNotWorthIt:
        return absl::StrCat("would add a cost of ", pairing.cost.value_or(0), ", against ", *day.request(task).drop,
                            " for leaving it");
      default:
        return "";
    }
  }

  std::string Caveat(const WorldView& world, TaskIndex task) const override {
    std::vector<std::string> notes;
    if (const std::string empty = EmptyPlaces(world, task); !empty.empty()) notes.push_back("It still lacks " + empty);
    for (const AgentIndex agent : world.allocation().crew(task)) {
      const std::string id = Quoted(world.problem().agents[agent].id);
      for (const Stay& stay : world.allocation().stays(agent)) {
        if (stay.task != task) continue;
        if (stay.delays.late_by > 0)
          notes.push_back(absl::StrCat(id, " is ", stay.delays.late_by, " s late for the window"));
        if (stay.delays.overtime > 0)
          notes.push_back(absl::StrCat(id, " is back ", stay.delays.overtime, " s after the end of its shift"));
      }
    }
    return absl::StrJoin(notes, ". ");
  }

 private:
  // For a crew that goes together. Each of `able` could serve the task, but for its other work.
  static Cause WhyNoCrew(const WorldView& world, TaskIndex task, std::span<const Verdict> able) {
    const Day& day = DispatchRules::Of(world).day();
    const size_t places = day.request(task).jobs.size();
    std::vector<AgentIndex> team;
    for (const Verdict& verdict : able.first(std::min(able.size(), places))) team.push_back(verdict.agent);
    if (able.size() >= places && day.FillableJobs(task) == places) return AbleTeam(world, task, team);
    std::vector<std::string> ids;
    for (const Verdict& verdict : able) ids.push_back(world.problem().agents[verdict.agent].id);
    return {Reason::kTeamIncomplete,
            absl::StrCat("it needs ", EmptyPlaces(world, task), " to start together, and only ", ListOfIds(ids),
                         " could go: a partner is missing")};
  }
};

}  // namespace

const Explainer& DispatchExplainer() {
  static const RouteExplainer explainer;
  return explainer;
}

}  // namespace muster::dispatch
