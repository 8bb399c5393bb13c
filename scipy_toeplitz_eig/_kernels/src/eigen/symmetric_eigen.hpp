// All the eigenpairs of small real symmetric matrices, one matrix per lane.
//
// Householder reflections make each matrix tridiagonal, and QL sweeps with Wilkinson's
// shift make it diagonal. At these orders LAPACK spends its time on scalar chains of
// square roots and divisions, which the lanes share. A lane with nothing to do is given
// the identity, so no result depends on its neighbours.
#pragma once

#include "numbers/simd.hpp"

namespace toeplitz {
namespace {

class SymmetricEigensolver {
  public:
    // The last `tracked` components of each vector are found: none, all, or one if the
    // matrices are tridiagonal.
    SymmetricEigensolver(Index order, Index tracked)
        : n_(order), tracked_(tracked), triangle_(n_ * (n_ + 1) / 2), basis_(n_ * tracked),
          diagonal_(n_), coupling_(n_), weights_(n_), work_(n_) {}

    void clear() { triangle_.clear(n_ * (n_ + 1) / 2); }
    double &entry(Index i, Index j, Index lane) { return (row(i) + j).re[lane]; }
    double value(Index j, Index lane) const { return (diagonal_ + j).re[lane]; }
    double component(Index j, Index i, Index lane) const { return (basis_ + (j * tracked_ + i)).re[lane]; }

    void read(const double *matrix, Index lane) {
        for (Index i = 0; i < n_; ++i) row(i).read(matrix + i * n_, i + 1, lane);
    }

    // Tell whether every lane converged.
    bool solve() {
        tridiagonalize();
        if (tracked_ == n_) form_basis();
        else if (tracked_) basis_.store(n_ - 1, splat(1));
        Real size{};
        for (Index i = 0; i < n_; ++i) size = max(size, max(abs(diagonal_.load(i)), abs(coupling_.load(i))));
        for (Index first = 0; first < n_ - 1; ++first)
            for (Index sweeps = 0; sweep(first, 0x1p-53 * size); ++sweeps)
                if (sweeps == MAX_SWEEPS) return false;
        return true;
    }

    void write(double *values, double *vectors, Index lane) const {
        diagonal_.write(values, n_, lane);
        if (tracked_) basis_.write(vectors, n_ * n_, lane);
    }

  private:
    using Vector = Sequence<Real, WIDTH>;
    // An eigenvalue takes two or three.
    static constexpr Index MAX_SWEEPS = 100;
    // A sum of squares under this is taken for zero, well before its terms underflow.
    static constexpr double TINY = 0x1p-800;

    Vector row(Index i) const { return triangle_ + i * (i + 1) / 2; }

    static Real dot(Vector x, Vector y, Index count) {
        Real even{}, odd{};
        for (Index j = 0; j + 1 < count; j += 2) even += x.load(j) * y.load(j), odd += x.load(j + 1) * y.load(j + 1);
        return count % 2 ? even + odd + x.load(count - 1) * y.load(count - 1) : even + odd;
    }

    // Row k is left holding the v of its reflection, I - weight v v^T.
    void tridiagonalize() {
        for (Index k = n_ - 1; k > 0; --k) {
            const Vector v = row(k);
            const Real last = v.load(k - 1), rest = dot(v, v, k - 1), length = sqrt(rest + last * last);
            const Mask needed = rest > TINY;
            const Real image = last < 0 ? length : -length;
            v.store(k - 1, last - image);
            weights_.store(k, needed ? 1 / (image * (image - last)) : Real{});
            coupling_.store(k - 1, needed ? image : last);
            if (any(needed)) reflect(v, weights_.load(k), k);
        }
        for (Index k = 0; k < n_; ++k) diagonal_.store(k, row(k).load(k));
    }

    // Reflect the leading block of order k from both sides, as an update of rank two.
    void reflect(Vector v, Real weight, Index k) {
        const Vector p = work_;
        for (Index i = 0; i < k; ++i) {
            const Vector a = row(i);
            const Real vi = v.load(i);
            for (Index j = 0; j < i; ++j) p.store(j, p.load(j) + a.load(j) * vi);
            p.store(i, dot(a, v, i + 1));
        }
        const Real along = 0.5 * weight * dot(p, v, k);
        for (Index i = 0; i < k; ++i) p.store(i, weight * (p.load(i) - along * v.load(i)));
        for (Index i = 0; i < k; ++i) {
            const Vector a = row(i);
            const Real vi = v.load(i), pi = p.load(i);
            for (Index j = 0; j <= i; ++j) a.store(j, a.load(j) - (vi * p.load(j) + pi * v.load(j)));
        }
    }

