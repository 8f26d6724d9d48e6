// British National Grid references (EPSG:27700) as WGS84 degrees.
//
// The Ordnance Survey's formulae: the transverse Mercator projection is undone on the Airy ellipsoid, and a Helmert
// transformation shifts the datum from OSGB36, which is some 120 m in London. The result is good to a few metres.
#pragma once

#include "cli/records/numbers.h"

namespace muster {

// The extent of the grid, in metres.
inline constexpr double kMaxEasting = 700'000;
inline constexpr double kMaxNorthing = 1'300'000;

// Both are within the extent.
GeoPoint FromNationalGrid(double easting, double northing);

}  // namespace muster
