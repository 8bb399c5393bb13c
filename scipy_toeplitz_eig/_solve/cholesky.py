"""The Cholesky factor of a definite Toeplitz matrix, without forming it.

With the backward predictors U and the pivots D, L⁻ᴴ = U D^(−1/2) and L = T L⁻ᴴ. That
product cancels by the square root of the condition number, so an ill-conditioned matrix
is factored and multiplied with as many more digits as it loses.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.fft
import scipy.linalg
from numpy.linalg import LinAlgError

from scipy_toeplitz_eig._factor.schur import MAX_DIRECT_ORDER, Elimination
from scipy_toeplitz_eig._factor.superfast import Superfast, Transfer
from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._solve.lattice import Lattice
from scipy_toeplitz_eig._solve.sliced import (
    SlicedTransform,
    Spectra,
    as_words,
    slice_ratio,
)
from scipy_toeplitz_eig._types import Array, FloatArray

# Up to this order the tree would be a leaf or two, and BLAS is faster on the entries.
MAX_DENSE_ORDER = 256
# Up to this bound on the condition number, working precision errs by under 1e-13.
MILD_CONDITION = 5e4


class Definite(NamedTuple):
    """The factorization of T / 2^exponent, and a bound on its condition number."""

    column: Array
    pivots: FloatArray
    reflections: Array
    condition: float
    exponent: int


def not_definite() -> LinAlgError:
    """Return the error for a Hermitian matrix that has no Cholesky factor."""
    return LinAlgError(
        "the matrix is not positive definite; add to its diagonal with shifted(-a), "
        "where toeplitz_eigmin tells how large a must be"
    )


class CholeskyFactor:
    """The lower factor of T, divided by 2^`exponent`. It maps the rows of a block."""

    def __init__(self, found: Definite, options: FFTOptions) -> None:
        self.exponent, odd = divmod(found.exponent, 2)
        self._column, self._options = found.column * 2**odd, options
        self.order = n = len(self._column)
        pivots, reflections = found.pivots * 2**odd, found.reflections[None]
        self._dense = self.toarray() if n <= MAX_DENSE_ORDER else None
        if self._dense is None:
            self._slices = _slices_for(found.condition, n)
            if self._slices > 1:
                pivots, reflections = _refactor(self._column, self._slices + 1, options)
            self._words = len(reflections)
            self._lattice = Lattice(reflections, self._slices, options.workers)
        self.diagonal = np.sqrt(pivots)

    def toarray(self) -> Array:
        """Return the entries, in O(n²)."""
        transposed = np.zeros((self.order, self.order), self._column.dtype)
        core.schur_columns(_generator(self._column), None, transposed)
        return transposed.T

    def multiply(self, rows: Array, adjoint: bool) -> Array:
        """Apply L or Lᴴ."""
        if self._dense is not None:
            return rows @ (self._dense.conj() if adjoint else self._dense.T)
        if adjoint:
            return self._whiten(self._times_matrix(as_words(rows, self._words)))
        return self._times_matrix(self._expand(rows))[0]

    def solve(self, rows: Array, adjoint: bool) -> Array:
        """Apply the inverse of L or of Lᴴ."""
        if self._dense is not None:
            trsm = scipy.linalg.get_blas_funcs("trsm", (self._dense,))
            return trsm(1, self._dense, rows.T, lower=True, trans_a=2 * adjoint).T
        if adjoint:
            return self._expand(rows)[0]
        return self._whiten(as_words(rows, self._words))

    def _expand(self, rows: Array) -> Array:
        return self._lattice.multiply(as_words(rows / self.diagonal, self._words))

    def _whiten(self, words: Array) -> Array:
        return self._lattice.multiply_adjoint(words)[0] / self.diagonal

    def _times_matrix(self, words: Array) -> Array:
        transform, spectra = self._embedding
        operand = words[..., None, :]
        return transform.multiply(np.multiply, spectra, operand, self.order)[..., 0, :]

    @cached_property
    def _embedding(self) -> tuple[SlicedTransform, Spectra]:
        column, real = self._column, self._column.dtype.kind == "f"
        length = scipy.fft.next_fast_len(2 * self.order - 1, real)
        circulant = np.zeros((1, length), column.dtype)
        circulant[0, : self.order] = column
        circulant[0, : -self.order : -1] = column[1:].conj()
        transform = SlicedTransform(length, real, self._slices, self._options.workers)
        return transform, transform.forward(as_words(circulant, self._words))


def _slices_for(condition: float, order: int) -> int:
    """Return how many slices make up for the cancellation."""
    loss = math.sqrt(min(condition, 2.0**200) / MILD_CONDITION)
    extra = math.ceil(math.log(loss, 1 / slice_ratio(2 * order)))
    return 1 + min(max(extra, 0), core.MAX_SLICES - 2)


def _generator(column: Array) -> Array:
    """Return (α, β) in two words, as long as the column."""
    generator = np.zeros((2, 2, len(column)), column.dtype)
    generator[0, 0, :-1], generator[0, 1] = column[1:], column
    return generator


def _wide_reflections(generator: Array) -> Array:
    reflections = np.empty(generator.shape[1:], generator.dtype)
    core.schur_columns(np.ascontiguousarray(generator), reflections, None)
    return reflections


class _Recording(Superfast):
    """The recursion, keeping both words of its leaves' reflection coefficients."""

    def __init__(self, slices: int, options: FFTOptions) -> None:
        super().__init__(slices, True, math.inf, options)
        self.recorded: list[Array] = []

    def _leaf(self, generator: Array, start: int, steps: int) -> Transfer | None:
        self.recorded.append(_wide_reflections(generator[:, :, :steps]))
        return super()._leaf(generator, start, steps)


def _refactor(
    column: Array, slices: int, options: FFTOptions
) -> tuple[FloatArray, Array]:
    """Return the pivots, and the reflection coefficients in double-double."""
    run = Elimination(column, 0.0, True, True)
    if len(column) <= MAX_DIRECT_ORDER:
        run.direct()
        reflections = _wide_reflections(_generator(column))[:, :-1]
    else:
        recursion = _Recording(slices, options)
        run.superfast(recursion)
        reflections = np.concatenate(recursion.recorded, axis=1)
    if not run.is_complete:
        raise not_definite()
    return run.pivots, reflections
