// Inner products and Gram-Schmidt, on plain arrays of real numbers.
#pragma once

#include "numbers/simd.hpp"
#include "tables/step_jobs.hpp"

namespace toeplitz {
namespace {

inline double dot(const double *x, const double *y, Index length) {
    Real sums[4] = {};
    Index j = 0;
    for (; j + 4 * WIDTH <= length; j += 4 * WIDTH)
        for (Index i = 0; i < 4; ++i) sums[i] += vector_at(x + j + i * WIDTH) * vector_at(y + j + i * WIDTH);
    for (; j + WIDTH <= length; j += WIDTH) sums[0] += vector_at(x + j) * vector_at(y + j);
    double sum = total<1>((sums[0] + sums[1]) + (sums[2] + sums[3]))[0];
    for (; j < length; ++j) sum += x[j] * y[j];
    return sum;
}

inline double norm(const double *x, Index length) { return __builtin_sqrt(dot(x, x, length)); }

inline void add_scaled(double *__restrict x, double factor, const double *__restrict y, Index length) {
    for (Index j = 0; j < length; ++j) x[j] += factor * y[j];
}

inline void scale(double *x, double factor, Index length) {
    for (Index j = 0; j < length; ++j) x[j] *= factor;
}

// A piece of this many entries stays in the first cache while the rows stream past it.
constexpr Index PIECE = 1024;

// Rows are taken this many at a time, which share each load and store of the other operand.
constexpr Index GROUP = 4;

struct Rows {
    const double *data;
    Index count, length, stride;

    void project(const double *x, double *products) const {
        for (Index i = 0; i < count; ++i) products[i] = 0;
        for (Index j = 0; j < length; j += PIECE) {
            const Index size = smaller(PIECE, length - j);
            Index i = 0;
            for (; i + GROUP <= count; i += GROUP) project_group(data + i * stride + j, x + j, size, products + i);
            for (; i < count; ++i) products[i] += dot(data + i * stride + j, x + j, size);
        }
    }

    // Add a combination of the rows to x, and return its new norm.
    double add_to(double *x, const double *weights) const {
        double squares = 0;
        for (Index j = 0; j < length; j += PIECE) {
            const Index size = smaller(PIECE, length - j);
            Index i = 0;
            for (; i + GROUP <= count; i += GROUP) add_group(x + j, weights + i, data + i * stride + j, size);
            for (; i < count; ++i) add_scaled(x + j, weights[i], data + i * stride + j, size);
            squares += dot(x + j, x + j, size);
        }
        return __builtin_sqrt(squares);
    }

  private:
    void project_group(const double *rows, const double *x, Index size, double *products) const {
        Real sums[2][GROUP] = {};
        Index j = 0;
        for (; j + 2 * WIDTH <= size; j += 2 * WIDTH)
            for (Index half = 0; half < 2; ++half)
                for (Index i = 0; i < GROUP; ++i)
                    sums[half][i] += vector_at(rows + i * stride + j + half * WIDTH) * vector_at(x + j + half * WIDTH);
        for (Index i = 0; i < GROUP; ++i)
            products[i] += total<1>(sums[0][i] + sums[1][i])[0] + dot(rows + i * stride + j, x + j, size - j);
    }

    void add_group(double *__restrict x, const double *weights, const double *__restrict rows, Index size) const {
        const double a = weights[0], b = weights[1], c = weights[2], d = weights[3];
        const Index step = stride;
        for (Index j = 0; j < size; ++j) x[j] += (a * rows[j] + b * rows[step + j]) + (c * rows[2 * step + j] + d * rows[3 * step + j]);
    }
};

// Gram-Schmidt is repeated until a pass leaves this share of the vector's length.
constexpr double SETTLED = 0.7;
constexpr Index MAX_PASSES = 3;

// Multiply complex numbers by i, which is exact.
inline void times_i(double *x, Index length) {
    for (Index j = 0; j < length; j += 2) {
        const double real = x[j];
        x[j] = -x[j + 1], x[j + 1] = real;
    }
}

// Make x a unit vector orthogonal to the rows. Returns the length of what it had outside
// them, or zero if they span it.
inline double orthonormalise(double *x, Rows basis, bool is_complex) {
    const Buffer<Real, 1> products(basis.count);
    for (Index pass = 0; pass < MAX_PASSES; ++pass) {
        double inside = 0, outside = 0;
        // The real projections of x and of ix make up the complex one, and leave -x.
        for (Index part = 0; part <= is_complex; ++part) {
            basis.project(x, products.re);
            inside = __builtin_hypot(inside, norm(products.re, basis.count));
            scale(products.re, -1, basis.count);
            outside = basis.add_to(x, products.re);
            if (is_complex) times_i(x, basis.length);
        }
        if (is_complex) scale(x, -1, basis.length);
        if (outside > SETTLED * __builtin_hypot(inside, outside)) {
            scale(x, 1 / outside, basis.length);
            return outside;
        }
    }
    return 0;
}

inline Misfit run_misfit(const MisfitJob &job) {
    Real along{}, squares{};
    const auto add = [&](Real x, Real y) {
        const Real residual = y - job.value * x;
        along += x * residual, squares += residual * residual;
    };
    Index j = 0;
    for (; j + WIDTH <= job.length; j += WIDTH) add(vector_at(job.x + j), vector_at(job.y + j));
    for (; j < job.length; ++j) add(Real{job.x[j]}, Real{job.y[j]});
    return {total<1>(along)[0], __builtin_sqrt(total<1>(squares)[0])};
}

}  // namespace
}  // namespace toeplitz
