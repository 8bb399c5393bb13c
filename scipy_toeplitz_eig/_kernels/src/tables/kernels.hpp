// The contract between the binding and the per-instruction-set kernels.
//
// A job is a set of plain arrays that the binding has checked. Complex data is
// interleaved. The stubs in the folder above say what each job computes.
#pragma once

#include "numbers/types.hpp"
#include "tables/dense_jobs.hpp"
#include "tables/solve_jobs.hpp"

namespace toeplitz {

// Rows of real numbers, each the sum of `count` words: one, or two in double-double.
struct Words {
    double *data;
    Index count, rows, length, word_stride, row_stride;

    // Inlined always, so that no instruction set's copy is shared with another.
    __attribute__((always_inline)) double *at(Index word, Index row) const {
        return data + word * word_stride + row * row_stride;
    }
};

struct SchurJob {
    bool is_complex, wide;
    bool definite;  // stop after the first pivot that is not positive
    Index steps;
    double pivot;  // the one before the first step
    Words generator, transfer;  // the second has no words if it is not wanted
    double *reflections, *pivots;
};

struct SchurResult {
    Index steps;
    double determinant, defect;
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

// The rows of LaguerreJob::results, and of its work counts.
enum Result { VALUE, LOWER, UPPER, RESIDUAL, RESULT_COUNT };
enum Work { STEPS, PRODUCTS, SOLVES, FACTORIZATIONS, WORK_COUNT };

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
// of the cache. A row has TILE fine entries, STRIDES for the step's own factors, and a
// coarse one for each tile. It is padded to a multiple of 16, so that all rows are aligned.
constexpr Index TILE = 64, STRIDES = 6;
static constexpr Index twist_width(Index block_length) {
    return (TILE + STRIDES + (block_length + TILE - 1) / TILE + 15) / 16 * 16;
}

// `coefficients` holds powers start ... start + count - 1 of each row's polynomial.
struct FoldJob {
    bool is_complex, is_single;
    Index groups, rows, size, blocks, start, count, group_stride, row_stride;
    void *coefficients, *folded;
    const void *twist;
    double scale;       // of an unfolded result
    Index part, parts;  // threads each take one of `parts` runs of tiles
};

// Points start ... stop - 1 of each row of `spectrum` are multiplied by those of `factor`.
struct ScaleJob {
    bool is_complex, is_single;  // the first is said of the factor
    Index rows, size, start, stop;
    const void *factor;
    void *spectrum;
};

constexpr Index MAX_SLICES = 6;

// The rows come in `groups` of equal size, and each group has quanta of its own.
struct SliceJob {
    Words words;
    double *slices;  // (count, words.rows, words.length)
    Index count, groups;
    double *quanta;  // (groups,), of the first slice
    double limit;    // the most quanta in a slice's norm
    double ratio;    // of each quantum to the one before
};

struct MultipleJob {
    Words target, source;
    double high, low;
};

// The sum, the 2-norm and the largest of some numbers' moduli.
struct Norms {
    double one, two, peak;
};

struct NormsJob {
    bool is_complex;
    Words words;
};

enum class Mix { SCALAR, COLUMN, ROW, MATRIX };

// The polynomials in one factor, and in one operand.
static constexpr Index factor_height(Mix mode) { return mode == Mix::SCALAR ? 1 : mode == Mix::MATRIX ? 4 : 2; }
static constexpr Index operand_height(Mix mode) { return mode == Mix::SCALAR ? 1 : 2; }

struct MixJob {
    Mix mode;
    Index slices, factor_rows, operand_rows, size, run, start, stop;  // the rows are those of one slice
    const double *factor;
    double *operand;
};

// The largest and the summed squared modulus, over some points of a spectrum.
struct Squares {
    double peak, sum;
};

struct MixSizes {
    Index slices, points;
    Squares factor[MAX_SLICES], operand[MAX_SLICES], product;
};

// These are compiled apart from the rest. See step_jobs.hpp and block_jobs.hpp.
struct StepKernels;
struct BlockKernels;

struct Kernels {
    const StepKernels *steps;
    const SolveKernels *solves;
    const BlockKernels *blocks;
    DenseKernels dense;
    SchurResult (*schur)(const SchurJob &, Poll);
    void (*step_up)(const StepUpJob &, Poll);
    Index (*durbin)(const DurbinJob &, Poll);
    void (*laguerre)(const LaguerreJob &, Poll);
    void (*fold)(const FoldJob &);
    void (*unfold)(const FoldJob &);
    double (*scale)(const ScaleJob &);
    void (*split)(SliceJob);
    void (*join)(SliceJob);
    void (*add_multiple)(MultipleJob);
    Norms (*norms)(NormsJob);
    MixSizes (*mix)(const MixJob &);
};

extern const Kernels portable, avx2, avx512;

}  // namespace toeplitz
