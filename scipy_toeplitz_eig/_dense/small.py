"""Small matrices whose brackets nobody will see, solved in one compiled call."""

from math import inf
from typing import Any

import numpy as np

from scipy_toeplitz_eig._dense.blocks import (
    MAX_LANE_ORDER,
    check_convergence,
)
from scipy_toeplitz_eig._dense.merged import Pairs
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import Array


def small_spectrum(c: Any, want_vectors: bool) -> tuple[Array, Array | None] | None:
    """Return all the eigenpairs with their final phases, if `c` is a plain column.

    At order 8, the general way to the same result takes twice as long as all of this.
    """
    if type(c) is not np.ndarray or c.size > 2 * MAX_LANE_ORDER:
        return None
    if not (core.is_plain_column(c) and SmallMatrices.takes(c[None])):
        return None
    values = np.empty((1, len(c)))
    rows = np.empty((1, len(c), len(c)), c.dtype) if want_vectors else None
    check_convergence(core.small_spectra(c[None], 0, values, rows))
    if core.largest(values) == inf:
        return None
    if rows is not None:
        core.fix_phases(rows, rows)
    return values[0], None if rows is None else rows[0].T


class SmallMatrices:
    """The Toeplitz matrices of the rows of `columns`, which are solved on demand."""

    def __init__(self, columns: Array) -> None:
        self._columns = columns
        count, self.order = columns.shape
        self.falls_short = np.zeros(count, bool)

    @staticmethod
    def takes(columns: Array) -> bool:
        """Tell whether the compiled solver is the faster for these matrices' blocks."""
        blocks = 1 if columns.dtype.kind == "c" else 2
        return columns.shape[1] <= blocks * MAX_LANE_ORDER

    def pairs(self, indices: slice, want_vectors: bool) -> Pairs:
        """Return each matrix's eigenpairs with those indices."""
        columns = self._columns
        shape = len(columns), indices.stop - indices.start
        values = np.empty(shape)
        rows = np.empty((*shape, self.order), columns.dtype) if want_vectors else None
        check_convergence(core.small_spectra(columns, indices.start, values, rows))
        return Pairs(values, None if rows is None else rows.mT)
