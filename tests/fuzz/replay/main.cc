// Runs the fuzz target that MUSTER_FUZZ_TARGET names on one file, without libFuzzer.
#include <cstdint>
#include <fstream>
#include <iostream>
#include <iterator>
#include <vector>

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size);

int main(int argc, char** argv) {
  std::ifstream file(argc == 2 ? argv[1] : "", std::ios::binary);
  if (!file) {
    std::cerr << "Usage: muster_fuzz_replay FILE\n";
    return 2;
  }
  const std::vector<uint8_t> bytes(std::istreambuf_iterator<char>(file), {});
  return LLVMFuzzerTestOneInput(bytes.data(), bytes.size());
}
