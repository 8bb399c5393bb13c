"""Recover the first column and row of a dense or sparse Toeplitz matrix."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from numpy.lib.stride_tricks import sliding_window_view

from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig._validation import (
    as_double,
    as_numbers,
    check_finite,
    entry_name,
    not_finite,
    rounding_tolerance,
)

# A dense matrix is compared in blocks of about this many entries, to bound memory.
BLOCK_ENTRIES = 1 << 18
# A kernel evaluated on a grid far from the origin inherits the rounding of the grid's
# points, which can cost its entries half of their digits.
MAX_SCATTER = 2.0**-26
# Such rounding is widespread, unlike a wrong entry: the departures within this factor
# of the worst number at least MIN_PEERS, and at least one for every two rows.
PEER_FACTOR = 32
MIN_PEERS = 8


class Edges(NamedTuple):
    """A first column and row, and a bound on the 2-norm of what they leave out."""

    column: Array
    row: Array
    departure: float


def toeplitz_edges(
    matrix: Any, name: str, *, hermitian: bool, scatter: bool, remedy: str
) -> Edges:
    """Return the first column and row of `matrix`, in its own dtype.

    Raises ValueError, ending in `remedy`, at the first entry that differs by more than
    rounding from the matrix that they define. With `scatter`, that may be the rounding
    of a grid. With `hermitian`, the row is taken to be the column's conjugate.
    """
    sparse = scipy.sparse.issparse(matrix)
    if not sparse:
        matrix = as_numbers(matrix, name)
    if matrix.ndim != 2 or 0 in matrix.shape:
        raise ValueError(f"{name} has shape {matrix.shape}; pass a non-empty matrix")
    if sparse:
        matrix = scipy.sparse.csr_array(matrix, copy=True)
        matrix.sum_duplicates()
        column, row = matrix[:, [0]].toarray()[:, 0], matrix[[0], :].toarray()[0]
    else:
        column, row = matrix[:, 0], matrix[0]
    check_finite(column[:, None], name)
    check_finite(row[None], name)
    if hermitian:
        row = column.conj()

    # diagonals[n − 1 + i − j] is the entry expected at (i, j).
    diagonals = as_double(np.concatenate([row[:0:-1], column]))
    if hermitian:
        diagonals[len(row) - 1] = column[0].real
    largest = float(np.abs(diagonals).max())
    tolerance = rounding_tolerance(matrix.dtype) * largest
    find = _sparse_mismatch if sparse else _dense_mismatch
    with np.errstate(all="ignore"):
        worst, departure = _measure(matrix, diagonals)
        if scatter and tolerance > 0 and not worst <= tolerance:
            limit = MAX_SCATTER * largest
            widespread = worst <= limit and _is_widespread(matrix, diagonals, worst)
            near = limit if widespread else min(limit, worst / PEER_FACTOR)
            tolerance = max(tolerance, near)
        index = None if worst <= tolerance else find(matrix, diagonals, tolerance)
    if index is None:
        return Edges(column, row, departure)
    if not np.isfinite(matrix[index]):
        raise not_finite(name, index, matrix[index])
    expected = diagonals[len(row) - 1 + index[0] - index[1]]
    raise ValueError(
        f"{name} is not {'Hermitian ' if hermitian else ''}Toeplitz: "
        f"{entry_name(name, index)} is {matrix[index]}, where {expected} was expected. "
        + remedy
    )


def _departures(matrix: Any, diagonals: Array) -> Iterator[tuple[int, Any]]:
    """Yield blocks of |matrix − Toeplitz| with their top rows, for stored entries."""
    m, n = matrix.shape
    if scipy.sparse.issparse(matrix):
        stored = matrix.tocoo()
        gaps = np.abs(stored.data - diagonals[_diagonal_of(stored)])
        yield 0, scipy.sparse.csr_array((gaps, (stored.row, stored.col)), (m, n))
        return
    expected = sliding_window_view(diagonals, n)[:, ::-1]
    height = max(1, BLOCK_ENTRIES // n)
    for top in range(0, m, height):
        yield top, np.abs(matrix[top : top + height] - expected[top : top + height])


def _measure(matrix: Any, diagonals: Array) -> tuple[float, float]:
    """Return the largest departure, and √(‖·‖₁ ‖·‖∞), which bounds their 2-norm."""
    worst = across = absent = 0.0
    down = np.zeros(matrix.shape[1])
    if scipy.sparse.issparse(matrix):
        gaps = np.abs(diagonals[_incomplete(matrix.tocoo())[0]])
        worst, absent = gaps.max(initial=0), gaps.sum()
    for _, block in _departures(matrix, diagonals):
        if largest := block.max():
            worst = np.maximum(worst, largest)
            across = max(across, block.sum(axis=1).max())
            down += block.sum(axis=0)
    return float(worst), math.sqrt(across + absent) * math.sqrt(down.max() + absent)


def _is_widespread(matrix: Any, diagonals: Array, worst: float) -> bool:
    blocks = _departures(matrix, diagonals)
    peers = sum((block > worst / PEER_FACTOR).sum() for _, block in blocks)
    return bool(peers >= max(MIN_PEERS, min(matrix.shape) / 2))


def _dense_mismatch(
    matrix: Array, diagonals: Array, tolerance: float
) -> tuple[int, int] | None:
    for top, block in _departures(matrix, diagonals):
        matches = block <= tolerance
        if not matches.all():
            i, j = divmod(int(np.argmin(matches)), matrix.shape[1])
            return top + i, j
    return None


def _diagonal_of(stored: Any) -> Array:
    return stored.shape[1] - 1 + stored.row.astype(np.int64) - stored.col


def _incomplete(stored: Any) -> tuple[Array, Array]:
    """Return which diagonals lack an entry, and how many entries each has."""
    m, n = stored.shape
    offsets = np.arange(1 - n, m)
    lengths = np.minimum(m - np.maximum(offsets, 0), n + np.minimum(offsets, 0))
    counts = np.bincount(_diagonal_of(stored), minlength=len(offsets))
    return counts < lengths, counts


def _sparse_mismatch(
    matrix: Any, diagonals: Array, tolerance: float
) -> tuple[int, int] | None:
    m, n = matrix.shape
    stored = matrix.tocoo()
    which = _diagonal_of(stored)
    wrong = np.flatnonzero(~(np.abs(stored.data - diagonals[which]) <= tolerance))
    found = [(int(stored.row[at]), int(stored.col[at])) for at in wrong[:1]]

    # A diagonal that is not zero must be stored in full. Its entries come in row
    # order, so its first gap is where their rank falls behind their position.
    offsets = np.arange(1 - n, m)
    incomplete, counts = _incomplete(stored)
    short = np.flatnonzero(incomplete & (np.abs(diagonals) > tolerance))
    if short.size:
        order = np.argsort(which, kind="stable")
        rank = np.arange(len(order)) - (np.cumsum(counts) - counts)[which[order]]
        in_place = np.minimum(stored.row, stored.col)[order] == rank
        gap = np.bincount(which[order][in_place], minlength=len(diagonals))[short]
        rows = gap + np.maximum(offsets[short], 0)
        columns = rows - offsets[short]
        first = np.lexsort((columns, rows))[0]
        found.append((int(rows[first]), int(columns[first])))
    return min(found, default=None)
