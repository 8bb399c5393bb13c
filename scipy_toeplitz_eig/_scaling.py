"""The sizes of arrays, and scaling by powers of two, which does not round."""

import math
from typing import Any

import numpy as np

from scipy_toeplitz_eig._types import Array, FloatArray

# Entries this far below the largest are dropped. All of them together move no
# eigenvalue by a rounding error, and subnormal numbers would slow the arithmetic.
NEGLIGIBLE = 2.0**-90


def norms(rows: Array) -> FloatArray:
    """Return the 2-norm of each row."""
    if rows.ndim == 2 and len(rows) > 1 and rows.strides[0] == rows.itemsize:
        # These rows are columns in memory, which vecdot would read one by one.
        parts = rows.T.view(rows.real.dtype)
        squares = np.einsum("ij,ij->j", parts, parts)
        return np.sqrt(
            squares[::2] + squares[1::2] if rows.dtype.kind == "c" else squares
        )
    return np.sqrt(np.vecdot(rows, rows).real)


def binary_scale(array: Array) -> float:
    """Return a power of two that brings the largest entry near 1 without rounding."""
    parts = (array.real, array.imag) if array.dtype.kind == "c" else (array,)
    largest = max(max(part.max(initial=0), -part.min(initial=0)) for part in parts)
    return 2.0 ** min(max(math.frexp(largest)[1] - 1, -1022), 1022)


def row_exponents(rows: Array) -> Array:
    """Return the binary exponent of each row's largest entry, as a column."""
    return np.frexp(np.abs(rows.view(rows.real.dtype)).max(axis=-1, keepdims=True))[1]


def scale_rows(rows: Array) -> tuple[Array, Array]:
    """Return new rows of order one, with nothing negligible, and their exponents."""
    exponents = row_exponents(rows)
    parts = np.ldexp(rows.view(rows.real.dtype), -exponents)
    parts[np.abs(parts) < NEGLIGIBLE] = 0
    return parts.view(rows.dtype), exponents


def times_power_of_two(array: Array, exponent: Any) -> Array:
    """Return array · 2^exponent, even where the power itself would overflow."""
    array = np.ascontiguousarray(array)
    parts = array.view(array.real.dtype)
    with np.errstate(under="ignore"):
        if isinstance(exponent, int) and abs(exponent) < -np.finfo(parts.dtype).minexp:
            return (parts * 2.0**exponent).view(array.dtype)
        return np.ldexp(parts, exponent).view(array.dtype)
