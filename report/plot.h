// Line plots of medians with their intervals.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "report/median.h"

namespace muster {

struct Plot {
  struct Point {
    double x = 0;
    Estimate y;
  };
  struct Series {
    std::string name;
    std::vector<Point> points;  // In order of x.
  };
  // A level to compare with, such as a paper's figure.
  struct Reference {
    std::string name;
    double y = 0;
  };

  std::string title;
  std::string x_label;
  std::string y_label;
  bool log_x = false;
  bool log_y = false;  // A linear y axis takes in 0.
  std::vector<Series> series;
  std::optional<Reference> reference;
};

// One SVG document with the plots in a grid, two to a row. A series has the same colour and marker in every plot. A
// value that its axis cannot show is left out.
std::string PlotsToSvg(const std::string& title, std::span<const Plot> plots);

}  // namespace muster
