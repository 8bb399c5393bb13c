// The leaves of the superfast algorithm for any Toeplitz matrix. See _factor/two_sided.py.
#pragma once

#include "factor/recurrences.hpp"
#include "numbers/direct.hpp"

namespace toeplitz::solves {
namespace {

// (x, y) <- (x + own y, y + other x), which is a Rotation if the matrix is Hermitian.
template <class V>
struct Shear {
    V own, other;

    V first(V x, V y) const { return add_product(x, own, y); }
    V second(V x, V y) const { return add_product(y, other, x); }
};

// (alpha, beta) <- (first / z, second)
template <class View, class V>
void advance(View alpha, View beta, Shear<V> turn, Index count) {
    V low{};
    for (Index j = 0; j < count; j += WIDTH) {
        const V x = alpha.load(j), y = beta.load(j), high = turn.first(x, y);
        beta.store(j, turn.second(x, y));
        if (j) alpha.store(j - WIDTH, window<1>(low, high));
        low = high;
    }
    alpha.store((count - 1) / WIDTH * WIDTH, window<1>(low, V{}));
}

template <class T, bool WIDE>
__attribute__((flatten)) bool two_sided_steps(const TwoSidedJob &job, Poll poll) {
    using Row = WordBuffer<T, 1, WIDE>;
    const Index m = job.steps, row = m * PARTS<T>, long_row = row + PARTS<T>;
    const Row alpha(m), beta(m), gamma(m), delta(m), transfer[4] = {Row(m + 2), Row(m + 2), Row(m + 2), Row(m + 2)};
    alpha.read(job.residuals, 4 * row, m), beta.read(job.residuals + row, 4 * row, m);
    gamma.read(job.residuals + 2 * row, 4 * row, m), delta.read(job.residuals + 3 * row, 4 * row, m);
    for (const auto lower : {gamma + 0, delta + 0})
        for (Index j = 0; j < m / 2; ++j) {
            const auto entry = lower.get(j);
            lower.set(j, lower.get(m - 1 - j)), lower.set(m - 1 - j, entry);
        }
    transfer[0].words.hi.re[0] = transfer[3].words.hi.re[0] = 1;

    Pacer pacer(poll);
    for (Index k = 0; k < m; ++k) {
        const auto down = quotient(-(alpha + 0).get(0), (beta + 0).get(0));
        const auto across = quotient(-(delta + 0).get(0), (gamma + 0).get(0));
        const Shear<std::decay_t<decltype(down)>> turn{down, across};
        advance(alpha + 0, beta + 0, turn, m - k);
        advance(delta + 0, gamma + 0, decltype(turn){across, down}, m - k);
        for (Index j = 0; j < 2; ++j) lattice_step<1>(transfer[j] + 0, transfer[j + 2] + 0, turn, k + 2);
        beta.words.hi.write(job.pivots + k * PARTS<T>, 1);
        if (!usable(magnitude(beta.words.hi.get(0))[0], true)) return false;
        pacer.spend(4 * m);
    }
    for (Index j = 0; j < 4; ++j) transfer[j].write(job.transfer + j * long_row, 4 * long_row, m + 1);
    return true;
}

template <class T>
bool run_two_sided(const TwoSidedJob &job, Poll poll) {
    return job.wide ? two_sided_steps<T, true>(job, poll) : two_sided_steps<T, false>(job, poll);
}

}  // namespace
}  // namespace toeplitz::solves
