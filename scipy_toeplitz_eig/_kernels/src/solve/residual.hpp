// Residuals in twice the working precision, term by term.
#pragma once

#include "numbers/direct.hpp"
#include "numbers/double_double.hpp"

namespace toeplitz::solves {
namespace {

// A sum that starts at an offset above all its terms. What `rounded` takes of a term is
// then an exact difference, so the rest of it costs one more product.
inline void add_term(Real &rounded, Real &rest, Real a, Real b) {
    const Real next = rounded + a * b;
    rest += product_excess(a, b, next - rounded), rounded = next;
}

inline void add_term(Complex &rounded, Complex &rest, Complex a, Complex b) {
    add_term(rounded.re, rest.re, a.re, b.re), add_term(rounded.re, rest.re, -a.im, b.im);
    add_term(rounded.im, rest.im, a.re, b.im), add_term(rounded.im, rest.im, a.im, b.re);
}

// y[i] -= sum of t[lag] x[i - lag], for i < m and the lags from `low` to `high`. `size` is
// the sum of their magnitudes, and x has n entries between margins of zeros.
template <class T, Index MATRICES, Index LANES>
void subtract_accurately(Sequence<T, MATRICES> t, Index low, Index high, Real size, Sequence<T, LANES> x, Index n,
                         Sequence<T, LANES> y, Index m) {
    constexpr Index STEP = WIDTH / LANES, COUNT = 4 / PARTS<T>;
    T offset = from_real<T>(4 * size * sizes_of(x, n).largest);
    if constexpr (IS_COMPLEX<T>) offset.im = offset.re;
    for (Index i = 0; i < m; i += COUNT * STEP) {
        T rounded[COUNT], rest[COUNT] = {};
        for (T &sum : rounded) sum = offset;
        for (Index lag = larger(low, i - n + 1); lag <= smaller(high, i + COUNT * STEP - 1); ++lag) {
            const T entry = t.get(lag);
#pragma GCC unroll 4
            for (Index v = 0; v < COUNT; ++v) add_term(rounded[v], rest[v], entry, x.load(i + v * STEP - lag));
        }
#pragma GCC unroll 4
        for (Index v = 0; v < COUNT; ++v)
            y.store(i + v * STEP, (y.load(i + v * STEP) + (offset + -rounded[v])) + -rest[v]);
    }
    (y + m).clear(COUNT * STEP);
}

// A long vector goes through the cache in pieces of at least this length.
constexpr Index MIN_PIECE = 1024;

template <class T>
void run_residuals(const ResidualJob &job, Poll poll) {
    const Index n = job.order, terms = job.terms, piece = smaller(n, larger(MIN_PIECE, terms));
    const Padded<T, 1> band(terms), x(smaller(n, piece + terms)), y(piece);
    band.at.read(job.band, terms);
    const Real size = sizes_of(band.at, terms).sum;
    Pacer pacer(poll);
    for (Index row = 0; row < job.count; ++row)
        for (Index start = 0; start < n; start += piece) {
            const Index m = smaller(piece, n - start), first = larger(0, start + job.above + 1 - terms);
            const Index width = smaller(n, start + m + job.above) - first, lead = job.above + start - first;
            x.at.read(job.solutions + (row * n + first) * PARTS<T>, width);
            (x.at + width).clear(4 * WIDTH);
            y.at.read(job.sides + (row * n + start) * PARTS<T>, m);
            subtract_accurately(band.at + lead, -lead, terms - 1 - lead, size, x.at, width, y.at, m);
            y.at.write(job.residuals + (row * n + start) * PARTS<T>, m);
            pacer.spend(m * smaller(terms, n));
        }
}

}  // namespace
}  // namespace toeplitz::solves
