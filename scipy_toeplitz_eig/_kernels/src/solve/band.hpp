// Triangular factors of a band: pivoted LU, and what can be done with a Cholesky factor.
//
// LAPACK calls BLAS for each row of a band and each right-hand side, which costs more than
// the arithmetic while the band is narrow. Here a vector spans several right-hand sides.
#pragma once

#include "numbers/direct.hpp"

namespace toeplitz::solves {
namespace {

// The sweeps keep the latest entry in a register, since the next step waits for it.

// Step j takes entry(j, i) times head(j, x[j]) from each x[j + i], for i from 1 to `width`.
template <class View, class Entry, class Head>
void sweep_down(View x, Index n, Index width, Entry entry, Head head) {
    auto current = x.get(0);
    for (Index j = 0; j < n; ++j) {
        const auto found = head(j, current);
        const Index count = smaller(width, n - 1 - j);
        x.set(j, found);
        current = count ? add_product(x.get(j + 1), -entry(j, 1), found) : x.get(j + 1);
        for (Index i = 2; i <= count; ++i) x.set(j + i, add_product(x.get(j + i), -entry(j, i), found));
    }
}

// From the last j up, x[j] becomes scale(j) times x[j] less the sum of entry(j, i) x[j + i].
template <class View, class Entry, class Scale>
void sweep_up(View x, Index n, Index width, Entry entry, Scale scale) {
    decltype(x.get(0)) latest{};
    for (Index j = n - 1; j >= 0; --j) {
        const Index count = smaller(width, n - 1 - j);
        auto sum = x.get(j);
        for (Index i = count; i > 1; --i) sum = add_product(sum, -entry(j, i), x.get(j + i));
        latest = (count ? add_product(sum, -entry(j, 1), latest) : sum) * scale(j);
        x.set(j, latest);
    }
}

// Elimination with partial pivoting, on a band that may fill the matrix. A triangular matrix
// is not pivoted. Pivots under `floor` are raised to it, except in the determinant.
template <class T>
class PivotedLu {
    using View = Sequence<T, 1>;
    const Index n_, below_, width_;
    // Row j holds the pivot's reciprocal and the rest of U's row, and then L's column.
    const Index stride_ = width_ + below_;
    const Buffer<T, 1> factors_{n_ * stride_};
    // The row that step j takes is j + exchanges_[j].
    const Buffer<Real, 1> exchanges_{n_};
    Index reach_ = 0;  // U's bandwidth

  public:
    double largest = 0;  // of U's entries

    PivotedLu(const Diagonals<T, 1> &matrix, double floor, double *pivots, Pacer &pacer)
        : n_(matrix.height), below_(matrix.below), width_(smaller(n_, below_ + matrix.above + 1)) {
        // The rows that are not yet finished, each from the current column on.
        const Index pitch = (width_ / WIDTH + 2) * WIDTH;
        const Buffer<T, 1> rows((below_ + 3) * pitch);
        const View top = rows + (below_ + 1) * pitch, next = top + pitch;
        for (Index i = 0; i <= below_; ++i)
            for (Index j = 0; j < smaller(width_, i + matrix.above + 1); ++j) rows.set(i * pitch + j, matrix.t.get(i - j));
        next.assign(rows + below_ * pitch, width_);

        Real sizes{};
        Index last = 0;
        for (Index j = 0; j < n_; ++j) {
            const Index count = smaller(below_, n_ - 1 - j), length = smaller(width_, n_ - j);
            Index best = 0;
            double size = magnitude(rows.get(0))[0];
            for (Index i = 1; matrix.above && i <= count; ++i)
                if (const double other = magnitude(rows.get(i * pitch))[0]; other > size) best = i, size = other;
            last = smaller(larger(last, j + best + matrix.above), n_ - 1), reach_ = larger(reach_, last - j);

            const View out = factors_ + j * stride_, chosen = rows + best * pitch;
            const T pivot = chosen.get(0), reciprocal = quotient(ONE<T>(), size < floor ? ONE<T>() * splat(real(pivot)[0] < 0 ? -floor : floor) : pivot);
            for (Index p = 0; p < length; p += WIDTH) {
                const T entries = chosen.load(p);
                top.store(p, entries), out.store(p, entries), sizes = max(sizes, magnitude(entries));
                if (best) chosen.store(p, rows.load(p));
            }
            for (Index i = 1; i <= count; ++i) {
                const View row = rows + i * pitch, moved = rows + (i - 1) * pitch;
                const T multiplier = row.get(0) * reciprocal;
                T low = add_product(row.load(0), -multiplier, top.load(0));
                for (Index p = WIDTH; p < length + WIDTH; p += WIDTH) {
                    const T high = p < length ? add_product(row.load(p), -multiplier, top.load(p)) : T{};
                    moved.store(p - WIDTH, window<1>(low, high)), low = high;
                }
                out.set(width_ + i - 1, multiplier);
            }
            (rows + below_ * pitch).assign(next, length);
            out.set(0, reciprocal), exchanges_.re[j] = best;
            if (pivots) put_entry(pivots + j * PARTS<T>, best ? -pivot : pivot);
            pacer.spend(count * length);
        }
        largest = highest<1>(sizes)[0];
    }

