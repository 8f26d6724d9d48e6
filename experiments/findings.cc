#include "experiments/findings.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "report/table.h"
#include "report/text.h"

namespace muster {
namespace {

std::string Rounded(double number) {
  return std::abs(number) < 1000 ? absl::StrFormat("%.4g", number) : absl::StrFormat("%.0f", number);
}

std::string IntervalText(const Estimate& estimate) {
  if (!estimate.interval) return "";
  return absl::StrCat("[", Rounded(estimate.interval->low), ", ", Rounded(estimate.interval->high), "]");
}

std::string PlotTable(const Plot& plot) {
  std::vector<Table::Column> columns = {{plot.x_label, Table::kRight}};
  std::map<double, std::vector<std::string>> rows;
  for (const Plot::Series& series : plot.series) {
    for (const Plot::Point& point : series.points) {
      std::vector<std::string>& row = rows.try_emplace(point.x, 1, FormatNumber(point.x)).first->second;
      row.resize(columns.size());
      row.insert(row.end(), {Rounded(point.y.median), IntervalText(point.y)});
    }
    columns.insert(columns.end(), {{series.name, Table::kRight}, {""}});
  }
  Table table(columns);
  for (auto& [x, row] : rows) table.AddRow(std::move(row));
  return absl::StrCat(plot.title, ": ", plot.y_label, "\n", table.ToString());
}

void AppendEstimateCells(const std::optional<Estimate>& estimate, std::vector<CsvCell>& row) {
  const size_t first = row.size();
  row.resize(first + 4);
  if (!estimate) return;
  row[first] = static_cast<double>(estimate->count);
  row[first + 1] = estimate->median;
  if (!estimate->interval) return;
  row[first + 2] = estimate->interval->low;
  row[first + 3] = estimate->interval->high;
}

}  // namespace

void Samples::Add(const std::string& series, double x, double value) {
  auto found = std::ranges::find(series_, series, &Series::name);
  if (found == series_.end()) found = series_.insert(found, Series{.name = series});
  if (std::isfinite(value)) found->values[x].push_back(value);
}

std::optional<Estimate> Samples::Overall() const {
  std::vector<double> all;
  for (const Series& series : series_) {
    for (const auto& [x, values] : series.values) all.insert(all.end(), values.begin(), values.end());
  }
  return EstimateMedian(std::move(all));
}

Plot Samples::Plotted(Plot plot) const {
  for (const Series& series : series_) {
    plot.series.push_back({.name = series.name});
    for (const auto& [x, values] : series.values) plot.series.back().points.push_back({x, *EstimateMedian(values)});
  }
  return plot;
}

std::string FindingsToText(const Findings& findings) {
  std::string text = absl::StrCat(findings.title, "\n", findings.setup,
                                  "\nFigures are medians, with a 95% interval where there are six values or more.\n\n");
  for (const Plot& plot : findings.plots) absl::StrAppend(&text, PlotTable(plot), "\n");
  Table table({{"over all problems"}, {"paper", Table::kRight}, {"measured", Table::kRight}, {"95% interval"}});
  for (const Claim& claim : findings.claims) {
    table.AddRow({claim.measure, claim.paper ? Rounded(*claim.paper) : "-",
                  claim.measured ? Rounded(claim.measured->median) : "-",
                  claim.measured ? IntervalText(*claim.measured) : ""});
  }
  return text + table.ToString();
}

std::string SummaryCsv(const Findings& findings) {
  CsvWriter csv({"measure", "series", "x", "count", "median", "low", "high", "paper"});
  for (const Plot& plot : findings.plots) {
    for (const Plot::Series& series : plot.series) {
      for (const Plot::Point& point : series.points) {
        std::vector<CsvCell> row = {absl::StrCat(plot.title, ": ", plot.y_label), series.name, point.x};
        AppendEstimateCells(point.y, row);
        csv.AddRow(row);
      }
    }
  }
  for (const Claim& claim : findings.claims) {
    std::vector<CsvCell> row = {claim.measure, "all", {}};
    AppendEstimateCells(claim.measured, row);
    if (claim.paper) row.emplace_back(*claim.paper);
    csv.AddRow(row);
  }
  return csv.text();
}

}  // namespace muster
