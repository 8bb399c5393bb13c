// The Schur, step-up and Durbin recurrences. All three are one lattice rotation.
#pragma once

#include "double_double.hpp"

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
template <Index LANES, class View, class V, class Visitor>
__attribute__((flatten)) inline void lattice_step(View top, View bottom, Rotation<V> turn, Index count, Visitor visit) {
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

template <Index LANES, class View, class V>
inline void lattice_step(View top, View bottom, Rotation<V> turn, Index count) {
    lattice_step<LANES>(top, bottom, turn, count, [](Index, V) {});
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

inline bool is_zero(Sequence<Real, 1> x, Index j) { return x.re[j] == 0; }
inline bool is_zero(Sequence<Complex, 1> x, Index j) { return x.re[j] == 0 && x.im[j] == 0; }

inline Real modulus_bound(Real x) { return abs(x); }
inline Real modulus_bound(Complex x) { return abs(x.re) + abs(x.im); }

// A pair of polynomials, in working precision or in double-double.
template <class T, bool WIDE>
struct Polynomials {
    using View = std::conditional_t<WIDE, WideSequence<T>, Sequence<T, 1>>;
    const Buffer<T, 1> high[2], low[2];

    explicit Polynomials(Index count)
        : high{Buffer<T, 1>(count), Buffer<T, 1>(count)}, low{Buffer<T, 1>(WIDE * count), Buffer<T, 1>(WIDE * count)} {}

    View operator[](Index row) const {
        if constexpr (WIDE) return {high[row], low[row]};
        else return high[row];
    }

    // A bound on the sum of their moduli on the unit circle.
    double size(Index count) const {
        Real sum{};
        for (Index j = 0; j < count; j += WIDTH) sum += modulus_bound(high[0].load(j)) + modulus_bound(high[1].load(j));
        return total<1>(sum)[0];
    }
};

// The transfer's size is bounded by its growth, and measured again when that reaches this.
constexpr double MAX_GROWTH = 3;

template <class T, bool WIDE>
SchurResult take_schur_steps(const SchurJob &job, Poll poll) {
    const Words &given = job.generator, &wanted = job.transfer;
    const Polynomials<T, WIDE> generator(job.steps);
    for (Index row = 0; row < 2; ++row)
        for (Index word = 0; word < (WIDE ? given.count : 1); ++word)
            (word ? generator.low : generator.high)[row].read(given.at(word, row), job.steps);
    const auto alpha = generator[0], beta = generator[1];
    beta.store(0, with_real_start<1>(beta.load(0)));

    // The generator of a banded matrix never grows, so its zero tail can be skipped.
    Index band = job.steps;
    while (band > 1 && is_zero(generator.high[0], band - 1) && is_zero(generator.high[1], band - 1)) --band;

    // The first column of the transfer matrix [[A, B], [~B, ~A]], which starts as the identity.
    const Polynomials<T, WIDE> transfer(wanted.data ? job.steps + 1 : 0);
    transfer.high[0].re[0] = 1;
    const double first_pivot = generator.high[1].re[0];
    double size = 1, measured = 1, pivot = first_pivot, defect = 0;
    Pacer pacer(poll);
    Index done = 0;
    while (done < job.steps && usable(pivot, job.definite)) {
        const Index k = done++, count = smaller(band, job.steps - k);
        const auto turn = schur_step<1>(alpha, beta, count);
        const T kappa = narrow(turn.kappa);
        job.reflections[k * PARTS<T>] = real(kappa)[0];
        if constexpr (IS_COMPLEX<T>) job.reflections[2 * k + 1] = kappa.im[0];
        pivot = generator.high[1].re[0];
        job.pivots[k] = pivot * (job.pivot / first_pivot);
        pacer.spend((WIDE ? 4 : 1) * count);
        if (!wanted.data) continue;
        lattice_step<1>(transfer[0], transfer[1], turn, k + 2);
        // The step's rounding moves |A|^2 - |B|^2 by at most twice its size times the
        // transfer's, and the pivot, which stands for that determinant, by as much again.
        size *= 1 + modulus_bound(kappa)[0];
        defect += size * size / __builtin_fabs(pivot);
        if (size > MAX_GROWTH * measured) measured = size = transfer.size(k + 2);
    }

    for (Index word = 0; word < wanted.count; ++word) {
        const Buffer<T, 1> *const part = word ? transfer.low : transfer.high;
        part[0].write(wanted.at(word, 0), done);
        double *const b = wanted.at(word, 1);
        for (Index j = 0; j < done; ++j) {
            b[j * PARTS<T>] = part[1].re[done - j];
            if constexpr (IS_COMPLEX<T>) b[2 * j + 1] = -part[1].im[done - j];
        }
    }
    return {done, pivot / first_pivot, 5 * ROUNDING<decltype(alpha.get(0))> * __builtin_fabs(first_pivot) * defect};
}

template <class T>
SchurResult run_schur(const SchurJob &job, Poll poll) {
    return job.wide ? take_schur_steps<T, true>(job, poll) : take_schur_steps<T, false>(job, poll);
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
