// The contract between the binding and the per-instruction-set kernels.
//
// A job is a set of plain arrays that the binding has checked. Complex data is
// interleaved. _core.pyi says what each job computes.
#pragma once

#include "dense_jobs.hpp"
#include "solve_jobs.hpp"
#include "types.hpp"

namespace toeplitz {

struct SchurJob {
    bool is_complex;
    Index length, steps;
    bool definite;  // stop at the first pivot that is not positive
    const double *alpha, *beta;
    double *reflections, *pivots;
    double *remainder;  // (2, length - steps), or null
};

struct LeafJob {
    bool is_complex;
    Index steps;
    bool definite;
    const double *alpha, *beta;
    double *pivots;
    double *transfer;  // (2, steps), or null
};

struct StepUpJob {
    bool is_complex;
    Index steps;
    const double *reflections;
    double *predictor;
};

struct DurbinJob {
    bool is_complex;
    Index order;
    const double *column;
    double shift;
    double *predictor, *pivots;
};

struct GeneralizedSchurJob {
    bool is_complex;
    Index order;
    const double *generator;  // (4, order)
    double *diagonal;
    double *inverse;          // (4, order), or null
    double *squares, *image;  // both null, or both given along with `inverse`
};

// The rows of LaguerreJob::results, and of its work counts.
enum Result { VALUE, LOWER, UPPER, RESIDUAL, RESULT_COUNT };
enum Work { FACTORIZATIONS, SOLVES, WORK_COUNT };

struct LaguerreJob {
    bool is_complex;
    Index count, order;
    const double *columns;  // (count, order)
    double tol;
    Index max_steps;
    double *results;     // (RESULT_COUNT, count), to be multiplied by the scales
    double *scales;      // (count,)
    bool *converged;     // (count,)
    double *vectors;     // (count, order), or null
    double *trace;       // (max_steps, 3): value, lower, upper of a lone matrix, or null
    std::int64_t *work;  // (WORK_COUNT,)
};

// An FFT is left whole, or split into this many.
constexpr Index MAX_BLOCKS = 16;

// A twist comes as two short factors, because a full table would push the FFT's data out
// of the cache. A row has TILE fine entries, a coarse one for each tile, and one more.
constexpr Index TILE = 64;
static constexpr Index twist_width(Index block_length) { return TILE + (block_length + TILE - 1) / TILE + 1; }

// `coefficients` holds powers start ... start + count - 1 of each row's polynomial.
struct FoldJob {
    bool is_complex, is_single;
    Index rows, size, blocks, start, count, row_stride;
    void *coefficients, *folded;
    const void *twist;
};

struct MixJob {
    Index size, run;
    const double *transfer;
    double *operand;
};

struct Kernels {
    SolveKernels solves;
    DenseKernels dense;
    Index (*schur)(const SchurJob &, Poll);
    Index (*leaf)(const LeafJob &, Poll);
    void (*step_up)(const StepUpJob &, Poll);
    Index (*durbin)(const DurbinJob &, Poll);
    Index (*generalized_schur)(const GeneralizedSchurJob &, Poll);
    void (*laguerre)(const LaguerreJob &, Poll);
    void (*fold)(const FoldJob &);
    void (*unfold)(const FoldJob &);
    void (*advance)(const MixJob &);
    void (*compose)(const MixJob &);
};

extern const Kernels portable, avx2, avx512;

}  // namespace toeplitz
