// Solves that check themselves: Levinson's recurrence for the inverse, the
// Gohberg-Semencul formula to apply it, and refinement on the true residual.
#pragma once

#include "prediction.hpp"

namespace toeplitz::solves {
namespace {

constexpr double EPS = 0x1p-52;
// Half of the promised backward error, since the residual that measures it is rounded too.
constexpr double ACCEPTED_ERROR = 5e-14;
// A bound on the condition number counts while its product with the inverse's backward
// error stays under this. Past it, the matrix might be singular.
constexpr double MAX_DOUBT = 0.01;
// From here, one more round of refinement reaches the rounding of the residual.
constexpr double POLISHED_ERROR = 32 * EPS;
constexpr Index MAX_ROUNDS = 12;

// Within this range, sums of squares neither overflow nor lose a residual to underflow.
inline Mask in_range(Real size) { return (size > 0x1p-201) & (size < 0x1p202); }

// LANES square matrices and their inverses L(u) U(v) - L(v) U(u), as in _solve/bezoutian.py.
template <class T, Index LANES>
class Inverses {
    using View = Sequence<T, LANES>;
    const Index n_;
    const Padded<T, LANES> u_, v_, scratch_;

  public:
    Diagonals<T, LANES> matrix;
    const View u = u_.at, v = v_.at;

    explicit Inverses(Index n) : n_(n), u_(n + 2), v_(n + 2), scratch_(2 * n + WIDTH), matrix(n, n) {}

    void run_levinson(Pacer &pacer) const {
        if constexpr (LANES == 1)
            if (is_hermitian()) return recur<true>(pacer);
        recur<false>(pacer);
    }

    void adopt(View predictor, Real pivot) const {
        for (Index j = 0; j < n_; ++j) u.set(j, predictor.get(j) / pivot), v.set(n_ - j, conj(predictor.get(j)));
    }

    // An upper bound on the condition number, in the 1-norm and the 2-norm.
    Real condition() const { return 2 * matrix.sizes.sum * sizes_of(u, n_).sum * sizes_of(v, n_ + 1).sum; }

    // Whether that bound can be believed, by the residuals of T u = e_1 and T v / z = e_n / u[0].
    Mask trusted() const {
        const auto error = [&](View x, Index position, T value) {
            scratch_.at.clear(n_);
            scratch_.at.set(position, value);
            matrix.template add_product<-1>(x, scratch_.at);
            return norm_of(scratch_.at, n_) / (matrix.sizes.sum * norm_of(x, n_));
        };
        const Real first = error(u, 0, ONE);
        const Real sum = first + (is_hermitian() ? first : error(v + 1, n_ - 1, quotient(ONE, u.get(0))));
        return in_range(matrix.sizes.largest) & ((sum + EPS) * condition() < MAX_DOUBT);
    }

    void apply(View b, View x) const {
        const View upper = scratch_.at;
        x.clear(n_), upper.clear(n_);
        add_convolution<1>(v + n_, 1 - n_, 0, b, n_, upper, n_);
        add_convolution<1>(u, 0, n_ - 1, upper, n_, x, n_);
        upper.clear(n_);
        add_convolution<1>(u + n_, 1 - n_, 0, b, n_, upper, n_);
        add_convolution<-1>(v, 0, n_ - 1, upper, n_, x, n_);
    }

  private:
    const T ONE = from_real<T>(splat(1));

    // Then v mirrors u exactly. Lanes take no such shortcut, which would tie them together.
    bool is_hermitian() const {
        for (Index lag = 0; LANES == 1 && lag < n_; ++lag)
            if (magnitude(matrix.t.get(lag) + -conj(matrix.t.get(-lag)))[0] != 0) return false;
        return LANES == 1;
    }

    // The forward predictor grows in u, and z times the backward one in v.
    template <bool HERMITIAN>
    void recur(Pacer &pacer) const {
        const View forward = u, backward = v, transposed = scratch_.at + (n_ + WIDTH - 1) / WIDTH * WIDTH;
        scratch_.at.clear(2 * n_ + WIDTH);
        for (Index lag = 1 - n_; lag < n_; ++lag) transposed.set(lag, matrix.t.get(-lag));
        u.clear(n_ + 2), v.clear(n_ + 2);
        u.set(0, ONE), v.set(1, ONE);
        T pivot = matrix.t.get(0), below = matrix.t.get(1), above = matrix.t.get(-1);
        for (Index k = 1; k < n_; ++k) {
            const T down = quotient(-below, pivot), across = HERMITIAN ? conj(down) : quotient(-above, pivot);
            pivot = add_product(pivot, across, below);
            if (HERMITIAN) pivot = from_real<T>(real(pivot));
            T low{};
            below = above = T{};
            for (Index j = 0; j < k + 2; j += u.STEP) {
                const T x = forward.load(j), y = backward.load(j), high = add_product(y, across, x);
                const T top = add_product(x, down, y), bottom = window<WIDTH - LANES>(low, high);
                forward.store(j, top), backward.store(j, bottom), low = high;
                above = add_product(above, bottom, transposed.load(j));
                if (!HERMITIAN) below = add_product(below, top, transposed.load(j - k - 1));
            }
            above = total<LANES>(above), below = HERMITIAN ? conj(above) : total<LANES>(below);
            pacer.spend(2 * k * LANES);
        }
        for (Index j = 0; j < n_; j += u.STEP) u.store(j, quotient(u.load(j), pivot));
        (u + n_).clear(2 * u.STEP), (v + (n_ + 1)).clear(2 * u.STEP);
    }
};

template <class T, Index LANES>
class CheckedSolves {
    using View = Sequence<T, LANES>;
    const SolveJob &job_;
    const Index n_;
    Inverses<T, LANES> inverses_;
    const Padded<T, LANES> b_, x_, trial_, residual_;
    Pacer &pacer_;

