// The smallest eigenpair of small matrices, by a safeguarded Laguerre iteration.
//
// This is the one iteration that is compiled: at order 8 a whole solve takes less time
// than a single NumPy call. A shift at which the Schur recurrence succeeds is a lower
// bound. One at which it fails is an upper bound, and so is a Rayleigh quotient. Nothing
// else moves the bracket, so the estimates below affect the speed but never the truth.
#pragma once

#include "eigen/small_matrices.hpp"

namespace toeplitz {
namespace {

// In units of eps times a lower bound on the norm, of which the promise allows 256. Each
// verdict carries its own error bound. The margin covers the rounding of the bounds
// themselves, and leaves room for that of a value which a user compares with them.
constexpr double MARGIN_UNITS = 64, WIDTH_UNITS = 64, RESIDUAL_UNITS = 128;
// Steps are in working precision until the estimates agree to this many units for each row.
constexpr double ENDGAME_UNITS = 32;
constexpr double EPSILON = 0x1p-52;
// Past this many steps the estimates are abandoned for bisection, which cannot stall.
constexpr double GUIDED_STEPS = 48;
constexpr Index MAX_SOLVES = 40;
// Up to this order, a matrix per lane is faster than vectorising within each matrix.
constexpr Index MAX_LANE_ORDER = 96;

// Proposes shifts from the traces of the inverse at shifts that succeeded.
struct ShiftGuide {
    Real below, above, estimate;
    Real last_shift{}, last_above{}, failures{};
    Mask has_traces{};

    // Laguerre's step never passes the eigenvalue, and tr(S^-1) / tr(S^-2) never falls
    // short of it. The first is slow near a cluster, where the second is accurate, so
    // the second is also used, less its error as extrapolated from the previous step.
    Real learn(Mask lanes, Real shift, Traces t, double n) {
        const Real spread = max(n * t.second - t.first * t.first, Real{});
        const Real laguerre = shift + t.pivot * n / (t.first + sqrt((n - 1) * spread));
        const Real reach = t.pivot * t.first / t.second, limit = shift + reach;
        const Real error = abs((last_above - limit) * reach / (last_above - last_shift - reach));
        const Real bold = max(laguerre, has_traces ? limit - 1.25 * error : laguerre);
        below = lanes ? laguerre : below;
        above = lanes ? limit : above;
        estimate = lanes ? (t.first * t.first < 1.5 * t.second ? laguerre : limit) : estimate;
        last_shift = lanes ? shift : last_shift;
        last_above = lanes ? limit : last_above;
        has_traces |= lanes;
        return bold;
    }

    Real after_success(Real bold, Real lower, Real upper, Real width, Real unit) const {
        // Once the eigenvalue is pinned down, a failure just above it closes the bracket.
        const Real probe = min(lower + 0.95 * width, above + 0.25 * (above - lower) + 8 * unit);
        const Real inside = bold < upper ? bold : 0.5 * (min(below, upper) + upper);
        return above - lower < 0.7 * width ? probe : max(inside, lower + 0.7 * width) - 0.4 * width;
    }

    Real after_failure(Real lower, Real upper, Real width) const {
        const Real retreat = (failures < 2 ? 0.5 * (below + upper) : below) - 0.25 * width;
        return below < upper ? retreat : (failures < 2 ? upper - 0.9 * width : lower);
    }
};

template <class T, Index LANES>
class LaguerreSolver {
  public:
    LaguerreSolver(const LaguerreJob &job, Poll poll)
        : job_(job), n_(job.order), matrices_(n_, poll), iterate_(n_ + 1),
          vector_(n_) {}

    void solve(Index first, Index lanes) {
        lanes_ = lanes;
        load(first);
        count(PRODUCTS, ~Mask{});
        has_vector_ = Mask{};
        Mask converged = find_value();
        if (job_.vectors) converged &= find_vector();
        for (Index lane = 0; lane < lanes; ++lane) {
            double *result = job_.results + first + lane;
            report(lane, result, job_.count);
            result[RESIDUAL * job_.count] = residual_[lane];
            job_.scales[first + lane] = scale_[lane];
            job_.converged[first + lane] = converged[lane];
            if (job_.vectors) vector_.write(job_.vectors + (first + lane) * n_ * PARTS<T>, n_, lane);
        }
    }

