"""Approximate inverses that a fast transform diagonalises."""

from typing import Any

import numpy as np
from numpy.linalg import LinAlgError

from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._operators.base import Operator, Recipe
from scipy_toeplitz_eig._solve import chan_eigenvalues, circulant
from scipy_toeplitz_eig._solve.sine import (
    SineMatrix,
    boman_koltracht_eigenvalues,
    optimal_sine_eigenvalues,
)
from scipy_toeplitz_eig._types import EPS, Array
from scipy_toeplitz_eig._validation import check_choice, rounding_tolerance

# An eigenvalue this small, relative to the largest, is only the FFT's rounding.
MIN_EIGENVALUE = 2 * EPS

_SINE_KINDS = {
    "sine": optimal_sine_eigenvalues,
    "boman-koltracht": boman_koltracht_eigenvalues,
}


def approximate_eigenvalues(
    kind: Any, column: Array, row: Array, precision: np.dtype
) -> Array:
    """Return the eigenvalues of one kind of approximation to a square matrix.

    The edges are scaled and in double precision, and were given in `precision`.
    """
    check_choice(kind, "kind", (*_SINE_KINDS, "circulant"))
    if kind == "circulant":
        return chan_eigenvalues(column, row)
    departure = max(np.abs(edge - column.real).max() for edge in (column, row))
    if departure > rounding_tolerance(precision) * np.abs(column).max():
        raise ValueError(
            f"kind is {kind!r}, which needs a real symmetric matrix and a real shift; "
            "pass kind='circulant'"
        )
    return _SINE_KINDS[kind](column.real)


class Preconditioner(Operator):
    """The inverse of the circulant or sine matrix with eigenvalues · 2^exponent."""

    def __init__(
        self,
        kind: str,
        eigenvalues: Array,
        exponent: int,
        dtype: np.dtype,
        options: FFTOptions,
        recipe: Recipe,
    ) -> None:
        super().__init__(dtype, (len(eigenvalues), len(eigenvalues)), -exponent, recipe)
        moduli = np.abs(eigenvalues)
        if not moduli.min() > MIN_EIGENVALUE * moduli.max():
            raise LinAlgError(
                f"the {kind} approximation is singular; pass another shift or kind"
            )
        self._matrix = (
            circulant(1 / eigenvalues, dtype.kind == "f", options)
            if kind == "circulant"
            else SineMatrix(1 / eigenvalues, options)
        )

    def _map(self, rows: Array) -> Array:
        multiply = self._matrix.multiply
        if rows.dtype.kind == "c" and isinstance(self._matrix, SineMatrix):
            return multiply(rows.real.copy()) + 1j * multiply(rows.imag.copy())
        return multiply(rows)
