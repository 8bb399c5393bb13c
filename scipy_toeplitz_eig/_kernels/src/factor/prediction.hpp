// Linear prediction: the Schur recurrence in double-double, with the predictor alongside.
#pragma once

#include "factor/recurrences.hpp"
#include "numbers/direct.hpp"

namespace toeplitz::solves {
namespace {

// Rounding the entries moves the error of a predictor a by a few eps |a|^2 times the
// largest entry. An error within this multiple of that is zero.
constexpr double ZERO_ERROR = 16 * 0x1p-52;

// The power of two at or below x, kept where its reciprocal is normal too.
inline Real power_below(Real x) {
    const Real clipped = min(max(x, splat(0x1p-1022)), splat(0x1p1022));
    return reinterpret_cast<Real>(reinterpret_cast<Mask>(clipped) & 0x7ff0000000000000);
}

template <class T, Index LANES>
class Prediction {
    const Index order_;
    const WideBuffer<T, LANES> alpha_, beta_;
    const Buffer<T, LANES> reversal_;

  public:
    const Buffer<T, LANES> column, predictor, reflections;
    const Buffer<Real, LANES> errors;
    // Whether an error reached zero, and whether the matrix has eigenvalues of both signs.
    Mask stopped, indefinite;

    explicit Prediction(Index n)
        : order_(n), alpha_(n + 1), beta_(n + 1), reversal_(n + 2), column(n + 1), predictor(n + 2), reflections(n),
          errors(n) {}

    void run(Pacer &pacer) {
        const Real largest = sizes_of<T, LANES>(column, order_).largest, scale = power_below(largest);
        start(1 / scale);
        const Real sign = choose(real(column.get(0)) < 0, splat(-1), splat(1)), size = largest / scale;
        Real squares = splat(1);
        for (Index k = 0;; ++k) {
            const Index left = order_ - 1 - k;
            const Real error = real(beta_.hi.get(0)), zero = ZERO_ERROR * size * squares;
            const Mask vanished = (abs(error) <= zero) & ~stopped;
            if (any(vanished)) stop(vanished, zero * size, left);
            errors.set(k, choose(stopped, Real{}, error * scale));
            indefinite |= (error * sign < 0) & ~stopped;
            if (!left || !any(~stopped)) return;

            const T kappa = schur_step<LANES>(alpha_ + 0, beta_ + 0, left).kappa.hi + T{};
            reflections.set(k, kappa);
            squares = Real{};
            lattice_step<LANES>(predictor + 0, reversal_ + 0, Rotation<T>{kappa}, k + 3,
                                [&](Index, T entry) { squares += abs2(entry); });
            squares = total<LANES>(squares);
            pacer.spend(4 * order_ * LANES);
        }
    }

  private:
    void start(Real factor) {
        for (Index j = 0; j < order_; j += column.STEP) {
            alpha_.hi.store(j, column.load(j + 1) * factor), alpha_.lo.store(j, T{});
            beta_.hi.store(j, column.load(j) * factor), beta_.lo.store(j, T{});
        }
        beta_.hi.set(0, from_real<T>(real(beta_.hi.get(0))));
        predictor.clear(order_ + 2), reversal_.clear(order_ + 2), reflections.clear(order_), errors.clear(order_);
        predictor.set(0, from_real<T>(splat(1)));
        reversal_.set(1, from_real<T>(splat(1)));
        stopped = indefinite = Mask{};
    }

    // Make the remaining reflections zero. Alpha holds the covariances of the prediction's
    // error with later samples, which Cauchy and Schwarz bound in a semidefinite matrix.
    void stop(Mask vanished, Real bound, Index left) {
        for (Index j = 0; j < left; ++j) {
            indefinite |= vanished & (abs2(alpha_.hi.get(j)) > 4 * bound);
            alpha_.hi.set(j, choose(vanished, T{}, alpha_.hi.get(j)));
            alpha_.lo.set(j, choose(vanished, T{}, alpha_.lo.get(j)));
        }
        beta_.hi.set(0, choose(vanished, from_real<T>(splat(1)), beta_.hi.get(0)));
        stopped |= vanished;
    }
};

template <class T, Index LANES>
Index predict_all(const PredictJob &job, Poll poll) {
    const Index n = job.order;
    Prediction<T, LANES> prediction(n);
    Pacer pacer(poll);
    Index faults = 0;
    for (Index first = 0; first < job.count; first += LANES) {
        for (Index lane = 0; lane < LANES; ++lane)
            prediction.column.read(job.columns + smaller(first + lane, job.count - 1) * n * PARTS<T>, n, lane);
        prediction.run(pacer);
        for (Index lane = 0; lane < smaller(LANES, job.count - first); ++lane) {
            const Index index = first + lane;
            prediction.predictor.write(job.predictors + index * n * PARTS<T>, n, lane);
            prediction.reflections.write(job.reflections + index * (n - 1) * PARTS<T>, n - 1, lane);
            prediction.errors.write(job.errors + index * n, n, lane);
            faults += job.indefinite[index] = prediction.indefinite[lane] || job.columns[index * n * PARTS<T>] < 0;
        }
    }
    return faults;
}

template <class T>
Index run_predict(const PredictJob &job, Poll poll) {
    return job.order <= MAX_LANE_ORDER ? predict_all<T, WIDTH>(job, poll) : predict_all<T, 1>(job, poll);
}

}  // namespace
}  // namespace toeplitz::solves
