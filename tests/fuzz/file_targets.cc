#include <algorithm>
#include <cmath>

#include "cli/records/records.h"
#include "cli/records/scenario.h"
#include "server/access/address.h"
#include "server/access/tokens.h"
#include "tests/fuzz/targets.h"

namespace muster {
namespace {

bool IsOnEarth(GeoPoint point) { return std::abs(point.latitude) <= 90 && std::abs(point.longitude) <= 180; }

void FuzzRecordFiles(std::string_view bytes) {
  const absl::StatusOr<TextFile> file = DecodeTextFile("input", std::string(bytes));
  if (!file.ok()) return;
  if (const auto stations = ParseStations(*file); stations.ok()) {
    for (const Station& station : *stations) Require(IsOnEarth(station.location), "a station is nowhere");
  }
  const absl::StatusOr<IncidentRecords> records = ParseIncidents(*file);
  if (!records.ok()) return;
  Require(std::ranges::is_sorted(records->incidents, {}, &Incident::call_time), "the calls are out of order");
  for (const Incident& incident : records->incidents) Require(IsOnEarth(incident.location), "an incident is nowhere");
  MakeScenario(records->incidents, {}, {.agents = 3});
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

FuzzTargets FileTargets() { return {{"record-files", &FuzzRecordFiles}, {"settings", &FuzzSettings}}; }

}  // namespace muster
