"""The kernels of the linear solves, which `_core` holds with the others.

A matrix is a first column and a first row, or None for the conjugate column. Its
operand is a vector or a C-ordered block of columns. In a stack, every argument has one
more leading axis, of any stride.
"""

from scipy_toeplitz_eig._types import Array

PRIME: int

def largest(array: Array, /) -> float:
    """Return the largest magnitude of a real or imaginary part, or NaN if one is."""

def direct_product(
    columns: Array, rows: Array | None, operands: Array, products: Array, /
) -> None:
    """Multiply by a matrix of any shape, or by each of a stack, term by term."""

def substitute(column: Array, row: Array, sides: Array, solutions: Array, /) -> None:
    """Solve with a triangular matrix."""

def solve(
    columns: Array,
    rows: Array | None,
    sides: Array,
    solutions: Array,
    pair: Array | None,
    passed: Array | None,
    /,
) -> int:
    """Solve by Levinson's recurrence and refinement, and return how many failed.

    A system passes if its matrix is surely far from singular, its data are finite and
    within 2^±200, and every solution has the promised backward error. `passed` receives
    the verdicts of a stack. A trusted `pair` from `invert` spares the recurrence.
    """

def invert(
    column: Array,
    row: Array | None,
    pair: Array,
    pivots: Array | None,
    reflections: Array | None,
    /,
) -> tuple[bool, bool, float]:
    """Find the `pair` whose Bezoutian is the inverse, and bound the condition number.

    Returns whether the pair and the bound can be trusted, whether the matrix proved
    definite, and the bound. With `pivots` and `reflections` it must be Hermitian, and
    if it is definite, they receive its factorization as `predict` finds it.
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

def bareiss(column: Array, row: Array | None, pivots: Array, /) -> bool:
    """Eliminate without pivoting, and return whether that was backward stable."""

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

def massey(residuals: Array, excess: int, transfer: Array, /) -> int:
    """Take a step of Berlekamp and Massey's algorithm, modulo `PRIME`, for each term.

    `residuals` belong to the current polynomial and the earlier one, and `transfer`
    receives the 2×2 polynomial matrix that updates those. `excess` is twice the linear
    complexity less the number of terms seen, and its new value is returned.
    """