    void form_basis() {
        basis_.clear(n_ * n_);
        for (Index i = 0; i < n_; ++i) {
            const Vector z = basis_ + i * n_;
            z.store(i, splat(1));
            for (Index k = larger(i + 1, 2); k < n_; ++k) {
                const Vector v = row(k);
                const Real along = weights_.load(k) * dot(z, v, k);
                for (Index j = 0; j < k; ++j) z.store(j, z.load(j) - along * v.load(j));
            }
        }
    }

    // Chase a bulge up each lane's unreduced block that begins at `first`, and tell
    // whether any lane had one.
    bool sweep(Index first, Real negligible) {
        const Vector d = diagonal_, e = coupling_;
        Real end = splat(first);
        Index last = first;
        for (Mask coupled = end == end; last < n_ - 1; ++last) {
            // The diagonal grows during the sweeps, and no shift resolves less than its rounding.
            const Real rounding = 0x1p-53 * (abs(d.load(last)) + abs(d.load(last + 1)));
            coupled &= abs(e.load(last)) > max(negligible, rounding);
            if (!any(coupled)) break;
            end = coupled ? end + 1 : end;
        }
        if (last == first) return false;

        const Real half_gap = 0.5 * (d.load(first + 1) - d.load(first)), square = e.load(first) * e.load(first);
        const Real radius = sqrt(half_gap * half_gap + square);
        const Real shift = d.load(first) - square / (half_gap < 0 ? half_gap - radius : half_gap + radius);
        Real pivot{}, bulge{};
        for (Index i = last - 1; i >= first; --i) {
            const Mask begins = end == double(i + 1), inside = end > double(i + 1);
            pivot = begins ? d.load(i + 1) - shift : pivot;
            bulge = begins ? e.load(i) : bulge;
            const Real squares = pivot * pivot + bulge * bulge, length = sqrt(squares);
            const Mask turns = (begins | inside) & (squares > TINY);
            const Real c = turns ? pivot / length : splat(1), s = turns ? bulge / length : Real{};
            e.store(i + 1, inside ? length : begins ? Real{} : e.load(i + 1));
            const Real t = (d.load(i) - d.load(i + 1)) * s + 2 * c * e.load(i);
            d.store(i + 1, d.load(i + 1) + s * t);
            d.store(i, d.load(i) - s * t);
            e.store(i, pivot = c * t - e.load(i));
            if (i > first) {
                bulge = s * e.load(i - 1);
                e.store(i - 1, c * e.load(i - 1));
            }
            rotate(basis_ + i * tracked_, basis_ + (i + 1) * tracked_, c, s);
        }
        return true;
    }

    void rotate(Vector x, Vector y, Real c, Real s) const {
        for (Index j = 0; j < tracked_; ++j) {
            const Real xj = x.load(j), yj = y.load(j);
            x.store(j, c * xj - s * yj);
            y.store(j, c * yj + s * xj);
        }
    }

    const Index n_, tracked_;
    const Buffer<Real, WIDTH> triangle_, basis_, diagonal_, coupling_, weights_, work_;
};

inline bool run_symmetric_eigen(const SymmetricEigenJob &job, Poll poll) {
    const Index n = job.order;
    SymmetricEigensolver solver(n, job.vectors ? n : 0);
    Pacer pacer(poll);
    for (Index start = 0; start < job.count; start += WIDTH) {
        const Index used = smaller(WIDTH, job.count - start);
        solver.clear();
        for (Index lane = 0; lane < used; ++lane) solver.read(job.matrices + (start + lane) * n * n, lane);
        if (!solver.solve()) return false;
        for (Index lane = 0, at = start; lane < used; ++lane, ++at)
            solver.write(job.values + at * n, job.vectors ? job.vectors + at * n * n : nullptr, lane);
        pacer.spend(n * n * n * WIDTH);
    }
    return true;
}

}  // namespace
}  // namespace toeplitz
