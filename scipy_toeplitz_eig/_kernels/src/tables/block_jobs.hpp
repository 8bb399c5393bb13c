// The jobs on polynomials whose coefficients are matrices. _blocks.pyi says what each computes.
#pragma once

#include "tables/kernels.hpp"

namespace toeplitz {

// A polynomial matrix has a row of `Words` for each entry, in C order.
struct GeneralizedSchurJob {
    bool is_complex, definite, with_defect;
    Index block, rank, steps, carried;  // p, r, the blocks to eliminate, and the rows of `start`
    Words generator;                    // (block, rank)
    const double *start;                // (carried, rank)
    Words transfer;                     // (carried, rank); two words ask for double-double
    double *pivots;                     // (steps, block, block)
    Words sections;                     // (rank, rank), with no words if they are not wanted
    double *squares, *image;            // (steps,) each, or both null
};

struct GeneralizedSchurResult {
    Index rows;
    double defect;
};

// Complex matrices with a contiguous run of points in each entry. Strides count doubles.
struct Matrices {
    double *data;
    Index item_stride, row_stride, column_stride;
};

struct MatrixProductJob {
    bool conjugate, accumulate;
    Index items, left_items, rows, inner, columns, points;
    Matrices left, right, product;
};

struct BlockKernels {
    GeneralizedSchurResult (*generalized_schur)(const GeneralizedSchurJob &, Poll);
    void (*multiply_matrices)(const MatrixProductJob &);
};

}  // namespace toeplitz
