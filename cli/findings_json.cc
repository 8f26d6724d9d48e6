#include "cli/findings_json.h"

namespace muster {
namespace {

// A handle on a JSON object that is being filled in.
class JsonObject {
 public:
  explicit JsonObject(google::protobuf::Struct& object) : fields_(*object.mutable_fields()) {}

  void Set(const char* name, const std::string& text) { fields_[name].set_string_value(text); }
  void Set(const char* name, double number) { fields_[name].set_number_value(number); }
  void Set(const Estimate& estimate) {
    Set("count", static_cast<double>(estimate.count));
    Set("median", estimate.median);
    if (!estimate.interval) return;
    Set("low", estimate.interval->low);
    Set("high", estimate.interval->high);
  }
  google::protobuf::ListValue& List(const char* name) { return *fields_[name].mutable_list_value(); }
  JsonObject Append(const char* list) { return JsonObject(*List(list).add_values()->mutable_struct_value()); }

 private:
  google::protobuf::Map<std::string, google::protobuf::Value>& fields_;
};

void SetPlot(const Plot& plot, JsonObject json) {
  json.Set("title", plot.title);
  json.Set("xLabel", plot.x_label);
  json.Set("yLabel", plot.y_label);
  for (const Plot::Series& series : plot.series) {
    JsonObject line = json.Append("series");
    line.Set("name", series.name);
    line.List("points");
    for (const Plot::Point& point : series.points) {
      JsonObject entry = line.Append("points");
      entry.Set("x", point.x);
      entry.Set(point.y);
    }
  }
}

}  // namespace

google::protobuf::Struct FindingsToJson(const Findings& findings, const std::vector<std::string>& files) {
  google::protobuf::Struct message;
  JsonObject json(message);
  json.Set("title", findings.title);
  json.Set("setup", findings.setup);
  for (const Claim& claim : findings.claims) {
    JsonObject entry = json.Append("claims");
    entry.Set("measure", claim.measure);
    if (claim.paper) entry.Set("paper", *claim.paper);
    if (claim.measured) entry.Set(*claim.measured);
  }
  for (const Plot& plot : findings.plots) SetPlot(plot, json.Append("plots"));
  google::protobuf::ListValue& paths = json.List("files");
  for (const std::string& file : files) paths.add_values()->set_string_value(file);
  return message;
}

}  // namespace muster
