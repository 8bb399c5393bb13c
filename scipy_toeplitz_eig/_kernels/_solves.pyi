"""The kernels of the linear solves, which `_core` holds with the others.

A matrix is a first column and a first row, or None for the conjugate column. Its
operand is a vector or a C-ordered block of columns. In a stack, every argument has one
more leading axis, of any stride.
"""

from scipy_toeplitz_eig._types import Array

MAX_CONDITION: float
PRIME: int

def largest(array: Array, /) -> float:
    """Return the largest magnitude of a real or imaginary part, or NaN if one is."""

def bandwidth(edge: Array, floor: float, /) -> int:
    """Return the index of the last entry with a part above `floor`, or 0."""

def direct_product(
    columns: Array, rows: Array | None, operands: Array, products: Array, /
) -> None:
    """Multiply by a matrix of any shape, or by each of a stack, term by term."""

def substitute(column: Array, row: Array, sides: Array, solutions: Array, /) -> None:
    """Solve with a triangular matrix."""

def band_factor(
    bands: Array,
    operands: Array,
    results: Array,
    solve: bool,
    lower: bool,
    upper: bool,
    /,
) -> None:
    """Apply L if `lower`, Lᴴ if `upper` and L Lᴴ if both, or their inverse.

    Each row of `bands` is a column of L from its diagonal, which is real.
    """

def is_narrow(order: int, below: int, above: int, sides: int, /) -> bool:
    """Return whether the kernels work on the band alone."""

def solve(
    columns: Array,
    rows: Array | None,
    sides: Array,
    solutions: Array,
    pair: Array | None,
    conditions: Array | None,
    /,
) -> float:
    """Solve by Levinson's recurrence or pivoted LU, and return the condition number.

    Up to `MAX_CONDITION` that may be too high, and each solution is accurate to 5e-13
    or far better than LU's. Above, nothing is solved. It is 0 for a failure, as when
    data are not within 2^±200. `conditions` receives those of a stack. A `pair` from
    `invert` spares the recurrence.
    """

def invert(
    column: Array, row: Array, pair: Array | None, pivots: Array, /
) -> tuple[float, bool]:
    """Find the inverse's `pair` by Levinson's recurrence in double-double.

    If a leading minor is all but singular, the matrix is perturbed and the pair is then
    mended by Newton's method. Without `pair`, a narrow band gets LU's signed pivots.
    Returns the condition number as `solve` does, and whether the `pivots` are accurate.
    Up to `MAX_CONDITION`, the pair is accurate to working precision.
    """

def residuals(
    band: Array, above: int, solutions: Array, sides: Array, out: Array, /
) -> None:
    """Fill each row of `out` with b − Tx, computed in twice the working precision.

    `band` holds the diagonals of T, from the one that lies `above` the main one down.
    """

def predict(
    columns: Array,
    predictors: Array,
    errors: Array,
    reflections: Array,
    indefinite: Array,
    /,
) -> int:
    """Run the Schur recurrence, in double-double, on each row of `columns`.

    An error within rounding of zero becomes zero, and so do the errors and reflections
    after it. Returns the number of matrices that are not positive semidefinite.
    """

def two_sided_schur(residuals: Array, transfer: Array, pivots: Array, /) -> bool:
    """Take a step of ``_factor/two_sided.py`` for each term of `residuals`.

    The first axis holds one word or two. Returns False at a pivot that is zero or not
    finite.
    """

def schur_columns(
    generator: Array, reflections: Array | None, factor: Array | None, /
) -> None:
    """Take every Schur step on a definite generator of two words, in double-double.

    `reflections` receives both words of each coefficient, and the upper triangle of
    `factor` the transposed Cholesky factor.
    """

def lattice_leaves(
    reflections: Array, weights: Array | None, pairs: Array, adjoint: bool, /
) -> None:
    """Fill each leaf's pair (P, Q) from its `weights`, or with `adjoint` the reverse.

    The first axis holds one word or two. Without weights, the pairs are the leaves'
    transfers. ``_solve/lattice.py`` defines both.
    """

def slogdet(pivots: Array, /) -> tuple[complex, float]:
    """Return the sign of the product, and the logarithm of its modulus."""

def bezoutian(pair: Array, matrix: Array, /) -> None:
    """Fill in L(u) U(v) − L(v) U(u), for the rows u and v of `pair`."""

def bezoutian_traces(pair: Array, traces: Array, /) -> None:
    """Fill in the coefficients of z(uv′ − vu′), term by term."""

def residues(column: Array, row: Array, terms: Array, /) -> None:
    """Fill in 2¹⁰⁷⁵ times the diagonals, from the highest down, modulo `PRIME`."""

def massey(residuals: Array, excess: int, transfer: Array | None, /) -> int:
    """Take a step of Berlekamp and Massey's algorithm, modulo `PRIME`, for each term.

    `residuals` belong to the current polynomial and the earlier one, and are used up.
    `transfer` receives the 2×2 polynomial matrix that updates those. `excess` is twice
    the linear complexity less the number of terms seen, and its new value is returned.
    """
