// Whole solves for small or narrow matrices: an inverse, and refinement on accurate residuals.
#pragma once

#include "solve/band.hpp"
#include "solve/small_inverse.hpp"

namespace toeplitz::solves {
namespace {

// An inverse in working precision serves if a round leaves at most this share of an error.
// Past it, the matrix might be singular.
constexpr double MAX_RATE = 0.01;
// Half of the promised backward error, which is never more than the forward error. A stable
// solve needs only half of the promised forward error.
constexpr double ACCEPTED_ERROR = 5e-14, STABLE_ERROR = 5e-13;
// Or else it needs only this share of LU's own error, which the first round shows.
constexpr double STABLE_SHARE = 1e-3;
constexpr Index MAX_ROUNDS = 24;
// Up to this growth of U, and this order or bandwidth, LU keeps the backward error unchecked.
constexpr double MAX_GROWTH = 16;
// As in _solve/checks.py.
constexpr double SURE_MARGIN = 1e4, LIKELY_MARGIN = 30;

// An approximate inverse. apply(x, scratch) works in place, and errs by at most `rate` times
// the result. A stable one has a small backward error.
template <class Apply>
struct Approximation {
    Apply apply;
    Real rate;
    bool is_stable, needs_scratch;
};
template <class Apply>
Approximation(Apply, Real, bool, bool) -> Approximation<Apply>;

// Solves for LANES right-hand sides. Each lane decides for itself, so a result does not
// depend on its neighbours.
template <class T, Index LANES>
class Refiner {
    const Index n_;
    const Padded<T, LANES> x_, step_, scratch_;

  public:
    const Sequence<T, LANES> x = x_.at;

    Refiner(Index n, bool needs_scratch) : n_(n), x_(n), step_(n), scratch_(needs_scratch ? 2 * n + 16 * WIDTH : 0) {}

    // read(b) gives the right-hand sides. Returns which kept the promise.
    template <class Matrix, class Inverse, class Read>
    Mask solve(const Matrix &matrix, const Inverse &inverse, Mask active, Read read) const {
        const auto step = step_.at;
        read(x);
        const Real side = sizes_of(x, n_).largest;
        inverse.apply(x, scratch_.at);
        Real error = splat(__builtin_inf()), goal = splat(ACCEPTED_ERROR);
        if (inverse.is_stable && any(inverse.rate <= STABLE_ERROR))
            return (side == 0) | (in_range(side) & (sizes_of(x, n_).sum < error));
        for (Index round = 0; round < MAX_ROUNDS && any(active); ++round) {
            read(step);
            matrix.subtract_product(x, n_, step);
            inverse.apply(step, scratch_.at);
            Real change{}, size{};
            for (Index j = 0; j < n_; j += x.STEP) {
                const T entry = choose(active, x.load(j) + step.load(j), x.load(j));
                x.store(j, entry), change += abs2(step.load(j)), size += abs2(entry);
            }
            const Real found = sqrt(total<LANES>(change) / total<LANES>(size)), next = inverse.rate * found, before = error;
            if (inverse.is_stable && !round) goal = max(splat(STABLE_ERROR), STABLE_SHARE * min(found, splat(1)));
            error = choose(active, next, error);
            active &= (next > goal) & (next < before);
        }
        return (side == 0) | ((error <= goal) & in_range(side));
    }
};

// LU, with its condition number as `Factor` in _solve/factors.py defines that. It is 0 if
// the factors are of no use.
template <class T>
struct CheckedLu {
    const PivotedLu<T> lu;
    double condition = 0;

    CheckedLu(const Diagonals<T, 1> &matrix, double *pivots, Pacer &pacer) : lu(matrix, EPS * matrix.row_norm(), pivots, pacer) {
        if (!(lu.largest <= MAX_GROWTH * matrix.sizes.largest[0])) return;
        const Index n = matrix.height;
        const Padded<T, 1> x(n);
        fill_with_noise(x.at, n);
        double product = 1, growth = 0;
        for (Index steps = 1; steps <= POWER_STEPS; ++steps) {
            if (steps > 1) turn(x.at, n);
            lu.solve_in_place(x.at);
            growth = norm_of(x.at, n)[0], product *= growth;
            if (!(growth < __builtin_inf())) return;
            const auto bound = [&](double margin) { return matrix.sizes.sum[0] * __builtin_pow(margin * product, 1.0 / steps); };
            condition = growth * matrix.row_norm() / (steps > 1 ? 1 : __builtin_sqrt(n));
            if (condition > MAX_CONDITION) return;
            condition = bound(LIKELY_MARGIN);
            if (bound(SURE_MARGIN) <= MAX_CONDITION) return;
        }
        const double seen = growth * norm_by_powers(matrix);
        condition = seen > MAX_CONDITION ? seen : condition < MAX_CONDITION ? condition : MAX_CONDITION;
    }
};

// One matrix at a time. Each way returns the condition number, or 0 if it fails. Past
// MAX_CONDITION, nothing is solved.
template <class T>
class LoneSolves {
    const SolveJob &job_;
    const Index n_;
    Diagonals<T, 1> matrix_;
    Pacer &pacer_;
    Index index_ = 0;

  public:
    LoneSolves(const SolveJob &job, Pacer &pacer) : job_(job), n_(job.height), matrix_(job), pacer_(pacer) {}

