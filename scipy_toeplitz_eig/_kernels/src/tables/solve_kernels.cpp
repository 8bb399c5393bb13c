// One instruction set's kernels for the linear solves. The build defines SOLVE_TABLE as their name.
#include "factor/lattice.hpp"
#include "factor/prediction.hpp"
#include "factor/two_sided_schur.hpp"
#include "numbers/largest.hpp"
#include "solve/massey.hpp"
#include "solve/small_solves.hpp"

namespace toeplitz {
namespace {

template <auto REAL, auto COMPLEX, class Job>
auto real_or_complex(const Job &job, Poll poll) {
    return (job.is_complex ? COMPLEX : REAL)(job, poll);
}

}  // namespace

using namespace solves;

extern const SolveKernels SOLVE_TABLE = {
    largest_magnitude<double, std::int64_t>,
    real_or_complex<run_multiply<Real>, run_multiply<Complex>, Systems>,
    real_or_complex<run_substitute<Real>, run_substitute<Complex>, Systems>,
    real_or_complex<run_band_factor<Real>, run_band_factor<Complex>, BandFactorJob>,
    real_or_complex<run_solve<Real>, run_solve<Complex>, SolveJob>,
    real_or_complex<run_invert<Real>, run_invert<Complex>, InvertJob>,
    real_or_complex<run_predict<Real>, run_predict<Complex>, PredictJob>,
    real_or_complex<run_residuals<Real>, run_residuals<Complex>, ResidualJob>,
    real_or_complex<run_two_sided<Real>, run_two_sided<Complex>, TwoSidedJob>,
    run_massey,
    real_or_complex<run_traces<Real>, run_traces<Complex>, TracesJob>,
    real_or_complex<run_columns<Real>, run_columns<Complex>, ColumnsJob>,
    real_or_complex<run_lattice<Real>, run_lattice<Complex>, LatticeJob>,
};

}  // namespace toeplitz
