// The jobs of the linear solves. _solves.pyi says what each computes.
#pragma once

#include "types.hpp"

namespace toeplitz {

struct SolveKernels {};

}  // namespace toeplitz