    // The terms in each sum of a solve.
    Index terms() const { return below_ + reach_ + 1; }

    template <Index LANES>
    void solve_in_place(Sequence<T, LANES> x) const {
        const View factors = factors_;
        const Index stride = stride_, width = width_;
        const double *const exchanges = exchanges_.re;
        sweep_down(
            x, n_, below_, [=](Index j, Index i) { return factors.get(j * stride + width + i - 1); },
            [=](Index j, T current) {
                const Index other = j + Index(exchanges[j]);
                if (other == j) return current;
                const T taken = x.get(other);
                x.set(other, current);
                return taken;
            });
        sweep_up(
            x, n_, reach_, [=](Index j, Index i) { return factors.get(j * stride + i); },
            [=](Index j) { return factors.get(j * stride); });
    }
};

template <class T, Index LANES>
void apply_band_factor(const BandFactorJob &job, Poll poll) {
    const Index n = job.height, width = job.terms - 1;
    const auto entry = [=, bands = job.columns.data](Index j, Index i) { return entry_at<T>(bands + (j * (width + 1) + i) * PARTS<T>); };
    const auto conjugate = [=](Index j, Index i) { return conj(entry(j, i)); };
    const auto reciprocal = [=](Index j) { return splat(1 / real(entry(j, 0))[0]); };
    const Buffer<T, LANES> storage(n + 1);
    const Sequence<T, LANES> x = storage;
    Pacer pacer(poll);
    for (Index column = 0; column < job.k; column += LANES) {
        read_columns(job, 0, column, x);
        if (job.solve && job.lower) sweep_down(x, n, width, entry, [=](Index j, T sum) { return sum * reciprocal(j); });
        if (job.solve && job.upper) sweep_up(x, n, width, conjugate, reciprocal);
        for (Index j = 0; !job.solve && job.upper && j < n; ++j) {
            T sum{};
            for (Index i = smaller(width, n - 1 - j); i >= 0; --i) sum = add_product(sum, conjugate(j, i), x.get(j + i));
            x.set(j, sum);
        }
        for (Index j = n - 1; !job.solve && job.lower && j >= 0; --j) {
            T sum{};
            for (Index i = smaller(width, j); i >= 0; --i) sum = add_product(sum, entry(j - i, i), x.get(j - i));
            x.set(j, sum);
        }
        write_columns(job, 0, column, x);
        pacer.spend(n * job.terms * LANES);
    }
}

template <class T>
void run_band_factor(const BandFactorJob &job, Poll poll) {
    job.k > 1 ? apply_band_factor<T, WIDTH>(job, poll) : apply_band_factor<T, 1>(job, poll);
}

}  // namespace
}  // namespace toeplitz::solves
