// libFuzzer's entry. MUSTER_FUZZ_TARGET names the target; without it, the names are listed.
#include <cstdint>
#include <cstdlib>
#include <iostream>

#include "google/protobuf/stubs/logging.h"
#include "tests/fuzz/targets.h"

void muster::Require(bool holds, const std::string& what) {
  if (holds) return;
  std::cerr << "fault: " << what << '\n';
  std::abort();
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static const auto target = [] {
    google::protobuf::SetLogHandler(nullptr);
    muster::FuzzTargets targets = muster::ServerTargets();
    targets.merge(muster::FileTargets());
    const char* name = std::getenv("MUSTER_FUZZ_TARGET");
    if (name != nullptr && targets.contains(name)) return targets[name];
    for (const auto& [known, run] : targets) std::cout << known << std::endl;
    std::_Exit(name == nullptr ? 0 : 2);
  }();
  target({reinterpret_cast<const char*>(data), size});
  return 0;
}
