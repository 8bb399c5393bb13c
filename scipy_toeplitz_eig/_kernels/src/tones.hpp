// Tones whose frequencies are fractions of a turn, and their inner products.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <vector>

#include "types.hpp"

namespace toeplitz {
namespace {

constexpr double PI = 3.14159265358979323846;

inline Index modulo(Index a, Index period) { return (a % period + period) % period; }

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

// The inner product of two centred tones of an order, at angles that differ by so much.
inline double dirichlet(Index difference, Index order, Index length) {
    return difference ? sine(order * difference, length) / (length * sine(difference, length)) : double(order) / length;
}

}  // namespace
}  // namespace toeplitz
