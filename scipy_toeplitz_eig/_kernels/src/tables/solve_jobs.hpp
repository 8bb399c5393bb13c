// The jobs of the linear solves. _solves.pyi says what each computes.
#pragma once

#include "numbers/types.hpp"

namespace toeplitz {

// Contiguous arrays that lie `stride` doubles apart. A stride of 0 repeats one array.
struct Stack {
    const double *data;
    Index stride;
};

// `count` matrices of `height` rows and `width` columns, and a block of `k` columns for each.
struct Systems {
    bool is_complex;
    Index count, height, width, k;
    Stack columns, rows, operands;  // without rows, the conjugate columns stand in
    double *results;                // (count, height, k)
    Index below, above;             // the edges are zero past these lags
};

// Whether elimination on the band beats the recurrences, which take the whole matrix.
constexpr Index MAX_NARROW_TERMS = 64;
static constexpr bool is_narrow(Index order, Index below, Index above, Index sides) {
    return below + above < MAX_NARROW_TERMS && (sides < 8 ? 16 + 8 * (below + above) : 2 * (below + above)) < order;
}
// Up to this order, so does elimination on the whole matrix beat them in double-double.
constexpr Index MAX_LU_ORDER = 48;

// `columns` holds each column of a Cholesky factor L, in `terms` entries from the diagonal.
struct BandFactorJob : Systems {
    Index terms;
    bool solve, lower, upper;
};

struct SolveJob : Systems {
    const double *pair;  // (2, height + 1) for a lone matrix whose inverse is known, or null
    double *conditions;  // (count,), or null for a lone matrix
};

// Past this condition number, a matrix counts as singular to working precision.
constexpr double MAX_CONDITION = 1e14;

// The results are the pivots.
struct InvertJob : Systems {
    double *pair;  // (2, height + 1), or null
};

struct Inversion {
    double condition;  // 0 if nothing was found
    bool has_pivots;
};

struct ResidualJob {
    bool is_complex;
    Index count, order, terms, above;
    const double *band;               // (terms,), from the highest diagonal down
    const double *solutions, *sides;  // (count, order)
    double *residuals;
};

struct PredictJob {
    bool is_complex;
    Index count, order;
    const double *columns;
    double *predictors, *errors, *reflections;
    bool *indefinite;
};

struct TwoSidedJob {
    bool is_complex, wide;
    Index steps;
    const double *residuals;  // (words, 4, steps)
    double *transfer;         // (words, 4, steps + 1)
    double *pivots;           // (steps,)
};

// A prime whose square fits 62 bits, and modulo which -1 has a square root.
constexpr std::uint32_t PRIME = 2147483629;

struct MasseyJob {
    Index steps, excess;
    std::uint32_t *residuals;  // (2, steps)
    std::uint32_t *transfer;   // (2, 2, steps + 1), or null
};

struct TracesJob {
    bool is_complex;
    Index order;
    const double *pair;  // (2, order + 1)
    double *traces;      // (2 order + 1,)
};

struct ColumnsJob {
    bool is_complex;
    Index length;
    const double *generator;  // (2 words, 2, length)
    double *reflections;      // (2 words, length), or null
    double *factor;           // (length, length), or null
};

struct LatticeJob {
    bool is_complex, wide, adjoint;
    Index leaves, count, steps;
    const double *reflections;  // (words, leaves, steps), used in turn
    double *weights;            // (words, count, steps), or null
    double *pairs;              // (words, count, 2, steps)
};

struct SolveKernels {
    double (*largest)(const void *, Index);
    void (*multiply)(const Systems &, Poll);
    void (*substitute)(const Systems &, Poll);
    void (*band_factor)(const BandFactorJob &, Poll);
    double (*solve)(const SolveJob &, Poll);
    Inversion (*invert)(const InvertJob &, Poll);
    Index (*predict)(const PredictJob &, Poll);
    void (*residuals)(const ResidualJob &, Poll);
    bool (*two_sided)(const TwoSidedJob &, Poll);
    Index (*massey)(const MasseyJob &, Poll);
    void (*traces)(const TracesJob &, Poll);
    void (*columns)(const ColumnsJob &, Poll);
    void (*lattice)(const LatticeJob &, Poll);
};

}  // namespace toeplitz
