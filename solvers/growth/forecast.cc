#include "solvers/growth/forecast.h"

#include <algorithm>
#include <cmath>

namespace muster::growth {
namespace {

constexpr int kMaxPieces = 400;
constexpr int kMaxCorners = 100;  // Of a piecewise linear curve, in one call. The rest is sampled like any other curve.
constexpr int kMaxHalvings = 12;
constexpr double kChordTolerance = 0.002;
constexpr double kOvershoot = 1.3;  // How far a line may be followed past its piece, to end a stretch of time.
constexpr double kLongestWait = 1e15;

// h(cost): GrowthAt, with fast paths for the usual exponents. The caller caps the cost.
double GrowthRate(const Growth& curve, double cost) {
  double shape = 0;
  if (curve.curve == Curve::kPower && curve.exponent == 1) {
    shape = cost;
  } else if (curve.curve == Curve::kPower && curve.exponent == 2) {
    shape = cost * cost;
  } else if (curve.curve == Curve::kPower && curve.exponent == 3) {
    shape = cost * cost * cost;
  } else if (curve.curve == Curve::kPower && curve.exponent == 0.5) {
    shape = std::sqrt(cost);
  } else {
    shape = ShapeAt(curve, cost);
  }
  return std::min(curve.coefficient * shape, kLargestCost);
}

// ln(1 + x) / x and (e^x - 1) / x. Most arguments are small enough for a few terms of the series.
double LogRatio(double x) {
  return std::abs(x) < 0.04 ? 1 - x * (1.0 / 2 - x * (1.0 / 3 - x * (1.0 / 4 - x * (1.0 / 5)))) : std::log(1 + x) / x;
}
double ExpRatio(double x) {
  if (std::abs(x) < 0.1) return 1 + x * (1.0 / 2 + x * (1.0 / 6 + x * (1.0 / 24 + x * (1.0 / 120))));
  return (std::exp(std::min(x, 500.0)) - 1) / x;
}

class Forecaster {
 public:
  Forecaster(const Growth& curve, double rate, double until, Course& course)
      : curve_(curve), rate_(rate), until_(until), course_(course), growth_rate_(GrowthRate(curve, course.cost)) {}

  void Run() {
    for (; !course_.finished() && course_.seconds < until_; ++pieces_) {
      course_.work += 2;
      const double net_rate = growth_rate_ - rate_;
      scale_ = std::max(scale_, growth_rate_ * course_.cost);
      if (net_rate >= 0 && until_ == kForever) {
        course_.seconds = kForever;
      } else if (net_rate == 0 || pieces_ >= kMaxPieces || (net_rate > 0 && course_.cost >= kLargestCost)) {
        KeepSteady(net_rate);
      } else if (std::abs(net_rate) >= course_.cost / 4) {
        StepOneSecond(net_rate);
      } else {
        FollowLine(net_rate);
      }
    }
  }

 private:
  void Move(double seconds, double grown, double cost) {
    course_.growth += std::min(grown, kLargestCost - course_.cost + rate_ * seconds);
    course_.seconds = seconds >= until_ - course_.seconds ? until_ : course_.seconds + seconds;
    course_.cost = std::clamp(cost, 0.0, kLargestCost);
  }

  void StepOneSecond(double net_rate) {
    const double second = std::min(std::floor(course_.seconds) + 1, until_) - course_.seconds;
    Move(second, growth_rate_ * second, course_.cost + net_rate * second);
    growth_rate_ = GrowthRate(curve_, course_.cost);
  }

  void KeepSteady(double net_rate) {
    const double left = until_ - course_.seconds;
    const double to_finish = net_rate < 0 ? course_.cost / -net_rate : kForever;
    if (to_finish < std::min(left, kLongestWait)) return Move(to_finish, growth_rate_ * to_finish, 0);
    if (left < kForever) return Move(left, growth_rate_ * left, course_.cost + net_rate * left);
    course_.seconds = kForever;
  }

  // The farthest cost that one piece may reach: it must not step over a peak or a corner.
  double Limit(bool rising) const {
    const double cost = course_.cost;
    if (curve_.curve == Curve::kPower && curve_.exponent == 1) return rising ? kLargestCost : 0;
    double low = 0;
    double high = std::min(2 * cost, kLargestCost);
    if (curve_.curve == Curve::kSigmoid && curve_.steepness > 0) {
      const double stride = std::max({2 / curve_.steepness, std::abs(cost - curve_.midpoint) / 2, 1e-6 * cost});
      low = std::max(cost - stride, cost > curve_.midpoint ? curve_.midpoint : 0);
      high = std::min(cost + stride, cost < curve_.midpoint ? std::min(high, curve_.midpoint) : high);
    } else if (curve_.curve == Curve::kPiecewiseLinear && pieces_ < kMaxCorners) {
      const auto below = std::ranges::lower_bound(curve_.points, cost, {}, &CurvePoint::cost);
      const auto above = std::ranges::upper_bound(curve_.points, cost, {}, &CurvePoint::cost);
      if (below != curve_.points.begin()) low = (below - 1)->cost;
      high = above == curve_.points.end() ? kLargestCost : above->cost;
    }
    return rising ? high : low;
  }

