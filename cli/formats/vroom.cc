#include "cli/formats/vroom.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "cli/formats/json_view.h"
#include "cli/formats/vroom_travel.h"
#include "report/text.h"

namespace muster {
namespace vroom {
namespace {

using Windows = google::protobuf::RepeatedPtrField<v1::Window>;

// The fields that a job and either end of a shipment share, and `more`.
std::vector<std::string> StopFields(std::vector<std::string> more = {}) {
  more.insert(more.begin(), {"id", "description", "location", "location_index", "setup", "service", "setup_per_type",
                             "service_per_type", "time_windows"});
  return more;
}

void Refuse(const JsonView& field, const std::string& why) {
  if (field) field.Fail(absl::StrCat("cannot be expressed: ", why));
}

bool IsNonZero(const std::vector<double>& amounts) {
  return std::ranges::any_of(amounts, [](double amount) { return amount != 0; });
}

v1::Window ReadWindow(const JsonView& pair) {
  const std::vector<double> ends = pair.Amounts();
  v1::Window window;
  if (ends.size() != 2) {
    pair.Fail("is not [start, end]");
    return window;
  }
  if (ends[1] < ends[0]) pair.Fail("closes before it opens");
  window.set_earliest(ends[0]);
  window.set_latest(ends[1]);
  return window;
}

// The first of the amounts is the unnamed load, and the others are "amount-2" and so on.
std::string DimensionName(size_t index) { return absl::StrCat("amount-", index + 1); }

void SetLoads(const std::vector<double>& amounts, v1::Task& task) {
  for (size_t i = 0; i < amounts.size(); ++i) {
    if (amounts[i] == 0) continue;
    if (i == 0) task.set_load(amounts[i]);
    if (i > 0) (*task.mutable_loads())[DimensionName(i)] = amounts[i];
  }
}

class Reader {
 public:
  Reader(JsonView file, const FormatOptions& options)
      : root_(std::move(file), {"jobs", "shipments", "vehicles", "matrices", "matrix", "options"}),
        travel_(root_, options, notes_) {}

  v1::Problem Read() {
    if (root_["options"]) notes_.insert("options are not used: they are settings of VROOM's server");
    for (const JsonView& vehicle : root_.Required("vehicles").Items()) ReadVehicle(vehicle);
    if (problem_.agents().empty()) root_["vehicles"].Fail("is empty");
    for (const JsonView& job : root_["jobs"].Items()) ReadJob(job);
    for (const JsonView& shipment : root_["shipments"].Items()) ReadShipment(shipment);
    if (problem_.tasks().empty()) root_.value().Fail("has no jobs and no shipments");
    if (!root_.value().ok()) return {};
    CheckSetups();
    LoadCollections();
    CountTasks();
    PricePriorities();
    for (const auto& [agent, steps] : steps_) ReadSteps(agent, steps);
    return std::move(problem_);
  }

  const std::set<std::string>& notes() const { return notes_; }

 private:
  struct Stop {
    v1::Location location;
    double duration = 0;
    Windows windows;
  };
  // A job's `pickup`, which stays on board to the end of the route.
  struct Collection {
    v1::Task* task;
    JsonView field;
    std::vector<double> amounts;
  };

  // `kind` and the object's id, which no other of that kind may have.
  std::string NewId(const std::string& kind, const JsonObject& object) {
    std::string id = absl::StrCat(kind, "-", object.Required("id").Whole());
    if (!ids_.insert(id).second) object["id"].Fail(absl::StrCat("is that of another ", kind));
    NoteDescription(object);
    return id;
  }

  void NoteDescription(const JsonObject& object) {
    if (!object["description"].Text().empty()) notes_.insert("descriptions are not kept: the plan goes by ids");
  }

  std::vector<double> ReadAmounts(const JsonView& field) {
    std::vector<double> amounts = field.Amounts();
    if (!dimensions_) dimensions_ = amounts.size();  // The first vehicle's.
    if (field && amounts.size() != *dimensions_) {
      field.Fail(absl::StrFormat("has %d amounts, and vehicles[0].capacity has %d", amounts.size(), *dimensions_));
    }
    amounts.resize(*dimensions_);
    return amounts;
  }

