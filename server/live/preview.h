// Tries a batch on a copy of an instance, in short turns on the shared pool.
#pragma once

#include <functional>

#include "muster/v1/service.pb.h"
#include "server/live/runtime.h"

namespace muster {

struct PreviewRequest {
  Batch batch;
  double time_limit = 1;  // In seconds of solving.
  // Whether the caller has given up. May be empty.
  std::function<bool()> abandoned;
};

// `done` is called once, on any thread. `out` has to live until then.
void StartPreview(const Runtime& runtime, SavedWorld world, PreviewRequest request, v1::PreviewChangesResponse& out,
                  std::function<void(const absl::Status&)> done);

}  // namespace muster
