#include "solvers/travel/spatial/spatial_index.h"

#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/algorithms/covered_by.hpp>
#include <boost/geometry/algorithms/disjoint.hpp>
#include <boost/geometry/algorithms/equals.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/iterator/function_output_iterator.hpp>
#include <cmath>
#include <optional>
#include <utility>

namespace muster {
namespace {

namespace geo = boost::geometry;

using Point = geo::model::point<double, 3, geo::cs::cartesian>;
using Box = geo::model::box<Point>;
using Entry = std::pair<Box, size_t>;

Point PointOf(Metric metric, Location place) {
  const auto [x, y, z] = InSpace(metric, place);
  return {x, y, z};
}

// The margin covers rounding errors. A plane gets some depth, because the tree splits its nodes by volume.
Box Around(Metric metric, Location place, double radius) {
  const Point p = PointOf(metric, place);
  const double half = radius + 1e-12 * (radius + std::abs(p.get<0>()) + std::abs(p.get<1>()) + std::abs(p.get<2>()));
  const double depth = metric == Metric::kHaversine ? half : 1;
  return {{p.get<0>() - half, p.get<1>() - half, p.get<2>() - depth},
          {p.get<0>() + half, p.get<1>() + half, p.get<2>() + depth}};
}

auto SlotsTo(absl::FunctionRef<void(size_t)> visit) {
  return boost::make_function_output_iterator([visit](const Entry& entry) { visit(entry.second); });
}

}  // namespace

struct SpatialIndex::Tree {
  geo::index::rtree<Entry, geo::index::quadratic<16>> entries;
  std::vector<std::optional<Box>> boxes;
};

SpatialIndex::SpatialIndex(Metric metric) : metric_(metric), tree_(std::make_unique<Tree>()) {}

SpatialIndex::~SpatialIndex() = default;

void SpatialIndex::Put(size_t slot, Location centre, double radius) {
  Erase(slot);
  if (slot >= tree_->boxes.size()) tree_->boxes.resize(slot + 1);
  tree_->entries.insert({tree_->boxes[slot].emplace(Around(metric_, centre, radius)), slot});
}

void SpatialIndex::Erase(size_t slot) {
  if (slot >= tree_->boxes.size() || !tree_->boxes[slot]) return;
  tree_->entries.remove({*tree_->boxes[slot], slot});
  tree_->boxes[slot].reset();
}

void SpatialIndex::Within(Location centre, double radius, absl::FunctionRef<void(size_t)> visit) const {
  tree_->entries.query(geo::index::intersects(Around(metric_, centre, radius)), SlotsTo(visit));
}

void SpatialIndex::Nearest(Location centre, size_t count, absl::FunctionRef<bool(size_t)> accept,
                           absl::FunctionRef<void(size_t)> visit) const {
  const auto wanted = static_cast<unsigned>(std::min(count, tree_->entries.size()));
  if (wanted == 0) return;
  const auto is_accepted = [accept](const Entry& entry) { return accept(entry.second); };
  tree_->entries.query(geo::index::nearest(PointOf(metric_, centre), wanted) && geo::index::satisfies(is_accepted),
                       SlotsTo(visit));
}

void SpatialIndex::Nearest(Location centre, size_t count, absl::FunctionRef<void(size_t, double)> visit) const {
  const auto wanted = static_cast<unsigned>(std::min(count, tree_->entries.size()));
  if (wanted == 0) return;
  const Point point = PointOf(metric_, centre);
  const auto rank = [&](const Entry& entry) { visit(entry.second, geo::comparable_distance(point, entry.first)); };
  tree_->entries.query(geo::index::nearest(point, wanted), boost::make_function_output_iterator(rank));
}

}  // namespace muster
