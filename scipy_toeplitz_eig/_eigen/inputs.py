"""Read a matrix in any accepted form, and measure how far that is from exact."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import LinearOperator

from scipy_toeplitz_eig._bracket import Kind, Method, Request, Solution
from scipy_toeplitz_eig._bracket.departure import (
    SMALLEST_SUBNORMAL,
    TINY,
    has_objects,
    lost_in_rounding,
)
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS, FFTOptions
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._operators.block import HERMITIAN_REMEDY, BlockToeplitzOperator
from scipy_toeplitz_eig._operators.gram import GramOperator
from scipy_toeplitz_eig._operators.toeplitz import ToeplitzOperator
from scipy_toeplitz_eig._problems import (
    MAX_BLOCK_ORDER,
    BlockProblem,
    GramProblem,
    Problem,
    Rectangular,
    ToeplitzProblem,
    max_order,
)
from scipy_toeplitz_eig._scaling import binary_scale
from scipy_toeplitz_eig._structure import toeplitz_edges
from scipy_toeplitz_eig._types import EPS, Array
from scipy_toeplitz_eig._validation import (
    as_double,
    as_numbers,
    entry_name,
    not_finite,
    rounding_tolerance,
)

# For a Gram operator, the square of the largest entry has to be a normal number.
MAX_EXPONENT = 511

_BATCH_REMEDY = "If c is a batch of first columns, pass axis= to say where they lie."
_MATRIX_REMEDY = (
    f"If that is only noise, pass the first column c[:, 0]. {_BATCH_REMEDY}"
)


class Form(NamedTuple):
    """What the choice of a method depends on."""

    order: int
    is_complex: bool
    kind: Kind = "toeplitz"

    @property
    def dense_limit(self) -> int:
        """The largest order of such a matrix that the dense solver takes."""
        return (
            max_order(self.is_complex) if self.kind == "toeplitz" else MAX_BLOCK_ORDER
        )


_form = lru_cache(maxsize=4)(Form)


@dataclass(slots=True)
class ToeplitzMatrix:
    """A finite first column in double precision, which may be the caller's own.

    `departure` bounds the 2-norm of what was given less that column's matrix.
    """

    form: Form
    column: Array
    options: FFTOptions
    departure: float

    def problem(self, sign: int) -> Problem:
        """Return `sign` times the matrix, as a method sees it."""
        return ToeplitzProblem(self.column, sign, self.options)

    def solve(self, method: Method, sign: int, request: Request) -> Solution:
        """Run a method, which may need no more than the column."""
        return method._solve_column(self.column, sign, request, self.options)


@dataclass(slots=True)
class OtherMatrix:
    """The same for any kind of matrix, given what makes its `problem` for a sign."""

    form: Form
    problem: Callable[[int], Problem]
    departure: float

    def solve(self, method: Method, sign: int, request: Request) -> Solution:
        return method._solve(self.problem(sign), request)


def apparent_form(c: Any) -> Form:
    """Guess the form from the shape alone. Its order is zero if that is unclear.

    With it, a request that is too large is refused before `c` is converted or copied.
    """
    shape = (len(c),) if isinstance(c, (list, tuple)) else getattr(c, "shape", ())
    is_clear = len(shape) == 1 or (len(shape) == 2 and min(shape) in (1, max(shape)))
    is_clear &= not isinstance(c, (GramOperator, BlockToeplitzOperator))
    return Form(int(max(shape)) if is_clear else 0, False)


def read_matrix(c: Any, workers: int) -> ToeplitzMatrix | OtherMatrix:
    """Check a matrix in any form. An operator lends its FFT settings."""
    options, departure = DEFAULT_OPTIONS, 0.0
    if type(c) is not np.ndarray or not core.is_plain_column(c):
        if type(c) is GramOperator:
            return _read_gram(c, workers)
        if isinstance(c, BlockToeplitzOperator):
            return _read_blocks(c, workers)
        if isinstance(c, LinearOperator):
            (c, departure), options = _hermitian_column(c), c._options
        c, more = _read_array(c)
        departure += more
    form = _form(len(c), c.dtype.kind == "c")
    return ToeplitzMatrix(form, c, options.with_workers(workers), departure)


def _read_gram(gram: GramOperator, workers: int) -> OtherMatrix:
    order, x = gram.shape[0], gram._factor
    if 0 in x.shape:
        raise ValueError(
            f"c is the Gram operator of an empty matrix, shape {x.shape}; "
            "pass one with at least one row and one column"
        )
    if x._largest and abs(math.frexp(x._largest)[1] - 1) > MAX_EXPONENT:
        raise (OverflowError if x._largest > 1 else ValueError)(
            f"c is the Gram operator of a matrix with entries near {x._largest:.0e}, "
            "whose squares are beyond float64's range; scale that matrix first"
        )
    edges = as_double(x._column), as_double(x._row)
    factor = Rectangular(*edges, x._options.with_workers(workers))
    return OtherMatrix(
        Form(order, gram.dtype.kind == "c", "gram"),
        partial(GramProblem, factor),
        SMALLEST_SUBNORMAL * (0 < x._largest < math.sqrt(TINY)),
    )


def _read_blocks(
    operator: BlockToeplitzOperator, workers: int
) -> ToeplitzMatrix | OtherMatrix:
    operator._check_square("an eigenvalue")
    lags, row = as_double(operator._column), as_double(operator._row)
    if lags.shape[1] == 1:
        return read_matrix(operator._scalar, workers)
    gaps = np.abs(row.conj().swapaxes(1, 2) / 2 - lags / 2)
    if 2 * gaps.max() > rounding_tolerance(operator.dtype) * operator._largest:
        k, i, j = np.unravel_index(gaps.argmax(), gaps.shape)
        raise ValueError(
            f"c is not Hermitian: entry [{i}, {j}] of block {k} in its first column is "
            f"{lags[k, i, j]}, and its mirror image is {row[k, j, i]}; "
            + HERMITIAN_REMEDY
        )
    if gaps[0].any():
        lags = np.concatenate([[lags[0] / 2 + lags[0].conj().T / 2], lags[1:]])
    # Each gap stands twice in a block row, and the corner's mean was rounded.
    departure = 2 * float(gaps.sum() + EPS * np.abs(lags[0])[gaps[0] > 0].sum())
    departure += SMALLEST_SUBNORMAL * lags.size * (0 < operator._largest < TINY)
    options = operator._options.with_workers(workers)
    form = Form(operator.shape[0], operator.dtype.kind == "c", "block")
    return OtherMatrix(form, partial(BlockProblem, lags, options=options), departure)


def _read_array(c: Any) -> tuple[Array, float]:
    """Return the first column of a vector or of a square matrix, and its departure."""
    departure = 0.0
    sparse = not isinstance(c, np.ndarray) and scipy.sparse.issparse(c)
    array: Any = c if sparse else as_numbers(c, "c")
    if 0 in array.shape:
        raise ValueError("c is empty; pass a first column with at least one entry")
    if array.ndim == 1 or (array.ndim == 2 and 1 in array.shape):
        column = (array.toarray() if sparse else array).reshape(-1)
    elif array.ndim == 2 and array.shape[0] == array.shape[1]:
        column, _, departure = toeplitz_edges(
            array, "c", hermitian=True, scatter=True, remedy=_MATRIX_REMEDY
        )
    else:
        raise ValueError(
            f"c has shape {array.shape}; pass a first column or a square matrix. "
            + _BATCH_REMEDY
        )
    columns = checked_columns(column[None], lambda _, lag: (lag,))
    lost = lost_in_rounding(column[None], columns, has_objects(c))
    return columns[0], departure + (0 if lost is None else lost.item())


def _hermitian_column(operator: LinearOperator) -> tuple[Array, float]:
    """Do the same for a `ToeplitzOperator` that is Hermitian to rounding."""
    if not isinstance(operator, ToeplitzOperator):
        raise TypeError(
            f"c is a {type(operator).__name__}, whose structure is unknown; pass the "
            "first column or a ToeplitzOperator"
        )
    remedy = "For its squared singular values, pass c.gram()."
    column, row = operator._column, operator._row
    if len(column) != len(row):
        raise ValueError(f"c has shape {operator.shape}, so it is not square. {remedy}")
    tolerance = rounding_tolerance(column.dtype) * binary_scale(column)
    with np.errstate(over="ignore"):
        gaps = np.abs(as_double(row) - column.conj())
    wrong = np.flatnonzero(gaps > tolerance * (1 + 2.0**-22))
    if wrong.size:
        lag = wrong[0]
        raise ValueError(
            f"c is not Hermitian: c[0, {lag}] is {row[lag]}, which is not the "
            f"conjugate of c[{lag}, 0], {column[lag]}. {remedy}"
        )
    return column, float(gaps[1:].sum())


def checked_columns(
    rows: Array, locate: Callable[[int, int], tuple[int, ...]]
) -> Array:
    """Return first columns in double precision, once they are finite and Hermitian.

    ``locate(row, lag)`` gives an entry's index in the user's array. The imaginary part
    of a diagonal, if it is only rounding, is left for the methods to ignore.
    """
    columns = as_double(rows)
    finite = np.isfinite(columns)
    if not finite.all():
        row, lag = divmod(int(finite.argmin()), columns.shape[1])
        raise not_finite("c", locate(row, lag), columns[row, lag])
    if columns.dtype.kind == "c" and columns[:, 0].imag.any():
        largest = np.abs(columns.view(float)).max(axis=1)
        wrong = np.abs(columns[:, 0].imag) / rounding_tolerance(rows.dtype) > largest
        if wrong.any():
            row = int(wrong.argmax())
            raise ValueError(
                f"{entry_name('c', locate(row, 0))} is {columns[row, 0]}, so the "
                "matrix is not Hermitian; its diagonal must be real, so take that "
                "entry's .real"
            )
    return columns
