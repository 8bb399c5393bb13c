// The Schur, step-up and Durbin recurrences. All three are one lattice rotation.
#pragma once

#include "double_double.hpp"

namespace toeplitz {
namespace {

// The rotation (x, y) <- (x + kappa y, y + conj(kappa) x), in the operands' precision.
template <class T>
struct Rotation {
    T kappa;

    template <class V>
    V first(V x, V y) const { return add_product(x, kappa, y); }
    template <class V>
    V second(V x, V y) const { return add_product(y, conj(kappa), x); }
};

// The same rotation, times 1 + DITHER. A run of tiny updates can all round the same way,
// and n of them then err by n roundings. Growth by a dense fraction makes those random.
constexpr double DITHER = 0.6180339887498949 / 256;

template <class T>
struct DitheredRotation {
    T kappa, grown = kappa * splat(1 + DITHER);

    T first(T x, T y) const { return scale_and_add(x, 1 + DITHER, grown * y); }
    T second(T x, T y) const { return scale_and_add(y, 1 + DITHER, conj(grown) * x); }
};

// Move alpha[0] by a rounding, to where the rounded kappa cancels it exactly. Dropping
// what is left of it after the step would err by as much, but against a smaller pivot.
template <class T, Index LANES>
inline void settle(WideSequence<T, LANES> alpha, WideSequence<T, LANES> beta, T kappa) {
    alpha.set(0, add_product(Wide<T>{}, -kappa, beta.get(0)));
}

// In working precision, the step itself rounds every entry by that much.
template <class T, Index LANES>
inline void settle(Sequence<T, LANES>, Sequence<T, LANES>, T) {}

// (alpha, beta) <- ((alpha + kappa beta) / z, beta + conj(kappa) alpha), with the kappa
// that cancels alpha[0]. It returns the rotation, and beta[0] becomes the next pivot.
//
// A View is a Sequence or a WideSequence. A kappa near 1 magnifies the errors before it,
// so only in double-double is a verdict on definiteness good to a few roundings.
template <Index LANES, class Turn, class View>
__attribute__((flatten)) inline Turn schur_step(View alpha, View beta, Index count) {
    constexpr Index STEP = WIDTH / LANES;
    const Turn turn{-narrow(alpha.get(0)) / real(narrow(beta.get(0)))};
    settle(alpha, beta, turn.kappa);
    const auto rotate = [=](Index j) {
        const auto x = alpha.load(j), y = beta.load(j);
        beta.store(j, turn.second(x, y));
        return turn.first(x, y);
    };
    auto low = rotate(0);
    Index j = STEP;
    for (; j < count; j += STEP) {
        const auto high = rotate(j);
        alpha.store(j - STEP, window<LANES>(low, high));
        low = high;
    }
    alpha.store(j - STEP, window<LANES>(low, decltype(low){}));
    return turn;
}

// (top, bottom) <- (top + kappa bottom, z (bottom + conj(kappa) top)), which has `count`
// entries. visit(j, vector) sees the new bottom as it is stored.
template <class T, Index LANES, class Turn, class Visitor>
inline void lattice_step(Sequence<T, LANES> top, Sequence<T, LANES> bottom, Turn turn, Index count, Visitor visit) {
    T low{};
    for (Index j = 0; j < count; j += top.STEP) {
        const T x = top.load(j), y = bottom.load(j), high = turn.second(x, y);
        const T shifted = window<WIDTH - LANES>(low, high);
        top.store(j, turn.first(x, y));
        bottom.store(j, shifted);
        visit(j, shifted);
        low = high;
    }
}

template <class T, Index LANES, class Turn>
inline void lattice_step(Sequence<T, LANES> top, Sequence<T, LANES> bottom, Turn turn, Index count) {
    lattice_step(top, bottom, turn, count, [](Index, T) {});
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
        lattice_step(predictor, reversal, Rotation<T>{reflections.get(k)}, k + 3);
        pacer.spend(k);
    }
}

inline bool usable(double pivot, bool definite) {
    return __builtin_isfinite(pivot) && (definite ? pivot > 0 : pivot != 0);
}

inline bool is_zero(Sequence<Real, 1> x, Index j) { return x.re[j] == 0; }
inline bool is_zero(Sequence<Complex, 1> x, Index j) { return x.re[j] == 0 && x.im[j] == 0; }

template <class T>
Index run_schur(const SchurJob &job, Poll poll) {
    const WideBuffer<T> alpha(job.length), beta(job.length);
    alpha.hi.read(job.alpha, job.length);
    beta.hi.read(job.beta, job.length);

    // The generator of a banded matrix never grows, so its zero tail can be skipped.
    Index band = job.length;
    while (band > 1 && is_zero(alpha.hi, band - 1) && is_zero(beta.hi, band - 1)) --band;

    const Buffer<T, 1> reflections(job.steps);
    Pacer pacer(poll);
    for (Index k = 0; k < job.steps; ++k) {
        const Index count = smaller(band, job.length - k);
        reflections.set(k, schur_step<1, Rotation<T>>(alpha + 0, beta + 0, count).kappa);
        job.pivots[k] = beta.hi.re[0];
        if (!usable(job.pivots[k], job.definite)) return k;
        pacer.spend(4 * count);
    }

    reflections.write(job.reflections, job.steps);
    if (job.remainder) {
        const Index left = job.length - job.steps;
        alpha.hi.write(job.remainder, left);
        beta.hi.write(job.remainder + left * PARTS<T>, left);
    }
    return job.steps;
}

template <class T>
Index run_leaf(const LeafJob &job, Poll) {
    const Index steps = job.steps;
    const Buffer<T, 1> alpha(steps), beta(steps);
    alpha.read(job.alpha, steps);
    beta.read(job.beta, steps);
    // The first column of the transfer matrix [[A, B], [~B, ~A]], which starts as the identity.
    const Buffer<T, 1> a(steps + 1), b_reversed(steps + 1);
    a.re[0] = 1;

    double growth = 1;
    for (Index k = 0; k < steps; ++k) {
        const auto turn = schur_step<1, DitheredRotation<T>, Sequence<T, 1>>(alpha, beta, steps - k);
        job.pivots[k] = beta.re[0] / (growth *= 1 + DITHER);
        if (!usable(job.pivots[k], job.definite)) return k;
        if (job.transfer) lattice_step<T, 1>(a, b_reversed, turn, k + 2);
    }
    if (job.transfer) {
        // A(0) is 1 but for the growth, with exactly the roundings that it suffered.
        const Real shrink = 1 / real(a.get(0));
        const Sequence<T, 1> b = beta;
        for (Index j = 0; j < steps; ++j) b.set(j, conj(b_reversed.get(steps - j)) * shrink);
        for (Index j = 0; j < steps; j += WIDTH) a.store(j, a.load(j) * shrink);
        a.write(job.transfer, steps);
        b.write(job.transfer + steps * PARTS<T>, steps);
    }
    return steps;
}

template <class T>
void run_step_up(const StepUpJob &job, Poll poll) {
    const Buffer<T, 1> reflections(job.steps), predictor(job.steps + 2), reversal(job.steps + 2);
    reflections.read(job.reflections, job.steps);
    Pacer pacer(poll);
    step_up<T, 1>(reflections, job.steps, predictor, reversal, pacer);
    predictor.write(job.predictor, job.steps + 1);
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
        lattice_step<T, 1>(predictor, reversal, Rotation<T>{kappa}, k + 3,
                           [&](Index j, T entry) { sum = add_product(sum, column.load(j), conj(entry)); });
        mismatch = total<1>(sum);
        pacer.spend(k);
    }
    predictor.write(job.predictor, job.order);
    return job.order;
}

}  // namespace
}  // namespace toeplitz
