#include "solvers/capacity/auto/packer.h"

#include <algorithm>
#include <limits>

namespace muster::capacity {

void Packer::Reset(double capacity) {
  capacity_ = capacity;
  room_ = capacity + 1e-9 + 1e-13 * capacity;
  pieces_.clear();
}

void Packer::ResetLeniently(double capacity) {
  Reset(capacity);
  room_ = capacity + 3e-9 + 2e-12 * capacity;
}

bool Packer::Solve(double known) {
  std::sort(pieces_.begin(), pieces_.end(), [](const Piece& a, const Piece& b) {
    return a.density > b.density || (a.density == b.density && a.tag < b.tag);
  });
  size_t prefix = 0;
  double value = 0;
  double load = 0;
  for (; prefix < pieces_.size() && load + pieces_[prefix].load <= room_; ++prefix) {
    value += pieces_[prefix].value;
    load += pieces_[prefix].load;
  }
  best_ = value;
  best_flips_.clear();
  double filled = load;
  double all = value;
  for (size_t i = prefix; i < pieces_.size(); ++i) {
    all += pieces_[i].value;
    if (filled + pieces_[i].load > room_) continue;
    filled += pieces_[i].load;
    best_ += pieces_[i].value;
    best_flips_.push_back(i);
  }
  const double rounding = all * static_cast<double>(pieces_.size() + 2) * std::numeric_limits<double>::epsilon();
  best_ = std::max(best_, known + rounding);
  ceiling_ = 0;
  steps_ = 0;
  Branch(prefix, prefix, value, load);
  if (steps_ >= kMaxSteps) ceiling_ = value + (room_ - load) * pieces_[prefix].density;
  ceiling_ = std::max(ceiling_, best_) + 2 * rounding;
  if (known >= 0 && best_ <= known + rounding) return false;

  packed_.clear();
  for (const uint32_t flip : best_flips_) {
    if (flip >= prefix) packed_.push_back(pieces_[flip].tag);
    pieces_[flip].value = 0;
  }
  for (size_t i = 0; i < prefix; ++i) {
    if (pieces_[i].value > 0) packed_.push_back(pieces_[i].tag);
  }
  return true;
}

bool Packer::Promises(double value, double load, double density) {
  // What only the allowance would admit is not searched for, or ties would never end. The ceiling covers it.
  if (++steps_ < kMaxSteps && value + (capacity_ - load) * density > best_) return true;
  ceiling_ = std::max(ceiling_, value + (room_ - load) * density);
  return false;
}

void Packer::Branch(size_t inner, size_t outer, double value, double load) {
  double tried = 0;  // A piece that is as heavy as the one tried before it is no better.
  if (load > room_) {
    while (inner-- > 0 && Promises(value, load, pieces_[inner].density)) {
      const Piece& piece = pieces_[inner];
      if (piece.load == tried) continue;
      tried = piece.load;
      flips_.push_back(inner);
      Branch(inner, outer, value - piece.value, load - piece.load);
      flips_.pop_back();
    }
    return;
  }
  if (value > best_) {
    best_ = value;
    best_flips_ = flips_;
  }
  for (; outer < pieces_.size() && Promises(value, load, pieces_[outer].density); ++outer) {
    const Piece& piece = pieces_[outer];
    if (piece.load == tried) continue;
    tried = piece.load;
    flips_.push_back(outer);
    Branch(inner, outer + 1, value + piece.value, load + piece.load);
    flips_.pop_back();
  }
}

}  // namespace muster::capacity
