// Checks of single fields. Each error is INVALID_ARGUMENT and starts with the field's name.
#pragma once

#include <limits>
#include <optional>
#include <span>
#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "google/protobuf/message.h"
#include "muster/v1/problem.pb.h"
#include "solvers/problem/fields.h"

namespace muster {

// The largest amount: sums of millions of them stay far from overflow.
inline constexpr double kLargestAmount = 1e15;

// What cannot change in an instance, and decides how its changes are read.
struct Dialect {
  static constexpr size_t kAnyIdLength = std::numeric_limits<size_t>::max();

  Model model = Config().model;
  Metric metric = Metric::kEuclidean;
  size_t max_id_bytes = kAnyIdLength;
};

// Puts `prefix` before the message of an error.
absl::Status Within(absl::string_view prefix, const absl::Status& status);

// Gathers the first fault of a message's fields, so that a reader can take them in a row and ask once.
class FieldReader {
 public:
  const absl::Status& status() const { return status_; }
  bool ok() const { return status_.ok(); }
  void Fail(absl::string_view field, absl::string_view cause);
  // Takes the fault of a nested message.
  void Adopt(absl::string_view field, size_t index, const FieldReader& nested);

  // Each returns its value, or something harmless after a fault.
  const std::string& Id(absl::string_view field, const std::string& id);
  // An id that will be kept.
  const std::string& NewId(absl::string_view field, const std::string& id, Dialect dialect);
  double Signed(absl::string_view field, double value);
  double Amount(absl::string_view field, double value);
  // A sum of amounts: any finite number from 0.
  double Total(absl::string_view field, double value);
  // From 0 to the clock's end.
  double Time(absl::string_view field, double value);
  Seconds WholeTime(absl::string_view field, double value);
  void SignedList(absl::string_view field, std::span<const double> values);
  // Empty if it has only the name of a place.
  std::optional<Location> Place(absl::string_view field, const v1::Location& location, Metric metric);
  // For a list that has no use beyond `most` entries.
  void AtMost(absl::string_view field, size_t size, size_t most);
  // For an open enum, whose number may be one that this server does not know.
  void Known(absl::string_view field, bool is_valid, int number);

  // Refuses a field that is set though the model would ignore it.
  void OnlyIn(ModelSet models, Model model, absl::string_view field, bool is_set);
  // Refuses the fields of `message` that this server does not know.
  void OnlyKnownFields(const google::protobuf::Message& message);

 private:
  double InRange(absl::string_view field, double value, double low, double high, absl::string_view hint = "");

  absl::Status status_;
};

}  // namespace muster
