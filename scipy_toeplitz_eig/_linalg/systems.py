"""Read the arguments of SciPy's two Toeplitz functions, and lay out their batches."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, Self

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import LinearOperator

from scipy_toeplitz_eig._batching import member_name, run_in_chunks
from scipy_toeplitz_eig._solve import Shape
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig._validation import (
    as_double,
    as_numbers,
    check_finite,
)


class Systems(NamedTuple):
    """Matrices and their operands, in double precision and of one dtype.

    `rows` is None where the conjugate columns stand in. The shapes are (..., m),
    (..., n), and (n,) or (..., n, k).
    """

    columns: Array
    rows: Array | None
    operands: Array

    @classmethod
    def read(cls, c_or_cr: Any, operand: Any, name: str, square: bool) -> Self:
        """Check everything but finiteness. The arrays may be the caller's own."""
        if not isinstance(c_or_cr, tuple):
            columns = rows = _as_array(c_or_cr, "c")
        elif len(c_or_cr) == 2:
            columns, rows = _as_array(c_or_cr[0], "c"), _as_array(c_or_cr[1], "r")
        else:
            raise ValueError(
                f"c_or_cr is a tuple of {len(c_or_cr)} items, but one means (c, r); "
                "pass a first column alone as a list or an array"
            )
        operands, n = _as_array(operand, name), rows.shape[-1]
        if square and columns.shape[-1] != n:
            raise ValueError(
                f"c has {columns.shape[-1]} entries and r has {n}, so the matrix is "
                "not square; for least squares, use ToeplitzOperator(c, r).lstsq"
            )
        if operands.shape[-2:][0] != n:
            raise ValueError(
                f"{name} has shape {operands.shape}, but the matrix has {n} columns; "
                f"pass shape ({n},) or (..., {n}, k). The first column lies along the "
                f"last axis of c, and a batch of vectors is {name}[..., None]"
            )
        if not columns.dtype == rows.dtype == operands.dtype:
            columns, rows, operands = (
                array.astype(complex, copy=False) for array in (columns, rows, operands)
            )
        return cls(columns, rows if isinstance(c_or_cr, tuple) else None, operands)

    def check_finite(self, name: str) -> None:
        """Name the first entry that is NaN or infinite, if there is one."""
        for array, label in zip(self, ("c", "r", name), strict=True):
            if array is not None:
                check_finite(array, label)

    def is_single(self) -> bool:
        """Return whether there is one matrix, with one vector or block of columns."""
        columns, rows, operands = self
        lone = columns.ndim == 1 and (rows is None or rows.ndim == 1)
        return lone and operands.ndim <= 2

    def edges(self) -> tuple[Array, Array]:
        """Return the first column and row of a single matrix, equal at the corner."""
        column, row, _ = self
        row = column.conj() if row is None else row
        if row[0] != column[0]:
            row = np.append(column[0], row[1:])
        return column, row


class Batch:
    """Systems broadcast against each other, along one leading axis.

    Attributes
    ----------
    stack
        Arrays of shape (count, m), (count, n) and (count, n, k).
    results
        An array of shape (count, m, k), to be filled.
    """

    def __init__(self, systems: Systems, name: str) -> None:
        columns, rows, operands = systems
        self._tail = operands.shape[-1:] if operands.ndim > 1 else ()
        operands = operands if self._tail else operands[:, None]
        matrices = columns.shape[:-1], (columns if rows is None else rows).shape[:-1]
        try:
            self.shape = np.broadcast_shapes(*matrices, operands.shape[:-2])
        except ValueError:
            raise ValueError(
                f"the batch shapes of c, r and {name} are {matrices[0]}, {matrices[1]} "
                f"and {operands.shape[:-2]}; pass shapes that broadcast together"
            ) from None
        self.count = math.prod(self.shape)
        self.has_one_matrix = all(math.prod(shape) == 1 for shape in matrices)
        self.stack = Systems(
            self._stacked(columns, 1),
            None if rows is None else self._stacked(rows, 1),
            self._stacked(operands, 2),
        )
        self.results = np.zeros(
            (self.count, columns.shape[-1], operands.shape[-1]), columns.dtype
        )

    def __getitem__(self, where: int | slice) -> Systems:
        columns, rows, operands = self.stack
        return Systems(
            columns[where], None if rows is None else rows[where], operands[where]
        )

    def full_shape(self) -> Shape:
        """Describe a matrix of the batch that has no special structure."""
        m, n = self.results.shape[1], self.stack.operands.shape[1]
        return Shape(m, n, m - 1, n - 1, self.results.dtype.kind == "c")

    def label(self, position: int) -> str:
        """Return a system's name, such as ``system [3, 0]``."""
        return member_name("system", self.shape, position)

    def run_together(self, function: Callable[[Systems], Array]) -> None:
        """Fill in the results of a batch with one matrix, as one block of columns."""
        side_by_side = self.stack.operands.swapaxes(0, 1)
        block = as_double(side_by_side.reshape(len(side_by_side), -1))
        result = function(self[0]._replace(operands=block))
        self.results[...] = result.reshape(len(result), self.count, -1).swapaxes(0, 1)

    def run_in_chunks(self, function: Callable[[slice], None], workers: int) -> None:
        """Call `function` on slices that cover the batch, spread over threads."""
        work = self.results[0].size * self.stack.operands.shape[1]
        run_in_chunks(function, self.count, work, workers)

    def result(self) -> Array:
        """Return the results, with the batch's own shape."""
        return self.results.reshape(*self.shape, self.results.shape[1], *self._tail)

    def _stacked(self, array: Array, rank: int) -> Array:
        core = array.shape[-rank:]
        if array.shape[:-rank] != self.shape:
            array = np.broadcast_to(array, self.shape + core)
        return array.reshape(self.count, *core)


def _as_array(value: Any, name: str) -> Array:
    if type(value) is not np.ndarray:
        if isinstance(value, LinearOperator):
            raise TypeError(
                f"{name} is a {type(value).__name__}; pass arrays, or use the "
                "operator's own solve or @"
            )
        if scipy.sparse.issparse(value):
            raise ValueError(f"{name} is sparse; pass {name}.toarray()")
    array = as_numbers(value, name)
    if not array.ndim:
        raise ValueError(
            f"{name} is a scalar; pass an array. A tuple means (c, r), so pass a first "
            "column alone as a list or an array"
        )
    return as_double(array)