  private:
    // Spare lanes repeat the last matrix. Each is scaled exactly, by a power of two.
    void load(Index first) {
        const auto column = matrices_.column();
        for (Index lane = 0; lane < LANES; ++lane)
            column.read(job_.columns + (first + smaller(lane, lanes_ - 1)) * n_ * PARTS<T>, n_, lane);
        Real largest = splat(0x1p-1022);
        for (Index j = 0; j < n_; ++j) {
            largest = max(largest, abs(real(column.get(j))));
            if constexpr (IS_COMPLEX<T>) largest = max(largest, abs(column.get(j).im));
        }
        scale_ = Real(Mask(largest) & Mask(splat(__builtin_inf())));
        const Real reciprocal = 1 / min(scale_, splat(0x1p1022));
        scale_ = 1 / reciprocal;
        for (Index j = 0; j < n_; ++j) column.set(j, column.get(j) * reciprocal);
        matrices_.mirror();
    }

    // Set the rounding unit, a first upper bound and the most that an eigenvalue can differ
    // from the diagonal, and return a shift that is safe.
    Real bound_spectrum() {
        const auto column = matrices_.column();
        Real peak{}, radius{}, frobenius{};
        for (Index j = 1; j < n_; ++j) {
            const Real square = abs2(column.get(j));
            const Real size = IS_COMPLEX<T> ? sqrt(square) : abs(real(column.get(j)));
            peak = max(peak, size);
            radius += 2 * size;
            frobenius += double(2 * (n_ - j)) * square;
        }
        // One step of the power method from the column is within n^(1/4) of the norm.
        const Real length = max(matrices_.norm(column), splat(0x1p-60));
        unit_ = EPSILON * max(length, matrices_.residual_norm(column, Real{}) / length);
        const Real diagonal = real(column.get(0));
        // Entries whose squares underflow leave the matrix diagonal, to within the margin.
        is_diagonal_ = ~(peak > 0);
        margin_ = MARGIN_UNITS * unit_;
        upper_ = diagonal - peak;
        reach_ = 1.001 * min(radius, sqrt(frobenius));
        return diagonal - reach_ - margin_;
    }

    Real tolerance() const {
        return job_.tol * max(max(lower_ - margin_, -upper_ - margin_), Real{});
    }

    // The lanes whose next verdict has to be in double-double.
    Mask needs_wide(const ShiftGuide &guide, Real rough_error) const {
        const Real spread = max(ENDGAME_UNITS * double(n_) * unit_, tolerance());
        const Mask endgame = guide.has_traces & (guide.above - guide.below < spread);
        return (32 * rough_error > tolerance()) & (endgame | (upper_ - lower_ < 8 * rough_error));
    }

    Mask find_value() {
        const Real safe = lower_ = bound_spectrum();
        ShiftGuide guide{upper_, upper_, upper_};
        value_ = upper_;
        lower_ = is_diagonal_ ? upper_ : lower_;
        Mask open = ~is_diagonal_;
        // Most matrices are covariances, so just under zero is the likeliest start.
        Real shift = upper_ > -margin_ ? max(safe, -0.25 * margin_) : safe, steps{}, rough_error{};
        for (Mask alive = open; any(alive); alive = open & (steps < double(job_.max_steps))) {
            // Lanes wait for each other before a double-double step. So it is shared, and
            // no matrix's result depends on its neighbours.
            const Mask rough = alive & ~needs_wide(guide, rough_error);
            const bool wide = !any(rough);
            const Mask active = wide ? alive : rough;
            const Mask definite = wide ? matrices_.template factor<true>(shift, active, true)
                                       : matrices_.template factor<false>(shift, active, false);
            count(STEPS, active), count(FACTORIZATIONS, active);
            const Real error = matrices_.relative_error() * (reach_ + abs(real(matrices_.column().get(0)) - shift));
            if (!wide) rough_error = active ? error : rough_error;
            lower_ = definite ? max(lower_, shift - error) : lower_;
            upper_ = active & ~definite ? min(upper_, shift + error) : upper_;
            guide.failures = definite ? Real{} : (active ? guide.failures + 1 : guide.failures);
            const Real width = WIDTH_UNITS * unit_ + 0.5 * tolerance();

            const Mask closed = wide && any(definite) ? close_by_quotient(definite, shift, error, width) : Mask{};

            Real next = guide.after_failure(lower_, upper_, width);
            if (const Mask guiding = definite & ~closed; any(guiding)) {
                const Real bold = guide.learn(guiding, shift, matrices_.traces(), double(n_));
                next = guiding ? guide.after_success(bold, lower_, upper_, width, unit_) : next;
            }
            const Mask guided = (steps < GUIDED_STEPS) & (next > lower_) & (next < upper_);
            next = guide.has_traces ? (guided ? next : 0.5 * (lower_ + upper_)) : safe - steps * double(n_) * margin_;
            shift = active ? next : shift;
            value_ = active & ~closed ? max(lower_, min(upper_, guide.estimate)) : value_;
            open &= ~active | (upper_ - lower_ > width);
            if (job_.trace) report(0, job_.trace + 3 * Index(steps[0]), 1);
            steps = active ? steps + 1 : steps;
        }
        return ~open;
    }

