#pragma once

#include <string>
#include <string_view>

namespace muster {

// A caller's text as it appears in a message: in quotes, with control characters escaped, and cut if it is long.
std::string Quoted(std::string_view text);

}  // namespace muster
