#include <algorithm>
#include <cmath>
#include <set>

#include "cli/records/calendar.h"
#include "cli/records/json_reader.h"
#include "cli/records/national_grid.h"
#include "cli/records/numbers.h"
#include "cli/records/records.h"
#include "cli/records/scenario.h"
#include "muster/v1/service.pb.h"
#include "report/text.h"
#include "server/access/address.h"
#include "server/access/tokens.h"
#include "tests/fuzz/targets.h"

namespace muster {
namespace {

bool IsOnEarth(GeoPoint point) { return std::abs(point.latitude) <= 90 && std::abs(point.longitude) <= 180; }

void FuzzTextFiles(std::string_view bytes) {
  const absl::StatusOr<TextFile> file = DecodeTextFile("input", std::string(bytes));
  if (!file.ok()) return;
  Require(ValidTextLength(file->text) == file->text.size(), "the text is not UTF-8");
  Require(file->text.find('\r') == std::string::npos, "a carriage return is left");
}

void CheckRecordFile(const TextFile& file, const ReadOptions& options) {
  RowLog log(file);
  if (const auto stations = ParseStations(file, options, log); stations.ok()) {
    Require(!stations->empty(), "there is no station");
    for (const Station& station : *stations) Require(IsOnEarth(station.location), "a station is nowhere");
  }
  const absl::StatusOr<IncidentRecords> records = ParseIncidents(file, options, log);
  if (!records.ok()) return;
  Require(std::ranges::is_sorted(records->incidents, {}, &Incident::call_time), "the calls are out of order");
  std::set<std::string> ids;
  for (const Incident& incident : records->incidents) {
    Require(IsOnEarth(incident.location), "an incident is nowhere");
    Require(ids.insert(incident.id).second, "two incidents have one id");
  }
  MakeScenario(records->incidents, {}, {.agents = 3});
}

void FuzzRecordFiles(std::string_view bytes) {
  const absl::StatusOr<TextFile> file = DecodeTextFile("input", std::string(bytes));
  if (!file.ok()) return;
  CheckRecordFile(*file, {});
  CheckRecordFile(*file, {.date_order = kMonthFirst, .skip_bad_rows = true});
}

void FuzzCells(std::string_view bytes) {
  const absl::string_view cell(bytes.data(), bytes.size());
  if (const auto time = ParseTimeOfDay(cell))
    Require(time->seconds >= 0 && time->seconds <= 86400, "a time is no day's");
  if (const auto moment = ParseMoment(cell)) {
    Require(moment->Seconds(kDayFirst) || moment->Seconds(kMonthFirst) || moment->Seconds(kYearFirst),
            "a date is no day");
  }
  for (const auto number : {ParseNumber(cell, '.'), ParseNumber(cell, ','), ParseDegrees(cell, "NS")}) {
    Require(!number || !std::isnan(*number), "a number is none");
  }
  const std::optional<GeoPoint> pair = ParsePoint(cell);
  if (pair && pair->latitude >= 0 && pair->latitude <= kMaxNorthing && pair->longitude >= 0 &&
      pair->longitude <= kMaxEasting) {
    Require(IsOnEarth(FromNationalGrid(pair->longitude, pair->latitude)), "a grid reference is nowhere");
  }
}

template <typename Message>
void CheckJsonFile(const TextFile& file) {
  Message message;
  if (!ParseJson(file, message).ok()) return;
  Require(Message().ParseFromString(message.SerializeAsString()), "the message cannot be sent");
}

void FuzzJsonFiles(std::string_view bytes) {
  const absl::StatusOr<TextFile> file = DecodeTextFile("input", std::string(bytes));
  if (!file.ok()) return;
  CheckJsonFile<v1::Problem>(*file);
  CheckJsonFile<v1::ApplyChangesRequest>(*file);
}

void FuzzSettings(std::string_view bytes) {
  const std::string text(bytes);
  if (const absl::StatusOr<Address> address = Address::Parse(text); address.ok()) {
    Require(address->port >= 0 && address->port <= 65535, "a port is out of range");
    address->IsLoopback();
  }
  if (const absl::StatusOr<Tokens> tokens = Tokens::Parse(text); tokens.ok()) {
    Require(!tokens->Authenticate("Bearer ").ok() && !tokens->Authenticate("").ok(), "no token is let in");
    tokens->Authenticate(text).IgnoreError();
  }
}

}  // namespace

FuzzTargets FileTargets() {
  return {{"text-files", &FuzzTextFiles},
          {"record-files", &FuzzRecordFiles},
          {"cells", &FuzzCells},
          {"json-files", &FuzzJsonFiles},
          {"settings", &FuzzSettings}};
}

}  // namespace muster
