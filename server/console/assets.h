#pragma once

#include <span>
#include <string_view>

namespace muster {

struct ConsoleAsset {
  std::string_view name;
  std::string_view bytes;
};

// The files of server/console/page, which cmake/EmbedConsole.cmake compiles in.
std::span<const ConsoleAsset> ConsoleAssets();

}  // namespace muster
