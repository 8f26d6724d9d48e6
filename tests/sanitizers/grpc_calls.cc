// Shows ThreadSanitizer that all that a server's call has done precedes its OnDone. gRPC orders them by a count of
// references, whose last step the sanitizer cannot see when it is taken inside Debian's library.
#include <dlfcn.h>
#include <sanitizer/tsan_interface.h>

#include "grpcpp/support/server_callback.h"

void grpc::internal::ServerCallbackCall::ScheduleOnDone(bool inline_ondone) {
  static const auto original = reinterpret_cast<void (*)(ServerCallbackCall*, bool)>(
      dlsym(RTLD_NEXT, "_ZN4grpc8internal18ServerCallbackCall14ScheduleOnDoneEb"));
  __tsan_acquire(&callbacks_outstanding_);
  original(this, inline_ondone);
}