  void ReadVehicle(const JsonView& value) {
    const JsonObject vehicle(value, {"id", "profile", "description", "start", "start_index", "end", "end_index",
                                     "capacity", "costs", "skills", "type", "time_window", "breaks", "speed_factor",
                                     "max_tasks", "max_travel_time", "max_distance", "steps"});
    v1::Agent& agent = *problem_.add_agents();
    agent.set_id(NewId("vehicle", vehicle));
    if (const auto start = travel_.Locate(vehicle, "start")) {
      *agent.mutable_location() = *start;
      ++visits_[start->SerializeAsString()];
    }
    if (const auto end = travel_.Locate(vehicle, "end")) *agent.mutable_base() = *end;
    if (!agent.has_location() && !agent.has_base()) value.Fail("has neither a start nor an end");
    travel_.Equip(vehicle, agent, problem_);
    const std::vector<double> capacity = ReadAmounts(vehicle["capacity"]);
    if (!capacity.empty()) agent.set_capacity(capacity[0]);
    for (size_t i = 1; i < capacity.size(); ++i) (*agent.mutable_capacities())[DimensionName(i)] = capacity[i];
    for (const JsonView& skill : vehicle["skills"].Items()) (*agent.mutable_skills())[absl::StrCat(skill.Whole())] = 1;
    if (vehicle["time_window"]) {
      const v1::Window shift = ReadWindow(vehicle["time_window"]);
      agent.set_shift_start(shift.earliest());
      agent.set_shift_end(shift.latest());
    }
    for (const JsonView& rest : vehicle["breaks"].Items()) ReadBreak(rest, *agent.add_breaks());
    ReadCosts(vehicle["costs"], agent);
    types_.insert(vehicle["type"].Text());
    if (vehicle["max_tasks"]) task_limits_.emplace_back(&agent, vehicle["max_tasks"]);
    if (vehicle["steps"]) steps_.emplace_back(agent.id(), vehicle["steps"]);
    Refuse(vehicle["max_travel_time"], "Muster limits the whole duty, not the travel in it");
    Refuse(vehicle["max_distance"], "Muster plans in seconds, and knows no distances");
  }

  void ReadBreak(const JsonView& value, v1::BreakRule& rule) {
    const JsonObject rest(value, {"id", "time_windows", "service", "description", "max_load"});
    NoteDescription(rest);
    Refuse(rest["max_load"], "a break is taken whatever is on board");
    rule.set_duration(rest["service"].Amount());
    if (rule.duration() == 0) Refuse(value, "it has no service, and a break takes time");
    const std::vector<JsonView> windows = rest["time_windows"].Items();
    if (windows.size() > 1) Refuse(rest["time_windows"], "a break has one window");
    if (windows.empty()) return;
    const v1::Window window = ReadWindow(windows[0]);
    rule.set_earliest(window.earliest());
    rule.set_latest(window.latest());
  }

  static void ReadCosts(const JsonView& value, v1::Agent& agent) {
    const JsonObject costs(value, {"fixed", "per_hour", "per_task_hour", "per_km"});
    if (costs["fixed"]) agent.mutable_costs()->set_use(costs["fixed"].Amount());
    if (costs["per_hour"]) agent.mutable_costs()->set_travel(costs["per_hour"].Amount() / 3600);
    if (costs["per_km"].Amount() != 0) Refuse(costs["per_km"], "Muster plans in seconds, and knows no distances");
    if (costs["per_task_hour"].Amount() != 0) Refuse(costs["per_task_hour"], "time at a task has no cost");
  }

  // The stop's "setup" or "service", which has to come to the same for every type of vehicle.
  double ReadSeconds(const JsonObject& stop, const std::string& name) const {
    const JsonView by_type = stop[name + "_per_type"];
    std::map<std::string, double> listed;
    for (const auto& [type, seconds] : by_type.Members()) listed[type] = seconds.Amount();
    std::set<double> values;
    for (const std::string& type : types_) values.insert(listed.contains(type) ? listed[type] : stop[name].Amount());
    if (values.size() > 1) Refuse(by_type, "a task takes as long whoever serves it");
    return values.empty() ? 0 : *values.begin();
  }

  Stop ReadStop(const JsonObject& object) {
    const std::optional<v1::Location> location = travel_.Locate(object, "location");
    if (!location) object.value().Fail("has no location and no location_index");
    const double setup = ReadSeconds(object, "setup");
    Stop stop{.location = location.value_or(v1::Location()), .duration = setup + ReadSeconds(object, "service")};
    ++visits_[stop.location.SerializeAsString()];
    if (setup > 0)
      setups_.emplace_back(stop.location.SerializeAsString(), object[object["setup"] ? "setup" : "setup_per_type"]);
    for (const JsonView& window : object["time_windows"].Items()) *stop.windows.Add() = ReadWindow(window);
    return stop;
  }

