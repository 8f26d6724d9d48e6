#include "solvers/deadline/shortlist.h"

#include <algorithm>
#include <functional>
#include <utility>

namespace muster {

void Shortlist::Add(const Prospect& prospect) {
  if (cut_at_ && prospect >= *cut_at_) return;
  heap_.push_back(prospect);
  std::push_heap(heap_.begin(), heap_.end(), std::greater());
  if (heap_.size() >= 2 * kKept) Trim();
}

void Shortlist::Trim() {
  if (heap_.size() <= kKept) return;
  std::nth_element(heap_.begin(), heap_.begin() + kKept, heap_.end());
  cut_at_ = heap_[kKept];
  heap_.resize(kKept);
  std::make_heap(heap_.begin(), heap_.end(), std::greater());
}

Prospect Shortlist::Take() {
  Trim();  // What is kept then does not depend on the order in which it was added.
  std::pop_heap(heap_.begin(), heap_.end(), std::greater());
  const Prospect best = heap_.back();
  heap_.pop_back();
  return best;
}

Prospect Shortlist::Reopen() { return *std::exchange(cut_at_, std::nullopt); }

}  // namespace muster
