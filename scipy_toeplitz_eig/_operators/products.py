"""The fastest way to multiply by a given Toeplitz matrix."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
import scipy.linalg

from scipy_toeplitz_eig._embedding import Embedding
from scipy_toeplitz_eig._factor.routes import bandwidth
from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._scaling import binary_scale, times_power_of_two
from scipy_toeplitz_eig._types import Array

# BLAS beats two FFTs on a matrix of up to this many entries.
MAX_DENSE_ENTRIES = 160 * 160
# NumPy's convolution beats them with up to this many terms in each sum, which is as
# far as it unrolls its loop.
MAX_CONVOLUTION_TERMS = 11


def exponent_of(column: Array, row: Array) -> int:
    """Return the binary exponent of the largest entry."""
    return math.frexp(binary_scale(np.concatenate([column, row])))[1] - 1


def scaled(edge: Array, exponent: int, dtype: np.dtype) -> Array:
    """Return edge / 2^exponent as `dtype`, without its negligible tail.

    Those entries are far below rounding, and their products would be subnormal,
    which is a hundred times slower.
    """
    edge = times_power_of_two(edge.astype(dtype, copy=False), -exponent)
    parts = edge.view(edge.real.dtype)
    parts[np.abs(parts) < math.sqrt(np.finfo(dtype).tiny)] = 0
    return edge


def normalised(column: Array, row: Array) -> tuple[Array, Array, int]:
    """Return both edges divided by the 2^e that brings them near one, and e."""
    exponent = exponent_of(column, row)
    column, row = (scaled(edge, exponent, edge.dtype) for edge in (column, row))
    return column, row, exponent


def multiplier(
    column: Array, row: Array, options: FFTOptions
) -> Callable[[Array], Array]:
    """Return a function that multiplies a contiguous vector, or each row of a block."""
    m, n = len(column), len(row)
    if m * n <= MAX_DENSE_ENTRIES:
        transposed = scipy.linalg.toeplitz(row, column)
        return lambda x: x.dot(transposed)
    if min(m, n) <= MAX_CONVOLUTION_TERMS:
        diagonals = np.concatenate([row[:0:-1], column])
        return partial(_each_row, partial(np.convolve, diagonals, mode="valid"))
    below, above = bandwidth(column), bandwidth(row)
    if below + above < MAX_CONVOLUTION_TERMS:
        band = np.concatenate([row[above:0:-1], column[: below + 1]])
        return partial(_each_row, partial(_banded_product, band, above, m))
    return Embedding(column, row, options).multiply


def _banded_product(band: Array, above: int, m: int, x: Array) -> Array:
    product = np.convolve(x[: m + above], band)[above : above + m]
    return product if len(product) == m else np.pad(product, (0, m - len(product)))


def _each_row(function: Callable[[Array], Array], x: Array) -> Array:
    return function(x) if x.ndim == 1 else np.array([function(row) for row in x])
