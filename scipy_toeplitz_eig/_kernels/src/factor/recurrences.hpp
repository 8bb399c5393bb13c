// The Schur, step-up and Durbin recurrences. All three are one lattice rotation.
#pragma once

#include "numbers/double_double.hpp"

namespace toeplitz {
namespace {

// The rotation (x, y) <- (x + kappa y, y + conj(kappa) x), in the operands' precision.
template <class V>
struct Rotation {
    V kappa;

    V first(V x, V y) const { return add_product(x, kappa, y); }
    V second(V x, V y) const { return add_product(y, conj(kappa), x); }
};

// Drop what rounding left in the imaginary part of each sequence's first entry.
template <Index LANES>
inline Real with_real_start(Real x) { return x; }

template <Index LANES>
inline Complex with_real_start(Complex x) {
    if constexpr (LANES > 1) return {x.re, Real{}};
    return {x.re, Mask{-1} ? Real{} : x.im};
}

template <Index LANES, class T>
inline Wide<T> with_real_start(Wide<T> x) { return {with_real_start<LANES>(x.hi), with_real_start<LANES>(x.lo)}; }

// (alpha, beta) <- ((alpha + kappa beta) / z, beta + conj(kappa) alpha), with the kappa
// that cancels alpha[0]. It returns the rotation, and beta[0] becomes the next pivot.
// A View is a Sequence or a WideSequence.
template <Index LANES, class View>
__attribute__((flatten)) inline auto schur_step(View alpha, View beta, Index count) {
    using V = decltype(alpha.get(0));
    constexpr Index STEP = WIDTH / LANES;
    const Rotation<V> turn{-alpha.get(0) / real(beta.get(0))};
    V low = turn.first(alpha.load(0), beta.load(0));
    beta.store(0, with_real_start<LANES>(turn.second(alpha.load(0), beta.load(0))));
    Index j = STEP;
    for (; j < count; j += STEP) {
        const V x = alpha.load(j), y = beta.load(j), high = turn.first(x, y);
        beta.store(j, turn.second(x, y));
        alpha.store(j - STEP, window<LANES>(low, high));
        low = high;
    }
    alpha.store(j - STEP, window<LANES>(low, V{}));
    return turn;
}

// (top, bottom) <- (top + kappa bottom, z (bottom + conj(kappa) top)), which has `count`
// entries. visit(j, vector) sees the new bottom as it is stored.
template <Index LANES, class View, class Turn, class Visitor>
__attribute__((flatten)) inline void lattice_step(View top, View bottom, Turn turn, Index count, Visitor visit) {
    using V = decltype(top.get(0));
    V low{};
    for (Index j = 0; j < count; j += WIDTH / LANES) {
        const V x = top.load(j), y = bottom.load(j), high = turn.second(x, y);
        const V shifted = window<WIDTH - LANES>(low, high);
        top.store(j, turn.first(x, y));
        bottom.store(j, shifted);
        visit(j, shifted);
        low = high;
    }
}

template <Index LANES, class View, class Turn>
inline void lattice_step(View top, View bottom, Turn turn, Index count) {
    lattice_step<LANES>(top, bottom, turn, count, [](Index, auto) {});
}

// Build the predictor from its reflection coefficients. `reversal` receives z times its
// conjugate reversal, which has steps + 2 entries.
template <class T, Index LANES>
void step_up(Sequence<T, LANES> reflections, Index steps, Sequence<T, LANES> predictor,
             Sequence<T, LANES> reversal, Pacer &pacer) {
    predictor.clear(steps + 2);
    reversal.clear(steps + 2);
    predictor.set(0, from_real<T>(splat(1)));
    reversal.set(1, from_real<T>(splat(1)));
    for (Index k = 0; k < steps; ++k) {
        lattice_step<LANES>(predictor, reversal, Rotation<T>{reflections.get(k)}, k + 3);
        pacer.spend(k);
    }
}

inline bool usable(double pivot, bool definite) {
    return __builtin_isfinite(pivot) && (definite ? pivot > 0 : pivot != 0);
}

template <class T>
Index run_durbin(const DurbinJob &job, Poll poll) {
    const Index steps = job.order - 1;
    const Buffer<T, 1> column(job.order + 1), predictor(job.order + 1), reversal(job.order + 1);
    column.read(job.column, job.order);
    predictor.re[0] = reversal.re[1] = 1;

    Pacer pacer(poll);
    double pivot = job.pivots[0] = job.column[0] - job.shift;
    T mismatch = column.get(1);
    for (Index k = 0; k < steps; ++k) {
        if (!usable(pivot, false)) return k + 1;
        const T kappa = -mismatch / splat(pivot), kappa_bar = conj(kappa);
        pivot = job.pivots[k + 1] = real(add_product(from_real<T>(splat(pivot)), kappa_bar, mismatch))[0];

        // The rotation, fused with the next step's inner product.
        T sum{};
        lattice_step<1>(predictor + 0, reversal + 0, Rotation<T>{kappa}, k + 3,
                        [&](Index j, T entry) { sum = add_product(sum, column.load(j), conj(entry)); });
        mismatch = total<1>(sum);
        pacer.spend(k);
    }
    predictor.write(job.predictor, job.order);
    return job.order;
}

}  // namespace
}  // namespace toeplitz