  public:
    CheckedSolves(const SolveJob &job, Pacer &pacer)
        : job_(job), n_(job.height), inverses_(n_), b_(n_), x_(n_), trial_(n_), residual_(n_), pacer_(pacer) {}

    // Solve the systems from `first` on, and return which kept the promise.
    Mask run(Index first) {
        inverses_.matrix.read(job_, first);
        if (job_.pair) {
            inverses_.u.read(job_.pair, n_ + 1);
            inverses_.v.read(job_.pair + (n_ + 1) * PARTS<T>, n_ + 1);
        } else {
            inverses_.run_levinson(pacer_);
        }
        const Mask trusted = job_.pair ? ~Mask{} : inverses_.trusted();
        if constexpr (LANES == 1) {
            if (!any(trusted)) return trusted;
            if (any(triangular())) {
                // Refinement could only spoil an exact solution.
                const Substitution<T> substitution(inverses_.matrix);
                return solve_all(first, ACCEPTED_ERROR, [&](View b, View x) { substitution.solve(b, x, pacer_); });
            }
        }
        return trusted & solve_all(first, EPS, [&](View b, View x) { inverses_.apply(b, x); });
    }

    Mask triangular() const {
        const auto &matrix = inverses_.matrix;
        if constexpr (LANES == 1) return matrix.below && matrix.above ? Mask{} : ~Mask{};
        return (sizes_of(matrix.t + 1, n_ - 1).sum == 0) | (sizes_of(matrix.t + (1 - n_), n_ - 1).sum == 0);
    }

  private:
    template <class Apply>
    Mask solve_all(Index first, double target, Apply apply) {
        // The first column and row together are at most this many times longer than |T|.
        const Real norm = sqrt(inverses_.matrix.sizes.squares / 2);
        Mask passed = ~Mask{};
        for (Index column = 0; column < job_.k; ++column) {
            read_operand(job_, first, column, b_.at);
            passed &= solve(norm, target, apply);
            write_result(job_, first, column, x_.at);
            pacer_.spend(n_ * n_ * LANES);
        }
        return passed;
    }

    // Each lane decides for itself, so a result does not depend on its neighbours.
    template <class Apply>
    Mask solve(Real norm, double target, Apply apply) {
        const View b = b_.at, x = x_.at, trial = trial_.at, residual = residual_.at;
        const Sizes side = sizes_of(b, n_);
        const auto backward_error = [&](View y) {
            residual.assign(b, n_);
            inverses_.matrix.template add_product<-1>(y, residual);
            const Real misfit = norm_of(residual, n_);
            return choose(misfit == 0, misfit, misfit / (norm * norm_of(y, n_) + sqrt(side.squares)));
        };
        apply(b, x);
        Real error = backward_error(x);
        Mask active = error > target;
        for (Index round = 0; round < MAX_ROUNDS && any(active); ++round) {
            apply(residual, trial);
            for (Index j = 0; j < n_; j += x.STEP) trial.store(j, trial.load(j) + x.load(j));
            // A trusted inverse shrinks the residual, so a good solution needs no second check.
            const Mask good = error < POLISHED_ERROR;
            const Real next = any(active & ~good) ? choose(good, Real{}, backward_error(trial)) : Real{};
            const Mask better = active & (next < error);
            for (Index j = 0; j < n_; j += x.STEP) x.store(j, choose(better, trial.load(j), x.load(j)));
            active &= (2 * next < error) & (next > 4 * EPS);
            error = choose(better, next, error);
        }
        return (error <= ACCEPTED_ERROR) & (in_range(side.largest) | (side.largest == 0));
    }
};

template <class T>
Index run_solve(const SolveJob &job, Poll poll) {
    Pacer pacer(poll);
    CheckedSolves<T, 1> alone(job, pacer);
    if (!job.passed) return !any(alone.run(0));
    if (job.height > MAX_LANE_ORDER) {
        for (Index index = 0; index < job.count; ++index) job.passed[index] = any(alone.run(index));
    } else {
        CheckedSolves<T, WIDTH> together(job, pacer);
        for (Index first = 0; first < job.count; first += WIDTH) {
            const Mask passed = together.run(first), triangular = together.triangular();
            for (Index lane = 0; lane < smaller(WIDTH, job.count - first); ++lane)
                job.passed[first + lane] = triangular[lane] ? any(alone.run(first + lane)) : passed[lane];
        }
    }
    Index failures = 0;
    for (Index index = 0; index < job.count; ++index) failures += !job.passed[index];
    return failures;
}

template <class T>
Inversion run_invert(const InvertJob &job, Poll poll) {
    const Index n = job.order;
    Pacer pacer(poll);
    Inverses<T, 1> inverse(n);
    inverse.matrix.read({job.is_complex, 1, n, n, 0, {job.column, 0}, {job.row, 0}, {}, nullptr}, 0);
    bool definite = job.pivots;
    if (definite) {
        Prediction<T, 1> prediction(n);
        prediction.column.assign(inverse.matrix.t, n);
        prediction.run(true, pacer);
        definite = !any(prediction.stopped | prediction.indefinite);
        prediction.errors.write(job.pivots, n);
        prediction.reflections.write(job.reflections, n - 1);
        if (definite) inverse.adopt(prediction.predictor, prediction.errors.get(n - 1));
    }
    if (!definite) inverse.run_levinson(pacer);
    inverse.u.write(job.pair, n + 1);
    inverse.v.write(job.pair + (n + 1) * PARTS<T>, n + 1);
    return {any(inverse.trusted()), definite, inverse.condition()[0]};
}

}  // namespace
}  // namespace toeplitz::solves
