"""Every number that was tuned for the speed of products, solves and factors.

A cost is a time in microseconds, on one core with AVX-512. Only ratios matter, and an
error in one can only cost time. ``python asv_benchmarks/calibrate.py`` prints each
beside a measurement, and ``asv_benchmarks/report.py --only sweep`` shows the outcome.
"""

import math
from typing import NamedTuple

from scipy_toeplitz_eig._factor.generalized_schur import cost as recursion_cost

# Several operands are taken in blocks of about this many entries, inputs and outputs
# together. That bounds the working memory, and keeps a block's FFTs in the cache.
BLOCK_ENTRIES = 1 << 15
# Larger factors than this are slower for each entry, since they leave the cache.
CACHED_ENTRIES = 1 << 19
# A route may keep a dense or banded matrix of this many entries, which is order 4096.
# A product gains too little from one to be allowed as many.
MAX_KEPT_ENTRIES = 1 << 24
MAX_PRODUCT_ENTRIES = 1 << 20
# A band's factors may fill this many n-vectors in any case.
MAX_BAND_ROWS = 32
# Smaller matrices have nothing to gain from a band's or a recursion's bookkeeping.
MIN_ORDER = 16
# Pivoted elimination takes minutes at this order.
MAX_PIVOTED_ORDER = 1 << 16
# A dense factor for the rows that are missing, or for those that are left, takes some
# ten seconds and half a gigabyte at this order.
MAX_ALTERED = 1 << 13
# An SVD takes about a minute at this m·n·min(m, n), and a gigabyte at this m·n.
MAX_SVD_WORK = 1 << 39
MAX_SVD_ENTRIES = 1 << 27
# Up to this order, factoring again costs less than any arrangement to avoid it.
MAX_REPEATED_ORDER = 64
# Up to this many entries, so does writing a matrix out again.
MAX_REPEATED_ENTRIES = 1 << 14
# Up to this order, LU is the fastest fit for a matrix that is all but singular.
MAX_PLAIN_LU_ORDER = 640
# Up to this order, LU with LAPACK's own estimate beats any route for a block matrix.
MAX_PLAIN_BLOCK_ORDER = 200
# The same holds for Cholesky's factor of a matrix with gaps.
MAX_PLAIN_CHOLESKY_ORDER = 300
# Up to this order an inverse is mostly formed, so its size is found without its plans.
MAX_FORMED_ORDER = 256
# A fit by an inverse that is not backward stable takes about this many rounds.
FIT_ROUNDS = 24
# An operator is expected to make this many products, or solves as an inverse, and
# this many calls of `solve`.
OPERATOR_CALLS = 8
SOLVE_CALLS = 2

# The sizes up to which a compiled loop beats one more halving by FFT: the order for the
# inverse's traces, the bandwidth for substitution, the steps of a lattice, and the
# bandwidth and the steps for the test of singularity.
MAX_DIRECT_TRACES = 768
MAX_DIRECT_BANDWIDTH = 4096
MAX_LATTICE_LEAF = 128
MAX_DIRECT_MASSEY = 12_000
MAX_MASSEY_LEAF = 1000
# For one operand, the core applies a band's factor of this many terms faster than BLAS.
MAX_SWEPT_TERMS = 12
# NumPy unrolls a convolution with up to this many terms in each sum.
MAX_CONVOLUTION_TERMS = 11
# A long product with a band is cut into sections of this many bandwidths, or of the
# least length that FFTs are efficient at.
SECTION_BANDS = 6
MIN_SECTION = 512
# A tall matrix is reduced to a triangle by blocks of this many entries, in panels of
# this many columns.
QR_BLOCK_ENTRIES = 1 << 18
QR_PANEL = 32

# The interpreter's time for a step of a few NumPy calls, for a call of a `Solver`, and
# for checking a factor.
STEP = 5.0
SOLVER = 30.0
CHECK = 60.0


