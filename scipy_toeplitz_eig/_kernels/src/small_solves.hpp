// Whole solves for small matrices: an inverse, and refinement on accurate residuals.
#pragma once

#include "small_inverse.hpp"

namespace toeplitz::solves {
namespace {

// An inverse in working precision serves if a round leaves at most this share of an error.
// Past it, the matrix might be singular.
constexpr double MAX_RATE = 0.01;
// Half of the promised backward error, which is never more than the forward error.
constexpr double ACCEPTED_ERROR = 5e-14;
constexpr Index MAX_ROUNDS = 24;

template <class T, Index LANES>
class CheckedSolves {
    using View = Sequence<T, LANES>;
    const SolveJob &job_;
    const Index n_;
    Inverses<T, LANES> inverses_;
    const Padded<T, LANES> b_, x_, step_, residual_;
    Pacer &pacer_;

  public:
    CheckedSolves(const SolveJob &job, Pacer &pacer)
        : job_(job), n_(job.height), inverses_(n_), b_(n_), x_(n_), step_(n_), residual_(n_), pacer_(pacer) {}

    // Solve the systems from `first` on, and return which kept the promise.
    Mask run(Index first) {
        inverses_.matrix.read(job_, first);
        const Mask in_scale = in_range(inverses_.matrix.sizes.largest);
        if (!any(in_scale)) return in_scale;
        if (job_.pair) {
            inverses_.u.read(job_.pair, n_ + 1);
            inverses_.v.read(job_.pair + (n_ + 1) * PARTS<T>, n_ + 1);
        }
        Real rate = job_.pair ? accurate_rate() : inverses_.invert_roughly(pacer_);
        if constexpr (LANES == 1) {
            if (!job_.pair && !any(rate < MAX_RATE)) {
                const double condition = inverses_.invert_accurately(nullptr, pacer_).condition;
                if (!(0 < condition && condition <= MAX_CONDITION)) return Mask{};
                rate = accurate_rate();
            }
            if (any(triangular())) {
                // Substitution keeps a solution exact where it can be.
                const Substitution<T> substitution(inverses_.matrix);
                return solve_all(first, in_scale, rate, [&](View b, View x) { substitution.solve(b, x, pacer_); });
            }
        }
        const Mask trusted = LANES == 1 ? in_scale : in_scale & (rate < MAX_RATE);
        return solve_all(first, trusted, rate, [&](View b, View x) { inverses_.apply(b, x); });
    }

    Mask triangular() const {
        const auto &matrix = inverses_.matrix;
        if constexpr (LANES == 1) return matrix.below && matrix.above ? Mask{} : ~Mask{};
        return (sizes_of(matrix.t + 1, n_ - 1).sum == 0) | (sizes_of(matrix.t + (1 - n_), n_ - 1).sum == 0);
    }

  private:
    Real accurate_rate() const { return min(splat(1), ACCURATE_STEP * inverses_.condition()); }

    template <class Apply>
    Mask solve_all(Index first, Mask passed, Real rate, Apply apply) {
        for (Index column = 0; column < job_.k && any(passed); ++column) {
            read_operand(job_, first, column, b_.at);
            passed &= solve(passed, rate, apply);
            write_result(job_, first, column, x_.at);
            pacer_.spend(n_ * n_ * LANES);
        }
        return passed;
    }

    // Each lane decides for itself, so a result does not depend on its neighbours.
    template <class Apply>
    Mask solve(Mask active, Real rate, Apply apply) {
        const View b = b_.at, x = x_.at, step = step_.at, residual = residual_.at;
        const Real side = sizes_of(b, n_).largest;
        apply(b, x);
        Real error = splat(__builtin_inf());
        for (Index round = 0; round < MAX_ROUNDS && any(active); ++round) {
            residual.assign(b, n_);
            inverses_.subtract_product(x, n_, residual);
            apply(residual, step);
            for (Index j = 0; j < n_; j += x.STEP) x.store(j, choose(active, x.load(j) + step.load(j), x.load(j)));
            const Real next = rate * norm_of(step, n_) / norm_of(x, n_), before = error;
            error = choose(active, next, error);
            active &= (next > 2 * EPS) & (next < before);
        }
        return (side == 0) | ((error <= ACCEPTED_ERROR) & in_range(side));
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
            const Mask passed = together.run(first) & ~together.triangular();
            for (Index lane = 0; lane < smaller(WIDTH, job.count - first); ++lane)
                job.passed[first + lane] = passed[lane] || any(alone.run(first + lane));
        }
    }
    Index failures = 0;
    for (Index index = 0; index < job.count; ++index) failures += !job.passed[index];
    return failures;
}

}  // namespace
}  // namespace toeplitz::solves
