// The job of the dense eigensolver. _dense.pyi says what it computes.
#pragma once

#include "types.hpp"

namespace toeplitz {

struct SymmetricEigenJob {
    Index count, order;
    const double *matrices;  // (count, order, order)
    double *values;          // (count, order)
    double *vectors;         // (count, order, order), one in each row, or null
};

}  // namespace toeplitz
