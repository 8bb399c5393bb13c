// Factorizations, traces and solves for small Hermitian Toeplitz matrices, one per lane.
#pragma once

#include "factor/recurrences.hpp"

namespace toeplitz {
namespace {

// tr(S^-1) = first / pivot and tr(S^-2) = second / pivot^2, for S = T - shift I.
struct Traces {
    Real pivot, first, second;
};

// A pivot that falls to this share of the first counts as zero. An eigenvalue is then as
// small, and the error bound stays finite in double-double.
constexpr double NEGLIGIBLE_PIVOT = 0x1p-60;

template <class T, Index LANES>
class SmallMatrices {
  public:
    using Vector = Sequence<T, LANES>;
    const Index n;

    SmallMatrices(Index order, Poll poll)
        : n(order), pacer_(poll), diagonals_(2 * n), alpha_(n), beta_(n), alpha_low_(n), beta_low_(n), reflections_(n),
          predictor_(n + 1), reversal_(n + 1), cholesky_(n * (n + 1) / 2) {}

    // Fill this, then call mirror().
    Vector column() const { return diagonals_ + (n - 1); }

    void mirror() {
        column().set(0, from_real<T>(real(column().get(0))));
        for (Index j = 1; j < n; ++j) diagonals_.set(n - 1 - j, conj(column().get(j)));
    }

    Real norm(Vector x) const {
        Real sum{};
        for (Index j = 0; j < n; j += STEP) sum += within<LANES>(abs2(x.load(j)), n - j);
        return sqrt(total<LANES>(sum));
    }

    // The norm of (T - shift I) x.
    Real residual_norm(Vector x, Real shift) {
        for (Index j = 0; j < n; j += STEP) {
            T sum{};
            // Summing in blocks keeps n tiny terms from all rounding the same way.
            for (Index first = 0; first < n; first += 16) {
                T block{};
                for (Index k = first; k < smaller(first + 16, n); ++k)
                    block = add_product(block, diagonals_.load(n - 1 + j - k), x.get(k));
                sum = sum + block;
            }
            alpha_.store(j, add_product(sum, from_real<T>(-shift), x.load(j)));
        }
        return norm(alpha_);
    }

    // Run the Schur recurrence on T - shift I, and tell which lanes are definite.
    // KEEP stores the columns of L, where T - shift I = L diag(L)^-1 L^H.
    // `wide` asks for double-double arithmetic.
    template <bool KEEP>
    Mask factor(Real shift, Mask wanted, bool wide) {
        const WideReal corner = exact_sum(real(column().get(0)), -shift);
        alpha_.assign(column() + 1, n - 1);
        beta_.assign(column(), n);
        beta_.set(0, from_real<T>(corner.hi));
        if (wide) alpha_low_.clear(n), beta_low_.clear(n), beta_low_.set(0, from_real<T>(corner.lo));
        const WideSequence<T, LANES> wide_alpha{alpha_, alpha_low_}, wide_beta{beta_, beta_low_};
        pacer_.spend(n * n * LANES);
        wide_ = wide, first_pivot_ = least_pivot_ = max(abs(corner.hi), splat(0x1p-500));
        const Real negligible = NEGLIGIBLE_PIVOT * first_pivot_;
        Mask definite = wanted;
        for (Index k = 0;; ++k) {
            definite &= real(beta_.get(0)) > negligible;
            if constexpr (KEEP) cholesky_column(k).assign(beta_, n - k);
            if (k == n - 1 || (LANES == 1 && !definite[0])) return definite;
            least_pivot_ = definite ? real(beta_.get(0)) : least_pivot_;
            reflections_.set(k, wide ? schur_step<LANES>(wide_alpha, wide_beta, n - 1 - k).kappa.hi
                                     : schur_step<LANES, Vector>(alpha_, beta_, n - 1 - k).kappa);
        }
    }

