// The generalized Schur algorithm for a generator with signature (+, +, -, -).
//
// The steps follow Algorithm 4 of Mastronardi, Van Barel and Vandebril, report TW 461,
// K.U.Leuven, 2006. Columns of the inverse factor are consumed as they come.
//
// An error in a generator reaches the matrix summed along its diagonals. In double
// precision that calls matrices definite which miss by hundreds of eps times their norm,
// so the rotations are done in double-double arithmetic. docs/gram.rst derives the bound
// on what remains.
#pragma once

#include "numbers/double_double.hpp"

namespace toeplitz {
namespace {

// A smaller sum of squares counts as zero, before its low part can underflow.
constexpr double NEGLIGIBLE_SQUARE = 1e-200;
// A step's rounding changes the displacement by at most this times the sum of the
// generator's squares, before and after it.
constexpr double STEP_ROUNDING = 0x1p-92;

// The unitary map of two columns that takes a row (a, b) to (length, 0).
template <class T>
struct Givens {
    Wide<T> a = widen<T>(1), b{};
    WideReal square, length{};

    Givens(Wide<T> first, Wide<T> second) : square(abs2(first) + abs2(second)) {
        if (square.hi[0] < NEGLIGIBLE_SQUARE) return;
        const WideReal scale = reciprocal_sqrt(square);
        a = scale * first, b = scale * second, length = scale * square;
    }

    void apply(Wide<T> &x, Wide<T> &y) const {
        const Wide<T> rotated = conj(a) * x + conj(b) * y;
        y = a * y + -b * x;
        x = rotated;
    }
};

// The hyperbolic rotation that takes (a, b) to (length, 0), in the mixed form of
// Bojanczyk, Brent, Van Dooren and de Hoog. Building y from the new x makes it stable.
struct Hyperbolic {
    WideReal tanh, cosh, sech;

    Hyperbolic(WideReal a_square, WideReal b) : tanh(b * reciprocal_sqrt(a_square)) {
        const WideReal sech_square = widen<Real>(1) + -(tanh * tanh);
        cosh = reciprocal_sqrt(sech_square), sech = cosh * sech_square;
    }

