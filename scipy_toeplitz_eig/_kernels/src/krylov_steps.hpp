// What a step of Lanczos's or Davidson's method does between its transforms.
#pragma once

#include "symmetric_eigen.hpp"
#include "vectors.hpp"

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
    const double *const __restrict even = job.even, *const __restrict odd = job.odd;
    double *const __restrict x = job.vector;
    for (Index j = 0; j < pairs; ++j) x[2 * j] = even[j], x[2 * j + 1] = odd[j];
    if (job.order % 2) x[2 * pairs] = ROOT_TWO * even[pairs], x[2 * pairs + 1] = 0;
    for (Index j = 0; j < pairs; ++j) x[2 * (size + j)] = even[pairs - 1 - j], x[2 * (size + j) + 1] = -odd[pairs - 1 - j];
}

// The index of the eigenvalue that has `rank` others under it.
inline Index ranked(const SymmetricEigensolver &solver, Index count, Index lane, Index rank) {
    for (Index i = 0; i < count; ++i) {
        const double value = solver.value(i, lane);
        Index under = 0;
        for (Index j = 0; j < count; ++j) under += j < i ? solver.value(j, lane) <= value : solver.value(j, lane) < value;
        if (under == rank) return i;
    }
    return 0;
}

// A new direction this much shorter than the solve's result is only rounding noise.
constexpr double EXHAUSTED = 1e-14;

// The three-term recurrence first, then the whole basis for what that left.
inline void extend(const LanczosClass &member, Index k, Index length) {
    const double *const current = member.basis + k * length;
    double *const following = member.basis + (k + 1) * length;
    if (k) add_scaled(following, -member.betas[k - 1], current - length, length);
    member.alphas[k] = dot(current, following, length);
    add_scaled(following, -member.alphas[k], current, length);
    member.betas[k] = orthonormalise(following, {member.basis, k + 1, length, length});
}

inline bool run_lanczos_step(const LanczosJob &job) {
    const Index k = job.step, count = k + 1;
    SymmetricEigensolver solver(count, true);
    double sizes[2];
    for (Index lane = 0; lane < job.classes; ++lane) {
        const LanczosClass &member = job.members[lane];
        extend(member, k, job.length);
        const double size = sizes[lane] = norm(member.alphas, count) + norm(member.betas, k);
        if (!(member.betas[k] > EXHAUSTED * size)) {
            member.betas[k] = 0;
            std::memset(member.basis + count * job.length, 0, job.length * sizeof(double));
        }
        // A class that is empty, or has overflowed, is left as the zero matrix.
        for (Index j = 0; j < count && size > 0 && __builtin_isfinite(size); ++j) {
            solver.entry(j, j, lane) = member.alphas[j] / size;
            if (j) solver.entry(j, j - 1, lane) = member.betas[j - 1] / size;
        }
    }
    if (!solver.solve()) return false;

    for (Index lane = 0; lane < job.classes; ++lane)
        for (Index i = 0; i < job.wanted; ++i) {
            const LanczosClass &member = job.members[lane];
            const Index pair = ranked(solver, count, lane, k - i);
            const double value = member.values[i] = sizes[lane] * solver.value(pair, lane);
            double *const weights = member.weights + i * job.rows;
            for (Index j = 0; j < count; ++j) weights[j] = value * solver.component(pair, j, lane);
            weights[count] = member.betas[k] * solver.component(pair, k, lane);
            member.residuals[i] = __builtin_fabs(weights[count]);
            const double size = __builtin_hypot(value, weights[count]);
            if (size > 0) scale(weights, 1 / size, count + 1);
        }
    return true;
}

inline double run_extend_basis(const DavidsonJob &job) {
    const Index stride = 2 * job.length;
    return orthonormalise(job.space + job.step * stride, {job.space, job.step, job.length, stride});
}

inline RitzPair run_lowest_ritz_pair(const DavidsonJob &job) {
    const Index count = job.step + 1, length = job.length;
    double *const newest = job.space + 2 * job.step * length, *const image = newest + length;
    add_scaled(image, -job.origin, newest, length);
    Rows{job.space, count, length, 2 * length}.project(image, job.projection + job.step * job.room);

    SymmetricEigensolver solver(count, true);
    for (Index i = 0; i < count; ++i)
        for (Index j = 0; j <= i; ++j) solver.entry(i, j, 0) = job.projection[i * job.room + j];
    if (!solver.solve()) return {false, 0, 0};
    const Index lowest = ranked(solver, count, 0, 0);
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
