// The pointwise product of spectra with one factor, which is real or complex.
#pragma once

#include "numbers/lanes.hpp"

namespace toeplitz {
namespace {

// Multiply the points of one vector, and return their squared moduli.
template <Index PARTS, class F>
inline auto scale_points(const F *factor, F *points) {
    Lanes<F> x = Lanes<F>::load(points);
    if constexpr (PARTS == 2) x = x * Lanes<F>::load(factor);
    else x = x * Lanes<F>::read(factor);
    x.store(points);
    return x.re * x.re + x.im * x.im;
}

template <Index PARTS, class F>
double scale_rows(const ScaleJob job) {
    constexpr Index COUNT = Lanes<F>::COUNT;
    const F *const factor = static_cast<const F *>(job.factor);
    // With a single sum, each vector would wait for the one before.
    typename Lanes<F>::Vector squares{}, others[3] = {};
    for (Index row = 0; row < job.rows; ++row) {
        F *const points = static_cast<F *>(job.spectrum) + 2 * row * job.size;
        Index k = job.start;
        const auto next = [&] { return k += COUNT, scale_points<PARTS>(factor + PARTS * (k - COUNT), points + 2 * (k - COUNT)); };
        while (k + 3 * COUNT <= job.stop) others[0] += next(), others[1] += next(), others[2] += next();
        while (k + COUNT <= job.stop) squares += next();
        if (k == job.stop) continue;
        F last_factors[PARTS * COUNT] = {}, last_points[2 * COUNT] = {};
        const std::size_t bytes = (job.stop - k) * sizeof(F);
        std::memcpy(last_factors, factor + PARTS * k, PARTS * bytes);
        std::memcpy(last_points, points + 2 * k, 2 * bytes);
        squares += scale_points<PARTS>(last_factors, last_points);
        std::memcpy(points + 2 * k, last_points, 2 * bytes);
    }
    squares += others[0] + others[1] + others[2];
    double sum = 0;
    for (Index i = 0; i < COUNT; ++i) sum += squares[i];
    return sum;
}

template <class F>
double run_scale(const ScaleJob &job) {
    return job.is_complex ? scale_rows<2, F>(job) : scale_rows<1, F>(job);
}

}  // namespace
}  // namespace toeplitz
