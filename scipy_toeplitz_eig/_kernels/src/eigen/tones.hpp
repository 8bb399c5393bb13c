// Tones whose frequencies are fractions of a turn, and their inner products.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <vector>

#include "numbers/types.hpp"

namespace toeplitz {
namespace {

constexpr double PI = 3.14159265358979323846;

inline Index modulo(Index a, Index period) { return a % period + (a % period < 0 ? period : 0); }

// sin(pi a / 2b). The argument is folded into a quarter turn either way, where a small
// one keeps its digits.
inline double sine(Index a, Index b) { return std::sin((b - std::abs(modulo(a + b, 4 * b) - 2 * b)) * (0.5 * PI / b)); }

// Call visit(k, re, im) on exp(i pi (first + k step) / 2b) for k < count, from two short tables.
template <class Visitor>
void for_each_phasor(Index first, Index step, Index b, Index count, Visitor visit) {
    const auto phasor = [=](Index a) { return std::complex<double>(sine(a + b, b), sine(a, b)); };
    std::vector<std::complex<double>> fine(Index(std::sqrt(count)) + 1);
    const Index width = fine.size();
    for (Index j = 0; j < width; ++j) fine[j] = phasor(j * step);
    for (Index k = 0; k < count; k += width) {
        const std::complex<double> coarse = phasor(first + k * step);
        for (Index j = 0; j < std::min(width, count - k); ++j)
            visit(k + j, coarse.real() * fine[j].real() - coarse.imag() * fine[j].imag(),
                  coarse.real() * fine[j].imag() + coarse.imag() * fine[j].real());
    }
}

// exp(2 pi i angle / 2^64). Whole quarter turns are taken out, as a small angle is rounded less.
inline std::complex<double> phasor_of_turn(std::uint64_t angle) {
    const std::uint64_t quarters = (angle + (std::uint64_t{1} << 61)) >> 62;
    const double rest = std::int64_t(angle - (quarters << 62)) * (2 * PI * 0x1p-64), c = std::cos(rest), s = std::sin(rest);
    const std::complex<double> turned = quarters % 2 ? std::complex(-s, c) : std::complex(c, s);
    return quarters < 2 ? turned : -turned;
}

// The inner product of two centred tones of an order, at angles that differ by so much.
inline double dirichlet(Index difference, Index order, Index length) {
    return difference ? sine(order * difference, length) / (length * sine(difference, length)) : double(order) / length;
}

}  // namespace
}  // namespace toeplitz
