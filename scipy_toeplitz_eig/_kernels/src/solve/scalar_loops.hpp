// Short loops that need no vectors of their own, and so are compiled only once.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstring>
#include <utility>

#include "tables/solve_jobs.hpp"

namespace toeplitz {
namespace {

// The number of entries up to the last whose magnitude is above `floor`, or NaN.
inline Index extent_above(const double *data, Index count, double floor) {
    constexpr Index BLOCK = 64;
    // A sum of magnitudes has vector instructions on every processor, and a maximum has not.
    for (; count >= BLOCK; count -= BLOCK) {
        double sums[8] = {};
        for (Index j = count - BLOCK; j < count; j += 8)
            for (Index i = 0; i < 8; ++i) sums[i] += std::abs(data[j + i]);
        if (std::any_of(sums, sums + 8, [=](double sum) { return !(sum <= floor); })) break;
    }
    while (count && std::abs(data[count - 1]) <= floor) --count;
    return count;
}

constexpr std::uint64_t power_of_two_modulo_prime(std::uint64_t exponent) {
    const std::uint64_t root = exponent ? power_of_two_modulo_prime(exponent / 2) : 1;
    return (root * root << exponent % 2) % PRIME;
}

constexpr std::uint64_t IMAGINARY_UNIT = power_of_two_modulo_prime((PRIME - 1) / 4);

// The integer 2^1075 x, modulo PRIME.
inline std::uint64_t residue(double x) {
    static constexpr auto POWERS = [] {
        std::array<std::uint32_t, 2048> powers{1};
        for (int e = 1; e < 2048; ++e) powers[e] = 2 * powers[e - 1] % PRIME;
        return powers;
    }();
    std::uint64_t bits;
    std::memcpy(&bits, &x, sizeof bits);
    const std::uint64_t exponent = bits >> 52 & 2047, digits = bits << 12 >> 12 | std::uint64_t{exponent > 0} << 52;
    const std::uint64_t magnitude = digits % PRIME * POWERS[exponent ? exponent : 1] % PRIME;
    return bits >> 63 ? PRIME - magnitude : magnitude;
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
// its antidiagonal, so the sums run towards that from both corners.
template <class Number>
void fill_bezoutian(const Number *u, const Number *v, Index n, Number *matrix) {
    for (Index i = 0; i < n; ++i) {
        Number *row = matrix + i * n;
        for (Index j = 0; j < n - i; ++j) row[j] = u[i] * v[n - j] - v[i] * u[n - j];
        for (Index j = 1; i && j < n - i; ++j) row[j] += row[j - n - 1];
    }
    for (Index i = n - 1; i > 0; --i) {
        Number *row = matrix + i * n;
        for (Index j = n - i; j < n; ++j) row[j] = u[n - 1 - j] * v[i + 1] - v[n - 1 - j] * u[i + 1];
        for (Index j = n - i; i < n - 1 && j < n - 1; ++j) row[j] += row[j + n + 1];
    }
}

}  // namespace
}  // namespace toeplitz
