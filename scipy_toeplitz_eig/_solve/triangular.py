"""Solves with a triangular Toeplitz matrix, by substitution."""

import math

import numpy as np
from numpy.linalg import LinAlgError

from scipy_toeplitz_eig._embedding import Embedding
from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._scaling import row_exponents, times_power_of_two
from scipy_toeplitz_eig._solve.products import bandwidth, normalised
from scipy_toeplitz_eig._solve.refinement import MAX_ERROR, Refiner
from scipy_toeplitz_eig._types import EPS, Array

# Substitution is term by term up to this bandwidth. Beyond it, halving is faster.
MAX_DIRECT_BANDWIDTH = 4096


def is_triangular(column: Array, row: Array) -> bool:
    """Return whether either edge is zero after the corner."""
    if len(column) > 1 and column.item(1) and row.item(1):
        return False
    return not (column[1:].any() and row[1:].any())


class Triangular:
    """Solves with T / 2^`exponent`."""

    def __init__(self, column: Array, row: Array, options: FFTOptions) -> None:
        self._singular, self._options = not column[0], options
        self._column, self._row, self.exponent = normalised(column, row)
        self._refiner = Refiner(self._column, self._row, options)
        unit = np.eye(1, len(column), dtype=column.dtype)
        # The inverse is triangular and Toeplitz too, so one edge gives its 1-norm.
        edge = self._column if self._column[1:].any() else self._row
        with np.errstate(all="ignore"):
            size = np.abs(edge).sum() * np.abs(self._forward(edge, unit)).sum()
        self._rcond = 1 / float(size) if 0 < size < math.inf else 0.0

    def is_regular(self) -> bool:
        """Return whether the matrix is clear of singularity."""
        return self._rcond >= EPS

    def diagnose(self) -> float | None:
        """Return the reciprocal condition number if it is tiny, and raise if zero."""
        if self._singular:
            raise LinAlgError("the matrix is singular")
        return None if self.is_regular() else self._rcond

    def solve(self, sides: Array) -> Array:
        """Return the solution for each row, or raise LinAlgError."""
        x = self._substitute(sides)
        if not np.isfinite(x).all():
            raise LinAlgError(
                "the solution grows out of floating-point range; for a regularised "
                "one, use ToeplitzOperator.lstsq with damp"
            )
        shrink = -row_exponents(x)
        _, errors = self._refiner.measure(
            times_power_of_two(x, shrink), times_power_of_two(sides, shrink)
        )
        # Refinement could spoil an exact solution, so it is kept for long sums that
        # have rounded the same way throughout.
        if (poor := ~(errors <= MAX_ERROR)).any():
            x[poor], errors = self._refiner.solve(self._substitute, sides[poor])
            if not errors.max() <= MAX_ERROR:
                raise LinAlgError(
                    "the matrix is singular to working precision; regularise it with "
                    "a shift"
                )
        return x

    def _substitute(self, sides: Array) -> Array:
        if self._column[1:].any():
            return self._forward(self._column, sides)
        return self._forward(self._row, sides[:, ::-1])[:, ::-1].copy()

    def _forward(self, column: Array, sides: Array) -> Array:
        """Solve with the lower triangular matrix that has this first column."""
        n = sides.shape[1]
        column = column[:n]
        if bandwidth(column) <= MAX_DIRECT_BANDWIDTH:
            x = np.empty(sides.shape[::-1], column.dtype)
            core.substitute(column, np.zeros_like(column), sides.T.copy(), x)
            return np.ascontiguousarray(x.T)
        half = n // 2
        first = self._forward(column, sides[:, :half])
        corner = Embedding(column[half:], column[half:0:-1], self._options)
        second = self._forward(column, sides[:, half:] - corner.multiply(first))
        return np.concatenate([first, second], axis=1)
