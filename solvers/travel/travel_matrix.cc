#include "solvers/travel/travel_matrix.h"

#include <algorithm>
#include <utility>

#include "solvers/base/assert.h"

namespace muster {
namespace {

bool IsSymmetric(const std::vector<int32_t>& entries, size_t size) {
  for (size_t row = 0; row < size; ++row) {
    for (size_t column = 0; column < row; ++column) {
      if (entries[row * size + column] != entries[column * size + row]) return false;
    }
  }
  return true;
}

}  // namespace

std::optional<Seconds> TravelMatrix::Find(uint32_t origin, uint32_t destination) const {
  const int32_t row = RowOf(origin);
  const int32_t column = RowOf(destination);
  if (row == kNoRow || column == kNoRow) return std::nullopt;
  const int32_t entry = (*entries_)[row * size() + column];
  if (entry == TravelMatrixSpec::kUnlisted) return std::nullopt;
  return entry == TravelMatrixSpec::kUnreachable ? kNever : entry;
}

void TravelMatrix::Merge(std::span<const uint32_t> places, const Entries& entries) {
  MUSTER_ASSERT(entries->size() == places.size() * places.size());
  std::vector<uint32_t> all = places_;
  std::ranges::copy_if(places, std::back_inserter(all), [this](uint32_t place) { return RowOf(place) == kNoRow; });
  const bool replaces_all = all.size() == places.size();
  if (replaces_all && std::ranges::count(*entries, TravelMatrixSpec::kUnlisted) == 0) {
    Index({places.begin(), places.end()});
    entries_ = entries;
    own_entries_ = nullptr;
  } else {
    if (all.size() > size()) Reshape(std::move(all));
    std::vector<int32_t>& own = OwnEntries();
    const int32_t* entry = entries->data();
    for (const uint32_t origin : places) {
      for (const uint32_t destination : places) {
        if (*entry != TravelMatrixSpec::kUnlisted) own[RowOf(origin) * size() + RowOf(destination)] = *entry;
        ++entry;
      }
    }
  }
  is_symmetric_ = replaces_all && IsSymmetric(*entries_, size());
}

bool TravelMatrix::Set(uint32_t origin, uint32_t destination, std::optional<Seconds> seconds) {
  if (RowOf(origin) == kNoRow || RowOf(destination) == kNoRow) return false;
  int32_t entry = TravelMatrixSpec::kUnlisted;
  if (seconds) entry = *seconds == kNever ? TravelMatrixSpec::kUnreachable : static_cast<int32_t>(*seconds);
  OwnEntries()[RowOf(origin) * size() + RowOf(destination)] = entry;
  is_symmetric_ = false;
  return true;
}

void TravelMatrix::Remove(std::span<const uint32_t> places) {
  std::vector<uint32_t> rest = places_;
  for (const uint32_t place : places) {
    if (RowOf(place) != kNoRow) rest[RowOf(place)] = 0;
  }
  if (std::erase(rest, 0) > 0) Reshape(std::move(rest));
}

void TravelMatrix::Reshape(std::vector<uint32_t> places) {
  const size_t count = places.size();
  auto reshaped = std::make_shared<std::vector<int32_t>>(count * count, TravelMatrixSpec::kUnlisted);
  for (size_t row = 0; row < count; ++row) {
    const int32_t old_row = RowOf(places[row]);
    for (size_t column = 0; column < count && old_row != kNoRow; ++column) {
      const int32_t old_column = RowOf(places[column]);
      if (old_column != kNoRow) (*reshaped)[row * count + column] = (*entries_)[old_row * size() + old_column];
    }
    (*reshaped)[row * count + row] = 0;
  }
  own_entries_ = reshaped.get();
  entries_ = std::move(reshaped);
  Index(std::move(places));
}

void TravelMatrix::Index(std::vector<uint32_t> places) {
  places_ = std::move(places);
  rows_.assign(empty() ? 0 : std::ranges::max(places_) + 1, kNoRow);
  for (size_t row = 0; row < size(); ++row) rows_[places_[row]] = static_cast<int32_t>(row);
}

std::vector<int32_t>& TravelMatrix::OwnEntries() {
  if (own_entries_ == nullptr || entries_.use_count() > 1) Reshape(places_);
  return *own_entries_;
}

}  // namespace muster
