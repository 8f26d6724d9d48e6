// Text and numbers as people read them on a terminal.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace muster {

// How many of `bytes`, from the start, are UTF-8 characters other than NUL.
size_t ValidTextLength(std::string_view bytes);

// `text` with everything that a terminal would obey instead of showing written as an escape: control characters
// ("\n", "\x1b", "\u009b"), line separators, direction overrides, and bytes that are not UTF-8.
std::string Printable(std::string_view text);

// 1234567 is "1,234,567".
std::string FormatCount(uint64_t count);

// Up to 12 significant digits, and no trailing zeros: "600", "13.4", "1797750000".
std::string FormatNumber(double number);

}  // namespace muster
