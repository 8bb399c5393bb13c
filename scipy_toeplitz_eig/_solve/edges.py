"""The first column and row of a Toeplitz matrix, and blocks of its operands."""

import math
from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np
from numpy.linalg import LinAlgError

from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._scaling import norms, row_exponents, times_power_of_two
from scipy_toeplitz_eig._solve.costs import BLOCK_ENTRIES
from scipy_toeplitz_eig._types import Array

# A function of each row of a block.
Map: TypeAlias = Callable[[Array], Array]

# Data within these factors of one need no scaling: a product of two such numbers with
# any sum's growth stays clear of overflow, and its rounding errors of the subnormals.
SAFE_MAGNITUDE = {"f": 2.0**30, "F": 2.0**30, "d": 2.0**200, "D": 2.0**200}
# Entries this far below the largest are dropped, since their products are subnormal.
NEGLIGIBLE = 2.0**-511


def blocks(count: int, width: int) -> Iterator[slice]:
    """Cover `count` rows. Each height is a power of two, since each needs a plan."""
    start, tallest = 0, max(1, BLOCK_ENTRIES // width)
    while start < count:
        height = 1 << (min(tallest, count - start).bit_length() - 1)
        yield slice(start, start + height)
        start += height


def in_blocks(function: Map, rows: Array, width: int) -> Array:
    """Map rows of any stride to rows of this `width`, a few contiguous ones at once."""
    if len(rows) == 1:
        return function(np.ascontiguousarray(rows))
    images = np.empty((len(rows), width), rows.dtype)
    for block in blocks(len(rows), width + rows.shape[1]):
        images[block] = function(np.ascontiguousarray(rows[block]))
    return images


def in_range(
    solve: Callable[[Array, Array], Array], rows: Array, exponent: int
) -> Array:
    """Return 2^exponent times ``solve(rows, norms)``, with rows of a safe size.

    The rows are finite. A result that cannot be represented raises LinAlgError.
    """
    sizes, safe = norms(rows), SAFE_MAGNITUDE["d"]
    exponents: Array | int = exponent
    if 1 / safe < sizes.item(sizes.argmin()) and sizes.item(sizes.argmax()) < safe:
        if not exponent:
            return solve(rows, sizes)
    else:
        scales = row_exponents(np.ascontiguousarray(rows))
        rows, exponents = times_power_of_two(rows, -scales), exponent + scales
        sizes = norms(rows)
    unscaled = solve(rows, sizes)
    x = times_power_of_two(unscaled, exponents)
    lost = (np.abs(x).max(axis=1) < np.finfo(float).tiny) & unscaled.any(axis=1)
    if lost.any() or not np.isfinite(x).all():
        raise LinAlgError("the solution is out of floating-point range; rescale b")
    return x


def in_parts(function: Callable[[Array], Array], columns: Array) -> Array:
    """Apply a real linear map to complex columns, or a complex map to real ones."""
    if columns.dtype.kind == "f":
        return function(columns.astype(np.result_type(columns, np.complex64)))
    pairs = np.ascontiguousarray(columns).reshape(len(columns), columns[0].size)
    images = np.ascontiguousarray(function(pairs.view(pairs.real.dtype)))
    return images.view(columns.dtype).reshape(len(images), *columns.shape[1:])


def band_of(column: Array, row: Array, below: int, above: int) -> Array:
    """Return the diagonals, from the one `above` the main one to the one `below` it."""
    return np.concatenate([row[above:0:-1], column[: below + 1]])


def dense(column: Array, row: Array) -> Array:
    """Return the matrix, as `scipy.linalg.toeplitz` does but without its checks."""
    if not (len(column) and len(row)):
        return np.zeros((len(column), len(row)), column.dtype)
    diagonals = np.concatenate([column[::-1], row[1:]])
    shape, size = (len(column), len(row)), diagonals.itemsize
    offset = (len(column) - 1) * size
    return np.ndarray(shape, diagonals.dtype, diagonals, offset, (-size, size)).copy()


def sum_of_moduli(edge: Array) -> float:
    """Return the 1-norm of a contiguous vector in double precision."""
    return core.norms(edge[None, None])[0]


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