  // `whole` is the job or the shipment, and `first` its first stop.
  v1::Task& AddTask(const std::string& id, const JsonObject& whole, const JsonObject& first) {
    v1::Task& task = *problem_.add_tasks();
    task.set_id(id);
    Stop stop = ReadStop(first);
    *task.mutable_location() = stop.location;
    if (stop.duration > 0) task.set_duration(stop.duration);
    task.mutable_windows()->Swap(&stop.windows);
    std::set<uint64_t> skills;
    for (const JsonView& skill : whole["skills"].Items()) skills.insert(skill.Whole());
    for (const uint64_t skill : skills) task.add_skills()->set_name(absl::StrCat(skill));
    priorities_.push_back(static_cast<double>(whole["priority"].Whole()));
    if (priorities_.back() > 100) whole["priority"].Fail("is above 100");
    return task;
  }

  void ReadJob(const JsonView& value) {
    const JsonObject job(value, StopFields({"amount", "delivery", "pickup", "skills", "priority"}));
    v1::Task& task = AddTask(NewId("job", job), job, job);
    task_of_step_[task.id()] = task.id();
    if (job["amount"] && (job["delivery"] || job["pickup"])) job["amount"].Fail("is given beside delivery or pickup");
    SetLoads(ReadAmounts(job[job["amount"] ? "amount" : "delivery"]), task);
    std::vector<double> collected = ReadAmounts(job["pickup"]);
    if (IsNonZero(collected)) collections_.push_back({&task, job["pickup"], std::move(collected)});
  }

  void ReadShipment(const JsonView& value) {
    const JsonObject shipment(value, {"pickup", "delivery", "amount", "skills", "priority"});
    const JsonObject pickup(shipment.Required("pickup"), StopFields());
    const JsonObject delivery(shipment.Required("delivery"), StopFields());
    v1::Task& task = AddTask(absl::StrCat("shipment-", pickup["id"].Whole()), shipment, pickup);
    task_of_step_[NewId("pickup", pickup)] = task.id();
    task_of_step_[NewId("delivery", delivery)] = task.id();
    SetLoads(ReadAmounts(shipment["amount"]), task);
    Stop stop = ReadStop(delivery);
    v1::DropOff& drop_off = *task.mutable_drop_off();
    *drop_off.mutable_location() = stop.location;
    drop_off.set_duration(stop.duration);
    drop_off.mutable_windows()->Swap(&stop.windows);
  }

  // VROOM waives a setup where the vehicle has not moved. It is part of the duration only if that cannot happen.
  void CheckSetups() {
    for (const auto& [place, setup] : setups_) {
      if (visits_[place] > 1) Refuse(setup, "it would be waived after another stop at that place; add it to service");
    }
  }

  // Whether a dimension in which something is collected also has deliveries or shipments.
  bool CollectionsShareRoom() const {
    for (size_t i = 0; i < dimensions_.value_or(0); ++i) {
      const auto is_collected = [i](const Collection& it) { return it.amounts[i] != 0; };
      const auto is_loaded = [i](const v1::Task& it) {
        return i == 0 ? it.has_load() : it.loads().contains(DimensionName(i));
      };
      if (std::ranges::any_of(collections_, is_collected) && std::ranges::any_of(problem_.tasks(), is_loaded)) {
        return true;
      }
    }
    return false;
  }

  // Collections alone fill a vehicle just as deliveries do. Beside other loads, the order matters.
  void LoadCollections() {
    const bool share_room = CollectionsShareRoom();
    const v1::Location& end = problem_.agents(0).base();
    const bool have_one_end = std::ranges::all_of(problem_.agents(), [&end](const v1::Agent& agent) {
      return agent.has_base() && agent.base().SerializeAsString() == end.SerializeAsString();
    });
    for (const auto& [task, field, amounts] : collections_) {
      if (share_room) {
        if (task->has_load() || !task->loads().empty()) Refuse(field, "the job also has a delivery; make it two jobs");
        if (!have_one_end) Refuse(field, "the vehicles do not all end at one place; make it a shipment");
        *task->mutable_drop_off()->mutable_location() = end;
        notes_.insert("a job's pickup is dropped off where the vehicles end; unlike in VROOM, they may then go on");
      }
      SetLoads(amounts, *task);
    }
  }

