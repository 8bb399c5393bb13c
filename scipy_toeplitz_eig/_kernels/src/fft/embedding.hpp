// The passes on either side of the FFT that gives a Hermitian embedding's eigenvalues.
#pragma once

#include "eigen/vectors.hpp"
#include "numbers/double_double.hpp"

namespace toeplitz {
namespace {

inline double run_largest_modulus(const double *x, Index length) {
    Real largest{};
    Index j = 0;
    for (; j + WIDTH <= length; j += WIDTH) largest = max(largest, abs(vector_at(x + j)));
    for (; j < length; ++j) largest = max(largest, abs(splat(x[j])));
    for (Index i = 1; i < WIDTH; ++i) largest = max(largest, splat(largest[i]));
    return largest[0];
}

// The sums of the even and of the odd lags are in double-double, so each errs by a rounding.
template <Index STRIDE>
ColumnSums sum_lags(const ColumnJob &job) {
    Real moduli{};
    WideReal sums{};
    const auto add = [&](Index j, Index count) {
        Real re{}, im{}, weight{};
        for (Index i = 0; i < count; ++i) {
            re[i] = job.column[STRIDE * (j + i)];
            if (STRIDE == 2) im[i] = job.column[2 * (j + i) + 1];
            if (job.weights) weight[i] = job.weights[j + i];
        }
        moduli += STRIDE == 2 ? sqrt(re * re + im * im) : abs(re);
        const WideReal sum = exact_sum(sums.hi, rounded_product(re, weight));
        sums = {sum.hi, sums.lo + sum.lo};
    };
    Index j = 0;
    for (; j + WIDTH <= job.order; j += WIDTH) add(j, WIDTH);
    add(j, job.order - j);

    WideReal parities{};
    for (Index i = 0; i < WIDTH; i += 2) parities = parities + WideReal{{sums.hi[i], sums.hi[i + 1]}, {sums.lo[i], sums.lo[i + 1]}};
    const double diagonal = job.column[0];
    return {2 * total<1>(moduli)[0] - __builtin_fabs(diagonal), 2 * parities.hi[0] - (job.weights ? diagonal * job.weights[0] : 0),
            2 * parities.hi[1]};
}

// The weighted column rides as i times a Hermitian one.
inline void embed_complex(const ColumnJob &job) {
    const double *const __restrict c = job.column;
    double *const __restrict out = job.coefficients, *const end = out + 2 * job.length;
    out[0] = c[0], out[1] = job.weights ? c[0] * job.weights[0] : 0;
    for (Index j = 1; j < job.order; ++j) {
        const double re = c[2 * j], im = c[2 * j + 1], weight = job.weights ? job.weights[j] : 0;
        out[2 * j] = re - weight * im, out[2 * j + 1] = im + weight * re;
        end[-2 * j] = -re - weight * im, end[1 - 2 * j] = im - weight * re;
    }
}

// At the points of a real spectrum, a delay of half the length is a factor i.
inline void embed_real(const ColumnJob &job) {
    const double *const __restrict c = job.column, *const __restrict weights = job.weights;
    double *const __restrict out = job.coefficients;
    const Index n = job.order, length = job.length, half = length / 2;
    for (Index j = 0; j < n; ++j) out[j] = c[j];
    for (Index j = 1; j < n; ++j) out[length - j] = -c[j];
    if (!weights) return;
    for (Index j = 0; j < n; ++j) out[half + j] += c[j] * weights[j];
    for (Index j = 1; j < n; ++j) out[half - j] += c[j] * weights[j];
}

inline ColumnSums run_embed(const ColumnJob &job) {
    const Index parts = job.is_complex ? 2 : 1, between = job.length - 2 * job.order + 1;
    std::memset(job.coefficients + parts * job.order, 0, parts * between * sizeof(double));
    job.is_complex ? embed_complex(job) : embed_real(job);
    return job.is_complex ? sum_lags<2>(job) : sum_lags<1>(job);
}

inline Extremes run_separate(const SpectrumJob &job) {
    const double *const __restrict z = job.spectrum;
    double *const __restrict re = job.real, *const __restrict im = job.imaginary;
    Extremes found{{z[0], z[1]}, {z[0], z[1]}};
    const auto note = [&](Index part, double least, double largest) {
        if (least < found.least[part]) found.least[part] = least;
        if (largest > found.largest[part]) found.largest[part] = largest;
    };
    Real least = splat(__builtin_inf()), largest = -least;
    Index j = 0;
    for (; j + WIDTH <= 2 * job.size; j += WIDTH) least = min(least, vector_at(z + j)), largest = max(largest, vector_at(z + j));
    for (; j < 2 * job.size; ++j) note(j % 2, z[j], z[j]);
    for (Index i = 0; i < WIDTH; ++i) note(i % 2, least[i], largest[i]);
    for (j = 0; j < job.size; ++j) re[j] = z[2 * j], im[j] = z[2 * j + 1];
    return found;
}

}  // namespace
}  // namespace toeplitz