class Shape(NamedTuple):
    """What a route may know of an m × n matrix: its bandwidths and its structure.

    One with gaps lies in a Toeplitz matrix of order `span`, of which so many rows are
    missing or `altered`.
    """

    m: int
    n: int
    below: int
    above: int
    is_complex: bool
    is_hermitian: bool = False
    is_circulant: bool = False
    block: int = 1
    span: int = 0
    altered: int = 0

    @property
    def terms(self) -> int:
        """The number of diagonals."""
        return self.below + self.above + 1

    @property
    def is_triangular(self) -> bool:
        """Whether either edge is zero after the corner."""
        return not (self.below and self.above)

    def weight(self, if_complex: float) -> float:
        """Return the factor by which the type of the entries multiplies a cost."""
        return if_complex if self.is_complex else 1.0


def is_band(s: Shape) -> bool:
    """Return whether a banded factorization fits the memory that a route may keep."""
    rows = s.below + s.terms
    fits = rows <= MAX_BAND_ROWS or s.n * rows <= MAX_KEPT_ENTRIES
    return s.n >= max(MIN_ORDER, s.terms) and fits


def transform(s: Shape) -> float:
    """A product by FFT, for each operand."""
    return 0.0033 * (s.m + s.n) * s.weight(2.2)


def form(s: Shape) -> float:
    """Writing out the entries."""
    return 2 + 4e-4 * s.m * s.n * s.weight(2)


def gemm(s: Shape, sides: int) -> float:
    """A dense product, which reads the matrix once however few the operands are."""
    return 1 + s.m * s.n * (9e-5 * s.weight(2) + 2.9e-5 * sides * s.weight(4))


def _in_lanes(sides: int, alone: float, together: float) -> float:
    """The compiled loops take right-hand sides one by one, or several to a vector."""
    return min(sides * alone, (sides + 4) * together)


def direct_products(s: Shape, sides: int) -> float:
    """A compiled product term by term."""
    size, terms = s.m + s.n, min(s.m, s.n) * min(s.terms + 8, max(s.m, s.n))
    return sides * (4e-5 * terms * s.weight(4) + 9e-4 * size) + 0.001 * size


def direct_residual(s: Shape) -> float:
    """A compiled residual in twice the working precision, for each operand."""
    return s.n * (5e-4 + 9e-5 * min(s.terms, s.n)) * s.weight(2.3)


def split_residual(s: Shape, slices: int) -> float:
    """The same by FFT."""
    return 1.3 * slices * transform(s)


def small_solves(s: Shape, sides: int) -> float:
    """Compiled solves with a known inverse."""
    return sides * (0.005 + 2.4e-4 * s.n * s.weight(2)) * s.n * s.weight(2)


def narrow_lu(s: Shape) -> float:
    """The compiled LU of a narrow band, with its condition number."""
    each = (0.008 + (0.002 + 6e-5 * s.below) * s.terms) * s.weight(2)
    return 1 + s.n * each * (2 if s.n * s.terms > CACHED_ENTRIES else 1)


def narrow_solves(s: Shape, sides: int) -> float:
    """The solves that follow it."""
    each = s.n * (0.012 + 0.0012 * s.terms) * s.weight(2)
    return _in_lanes(sides, each, each / 3)


def small_levinson(s: Shape, wide: bool) -> float:
    """Levinson's recurrence and its check, in working precision or double-double."""
    each = (4.6e-4 if s.is_hermitian else 6.2e-4) if wide else 1.4e-4
    return 2 + 0.04 * s.n + each * s.n**2 * s.weight(3.2)


def superfast(s: Shape, slices: int) -> float:
    """The Hermitian superfast recursion."""
    factor = 1 if slices == 1 else 1.7 * slices
    return 10 + 6e-4 * factor * s.n * math.log2(s.n) ** 2 * s.weight(2.2)


def two_sided(s: Shape, wide: bool) -> float:
    """The superfast recursion for any matrix."""
    return (14 if wide else 2.8) * superfast(s, 1) - (120 if wide else 18)


def dense_lu(s: Shape) -> float:
    """LAPACK's getrf."""
    return 1 + (1.3e-5 * s.n + 2.5e-3) * s.n**2 * s.weight(2.6)


def dense_substitution(s: Shape) -> float:
    """LAPACK's getrs, for each right-hand side."""
    return (3.3e-5 * s.n + 0.004) * s.n * s.weight(2.8)


def band_cholesky(s: Shape) -> float:
    """LAPACK's pbtrf, or pttrf."""
    each = 0.006 if s.below == 1 else 0.012 + (0.004 + 2e-5 * s.below) * s.below
    return s.n * each * s.weight(2)


