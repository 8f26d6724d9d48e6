// The start of every GoogleTest program.
#include "gmock/gmock.h"
#include "solvers/base/assert.h"

int main(int argc, char** argv) {
  muster::EnableAssertions();
  testing::InitGoogleMock(&argc, argv);
  return RUN_ALL_TESTS();
}
