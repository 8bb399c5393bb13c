// Elimination without pivoting, wholly in double-double (Bareiss's recurrence).
//
// Small pivots magnify its roundings, but those start out as eps^2. So while the growth
// stays under 1 / eps, the pivots are as good as those of a stable method.
#pragma once

#include "direct.hpp"
#include "double_double.hpp"

namespace toeplitz::solves {
namespace {

constexpr double MAX_GROWTH = 0x1p46;

// One correction of the quotient in working precision.
template <class T>
Wide<T> quotient(Wide<T> a, Wide<T> b) {
    const T guess = quotient(a.hi, b.hi);
    return Wide<T>{guess, T{}} + Wide<T>{quotient(add_product(a, Wide<T>{-guess, T{}}, b).hi, b.hi), T{}};
}

// The generator of one triangular factor, whose current column is beta.
template <class T>
struct WideGenerator {
    const WideBuffer<T> alphas, betas;
    const WideSequence<T> alpha = alphas + 0, beta = betas + 0;

    explicit WideGenerator(Index count) : alphas(count + 1), betas(count + 1) {}

    // The multiple of beta that cancels alpha[0].
    Wide<T> reflection() const { return -quotient(alpha.get(0), beta.get(0)); }

    // (alpha, beta) <- ((alpha + own beta) / z, beta + other alpha). Returns the size of beta.
    __attribute__((flatten)) double step(Wide<T> own, Wide<T> other, Index count) const {
        const WideSequence<T> first = alpha, second = beta;
        Wide<T> low{};
        Real size{};
        for (Index j = 0; j < count; j += WIDTH) {
            const Wide<T> x = first.load(j), y = second.load(j);
            const Wide<T> high = add_product(x, own, y), next = add_product(y, other, x);
            second.store(j, next);
            size = max(size, within<1>(magnitude(next.hi), count - j));
            if (j) first.store(j - WIDTH, window<1>(low, high));
            low = high;
        }
        first.store((count - 1) / WIDTH * WIDTH, window<1>(low, Wide<T>{}));
        return highest<1>(size)[0];
    }
};

template <class T>
bool run_bareiss(const DeterminantJob &job, Poll poll) {
    const Index n = job.order;
    Diagonals<T, 1> matrix(n, n);
    matrix.read({job.is_complex, 1, n, n, 0, {job.column, 0}, {job.row, 0}, {}, nullptr}, 0);
    const WideGenerator<T> lower(n), upper(n);
    for (Index j = 0; j < n; ++j) {
        lower.alpha.hi.set(j, matrix.t.get(j + 1)), lower.beta.hi.set(j, matrix.t.get(j));
        upper.alpha.hi.set(j, matrix.t.get(-j - 1)), upper.beta.hi.set(j, matrix.t.get(-j));
    }
    Pacer pacer(poll);
    const double largest = matrix.sizes.largest[0];
    double growth = 0, column_size = largest, row_size = largest;
    for (Index k = 0;; ++k) {
        lower.beta.hi.write(job.pivots + k * PARTS<T>, 1);
        // A bound on the entries of |L| |U|, to which the backward error is proportional.
        growth += column_size / largest * (row_size / magnitude(lower.beta.hi.get(0))[0]);
        if (!(growth < MAX_GROWTH)) return false;
        if (k == n - 1) return true;
        const Wide<T> down = lower.reflection(), across = upper.reflection();
        column_size = lower.step(down, across, n - 1 - k);
        row_size = job.row ? upper.step(across, down, n - 1 - k) : column_size;
        if (!job.row) upper.alpha.set(0, conj(lower.alpha.get(0))), upper.beta.set(0, conj(lower.beta.get(0)));
        pacer.spend(8 * (n - k));
    }
}

}  // namespace
}  // namespace toeplitz::solves
