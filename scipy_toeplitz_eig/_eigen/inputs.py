"""Reduce every accepted form of the matrix to a checked first column."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import LinearOperator

from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._operators.toeplitz import ToeplitzOperator
from scipy_toeplitz_eig._scaling import binary_scale
from scipy_toeplitz_eig._structure import toeplitz_edges
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig._validation import (
    as_double,
    as_numbers,
    entry_name,
    not_finite,
    rounding_tolerance,
)

_BATCH_REMEDY = "If c is a batch of first columns, pass axis= to say where they lie."
_MATRIX_REMEDY = (
    f"If that is only noise, pass the first column c[:, 0]. {_BATCH_REMEDY}"
)


def as_column_and_departure(c: Any) -> tuple[Array, float]:
    """Return the first column, finite and in double precision. It may be `c` itself.

    Also return a bound on the 2-norm of `c` less the Hermitian Toeplitz matrix of that
    column, which is 0 unless `c` is a dense or sparse matrix.
    """
    departure = 0.0
    if type(c) is np.ndarray and core.is_plain_column(c):
        return c, departure
    if isinstance(c, LinearOperator):
        c = _hermitian_column(c)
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
    return checked_columns(column[None], lambda _, lag: (lag,))[0], departure


def _hermitian_column(operator: LinearOperator) -> Array:
    """Return the first column of a `ToeplitzOperator` that is Hermitian to rounding."""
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
        wrong = np.flatnonzero(np.abs(row - column.conj()) > tolerance)
    if wrong.size:
        lag = wrong[0]
        raise ValueError(
            f"c is not Hermitian: c[0, {lag}] is {row[lag]}, which is not the "
            f"conjugate of c[{lag}, 0], {column[lag]}. {remedy}"
        )
    return column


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
