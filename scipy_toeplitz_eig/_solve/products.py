"""The fastest way to multiply by a given Toeplitz matrix."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from scipy_toeplitz_eig._embedding import Embedding
from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._scaling import times_power_of_two
from scipy_toeplitz_eig._types import Array

# BLAS beats two FFTs on a matrix of up to this many entries.
MAX_DENSE_ENTRIES = 160 * 160
# NumPy's convolution beats them with up to this many terms in each sum, which is as
# far as it unrolls its loop.
MAX_CONVOLUTION_TERMS = 11
# Several operands are taken in blocks of about this many entries, inputs and outputs
# together. That bounds the working memory, and keeps a block's FFTs in the cache.
BLOCK_ENTRIES = 1 << 15
# Data within these factors of one need no scaling: a product of two such numbers with
# any sum's growth stays clear of overflow, and its rounding errors of the subnormals.
SAFE_MAGNITUDE = {"f": 2.0**30, "F": 2.0**30, "d": 2.0**200, "D": 2.0**200}


def is_safe(rows: Array) -> bool:
    """Return whether each contiguous row of doubles is within that factor of one."""
    limit = SAFE_MAGNITUDE["d"]
    return all(1 / limit < size < limit for size in map(core.largest, rows))


def blocks(count: int, width: int) -> Iterator[slice]:
    """Cover `count` rows. Each height is a power of two, since each needs a plan."""
    start, tallest = 0, max(1, BLOCK_ENTRIES // width)
    while start < count:
        height = 1 << (min(tallest, count - start).bit_length() - 1)
        yield slice(start, start + height)
        start += height


def in_parts(function: Callable[[Array], Array], columns: Array) -> Array:
    """Apply a real linear map to complex columns, or a complex map to real ones."""
    if columns.dtype.kind == "f":
        return function(columns.astype(complex))
    images = function(columns.reshape(len(columns), columns[0].size).view(float))
    images = np.ascontiguousarray(images).view(complex)
    return images.reshape(len(images), *columns.shape[1:])


def bandwidth(edge: Array) -> int:
    """Return the index of the last entry that is not zero, or 0."""
    return len(edge) - 1 if edge[-1] else int(np.flatnonzero(edge).max(initial=0))


def dense(column: Array, row: Array) -> Array:
    """Return the matrix, as `scipy.linalg.toeplitz` does but without its checks."""
    diagonals = np.concatenate([column[::-1], row[1:]])
    shape, size = (len(column), len(row)), diagonals.itemsize
    offset = (len(column) - 1) * size
    return np.ndarray(shape, diagonals.dtype, diagonals, offset, (-size, size)).copy()


def exponent_of(column: Array, row: Array) -> int:
    """Return the binary exponent of the largest entry."""
    largest = core.largest(np.concatenate([column, row]))
    return min(max(math.frexp(largest)[1] - 1, -1022), 1022)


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
        transposed = dense(row, column)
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
