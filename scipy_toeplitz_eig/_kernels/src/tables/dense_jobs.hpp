// The jobs of the dense eigensolver. _dense.pyi says what each computes.
#pragma once

#include "numbers/types.hpp"

namespace toeplitz {

struct SymmetricEigenJob {
    Index count, order;
    const double *matrices;  // (count, order, order)
    double *values;          // (count, order)
    double *vectors;         // (count, order, order), one in each row, or null
};

struct SmallSpectraJob {
    bool is_complex;
    Index count, order, first, wanted;
    const double *columns;  // (count, order)
    double *values;         // (count, wanted), to be multiplied by 2^exponents
    int *exponents;         // (count,)
    double *vectors;        // (count, wanted, order), or null
};

struct DenseKernels {
    bool (*symmetric_eigen)(const SymmetricEigenJob &, Poll);
    bool (*small_spectra)(const SmallSpectraJob &, Poll);
};

}  // namespace toeplitz
