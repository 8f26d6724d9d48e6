#include "report/plot.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "report/axis.h"
#include "report/text.h"

namespace muster {
namespace {

// In pixels. The frame is the part of a panel inside the axes.
constexpr int kHeadingHeight = 44;
constexpr int kPanelWidth = 500;
constexpr int kPanelHeight = 340;
constexpr int kFrameLeft = 76;
constexpr int kFrameRight = 476;
constexpr int kFrameTop = 34;
constexpr int kFrameBottom = 250;
constexpr int kLegendTop = 306;
constexpr int kLegendLine = 16;
constexpr size_t kLegendColumns = 3;

// Of Okabe and Ito's palette, which the colour-blind can tell apart.
constexpr std::array kSeriesColours = {"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"};
constexpr std::array kSeriesMarkers = {"m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0", "m-3-3h6v6h-6z",
                                       "m0-4.5l4 7.5h-8z", "m0-4.5l4.5 4.5l-4.5 4.5l-4.5-4.5z"};
constexpr const char* kReferenceStroke = R"(stroke="#555" stroke-dasharray="6 4")";

std::string SvgText(double x, double y, const std::string& text, const char* attributes) {
  const std::string escaped = absl::StrReplaceAll(Printable(text), {{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}});
  return absl::StrFormat("<text x=\"%.1f\" y=\"%.1f\" %s>%s</text>\n", x, y, attributes, escaped);
}

std::string SvgLine(double x1, double y1, double x2, double y2, const std::string& attributes) {
  return absl::StrFormat("<path d=\"M%.1f %.1fL%.1f %.1f\" %s/>\n", x1, y1, x2, y2, attributes);
}

std::string SeriesColour(size_t style) { return kSeriesColours[style % kSeriesColours.size()]; }
std::string SeriesStroke(size_t style) { return absl::StrCat("stroke=\"", SeriesColour(style), "\""); }

std::string SvgMarker(double x, double y, size_t style) {
  return absl::StrFormat("<path class=\"point\" d=\"M%.1f %.1f%s\" fill=\"%s\"/>\n", x, y,
                         kSeriesMarkers[style % kSeriesMarkers.size()], SeriesColour(style));
}

std::string TickLabel(double tick) { return absl::StrFormat("%g", tick); }

Axis HorizontalAxis(const Plot& plot) {
  std::vector<double> values;
  for (const Plot::Series& series : plot.series) {
    for (const Plot::Point& point : series.points) values.push_back(point.x);
  }
  return {values, plot.log_x};
}

Axis VerticalAxis(const Plot& plot) {
  std::vector<double> values = {0};
  if (plot.reference) values.push_back(plot.reference->y);
  for (const Plot::Series& series : plot.series) {
    for (const Plot::Point& point : series.points) {
      values.push_back(point.y.median);
      if (point.y.interval) values.insert(values.end(), {point.y.interval->low, point.y.interval->high});
    }
  }
  return {values, plot.log_y};
}

class Panel {
 public:
  explicit Panel(const Plot& plot) : plot_(plot), x_(HorizontalAxis(plot)), y_(VerticalAxis(plot)) {}

  // `names` are those of the document's series so far, in the order of their styles.
  std::string Draw(std::vector<std::string>& names) const {
    std::string svg = Frame();
    size_t entry = 0;
    for (const Plot::Series& series : plot_.series) {
      const size_t style = std::ranges::find(names, series.name) - names.begin();
      if (style == names.size()) names.push_back(series.name);
      absl::StrAppend(&svg, Curve(series, style), Legend(entry, series.name, SeriesStroke(style)),
                      SvgMarker(LegendX(entry) + 11, LegendY(entry), style));
      ++entry;
    }
    if (plot_.reference && y_.Shows(plot_.reference->y)) {
      const double y = Y(plot_.reference->y);
      absl::StrAppend(&svg, SvgLine(kFrameLeft, y, kFrameRight, y, kReferenceStroke),
                      Legend(entry, plot_.reference->name, kReferenceStroke));
    }
    return svg;
  }

