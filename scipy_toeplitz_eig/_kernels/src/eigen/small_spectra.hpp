// The spectra of small Hermitian Toeplitz matrices, in one call.
//
// This does what _dense/symmetry.py and _dense/merged.py do around the eigensolver. At
// order 8 each of their NumPy calls takes longer than all of it.
#pragma once

#include "eigen/symmetric_eigen.hpp"

namespace toeplitz {
namespace {

// A real matrix takes two lanes, its symmetric block and then its skew one. At an odd
// order the second is padded with a row of zeros, which stays uncoupled and last.
template <bool COMPLEX>
class SmallSpectra {
  public:
    static constexpr Index BLOCKS = COMPLEX ? 1 : 2, DOUBLES = COMPLEX ? 2 : 1;

    explicit SmallSpectra(const SmallSpectraJob &job)
        : job_(job), n_(job.order), size_(COMPLEX ? n_ : (n_ + 1) / 2), solver_(size_, job.vectors ? size_ : 0),
          column_(n_ * DOUBLES), ascending_(n_) {}

    bool run(Poll poll) {
        Pacer pacer(poll);
        for (Index start = 0; start < job_.count; start += WIDTH / BLOCKS) {
            const Index used = smaller(WIDTH / BLOCKS, job_.count - start);
            solver_.clear();
            for (Index i = 0; i < used; ++i) read(start + i, i * BLOCKS);
            if (!solver_.solve()) return false;
            for (Index i = 0; i < used; ++i) write(start + i, i * BLOCKS);
            pacer.spend(size_ * size_ * size_ * WIDTH);
        }
        return true;
    }

  private:
    static constexpr double ROOT_HALF = 0.70710678118654752440, NEGLIGIBLE = 0x1p-90;

    void read(Index matrix, Index lane) {
        const double *given = job_.columns + matrix * n_ * DOUBLES;
        double *c = column_.re, largest = 0;
        for (Index j = 0; j < n_ * DOUBLES; ++j)
            if (__builtin_fabs(given[j]) > largest) largest = __builtin_fabs(given[j]);
        __builtin_frexp(largest, job_.exponents + matrix);
        for (Index j = 0; j < n_ * DOUBLES; ++j) {
            c[j] = __builtin_ldexp(given[j], -job_.exponents[matrix]);
            if (__builtin_fabs(c[j]) < NEGLIGIBLE) c[j] = 0;
        }
        for (Index i = 0; i < size_; ++i)
            for (Index j = 0; j <= i; ++j) {
                const Index lag = n_ - 1 - i - j;
                if constexpr (COMPLEX) {
                    const double imag = lag > 0 ? -c[2 * lag + 1] : lag < 0 ? c[1 - 2 * lag] : 0;
                    solver_.entry(i, j, lane) = c[2 * (i - j)] - imag;
                } else if (i < n_ / 2) {
                    solver_.entry(i, j, lane) = c[i - j] + c[lag];
                    solver_.entry(i, j, lane + 1) = c[i - j] - c[lag];
                } else {
                    solver_.entry(i, j, lane) = i == j ? c[0] : 2 * c[lag] * ROOT_HALF;
                }
            }
    }

    void write(Index matrix, Index lane) {
        // Eigenvalues are numbered through both blocks, and sorted by insertion.
        const auto value = [&](Index j) { return j < size_ ? solver_.value(j, lane) : solver_.value(j - size_, lane + 1); };
        double *ascending = ascending_.re;
        for (Index j = 0; j < n_; ++j) {
            Index at = j;
            for (; at > 0 && value(j) < value(Index(ascending[at - 1])); --at) ascending[at] = ascending[at - 1];
            ascending[at] = j;
        }
        for (Index i = 0, at = matrix * job_.wanted; i < job_.wanted; ++i, ++at) {
            const Index j = Index(ascending[job_.first + i]);
            job_.values[at] = value(j);
            if (job_.vectors) unfold(j % size_, lane + j / size_, job_.vectors + at * n_ * DOUBLES);
        }
    }

    void unfold(Index j, Index lane, double *vector) const {
        const bool skew = lane % BLOCKS;
        for (Index i = 0; i < size_; ++i) {
            const double x = solver_.component(j, i, lane);
            if constexpr (COMPLEX) {
                vector[2 * i] = vector[2 * (n_ - 1 - i) + 1] = x * ROOT_HALF;
            } else if (i < n_ / 2) {
                vector[i] = x * ROOT_HALF;
                vector[n_ - 1 - i] = skew ? -vector[i] : vector[i];
            } else {
                vector[i] = skew ? 0 : x;
            }
        }
    }

    const SmallSpectraJob &job_;
    const Index n_, size_;
    SymmetricEigensolver solver_;
    const Buffer<Real, 1> column_, ascending_;
};

bool run_small_spectra(const SmallSpectraJob &job, Poll poll) {
    return job.is_complex ? SmallSpectra<true>(job).run(poll) : SmallSpectra<false>(job).run(poll);
}

constexpr DenseKernels DENSE_KERNELS = {run_symmetric_eigen, run_small_spectra};

}  // namespace
}  // namespace toeplitz
