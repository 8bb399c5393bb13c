// Short loops that need no vectors of their own, and so are compiled only once.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstring>
#include <utility>
#include <vector>

#include "types.hpp"

namespace toeplitz {
namespace {

// Magnitudes are ordered as their bits are, with NaN above infinity.
template <class Float, class Bits>
double largest_magnitude(const void *data, Index count) {
    Bits largest = 0, bits;
    for (Index j = 0; j < count; ++j) {
        std::memcpy(&bits, static_cast<const Float *>(data) + j, sizeof bits);
        largest = std::max<Bits>(largest, bits & (~Bits{} >> 1));
    }
    Float value;
    std::memcpy(&value, &largest, sizeof value);
    return value;
}

// The sign of a product and the logarithm of its modulus. Exponents are summed apart, so
// nothing overflows, and only one logarithm is rounded.
template <class Number>
std::pair<Number, double> log_product(const Number *factors, Index count) {
    double exponent = 0;
    const auto reduced = [&](Number x) {
        const double size = std::max(std::abs(std::real(x)), std::abs(std::imag(x)));
        if (size > 0x1p-400 && size < 0x1p400) return x;
        const int half = size > 0 && std::isfinite(size) ? std::ilogb(size) / 2 : 0;
        exponent += 2 * half;
        return x * std::ldexp(1.0, -half) * std::ldexp(1.0, -half);
    };
    Number product = 1;
    for (Index j = 0; j < count; ++j) product = reduced(product * reduced(factors[j]));
    const double modulus = std::abs(product);
    return {modulus == 0 ? Number{} : product / modulus, std::log(modulus) + exponent * std::log(2.0)};
}

// Each diagonal of L(u) U(v) - L(v) U(u) is a running sum. The matrix is symmetric about
// its antidiagonal, so no sum need run past that.
template <class Number>
void fill_bezoutian(const Number *u, const Number *v, Index n, Number *matrix) {
    for (Index i = 0; i < n; ++i) {
        Number *row = matrix + i * n;
        for (Index j = 0; j < n - i; ++j) row[j] = u[i] * v[n - j] - v[i] * u[n - j];
        for (Index j = 1; i && j < n - i; ++j) row[j] += row[j - n - 1];
    }
    constexpr Index BLOCK = 16;
    for (Index top = 0; top < n; top += BLOCK)
        for (Index j = 0; j < n; ++j)
            for (Index i = std::max(top, n - j); i < std::min(n, top + BLOCK); ++i)
                matrix[i * n + j] = matrix[(n - 1 - j) * n + n - 1 - i];
}

// A prime whose square fits 62 bits, and modulo which -1 has a square root.
constexpr std::uint64_t PRIME = 2147483629;

// Berlekamp and Massey's steps, without divisions. `excess` is twice the linear complexity
// less the number of terms seen. `transfer` is (2, 2, steps + 1), and `residuals` (2, steps).
inline Index berlekamp_massey(const std::int64_t *residuals, Index steps, Index excess, std::int64_t *transfer) {
    // A polynomial's residual and its two multipliers, side by side, with room to shift.
    const Index part = steps + 1;
    std::vector<std::uint32_t> current(3 * part), earlier(3 * part);
    std::copy_n(residuals, steps, current.begin());
    std::copy_n(residuals + steps, steps, earlier.begin());
    current[part] = earlier[2 * part] = 1;
    for (Index k = 0; k < steps; ++k, --excess) {
        const std::uint64_t keep = earlier[k], cancel = PRIME - current[k];
        const bool lengthen = current[k] && excess <= 0;
        const auto combine = [&](Index start, Index stop) {
            for (Index j = start; j < stop; ++j) {
                const std::uint32_t old = current[j];
                current[j] = (keep * old + cancel * earlier[j]) % PRIME;
                if (lengthen) earlier[j] = old;
            }
        };
        if (current[k]) combine(k, steps), combine(part, part + k + 1), combine(2 * part, 2 * part + k + 1);
        if (lengthen) excess = 2 - excess;
        std::copy_backward(earlier.begin(), earlier.end() - 1, earlier.end());
        earlier[part] = earlier[2 * part] = 0;
    }
    std::copy_n(current.begin() + part, 2 * part, transfer);
    std::copy_n(earlier.begin() + part, 2 * part, transfer + 2 * part);
    return excess;
}

}  // namespace
}  // namespace toeplitz
