// The compiled parts of the Cholesky factor: its columns, and the leaves of its lattice.
#pragma once

#include "factor/recurrences.hpp"
#include "numbers/direct.hpp"

namespace toeplitz::solves {
namespace {

template <class T>
void run_columns(const ColumnsJob &job, Poll poll) {
    const Index n = job.length, row = n * PARTS<T>;
    const WordBuffer<T, 1, true> alpha(n), beta(n), reflections(n);
    alpha.read(job.generator, 2 * row, n), beta.read(job.generator + row, 2 * row, n);
    Pacer pacer(poll);
    for (Index k = 0; k < n; ++k) {
        if (job.factor) {
            const Real scale = 1 / sqrt(real(beta.words.hi.get(0)));
            double *column = job.factor + k * row + k * PARTS<T>;
            beta.words.hi.write(column, n - k);
            for (Index j = 0; j < (n - k) * PARTS<T>; ++j) column[j] *= scale[0];
        }
        (reflections + 0).set(k, schur_step<1>(alpha + 0, beta + 0, n - k).kappa);
        pacer.spend(4 * (n - k));
    }
    if (job.reflections) reflections.write(job.reflections, row, n);
}

// One leaf in each lane. Multiplying q by z moves its start instead of its entries.
template <class T, bool WIDE>
__attribute__((flatten)) void run_leaves(const LatticeJob &job, Poll poll) {
    const Index m = job.steps, row = m * PARTS<T>;
    const WordBuffer<T, WIDTH, WIDE> kappas(m), weights(m), tops(m), bottoms(m);
    const auto p = tops + 0, q = bottoms + 0, w = weights + 0;
    const auto rotate = [=, kappa = kappas + 0](Index k) {
        const Rotation<decltype(p.get(0))> turn{conj(kappa.get(k))};
        for (Index j = 0; j < m - k; ++j) {
            const auto x = p.load(j), y = q.load(k + j);
            p.store(j, turn.first(x, y)), q.store(k + j, turn.second(x, y));
        }
    };
    Pacer pacer(poll);
    for (Index first = 0; first < job.count; first += WIDTH) {
        const Index lanes = smaller(WIDTH, job.count - first);
        tops.clear(m), bottoms.clear(m);
        for (Index lane = 0; lane < lanes; ++lane) {
            const Index leaf = first + lane;
            kappas.read(job.reflections + leaf % job.leaves * row, job.leaves * row, m, lane);
            if (job.adjoint) {
                tops.read(job.pairs + 2 * leaf * row, 2 * job.count * row, m, lane);
                bottoms.read(job.pairs + (2 * leaf + 1) * row, 2 * job.count * row, m, lane);
            } else if (job.weights) {
                weights.read(job.weights + leaf * row, job.count * row, m, lane);
            } else {
                tops.words.hi.re[lane] = 1;
            }
        }
        if (job.adjoint)
            for (Index k = 0; k < m; ++k) w.set(k, q.get(k)), rotate(k);
        else
            for (Index k = m - 1; k >= 0; --k) rotate(k), q.set(k, q.get(k) + w.get(k));
        for (Index lane = 0; lane < lanes; ++lane) {
            const Index leaf = first + lane;
            if (job.adjoint) {
                weights.write(job.weights + leaf * row, job.count * row, m, lane);
            } else {
                tops.write(job.pairs + 2 * leaf * row, 2 * job.count * row, m, lane);
                bottoms.write(job.pairs + (2 * leaf + 1) * row, 2 * job.count * row, m, lane);
            }
        }
        pacer.spend(m * m * WIDTH);
    }
}

template <class T>
void run_lattice(const LatticeJob &job, Poll poll) {
    job.wide ? run_leaves<T, true>(job, poll) : run_leaves<T, false>(job, poll);
}

}  // namespace
}  // namespace toeplitz::solves
