// What an experiment found, and the forms in which it is shown.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "report/csv_writer.h"
#include "report/plot.h"

namespace muster {

// A figure of the paper, beside ours.
struct Claim {
  std::string measure;
  std::optional<double> paper;
  std::optional<Estimate> measured;
};

struct Findings {
  std::string title;
  std::string setup;  // What was run, in a sentence or two.
  std::vector<Claim> claims;
  std::vector<Plot> plots;
  CsvWriter runs;  // A row for each run of a solver.
};

// Collects the values of one measure, by series and x. Not thread-safe.
class Samples {
 public:
  // A value that is not finite, such as a ratio to 0, is left out.
  void Add(const std::string& series, double x, double value);

  // Of all the values.
  std::optional<Estimate> Overall() const;
  // Returns `plot` with the medians as its series, in the order in which they were first added.
  Plot Plotted(Plot plot) const;

 private:
  struct Series {
    std::string name;
    std::map<double, std::vector<double>> values;
  };
  std::vector<Series> series_;
};

// A table for each plot, then the claims.
std::string FindingsToText(const Findings& findings);

// A row for each point of each plot, then one for each claim.
std::string SummaryCsv(const Findings& findings);

}  // namespace muster
