// One instruction set's table of kernels. The build defines KERNEL_TABLE as its name.
#include "eigen/laguerre.hpp"
#include "eigen/small_spectra.hpp"
#include "factor/recurrences.hpp"
#include "factor/schur.hpp"
#include "fft/fold.hpp"
#include "fft/scale.hpp"
#include "fft/slices.hpp"
#include "fft/spectra.hpp"

namespace toeplitz {
namespace {

template <auto REAL, auto COMPLEX, class Job>
auto by_type(const Job &job, Poll poll) {
    return job.is_complex ? COMPLEX(job, poll) : REAL(job, poll);
}

template <auto SINGLE, auto DOUBLE, class Job>
auto by_precision(const Job &job) {
    return job.is_single ? SINGLE(job) : DOUBLE(job);
}

}  // namespace

extern const StepKernels STEP_TABLE;
extern const SolveKernels SOLVE_TABLE;
extern const BlockKernels BLOCK_TABLE;

const Kernels KERNEL_TABLE = {
    &STEP_TABLE,
    &SOLVE_TABLE,
    &BLOCK_TABLE,
    DENSE_KERNELS,
    by_type<run_schur<Real>, run_schur<Complex>, SchurJob>,
    by_type<run_step_up<Real>, run_step_up<Complex>, StepUpJob>,
    by_type<run_durbin<Real>, run_durbin<Complex>, DurbinJob>,
    by_type<run_laguerre<Real>, run_laguerre<Complex>, LaguerreJob>,
    by_precision<run_fold<float, false>, run_fold<double, false>, FoldJob>,
    by_precision<run_fold<float, true>, run_fold<double, true>, FoldJob>,
    by_precision<run_scale<float>, run_scale<double>, ScaleJob>,
    run_split,
    run_join,
    run_add_multiple,
    run_norms,
    run_mix,
};

}  // namespace toeplitz
