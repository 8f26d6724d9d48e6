#pragma once

#include <optional>
#include <string>

#include "cli/records/calendar.h"

namespace muster {

// Headings that the user gave. Where one is empty, the usual ones are looked for.
struct ColumnNames {
  std::string date;
  std::string time;
  std::string latitude;
  std::string longitude;
  std::string point;
  std::string easting;
  std::string northing;
  std::string id;
  std::string attendance;
  std::string workload;
};

// What the user says about a table of records or stations that it does not say itself.
struct ReadOptions {
  ColumnNames columns;
  bool ignore_workloads = false;
  std::optional<DateOrder> date_order;
  // As iconv names it, or empty.
  std::string encoding;
  // However many there are.
  bool skip_bad_rows = false;
  bool keep_far_places = false;
};

}  // namespace muster
