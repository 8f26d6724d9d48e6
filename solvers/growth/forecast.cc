#include "solvers/growth/forecast.h"

#include <algorithm>
#include <cmath>

namespace muster::growth {
namespace {

constexpr int kMaxPieces = 400;
constexpr int kMaxCorners = 100;  // Of a piecewise linear curve, in one call. The rest is sampled like any other curve.
constexpr int kMaxHalvings = 12;
constexpr double kBendTolerance = 0.002;
constexpr double kOvershoot = 1.3;  // How far a line may be followed past its piece, to end a stretch of time.
constexpr double kLongestWait = 1e15;

// GrowthAt, with the usual powers made quick. The cost's ceiling is left to the caller.
double Height(const Growth& curve, double cost) {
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
      : curve_(curve), rate_(rate), until_(until), course_(course), height_(Height(curve, course.cost)) {}

  void Run() {
    for (; !course_.finished() && course_.seconds < until_; ++pieces_) {
      course_.work += 2;
      const double speed = height_ - rate_;
      scale_ = std::max(scale_, height_ * course_.cost);
      if (speed >= 0 && until_ == kForever) {
        course_.seconds = kForever;
      } else if (speed == 0 || pieces_ >= kMaxPieces || (speed > 0 && course_.cost >= kLargestCost)) {
        KeepSteady(speed);
      } else if (std::abs(speed) >= course_.cost / 4) {
        StepOneSecond(speed);
      } else {
        FollowLine(speed);
      }
    }
  }

 private:
  void Move(double seconds, double grown, double cost) {
    course_.growth += std::min(grown, kLargestCost - course_.cost + rate_ * seconds);
    course_.seconds = seconds >= until_ - course_.seconds ? until_ : course_.seconds + seconds;
    course_.cost = std::clamp(cost, 0.0, kLargestCost);
  }

  void StepOneSecond(double speed) {
    const double second = std::min(std::floor(course_.seconds) + 1, until_) - course_.seconds;
    Move(second, height_ * second, course_.cost + speed * second);
    height_ = Height(curve_, course_.cost);
  }

  void KeepSteady(double speed) {
    const double left = until_ - course_.seconds;
    const double to_finish = speed < 0 ? course_.cost / -speed : kForever;
    if (to_finish < std::min(left, kLongestWait)) return Move(to_finish, height_ * to_finish, 0);
    if (left < kForever) return Move(left, height_ * left, course_.cost + speed * left);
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
    double end_height = 0;
    double bend = 0;  // The curve's mean height above the chord.
    bool halved = false;
  };

  Piece Straighten(double end, double speed) {
    Piece piece{.end = end, .end_height = Height(curve_, end)};
    for (int halvings = 0; halvings < kMaxHalvings; ++halvings) {
      const double middle = (course_.cost + piece.end) / 2;
      const double middle_height = Height(curve_, middle);
      const double bend = (2 * middle_height - height_ - piece.end_height) / 3;
      // Near a balance of growth and work, a small error in the height is a large one in the time.
      if (std::abs(bend * (piece.end - course_.cost)) <= kBendTolerance * scale_ &&
          std::abs(bend) <= 0.02 * std::abs(speed)) {
        piece.bend = bend;
        break;
      }
      piece = {.end = middle, .end_height = middle_height, .halved = true};
      ++course_.work;
    }
    return piece;
  }

  void FollowLine(double speed) {
    const double left = until_ - course_.seconds;
    const double limit = Limit(speed > 0);
    const bool time_ends_first = kOvershoot * std::abs(speed) * left < std::abs(limit - course_.cost);
    const bool is_linear = curve_.curve == Curve::kPower && curve_.exponent == 1;
    const Piece piece = is_linear ? Piece{.end = limit, .end_height = curve_.coefficient * limit}
                                  : Straighten(time_ends_first ? course_.cost + speed * left : limit, speed);
    const double width = piece.end - course_.cost;
    if (width == 0) return KeepSteady(speed);
    const double slope = (piece.end_height - height_) / width;
    if (slope < -0.5) return StepOneSecond(speed);  // The cost may overshoot a balance, which no smooth path does.
    speed += piece.bend;
    // The speed is multiplied by 1 + slope each second.
    const double pace = LogRatio(slope);
    const double moved = left < kForever ? speed * left * pace * ExpRatio(left * slope * pace) : 0;
    const double reach = time_ends_first && !piece.halved && !is_linear ? kOvershoot : 1;
    if (left < kForever && moved / width <= reach) {
      return Move(left, Grown(piece, moved, left), course_.cost + moved);
    }
    const double gain = slope * width / speed;
    const double seconds = gain > -1 ? width / speed * LogRatio(gain) / pace : kForever;
    if (seconds >= std::min(left, kLongestWait)) return KeepSteady(0);
    Move(seconds, Grown(piece, width, seconds), piece.end);
    height_ = std::min(piece.end_height, kLargestCost);
  }

  // What has not shown in the cost has been worked off. The bounds catch the rounding where work dwarfs growth.
  double Grown(const Piece& piece, double moved, double seconds) const {
    return std::clamp(moved + rate_ * seconds, 0.0, 2 * std::max(height_, piece.end_height) * seconds);
  }

  const Growth& curve_;
  const double rate_;
  const double until_;
  Course& course_;
  double height_;     // At the course's cost.
  double scale_ = 0;  // The greatest height times cost so far, against which errors are weighed.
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
