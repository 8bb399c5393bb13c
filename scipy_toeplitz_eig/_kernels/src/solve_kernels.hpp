// One instruction set's kernels for the linear solves.
#pragma once

#include "bareiss.hpp"
#include "lattice.hpp"
#include "levinson.hpp"

namespace toeplitz::solves {
namespace {

template <auto REAL, auto COMPLEX, class Job>
auto real_or_complex(const Job &job, Poll poll) {
    return (job.is_complex ? COMPLEX : REAL)(job, poll);
}

constexpr SolveKernels TABLE = {
    real_or_complex<run_multiply<Real>, run_multiply<Complex>, Systems>,
    real_or_complex<run_substitute<Real>, run_substitute<Complex>, Systems>,
    real_or_complex<run_solve<Real>, run_solve<Complex>, SolveJob>,
    real_or_complex<run_invert<Real>, run_invert<Complex>, InvertJob>,
    real_or_complex<run_predict<Real>, run_predict<Complex>, PredictJob>,
    real_or_complex<run_bareiss<Real>, run_bareiss<Complex>, DeterminantJob>,
    real_or_complex<run_traces<Real>, run_traces<Complex>, TracesJob>,
    real_or_complex<run_columns<Real>, run_columns<Complex>, ColumnsJob>,
    real_or_complex<run_lattice<Real>, run_lattice<Complex>, LatticeJob>,
};

}  // namespace
}  // namespace toeplitz::solves

namespace toeplitz {
constexpr SolveKernels SOLVE_KERNELS = solves::TABLE;
}
