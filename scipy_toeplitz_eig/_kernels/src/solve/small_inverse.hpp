// The inverse L(u) U(v) - L(v) U(u) of a matrix that is too small to repay FFTs.
//
// This is _solve/checks.py in one call: for a small order, Python would take ten times as
// long as the arithmetic.
#pragma once

#include "factor/levinson.hpp"
#include "solve/residual.hpp"

namespace toeplitz::solves {
namespace {

constexpr double EPS = 0x1p-52;
// A pair is accurate once Newton's step changes it by less than this.
constexpr double ACCURATE_STEP = 32 * EPS;
constexpr Index MAX_NEWTON_STEPS = 6, POWER_STEPS = 8;
// Noise of this relative size makes every leading minor regular. Double-double loses its
// square, so that both errors are the same.
constexpr double PERTURBATION = 0x1p-35;

// Within this range, sums of squares neither overflow nor lose a residual to underflow.
inline Mask in_range(Real size) { return (size > 0x1p-201) & (size < 0x1p202); }

// The same numbers in (-1, 1) for every call, from Knuth's congruential generator.
class Noise {
    std::uint64_t state_ = 1;

  public:
    Real operator()() {
        state_ = state_ * 6364136223846793005u + 1442695040888963407u;
        return splat(static_cast<std::int64_t>(state_) * 0x1p-63);
    }
};

// Its variance is one.
template <class T>
void fill_with_noise(Sequence<T, 1> x, Index n) {
    Noise noise;
    for (Index j = 0; j < n; ++j) x.set(j, from_real<T>(noise() * __builtin_sqrt(3)));
}

// Reversing and conjugating turns T into its adjoint, and likewise its inverse. This also
// brings the norm to one.
template <class T>
void turn(Sequence<T, 1> x, Index n) {
    const Real scale = 1 / norm_of(x, n);
    for (Index i = 0, j = n - 1; i <= j; ++i, --j) {
        const T first = x.get(i), last = x.get(j);
        x.set(i, conj(last) * scale), x.set(j, conj(first) * scale);
    }
}

// A lower bound on the norm of map(x, scratch), which works in place.
template <class T, class Map>
double power_method(Index n, Map map) {
    const Padded<T, 1> x(n), scratch(2 * n + 16 * WIDTH);
    fill_with_noise(x.at, n);
    for (Index step = 0; step < POWER_STEPS; ++step) turn(x.at, n), map(x.at, scratch.at);
    return norm_of(x.at, n)[0];
}

template <class T>
double norm_by_powers(const Diagonals<T, 1> &matrix) {
    return power_method<T>(matrix.height, [&](auto x, auto y) {
        y.clear(matrix.height), matrix.template add_product<1>(x, y), x.assign(y, matrix.height);
    });
}

// The pairs of LANES square matrices.
template <class T, Index LANES>
class Inverses {
    using View = Sequence<T, LANES>;
    const Index n_;
    const Padded<T, LANES> u_, v_, scratch_;

  public:
    const Diagonals<T, LANES> &matrix;
    const View u = u_.at, v = v_.at;

    explicit Inverses(const Diagonals<T, LANES> &of)
        : n_(of.height), u_(n_ + 2), v_(n_ + 2), scratch_(2 * n_ + 16 * WIDTH), matrix(of) {}

    // An upper bound on the condition number, in the 1-norm and the 2-norm.
    Real condition() const { return 2 * matrix.sizes.sum * sizes_of(u, n_).sum * sizes_of(v, n_ + 1).sum; }

    // Find the pairs in working precision. Returns a bound on the share of an error that a
    // round of refinement leaves, from the residuals of T u = e_1 and T v / z = e_n / u[0].
    Real invert_roughly(Pacer &pacer) const {
        const bool hermitian = is_hermitian();
        const auto go_on = [](Index, T pivot) { return LANES > 1 || magnitude(pivot)[0] > 0; };
        u.clear(n_ + 2), v.clear(n_ + 2);
        const T pivot = hermitian ? levinson<LANES == 1>(transposed(0), n_, u, v, pacer, go_on)
                                  : levinson<false>(transposed(0), n_, u, v, pacer, go_on);
        for (Index j = 0; j < n_; j += u.STEP) u.store(j, quotient(u.load(j), pivot));
        clear_ends();

        const auto error = [&](View x, Index position, T value) {
            scratch_.at.clear(n_);
            scratch_.at.set(position, value);
            matrix.template add_product<-1>(x, scratch_.at);
            return norm_of(scratch_.at, n_) / (matrix.sizes.sum * norm_of(x, n_));
        };
        const Real first = error(u, 0, ONE<T>());
        return (first + (hermitian ? first : error(v + 1, n_ - 1, quotient(ONE<T>(), u.get(0)))) + EPS) * condition();
    }

    // Find a lone matrix's pair to working precision. `pivots` may be null.
    Inversion invert_accurately(double *pivots, Pacer &pacer) const {
        Inversion found = polish(recur_in_double_double(0, pivots, pacer));
        if (found.condition > 0) return found;
        found = polish(recur_in_double_double(PERTURBATION, nullptr, pacer));
        return {found.condition, false};
    }

    // The inverse times x, in place. `scratch` is padded, and holds 2 n + 16 WIDTH entries.
    template <class Operand>
    void apply(Operand x, Operand scratch) const {
        const Operand first = scratch, second = scratch + (n_ / WIDTH + 1) * WIDTH + HELD<T, 1> * x.STEP;
        first.clear(n_), second.clear(n_);
        add_convolution<1>(v + n_, 1 - n_, 0, x, n_, first, n_);
        add_convolution<1>(u + n_, 1 - n_, 0, x, n_, second, n_);
        x.clear(n_);
        add_convolution<1>(u, 0, n_ - 1, first, n_, x, n_);
        add_convolution<-1>(v, 0, n_ - 1, second, n_, x, n_);
    }

