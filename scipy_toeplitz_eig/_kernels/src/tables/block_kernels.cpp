// One instruction set's table of the kernels on matrix polynomials. The build defines its name.
#include "factor/generalized_schur.hpp"
#include "fft/matrices.hpp"

namespace toeplitz {

extern const BlockKernels BLOCK_TABLE = {run_generalized_schur, run_multiply_matrices};

}  // namespace toeplitz
