// One instruction set's kernels for the linear solves.
#pragma once

#include "simd.hpp"

namespace toeplitz {
namespace {

constexpr SolveKernels SOLVE_KERNELS = {};

}  // namespace
}  // namespace toeplitz