    template <class T>
    void apply(Wide<T> &x, Wide<T> &y) const {
        x = cosh * (x + -tanh * y);
        y = sech * y + -tanh * x;
    }
};

// One step's three rotations, on `count` rows. The columns p and q have the pivot's sign,
// and r and s the other. Returns the sum of the squares of the new rows.
template <class T>
__attribute__((flatten)) double rotate_rows(Givens<T> major, Givens<T> minor, Hyperbolic hyperbolic,
                                            WideSequence<T> p, WideSequence<T> q, WideSequence<T> r,
                                            WideSequence<T> s, Index count) {
    Real sum{};
    for (Index j = 0; j < count; j += WIDTH) {
        Wide<T> w = p.load(j), x = q.load(j), y = r.load(j), z = s.load(j);
        major.apply(w, x);
        minor.apply(y, z);
        hyperbolic.apply(w, y);
        p.store(j, w), q.store(j, x), r.store(j, y), s.store(j, z);
        sum += (abs2(w.hi) + abs2(x.hi)) + (abs2(y.hi) + abs2(z.hi));
    }
    return total<1>(sum)[0];
}

// Duff and Voemel's incremental norm estimate (the report's Algorithm 3): replace `image`
// by its longest unit combination with `column`. Returns the column's squared length.
template <class T>
double extend_image(Sequence<T, 1> image, Sequence<T, 1> column, Index count) {
    Real image_sum{}, column_sum{};
    T overlap_sum{};
    for (Index j = 0; j < count; j += WIDTH) {
        const T x = image.load(j), v = column.load(j);
        image_sum += abs2(x), column_sum += abs2(v);
        overlap_sum = add_product(overlap_sum, conj(v), x);
    }
    const Real tau2 = total<1>(column_sum), half_gap = (total<1>(image_sum) - tau2) / 2;
    const Wide<T> beta{total<1>(overlap_sum), T{}};
    // The dominant eigenvector of a 2-by-2 matrix, from the row that does not cancel.
    const Wide<T> large = widen<T>((abs(half_gap) + sqrt(half_gap * half_gap + abs2(beta.hi)))[0]);
    const Givens<T> unit = half_gap[0] >= 0 ? Givens<T>(large, beta) : Givens<T>(conj(beta), large);
    for (Index j = 0; j < count; j += WIDTH)
        image.store(j, add_product(add_product(T{}, unit.a.hi, image.load(j)), unit.b.hi, column.load(j)));
    return tau2[0];
}

template <class T>
Index run_generalized_schur(const GeneralizedSchurJob &job, Poll poll) {
    using Column = WideBuffer<T>;
    const Index n = job.order, stride = n * PARTS<T>, below = job.inverse ? 2 * n + 1 : 0;
    const Column upper[4] = {Column(n), Column(n), Column(n), Column(n)};
    const Column lower[4] = {Column(below), Column(below), Column(below), Column(below)};
    const Buffer<T, 1> image(job.image ? n : 0);
    // A column is shifted down by moving the view of it. This is how often each has been.
    Index shifts[4] = {};
    double size = 0;
    for (Index i = 0; i < 4; ++i) {
        upper[i].hi.read(job.generator + i * stride, n);
        if (job.low) upper[i].lo.read(job.low + i * stride, n);
    }
    for (Index j = 0; j < 4 * stride; ++j) size += job.generator[j] * job.generator[j];
    if (job.inverse) {
        const WideReal difference = real((upper[0] + 0).get(0)) + -real((upper[2] + 0).get(0));
        const T corner = from_real<T>(1 / difference.hi);
        lower[0].hi.set(n, corner), lower[2].hi.set(n, corner);
    }

    Pacer pacer(poll);
    for (Index k = 0; k < n; ++k) {
        const auto top = [&](Index i) { return upper[i] + (k - shifts[i]); };
        const auto bottom = [&](Index i) { return lower[i] + (n - shifts[i]); };
        const Givens<T> positive(top(0).get(0), top(1).get(0)), negative(top(2).get(0), top(3).get(0));
        const bool is_negative = !job.definite && (positive.square + -negative.square).hi[0] < 0;
        const Givens<T> &major = is_negative ? negative : positive, &minor = is_negative ? positive : negative;
        const Index p = is_negative ? 2 : 0, r = 2 - p;
        const Hyperbolic hyperbolic(major.square, minor.length);
        if (job.errors) job.errors[k] = STEP_ROUNDING * size;
        // Where the pivot lacks the major sign, this is zero or not a number.
        const double root = (major.length * hyperbolic.sech).hi[0];
        if (!(root > 0)) return k;
        job.diagonal[k] = is_negative ? -root : root;

        size = rotate_rows(major, minor, hyperbolic, top(p), top(p + 1), top(r), top(r + 1), n - k);
        // The three entries that should now be zero are dropped.
        const Real dropped = abs2(top(p + 1).hi.get(0)) + abs2(top(r).hi.get(0)) + abs2(top(r + 1).hi.get(0));
        if (job.errors) job.errors[k] += STEP_ROUNDING * size + 2 * sqrt(dropped * size)[0];
        if (job.inverse) {
            rotate_rows(major, minor, hyperbolic, bottom(p), bottom(p + 1), bottom(r), bottom(r + 1), k + 1);
            if (job.image) job.squares[k] = extend_image<T>(image, bottom(p).hi, k + 1);
        }
        // The entry that is shifted out must not be rotated as padding.
        top(p).set(n - k - 1, Wide<T>{});
        ++shifts[p];
        pacer.spend(16 * n);
    }

    if (job.inverse)
        for (Index i = 0; i < 4; ++i) (lower[i] + (n - shifts[i])).hi.write(job.inverse + i * stride, n);
    if (job.image) image.write(job.image, n);
    return n;
}

}  // namespace
}  // namespace toeplitz