  private:
    // Then v mirrors u exactly. Lanes take no such shortcut, which would tie them together.
    bool is_hermitian() const {
        for (Index lag = 0; LANES == 1 && lag < n_; ++lag)
            if (magnitude(matrix.t.get(lag) + -conj(matrix.t.get(-lag)))[0] != 0) return false;
        return LANES == 1;
    }

    View transposed(double perturbation) const {
        const View t = scratch_.at + (n_ + WIDTH - 1) / WIDTH * WIDTH;
        const Real size = perturbation * sqrt(matrix.sizes.squares / double(n_));
        Noise noise;
        scratch_.at.clear(2 * n_ + WIDTH);
        for (Index lag = 1 - n_; lag < n_; ++lag)
            t.set(lag, perturbation ? matrix.t.get(-lag) + from_real<T>(size * noise()) : matrix.t.get(-lag));
        return t;
    }

    void clear_ends() const { (u + n_).clear(2 * u.STEP), (v + (n_ + 1)).clear(2 * u.STEP); }

    // The multiple of x whose sum with y is shortest.
    T overlap(View x, View y) const {
        T sum{};
        for (Index j = 0; j < n_; j += WIDTH) sum = add_product(sum, conj(x.load(j)), y.load(j));
        return -total<1>(sum) / sizes_of(x, n_).squares;
    }

    void add_multiple(View y, T multiple, View x) const {
        for (Index j = 0; j < n_; j += WIDTH) y.store(j, add_product(y.load(j), multiple, x.load(j)));
    }

    // Returns whether v mirrors u, as it does for a definite matrix.
    bool recur_in_double_double(double perturbation, double *pivots, Pacer &pacer) const {
        const WideBuffer<T> forward(n_ + 2), backward(n_ + 2);
        const bool hermitian = !perturbation && is_hermitian();
        bool definite = hermitian;
        const auto record = [&](Index k, T pivot) {
            definite &= real(pivot)[0] * matrix.t.re[0] > 0;
            if (pivots) pivots[k * PARTS<T>] = real(pivot)[0];
            if constexpr (IS_COMPLEX<T>)
                if (pivots) pivots[2 * k + 1] = pivot.im[0];
            return magnitude(pivot)[0] > 0;
        };
        const View t = transposed(perturbation);
        const auto a = forward + 0, b = backward + 0;
        const T pivot = (hermitian ? levinson<true>(t, n_, a, b, pacer, record) : levinson<false>(t, n_, a, b, pacer, record)).hi;

        // Any multiple of u may be added to v, and the shortest v cancels least. Each pass
        // finds one word of that multiple.
        for (Index pass = 0; pass < 2 * !definite; ++pass) {
            const Wide<T> multiple{overlap(a.hi, b.hi), T{}};
            for (Index j = 0; j <= n_; j += WIDTH) b.store(j, add_product(b.load(j), multiple, a.load(j)));
        }
        for (Index j = 0; j <= n_; j += WIDTH) u.store(j, quotient(a.hi.load(j), pivot)), v.store(j, b.hi.load(j));
        clear_ends();
        return definite;
    }

    // Newton's method. The pivots count if it finds nothing to mend.
    Inversion polish(bool mirrored) const {
        const Padded<T, 1> residual(n_), du(n_ + 1), dv(n_ + 1);
        for (Index steps = 0; steps < MAX_NEWTON_STEPS; ++steps) {
            double misfit = 0, change = 0, estimate = condition()[0];
            // A v that is nearly a multiple of u can be right to the last bit, and yet say nothing.
            const bool is_short = mirrored || any(abs2(overlap(u, v)) * sizes_of(u, n_).squares < sizes_of(v, n_ + 1).squares / 2);
            if (!(is_short && estimate < __builtin_inf())) break;
            for (const bool is_u : {true, false}) {
                if (mirrored && !is_u) break;
                const View x = is_u ? u : v, step = is_u ? du.at : dv.at, r = residual.at;
                r.clear(n_), r.set(0, ONE<T>());
                matrix.subtract_product(x, n_ + 1, r);
                if (!is_u) r.set(0, T{});
                step.assign(r, n_), apply(step, scratch_.at);
                if (!is_u) add_multiple(step, overlap(u, step), u);
                const Real size = norm_of(x, n_ + 1);
                misfit += (norm_of(r, n_) / size)[0], change += (norm_of(step, n_) / size)[0];
            }
            if (estimate > MAX_CONDITION)
                estimate = norm_by_powers(matrix) / (1 / power_method<T>(n_, [&](View x, View y) { apply(x, y); }) + misfit);
            const bool is_accurate = change <= ACCURATE_STEP && misfit <= ACCURATE_STEP * matrix.sizes.sum[0];
            if (is_accurate || estimate > MAX_CONDITION) return {estimate, steps == 0};
            if (!(change < 0.5)) break;
            add_multiple(u, ONE<T>(), du.at), add_multiple(v, ONE<T>(), dv.at);
            for (Index j = 0; mirrored && j < n_; ++j) v.set(n_ - j, conj(quotient(u.get(j), u.get(0))));
        }
        return {0, false};
    }
};

}  // namespace
}  // namespace toeplitz::solves