    double run(Index index) {
        matrix_.read(job_, index_ = index);
        if (!any(in_range(matrix_.sizes.largest))) return 0;
        if (!job_.pair && is_narrow(n_, matrix_.below, matrix_.above, job_.k)) return by_lu();
        const Inverses<T, 1> inverse(matrix_);
        if (job_.pair) {
            inverse.u.read(job_.pair, n_ + 1), inverse.v.read(job_.pair + (n_ + 1) * PARTS<T>, n_ + 1);
        } else {
            if (const Real rate = inverse.invert_roughly(pacer_); any(rate < MAX_RATE)) return by_pair(inverse, rate);
            if (const double condition = n_ <= MAX_LU_ORDER ? by_lu() : 0) return condition;
            const double condition = inverse.invert_accurately(nullptr, pacer_).condition;
            if (!(0 < condition && condition <= MAX_CONDITION)) return condition;
        }
        return by_pair(inverse, min(splat(1), ACCURATE_STEP * inverse.condition()));
    }

  private:
    double by_pair(const Inverses<T, 1> &inverse, Real rate) const {
        const Approximation approximation{[&](auto x, auto scratch) { inverse.apply(x, scratch); }, rate, false, true};
        const double condition = inverse.condition()[0];
        return solve_all(approximation, n_ <= MAX_SPREAD_ORDER) * (condition < MAX_CONDITION ? condition : MAX_CONDITION);
    }

    double by_lu() const {
        const CheckedLu<T> found(matrix_, nullptr, pacer_);
        if (!(0 < found.condition && found.condition <= MAX_CONDITION)) return found.condition;
        const Real rate = min(splat(1), splat(EPS * found.condition));
        return solve_all(Approximation{[&](auto x, auto) { found.lu.solve_in_place(x); }, rate, true, false}, true) * found.condition;
    }

    template <class Inverse>
    bool solve_all(const Inverse &inverse, bool may_spread) const {
        return may_spread && 2 * job_.k > WIDTH ? solve_columns<WIDTH>(inverse) : solve_columns<1>(inverse);
    }

    template <Index LANES, class Inverse>
    bool solve_columns(const Inverse &inverse) const {
        const Refiner<T, LANES> refiner(n_, inverse.needs_scratch);
        for (Index column = 0; column < job_.k; column += LANES) {
            if (any(~refiner.solve(matrix_, inverse, ~Mask{}, [&](auto b) { read_columns(job_, index_, column, b); }))) return false;
            write_columns(job_, index_, column, refiner.x);
            pacer_.spend(n_ * (matrix_.below + matrix_.above + 1) * LANES);
        }
        return true;
    }
};

// WIDTH matrices at a time, if they are well-conditioned and have no small minors.
template <class T>
class LaneSolves {
    const SolveJob &job_;
    Diagonals<T, WIDTH> matrix_{job_};
    const Inverses<T, WIDTH> inverse_{matrix_};
    const Refiner<T, WIDTH> refiner_{job_.height, true};

  public:
    explicit LaneSolves(const SolveJob &job) : job_(job) {}

    // Solve the systems from `first` on, and return which kept the promise.
    Mask run(Index first, Pacer &pacer) {
        matrix_.read(job_, first);
        const Approximation inverse{[&](auto x, auto scratch) { inverse_.apply(x, scratch); }, inverse_.invert_roughly(pacer), false, true};
        Mask passed = in_range(matrix_.sizes.largest) & (inverse.rate < MAX_RATE);
        for (Index column = 0; column < job_.k && any(passed); ++column) {
            passed &= refiner_.solve(matrix_, inverse, passed, [&](auto b) { read_operand(job_, first, column, b); });
            write_result(job_, first, column, refiner_.x);
            pacer.spend(job_.height * job_.height * WIDTH);
        }
        return passed;
    }
};

template <class T>
double run_solve(const SolveJob &job, Poll poll) {
    Pacer pacer(poll);
    LoneSolves<T> alone(job, pacer);
    if (!job.conditions) return alone.run(0);
    if (job.height > MAX_LANE_ORDER) {
        for (Index index = 0; index < job.count; ++index) job.conditions[index] = alone.run(index);
        return 0;
    }
    LaneSolves<T> together(job);
    for (Index first = 0; first < job.count; first += WIDTH) {
        const Mask passed = together.run(first, pacer);
        for (Index lane = 0; lane < smaller(WIDTH, job.count - first); ++lane)
            job.conditions[first + lane] = passed[lane] ? MAX_CONDITION : alone.run(first + lane);
    }
    return 0;
}

template <class T>
Inversion run_invert(const InvertJob &job, Poll poll) {
    const Index n = job.height;
    Pacer pacer(poll);
    Diagonals<T, 1> matrix(job);
    matrix.read(job, 0);
    if (!any(in_range(matrix.sizes.largest))) return {0, false};
    if (!job.pair && is_narrow(n, matrix.below, matrix.above, 1)) return {CheckedLu<T>(matrix, job.results, pacer).condition, true};
    const Inverses<T, 1> inverse(matrix);
    const Inversion found = inverse.invert_accurately(job.results, pacer);
    if (job.pair) inverse.u.write(job.pair, n + 1), inverse.v.write(job.pair + (n + 1) * PARTS<T>, n + 1);
    return found;
}

}  // namespace
}  // namespace toeplitz::solves