    // How far the shift would have to move for the last verdict to be exact, as a share of
    // the shifted matrix's norm. docs/internals/bounds.rst derives this, under "The direct recurrence".
    Real relative_error() const {
        const double rounding = wide_ ? ROUNDING<Wide<T>> : ROUNDING<T>;
        const Real fall = first_pivot_ / least_pivot_;
        const Real bound = 16 * rounding * double(n) * (double(n) + sqrt(fall)) + NEGLIGIBLE_PIVOT;
        return (fall + double(n)) * rounding < 0x1p-8 ? bound : splat(__builtin_inf());
    }

    // Sum the inverse of the matrix last factored. Trench's recurrence gives each of its
    // columns from the one before, and its two symmetries leave a quarter to visit.
    Traces traces() {
        Traces sums{real(beta_.get(0)), Real{}, Real{}};
        step_up<T, LANES>(reflections_, n - 1, predictor_, reversal_, pacer_);
        const Vector entries = alpha_;
        entries.clear(n);
        Real squares{};
        for (Index i = 0, length = n; length > 0; ++i, length -= 2) {
            const T forward = conj(predictor_.get(i)), backward = -conj(reversal_.get(i));
            for (Index d = 0; d < length; d += STEP) {
                T entry = add_product(entries.load(d), forward, predictor_.load(i + d));
                entry = add_product(entry, backward, reversal_.load(i + d));
                entries.store(d, entry);
                squares += d + STEP <= length ? abs2(entry) : within<LANES>(abs2(entry), length - d);
            }
            // An entry stands four times in the inverse, or twice on a line of symmetry.
            const Real diagonal = real(entries.get(0)), edge = abs2(entries.get(length - 1));
            sums.first += length > 1 ? 2 * diagonal : diagonal;
            sums.second -= length > 1 ? 2 * (diagonal * diagonal + edge) : 3 * edge;
        }
        sums.second += 4 * total<LANES>(squares);
        return sums;
    }

    // Overwrite x with a unit multiple of the solution for the shift given to factor<true>,
    // and return a bound on its Rayleigh quotient for the product of the factors.
    // docs/internals/bounds.rst derives that, under "A quotient from the factor".
    Real iterate(Vector x) {
        Real energy{};
        for (Index k = 0; k < n; ++k) {
            const Vector l = cholesky_column(k);
            const T multiplier = -x.get(k) / real(l.get(0));
            energy += abs2(multiplier) * real(l.get(0));
            for (Index j = 1; j < n - k; j += STEP) x.store(k + j, add_product(x.load(k + j), multiplier, l.load(j)));
        }
        // Zero the padding, so that the inner products below may run past their end.
        x.store(n, T{});
        for (Index k = n - 1; k >= 0; --k) {
            const Vector l = cholesky_column(k);
            T sum{};
            for (Index j = 1; j < n - k; j += STEP) sum = add_product(sum, conj(l.load(j)), x.load(k + j));
            x.set(k, add_product(x.get(k), from_real<T>(splat(-1)), total<LANES>(sum)) / real(l.get(0)));
        }
        const Real length = norm(x), reciprocal = 1 / length;
        for (Index j = 0; j < n; j += STEP) x.store(j, x.load(j) * reciprocal);
        const Real root = sqrt(energy) * reciprocal + double(n + 4) * ROUNDING<T> * sqrt(double(n) * first_pivot_);
        return length < __builtin_inf() ? 1.01 * root * root : length;
    }

  private:
    static constexpr Index STEP = Vector::STEP;
    Vector cholesky_column(Index k) const { return cholesky_ + (k * n - k * (k - 1) / 2); }

    Pacer pacer_;
    bool wide_ = false;
    Real first_pivot_{}, least_pivot_{};
    const Buffer<T, LANES> diagonals_, alpha_, beta_, alpha_low_, beta_low_, reflections_, predictor_, reversal_, cholesky_;
};

}  // namespace
}  // namespace toeplitz