  // max_tasks is one more capacity, of which each job takes 1.
  void CountTasks() {
    if (task_limits_.empty()) return;
    for (const auto& [agent, limit] : task_limits_) (*agent->mutable_capacities())["tasks"] = limit.Amount();
    for (v1::Task& task : *problem_.mutable_tasks()) {
      if (task.has_drop_off()) Refuse(task_limits_[0].second, "only jobs without a drop-off can be counted");
      (*task.mutable_loads())["tasks"] = 1;
    }
  }

  // VROOM ranks plans by the sum of the priorities served, then by the stops served, then by cost. So leaving a stop
  // costs more than any vehicle would for it, and a point of priority more than leaving all stops.
  void PricePriorities() {
    if (!IsNonZero(priorities_)) return;
    constexpr double kLargestCost = 1e12;
    double dearest = 1;
    for (const v1::Agent& agent : problem_.agents()) {
      const double rate = agent.costs().has_travel() ? agent.costs().travel() : 1;
      dearest = std::max(dearest, agent.costs().use() + 4 * rate * travel_.LongestTrip());
    }
    const auto stops_of = [](const v1::Task& task) { return task.id().starts_with("shipment") ? 2 : 1; };
    double stops = 0;
    for (const v1::Task& task : problem_.tasks()) stops += stops_of(task);
    const double most_per_point = std::floor(kLargestCost / 4 / std::ranges::max(priorities_));
    const double per_stop = std::min(std::pow(10, std::ceil(std::log10(dearest + 1))), most_per_point);
    const double per_point = std::min(per_stop * stops, most_per_point);
    for (int i = 0; i < problem_.tasks_size(); ++i) {
      v1::Task& task = *problem_.mutable_tasks(i);
      task.mutable_costs()->set_drop(stops_of(task) * (per_stop + per_point * priorities_[i]));
    }
    notes_.insert(absl::StrCat("a stop that is left out adds ", FormatNumber(per_stop), " to the objective, and ",
                               FormatNumber(per_point), " for each point of its priority"));
  }

  void ReadSteps(const std::string& agent, const JsonView& steps) {
    v1::Route route;
    route.set_agent(agent);
    for (const JsonView& value : steps.Items()) {
      const JsonObject step(value, {"type", "id", "service_at", "service_after", "service_before"});
      for (const char* name : {"service_at", "service_after", "service_before"}) {
        Refuse(step[name], "steps are a plan to start from, and fix no times; use time_windows");
      }
      const std::string type = step.Required("type").Text();
      if (type == "start" || type == "end" || type == "break") continue;
      if (type != "job" && type != "pickup" && type != "delivery") {
        step["type"].Fail("is not start, job, pickup, delivery, break or end");
      }
      const auto task = task_of_step_.extract(absl::StrCat(type, "-", step.Required("id").Whole()));
      if (!task) return step["id"].Fail(absl::StrCat("names no ", type, ", or one that an earlier step has"));
      route.add_stops(task.mapped());
    }
    // A second mention is a drop-off, and those of jobs come last.
    for (const Collection& it : collections_) {
      if (it.task->has_drop_off() && std::ranges::count(route.stops(), it.task->id()) > 0)
        route.add_stops(it.task->id());
    }
    if (!route.stops().empty()) *problem_.add_routes() = std::move(route);
  }

  std::set<std::string> notes_;
  JsonObject root_;
  Travel travel_;
  v1::Problem problem_ = LeastTravelProblem();
  std::set<std::string> ids_;
  std::set<std::string> types_;
  std::optional<size_t> dimensions_;
  std::vector<double> priorities_;  // By task.
  std::vector<Collection> collections_;
  std::map<std::string, int> visits_;  // By serialised location: the stops and starts there.
  std::vector<std::pair<std::string, JsonView>> setups_;
  std::vector<std::pair<v1::Agent*, JsonView>> task_limits_;
  std::vector<std::pair<std::string, JsonView>> steps_;
  std::map<std::string, std::string> task_of_step_;  // From "delivery-7" to "shipment-6".
};

}  // namespace
}  // namespace vroom

absl::StatusOr<ImportedProblem> ParseVroom(const TextFile& file, const FormatOptions& options) {
  absl::Status status;
  vroom::Reader reader(JsonView::Of(file, status), options);
  ImportedProblem imported{.problem = reader.Read()};
  if (!status.ok()) return status;
  for (const std::string& note : reader.notes()) imported.notes.push_back(absl::StrCat(file.name, ": ", note));
  return imported;
}

}  // namespace muster
