// The jobs that stand for runs of short NumPy calls in the eigenvalue iterations. Up to
// an order of some thousands, those calls cost more than their arithmetic. _steps.pyi
// says what each job computes.
#pragma once

#include "numbers/types.hpp"

namespace toeplitz {

// A complex vector counts as a real one of twice the length.
struct MisfitJob {
    Index length;
    const double *x, *y;
    double value;
};

struct Misfit {
    double along, norm;
};

// The coordinates of a vector that equals its conjugate reversal.
struct HalvesJob {
    bool is_complex;
    Index order;
    double *vector;
    double *even, *odd;  // (order + 1) / 2 entries each
    double factor;
};

// `count` rows of real numbers. With `is_complex`, i times each row counts as a row too.
struct BasisJob {
    bool is_complex;
    Index count, length;
    const double *rows;
    double *vector;
};

// One symmetry class of a Lanczos process, whose own vectors follow `locked` others.
struct LanczosJob {
    bool is_complex;
    Index locked, step, length;
    double *rows, *alphas, *betas;
};

struct RitzJob {
    Index classes, steps, room;
    bool with_vectors, advanced;
    const double *table;  // (classes, 2, room)
    double *pairs;        // (classes, steps, with_vectors ? steps + 2 : 2)
};

struct DavidsonJob {
    Index length, room, step;
    double *space;       // (room, 2, length)
    double *projection;  // (room, room)
    double *coordinates, *residual;
    double origin;
};

struct RitzPair {
    bool converged;
    double value, residual;
};

struct ColumnJob {
    bool is_complex;
    Index order, length;
    const double *column;
    const double *weights;  // or null
    double *coefficients;   // (length,)
};

struct ColumnSums {
    double one_norm, even, odd;
};

struct SpectrumJob {
    Index size;
    const double *spectrum;
    double *real, *imaginary;
};

struct Extremes {
    double least[2], largest[2];  // of the real and of the imaginary parts
};

struct StepKernels {
    Misfit (*misfit)(const MisfitJob &);
    void (*halve)(const HalvesJob &);
    void (*mirror)(const HalvesJob &);
    double (*orthonormalise)(const BasisJob &);
    bool (*lanczos_step)(const LanczosJob &);
    bool (*ritz_pairs)(const RitzJob &);
    double (*extend_basis)(const DavidsonJob &);
    RitzPair (*lowest_ritz_pair)(const DavidsonJob &);
    double (*largest_modulus)(const double *, Index);
    ColumnSums (*embed)(const ColumnJob &);
    Extremes (*separate)(const SpectrumJob &);
};

}  // namespace toeplitz