  struct Piece {
    double end = 0;
    double end_growth_rate = 0;
    double chord_error = 0;  // The mean of h over the piece, less the mean of its chord.
    bool halved = false;
  };

  Piece Linearise(double end, double net_rate) {
    Piece piece{.end = end, .end_growth_rate = GrowthRate(curve_, end)};
    for (int halvings = 0; halvings < kMaxHalvings; ++halvings) {
      const double middle = (course_.cost + piece.end) / 2;
      const double middle_growth_rate = GrowthRate(curve_, middle);
      const double chord_error = (2 * middle_growth_rate - growth_rate_ - piece.end_growth_rate) / 3;
      // Where growth and work nearly cancel, a small error in h is a large one in the time.
      if (std::abs(chord_error * (piece.end - course_.cost)) <= kChordTolerance * scale_ &&
          std::abs(chord_error) <= 0.02 * std::abs(net_rate)) {
        piece.chord_error = chord_error;
        break;
      }
      piece = {.end = middle, .end_growth_rate = middle_growth_rate, .halved = true};
      ++course_.work;
    }
    return piece;
  }

  void FollowLine(double net_rate) {
    const double left = until_ - course_.seconds;
    const double limit = Limit(net_rate > 0);
    const bool time_ends_first = kOvershoot * std::abs(net_rate) * left < std::abs(limit - course_.cost);
    const bool is_linear = curve_.curve == Curve::kPower && curve_.exponent == 1;
    const Piece piece = is_linear ? Piece{.end = limit, .end_growth_rate = curve_.coefficient * limit}
                                  : Linearise(time_ends_first ? course_.cost + net_rate * left : limit, net_rate);
    const double width = piece.end - course_.cost;
    if (width == 0) return KeepSteady(net_rate);
    const double slope = (piece.end_growth_rate - growth_rate_) / width;
    if (slope < -0.5) return StepOneSecond(net_rate);  // The cost may overshoot a balance, which no smooth path does.
    net_rate += piece.chord_error;
    // The net rate, h - r, is multiplied by 1 + slope each second.
    const double pace = LogRatio(slope);
    const double moved = left < kForever ? net_rate * left * pace * ExpRatio(left * slope * pace) : 0;
    const double reach = time_ends_first && !piece.halved && !is_linear ? kOvershoot : 1;
    if (left < kForever && moved / width <= reach) {
      return Move(left, Grown(piece, moved, left), course_.cost + moved);
    }
    const double gain = slope * width / net_rate;
    const double seconds = gain > -1 ? width / net_rate * LogRatio(gain) / pace : kForever;
    if (seconds >= std::min(left, kLongestWait)) return KeepSteady(0);
    Move(seconds, Grown(piece, width, seconds), piece.end);
    growth_rate_ = std::min(piece.end_growth_rate, kLargestCost);
  }

  // growth = the change in cost + the work done. The clamp catches rounding errors where work dwarfs growth.
  double Grown(const Piece& piece, double moved, double seconds) const {
    return std::clamp(moved + rate_ * seconds, 0.0, 2 * std::max(growth_rate_, piece.end_growth_rate) * seconds);
  }

  const Growth& curve_;
  const double rate_;
  const double until_;
  Course& course_;
  double growth_rate_;  // h at the course's cost.
  double scale_ = 0;    // The greatest h * cost so far, to which errors are compared.
  int pieces_ = 0;
};

}  // namespace

void Advance(const Growth& curve, double rate, double until, Course& course) {
  if (course.seconds < until) Forecaster(curve, rate, until, course).Run();
}

Course Foresee(const Growth& curve, double cost, std::vector<Shift>& shifts) {
  std::ranges::sort(shifts, {}, &Shift::seconds);
  Course course{.cost = cost, .work = 1 + shifts.size()};
  double rate = 0;
  for (const Shift& shift : shifts) {
    Advance(curve, rate, shift.seconds, course);
    if (course.finished()) return course;
    rate = std::max(0.0, rate + shift.rate);
  }
  Advance(curve, rate, kForever, course);
  return course;
}

}  // namespace muster::growth
