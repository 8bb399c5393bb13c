// The product of two matrices at each point of a spectrum.
#pragma once

#include "fft/spectra.hpp"
#include "tables/block_jobs.hpp"

namespace toeplitz {
namespace {

// VECTORS vectors of points from `start` on, of which each has `count`. The right factor is
// packed first, since all of it is read again for each row.
template <Index VECTORS, bool CONJUGATE>
__attribute__((flatten)) void multiply_tile(const MatrixProductJob &job, Index item, Index start, Index count,
                                            Sequence<Complex, WIDTH> packed) {
    const auto at = [=](Matrices m, Index item, Index i, Index j, Index v) {
        return m.data + item * m.item_stride + i * m.row_stride + j * m.column_stride + 2 * (start + v * WIDTH);
    };
    const Matrices left = job.left, right = job.right, product = job.product;
    const Index inner = job.inner, own = item % job.left_items;
    for (Index k = 0; k < job.columns; ++k)
        for (Index j = 0; j < inner; ++j)
            for (Index v = 0; v < VECTORS; ++v) packed.store((k * inner + j) * VECTORS + v, load_points(at(right, item, j, k, v), count));
    for (Index i = 0; i < job.rows; ++i)
        for (Index k = 0; k < job.columns; ++k) {
            Complex sums[VECTORS];
            for (Index v = 0; v < VECTORS; ++v) sums[v] = job.accumulate ? load_points(at(product, item, i, k, v), count) : Complex{};
            for (Index j = 0; j < inner; ++j)
                for (Index v = 0; v < VECTORS; ++v) {
                    const Complex x = load_points(at(left, own, i, j, v), count);
                    sums[v] = add_product(sums[v], CONJUGATE ? conj(x) : x, packed.load((k * inner + j) * VECTORS + v));
                }
            for (Index v = 0; v < VECTORS; ++v) store_points(at(product, item, i, k, v), count, sums[v]);
        }
}

template <bool CONJUGATE>
void multiply_matrices(const MatrixProductJob &job) {
    constexpr Index VECTORS = 4;
    const Buffer<Complex, WIDTH> packed(job.inner * job.columns * VECTORS);
    for (Index item = 0; item < job.items; ++item) {
        Index k = 0;
        for (; k + VECTORS * WIDTH <= job.points; k += VECTORS * WIDTH) multiply_tile<VECTORS, CONJUGATE>(job, item, k, WIDTH, packed);
        for (; k < job.points; k += WIDTH) multiply_tile<1, CONJUGATE>(job, item, k, smaller(WIDTH, job.points - k), packed);
    }
}

inline void run_multiply_matrices(const MatrixProductJob &job) {
    job.conjugate ? multiply_matrices<true>(job) : multiply_matrices<false>(job);
}

}  // namespace
}  // namespace toeplitz