 private:
  double X(double value) const { return kFrameLeft + x_.Fraction(value) * (kFrameRight - kFrameLeft); }
  double Y(double value) const { return kFrameBottom - y_.Fraction(value) * (kFrameBottom - kFrameTop); }
  static double LegendX(size_t entry) { return kFrameLeft + 140 * static_cast<int>(entry % kLegendColumns); }
  static double LegendY(size_t entry) { return kLegendTop + kLegendLine * static_cast<int>(entry / kLegendColumns); }

  static std::string Legend(size_t entry, const std::string& name, const std::string& stroke) {
    return SvgLine(LegendX(entry), LegendY(entry), LegendX(entry) + 22, LegendY(entry), stroke) +
           SvgText(LegendX(entry) + 28, LegendY(entry) + 4, name, "");
  }

  std::string Frame() const {
    constexpr const char* kGrid = R"(stroke="#e3e3e3")";
    constexpr const char* kCentred = R"(text-anchor="middle")";
    std::string svg = SvgText(kFrameLeft, kFrameTop - 14, plot_.title, R"(font-size="14" font-weight="bold")");
    for (const double tick : x_.ticks()) {
      absl::StrAppend(&svg, SvgLine(X(tick), kFrameTop, X(tick), kFrameBottom, kGrid),
                      SvgText(X(tick), kFrameBottom + 17, TickLabel(tick), kCentred));
    }
    for (const double tick : y_.ticks()) {
      absl::StrAppend(&svg, SvgLine(kFrameLeft, Y(tick), kFrameRight, Y(tick), kGrid),
                      SvgText(kFrameLeft - 8, Y(tick) + 4, TickLabel(tick), R"(text-anchor="end")"));
    }
    absl::StrAppend(&svg, SvgText((kFrameLeft + kFrameRight) / 2.0, kFrameBottom + 36, plot_.x_label, kCentred),
                    SvgText(-(kFrameTop + kFrameBottom) / 2.0, 22, plot_.y_label,
                            R"svg(text-anchor="middle" transform="rotate(-90)")svg"));
    return svg;
  }

  std::string Curve(const Plot::Series& series, size_t style) const {
    std::string corners;
    std::string marks;
    for (const Plot::Point& point : series.points) {
      if (!x_.Shows(point.x) || !y_.Shows(point.y.median)) continue;
      const double x = X(point.x);
      absl::StrAppendFormat(&corners, "%s%.1f,%.1f", corners.empty() ? "" : " ", x, Y(point.y.median));
      if (const auto& interval = point.y.interval; interval && !std::isnan(interval->low + interval->high)) {
        absl::StrAppendFormat(&marks,
                              "<path class=\"interval\" d=\"M%.1f %.1fh8m-4 0V%.1fm-4 0h8\" fill=\"none\" %s/>\n",
                              x - 4, Y(interval->low), Y(interval->high), SeriesStroke(style));
      }
      marks += SvgMarker(x, Y(point.y.median), style);
    }
    return absl::StrFormat("<polyline points=\"%s\" fill=\"none\" stroke-width=\"1.5\" %s/>\n%s", corners,
                           SeriesStroke(style), marks);
  }

  const Plot& plot_;
  Axis x_;
  Axis y_;
};

}  // namespace

std::string PlotsToSvg(const std::string& title, std::span<const Plot> plots) {
  size_t legend_lines = 0;
  for (const Plot& plot : plots) legend_lines = std::max(legend_lines, plot.series.size() / kLegendColumns);
  const size_t panel_height = kPanelHeight + kLegendLine * legend_lines;
  const size_t columns = plots.size() > 1 ? 2 : 1;
  std::string svg = absl::StrFormat(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%1$d\" height=\"%2$d\" viewBox=\"0 0 %1$d %2$d\" "
      "font-family=\"sans-serif\" font-size=\"12\">\n<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n",
      columns * kPanelWidth, kHeadingHeight + (plots.size() + columns - 1) / columns * panel_height);
  svg += SvgText(12, 26, title, R"(font-size="16" font-weight="bold")");
  std::vector<std::string> names;
  for (size_t i = 0; i < plots.size(); ++i) {
    absl::StrAppendFormat(&svg, "<g transform=\"translate(%d %d)\">\n%s</g>\n", i % columns * kPanelWidth,
                          kHeadingHeight + i / columns * panel_height, Panel(plots[i]).Draw(names));
  }
  return svg + "</svg>\n";
}

}  // namespace muster
