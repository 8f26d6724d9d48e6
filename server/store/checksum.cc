#include "server/store/checksum.h"

#include <zlib.h>

#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "solvers/base/text.h"

namespace muster {

int64_t Checksum(std::string_view instance, int64_t place, std::string_view record) {
  const std::string heading = absl::StrCat(std::string(instance), " ", place);
  uLong sum = 0;
  for (const std::string_view part : {std::string_view(heading), record}) {
    if (!part.empty()) sum = crc32_z(sum, reinterpret_cast<const Bytef*>(part.data()), part.size());
  }
  return static_cast<int64_t>(sum);
}

absl::Status DamagedRecord(std::string_view instance, int64_t place) {
  return absl::DataLossError(absl::StrFormat("record %d of %s is damaged or missing", place, Quoted(instance)));
}

}  // namespace muster
