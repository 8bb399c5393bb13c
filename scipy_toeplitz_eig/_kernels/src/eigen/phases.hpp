// The sign or phase that every returned eigenvector is given.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>

#include "numbers/types.hpp"

namespace toeplitz {
namespace {

// Eigenvectors are symmetric in modulus, so "the largest entry" would be a tie that
// rounding decides. The first entry that reaches this share of the largest is not.
constexpr double LEADING_SHARE = 0.9;

inline double squared_modulus(double x) { return x * x; }
inline double squared_modulus(std::complex<double> z) { return z.real() * z.real() + z.imag() * z.imag(); }
inline double conjugate(double x) { return x; }
inline std::complex<double> conjugate(std::complex<double> z) { return std::conj(z); }

// Copy a vector of about unit length, turned so that its leading entry is positive.
template <class T>
void turn(const T *source, T *target, Index length) {
    double largest = 0;
    for (Index i = 0; i < length; ++i) largest = std::max(largest, squared_modulus(source[i]));
    Index leading = 0;
    while (squared_modulus(source[leading]) < LEADING_SHARE * LEADING_SHARE * largest) ++leading;
    const double modulus = std::abs(source[leading]);
    const T phase = conjugate(source[leading]) / modulus;
    for (Index i = 0; i < length; ++i) target[i] = source[i] * phase;
    target[leading] = modulus;
}

}  // namespace
}  // namespace toeplitz