def band_lu(s: Shape) -> float:
    """LAPACK's gbtrf, or gttrf."""
    each = 0.015 + 0.004 * s.terms + 4e-5 * s.below * s.terms
    return s.n * (0.01 if s.below == s.above == 1 else each) * s.weight(2)


def band_substitution(s: Shape) -> float:
    """The solve that follows either, for each right-hand side."""
    each = 0.007 if s.below == s.above == 1 else 0.015 + 5e-4 * s.terms
    return s.n * each * s.weight(1.5)


def band_sweeps(s: Shape, sides: int) -> float:
    """The solves with a `BandCholesky`."""
    each = s.n * (0.006 + 8e-4 * s.below * s.weight(2.5))
    return 2 + _in_lanes(sides, min(each, band_substitution(s)), each / 4)


def substitution(s: Shape) -> float:
    """A solve with a triangular matrix, for each right-hand side."""
    return s.n * (0.004 + 6e-5 * min(s.terms, MAX_DIRECT_BANDWIDTH)) * s.weight(2)


def cauchy(s: Shape) -> float:
    """Pivoted elimination in O(n) memory, whose steps are in Python."""
    return s.n * (40 + 0.012 * s.n)


def singularity(s: Shape) -> float:
    """The exact test."""
    return 10 + 2.6e-4 * s.n * min(s.terms + 50, 2.5 * MAX_DIRECT_MASSEY)


def svd(s: Shape) -> float:
    """LAPACK's gesdd, with the vectors."""
    short, long = sorted(s[:2])
    each = 0.08 * short + 4e-4 * short**2 + (0.004 + 1e-4 * short) * long
    return 12 + short * each * s.weight(1.8)


def singular_triplets(s: Shape, k: int) -> float:
    """The `k` largest, by Lanczos on products, if they reach into some noise."""
    short = min(s[:2])
    steps = min(3 * k + 25, short)
    each = (
        3 * STEP
        + 2 * transform(s)
        + 3e-4 * min(steps, 2 * k + 30) * short * s.weight(4)
    )
    return 40 * STEP + steps * each + 0.3 * steps**2


def slicing(s: Shape, k: int) -> float:
    """The same by counts and inverses, if they are clustered."""
    short = min(s[:2])
    square = s._replace(m=short, n=short)
    return (8 + k / 2) * generalized_schur(square, 4, 3) + 16 * singular_triplets(s, k)


def generalized_schur(s: Shape, rank: int, slices: int) -> float:
    """An inverse from a generator of `rank` blocks."""
    p, steps = s.block, s.n // s.block
    return 100 + recursion_cost(p, rank * p, steps, p, slices) * s.weight(3)


def block_transform(s: Shape, rank: int = 1) -> float:
    """A product by FFT with a row of `rank` block matrices, for each operand."""
    return transform(s) * (0.7 * (1 + rank) + 0.1 * rank * s.block)


def checkpoint_distance(n: int, rows: int) -> int:
    """How far to step from a column of the inverse before another FFT is cheaper."""
    return (
        int(
            1.5
            * math.sqrt(n * (60 + 0.006 * n) / (3e-5 * rows * rows + 0.01 * rows))
            / 2
        )
        + 1
    )


def capacitance(s: Shape) -> float:
    """The Toeplitz inverse, its entries in the altered rows, and their factor."""
    whole, small = (s._replace(m=n, n=n) for n in (s.span, s.altered))
    columns = min(s.altered, s.span / checkpoint_distance(s.span, s.altered + 1))
    entries = 2 * columns * (60 + transform(whole)) + 6 * form(small)
    return 10 * CHECK + 2 * superfast(whole, 1) + entries + dense_lu(small) / 2


def cholesky_entries(s: Shape) -> float:
    """The entries of the Cholesky factor, in double-double."""
    return 3 + 0.04 * s.n + 6e-4 * s.n**2 * s.weight(2.5)


def lattice(s: Shape, slices: int) -> float:
    """A product with the tree of lattice filters, for each operand."""
    levels = max(math.log2(s.n / MAX_LATTICE_LEAF), 0)
    return (3 + 1.2 * levels) * transform(s) * (1 if slices == 1 else 2 * slices)
