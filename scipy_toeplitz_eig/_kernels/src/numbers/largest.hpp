// The largest magnitude in an array, which is NaN if any entry is.
#pragma once

#include <cstring>

#include "numbers/types.hpp"

namespace toeplitz {
namespace {

// Magnitudes are ordered as their bits are, with NaN above infinity.
template <class Float, class Bits>
double largest_magnitude(const void *data, Index count) {
    constexpr Bits MAGNITUDE = ~0ull >> (65 - 8 * sizeof(Bits));
    Bits largest = 0, bits;
    for (Index j = 0; j < count; ++j) {
        std::memcpy(&bits, static_cast<const Float *>(data) + j, sizeof bits);
        largest = (bits & MAGNITUDE) > largest ? bits & MAGNITUDE : largest;
    }
    Float value;
    std::memcpy(&value, &largest, sizeof value);
    return value;
}

}  // namespace
}  // namespace toeplitz
