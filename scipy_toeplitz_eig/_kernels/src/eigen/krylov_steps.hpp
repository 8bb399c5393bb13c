// What a step of Lanczos's or Davidson's method does between its transforms.
#pragma once

#include "eigen/symmetric_eigen.hpp"
#include "eigen/vectors.hpp"

namespace toeplitz {
namespace {

constexpr double ROOT_TWO = 1.41421356237309504880;

// A middle entry stands once in the vector, where the others stand twice.
inline void run_halve(const HalvesJob &job) {
    const Index last = job.order - 1, size = (job.order + 1) / 2;
    const double *const __restrict y = job.vector, factor = job.factor;
    double *const __restrict even = job.even, *const __restrict odd = job.odd;
    if (job.is_complex) {
        for (Index j = 0; j < size; ++j) {
            even[j] = factor * (y[2 * j] + y[2 * (last - j)]);
            odd[j] = factor * (y[2 * j + 1] - y[2 * (last - j) + 1]);
        }
    } else {
        for (Index j = 0; j < size; ++j) even[j] = factor * (y[j] + y[last - j]), odd[j] = factor * (y[j] - y[last - j]);
    }
    if (job.order % 2) even[size - 1] /= ROOT_TWO;
}

inline void run_mirror(const HalvesJob &job) {
    const Index pairs = job.order / 2, size = job.order - pairs;
    const double *const __restrict even = job.even, *const __restrict odd = job.odd, factor = job.factor;
    double *const __restrict x = job.vector;
    if (!job.is_complex) {
        for (Index j = 0; j < pairs; ++j) x[j] = factor * (even[j] + odd[j]);
        if (job.order % 2) x[pairs] = factor * ROOT_TWO * even[pairs];
        for (Index j = 0; j < pairs; ++j) x[size + j] = factor * (even[pairs - 1 - j] - odd[pairs - 1 - j]);
        return;
    }
    for (Index j = 0; j < pairs; ++j) x[2 * j] = factor * even[j], x[2 * j + 1] = factor * odd[j];
    if (job.order % 2) x[2 * pairs] = factor * ROOT_TWO * even[pairs], x[2 * pairs + 1] = 0;
    for (Index j = 0; j < pairs; ++j) x[2 * (size + j)] = factor * even[pairs - 1 - j], x[2 * (size + j) + 1] = -factor * odd[pairs - 1 - j];
}

// The number of eigenvalues that come before this one in ascending order.
inline Index rank_of(const SymmetricEigensolver &solver, Index count, Index lane, Index i) {
    const double value = solver.value(i, lane);
    Index under = 0;
    for (Index j = 0; j < count; ++j) under += j < i ? solver.value(j, lane) <= value : solver.value(j, lane) < value;
    return under;
}

inline double run_orthonormalise(const BasisJob &job) {
    return orthonormalise(job.vector, {job.rows, job.count, job.length, job.length}, job.is_complex);
}

// The three-term recurrence first, then the whole basis for what that left. Returns false,
// and leaves a zero row, if the new direction is only rounding.
inline bool run_lanczos_step(const LanczosJob &job) {
    const Index k = job.step, length = job.length, count = job.locked + k + 1;
    double *const following = job.rows + count * length;
    const double *const current = following - length;
    if (k) add_scaled(following, -job.betas[k - 1], current - length, length);
    job.alphas[k] = dot(current, following, length);
    add_scaled(following, -job.alphas[k], current, length);
    job.betas[k] = orthonormalise(following, {job.rows, count, length, length}, job.is_complex);
    if (job.betas[k] > 0x1p-52 * (__builtin_fabs(job.alphas[k]) + (k ? job.betas[k - 1] : 0))) return true;
    job.betas[k] = 0;
    std::memset(following, 0, length * sizeof(double));
    return false;
}

inline bool run_ritz_pairs(const RitzJob &job) {
    const Index k = job.steps, tracked = job.with_vectors ? k : 1, width = job.with_vectors ? k + 2 : 2;
    SymmetricEigensolver solver(k, tracked);
    double sizes[2];
    for (Index lane = 0; lane < job.classes; ++lane) {
        const double *const alphas = job.table + 2 * lane * job.room, *const betas = alphas + job.room;
        const double size = sizes[lane] = norm(alphas, k) + norm(betas, k - 1);
        // A class that is empty, or has overflowed, is left as the zero matrix.
        for (Index j = 0; j < k && size > 0 && __builtin_isfinite(size); ++j) {
            solver.entry(j, j, lane) = alphas[j] / size;
            if (j) solver.entry(j, j - 1, lane) = betas[j - 1] / size;
        }
    }
    if (!solver.solve()) return false;

    for (Index lane = 0; lane < job.classes; ++lane)
        for (Index i = 0; i < k; ++i) {
            double *const pair = job.pairs + (lane * k + (k - 1 - rank_of(solver, k, lane, i))) * width;
            const double value = pair[0] = sizes[lane] * solver.value(i, lane);
            const double rest = job.table[(2 * lane + 1) * job.room + k - 1] * solver.component(i, tracked - 1, lane);
            if (!job.with_vectors) {
                pair[1] = __builtin_fabs(rest);
                continue;
            }
            const double size = __builtin_hypot(value, rest);
            const bool advanced = job.advanced && size > 0;
            for (Index j = 0; j < k; ++j) pair[1 + j] = (advanced ? value / size : 1) * solver.component(i, j, lane);
            pair[1 + k] = advanced ? rest / size : 0;
        }
    return true;
}

inline double run_extend_basis(const DavidsonJob &job) {
    const Index stride = 2 * job.length;
    return orthonormalise(job.space + job.step * stride, {job.space, job.step, job.length, stride}, false);
}

inline RitzPair run_lowest_ritz_pair(const DavidsonJob &job) {
    const Index count = job.step + 1, length = job.length;
    double *const newest = job.space + 2 * job.step * length, *const image = newest + length;
    add_scaled(image, -job.origin, newest, length);
    Rows{job.space, count, length, 2 * length}.project(image, job.projection + job.step * job.room);

    SymmetricEigensolver solver(count, count);
    for (Index i = 0; i < count; ++i)
        for (Index j = 0; j <= i; ++j) solver.entry(i, j, 0) = job.projection[i * job.room + j];
    if (!solver.solve()) return {false, 0, 0};
    Index lowest = 0;
    for (Index i = 1; i < count; ++i) lowest = solver.value(i, 0) < solver.value(lowest, 0) ? i : lowest;
    const double value = solver.value(lowest, 0);

    const Buffer<Real, 1> weights(2 * count);
    for (Index j = 0; j < count; ++j) {
        job.coordinates[j] = weights.re[2 * j + 1] = solver.component(lowest, j, 0);
        weights.re[2 * j] = -value * job.coordinates[j];
    }
    std::memset(job.residual, 0, length * sizeof(double));
    return {true, value, Rows{job.space, 2 * count, length, length}.add_to(job.residual, weights.re)};
}

}  // namespace
}  // namespace toeplitz
