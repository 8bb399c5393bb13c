// One instruction set's table of the iterations' steps. The build defines its name.
#include "eigen/krylov_steps.hpp"
#include "fft/embedding.hpp"

namespace toeplitz {

extern const StepKernels STEP_TABLE = {
    run_misfit,       run_halve,            run_mirror,          run_orthonormalise, run_lanczos_step, run_ritz_pairs,
    run_extend_basis, run_lowest_ritz_pair, run_largest_modulus, run_embed,          run_separate,
};

}  // namespace toeplitz