    // Inverse iteration with the Cholesky factor is backward stable at any shift. Its
    // quotient spares a failure in double-double, and its vector another factorization.
    Mask close_by_quotient(Mask lanes, Real shift, Real error, Real width) {
        start_iteration();
        solve_once(lanes);
        const Real distance = solve_once(lanes);
        upper_ = lanes ? min(upper_, shift + (distance + error)) : upper_;
        const Mask closed = lanes & (upper_ - lower_ <= width);
        value_ = closed ? max(lower_, min(upper_, shift + distance / 1.01)) : value_;
        if (job_.vectors && any(closed)) converge(closed);
        return closed;
    }

    Mask find_vector() {
        if (const Mask active = ~has_vector_; any(active)) {
            const Mask definite = matrices_.template factor<true>(is_diagonal_ ? lower_ - 1 : lower_, active, true);
            count(FACTORIZATIONS, active);
            start_iteration();
            solve_once(active), solve_once(active);
            converge(definite);
        }
        return has_vector_;
    }

    // A start with no symmetry or frequency that an eigenvector could be blind to.
    void start_iteration() {
        std::uint32_t state = 1;
        for (Index j = 0; j < n_; ++j) {
            state = state * 1664525u + 1013904223u;
            iterate_.set(j, from_real<T>(splat(state * 0x1p-31 - 1)));
        }
    }

    Real solve_once(Mask lanes) {
        count(SOLVES, lanes);
        return matrices_.iterate(iterate_);
    }

    // Keep the iterate in these lanes, after as many more solves as its residual needs.
    void converge(Mask active) {
        const Real target = RESIDUAL_UNITS * unit_ + 0.9 * tolerance();
        for (Index solves = 0; any(active) && solves < MAX_SOLVES; ++solves) {
            if (solves) solve_once(active);
            for (Index j = 0; j < n_; j += vector_.STEP) vector_.store(j, choose(active, iterate_.load(j), vector_.load(j)));
            residual_ = active ? matrices_.residual_norm(iterate_, value_) : residual_;
            count(PRODUCTS, active);
            has_vector_ |= active & (residual_ <= target);
            active &= ~has_vector_;
        }
    }

    void count(Work kind, Mask active) {
        for (Index lane = 0; lane < lanes_; ++lane) job_.work[kind] += active[lane] != 0;
    }

    void report(Index lane, double *out, Index stride) const {
        out[VALUE * stride] = value_[lane];
        out[LOWER * stride] = lower_[lane] - margin_[lane];
        out[UPPER * stride] = upper_[lane] + margin_[lane];
    }

    const LaguerreJob &job_;
    const Index n_;
    SmallMatrices<T, LANES> matrices_;
    const Buffer<T, LANES> iterate_, vector_;
    Index lanes_ = 0;
    Mask is_diagonal_{}, has_vector_{};
    Real scale_{}, unit_{}, reach_{}, margin_{}, lower_{}, upper_{}, value_{}, residual_{};
};

template <class T, Index LANES>
void solve_all(const LaguerreJob &job, Poll poll) {
    LaguerreSolver<T, LANES> solver(job, poll);
    for (Index first = 0; first < job.count; first += LANES) solver.solve(first, smaller(LANES, job.count - first));
}

template <class T>
void run_laguerre(const LaguerreJob &job, Poll poll) {
    if (job.trace || job.order > MAX_LANE_ORDER) solve_all<T, 1>(job, poll);
    else solve_all<T, WIDTH>(job, poll);
}

}  // namespace
}  // namespace toeplitz
