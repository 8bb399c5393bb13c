"""Damped least squares for a Toeplitz matrix of any shape.

The normal equations only precondition: their inverse, from the generalized Schur
recurrence, is applied to true residuals until the solution stops changing. That is as
accurate as an orthogonal factorization whenever it converges, which a trial decides.
Otherwise, and for small matrices, LAPACK finds the solution of least norm.
"""

import math

import numpy as np
import scipy.linalg
from numpy.linalg import LinAlgError

from scipy_toeplitz_eig._factor import generalized_schur
from scipy_toeplitz_eig._factor.generalized_schur import Displacement
from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._scaling import norms, row_exponents, times_power_of_two
from scipy_toeplitz_eig._solve.products import (
    blocks,
    dense,
    exponent_of,
    multiplier,
    scaled,
)
from scipy_toeplitz_eig._types import EPS, Array

# LAPACK is the faster up to this much work, counted as m·n·min(m, n).
MAX_SMALL_WORK = 1 << 19
# The generalized Schur recurrence takes some ten seconds at this order.
MAX_ORDER = 1 << 16
# LAPACK takes about a minute at either of the first two limits. The third keeps a
# matrix that must be formed whole to a gigabyte.
MAX_DENSE_ORDER = 1 << 12
MAX_DENSE_WORK = 1 << 39
MAX_DENSE_ENTRIES = 1 << 27
# A tall matrix is reduced to a triangle by blocks of rows, with this many entries each.
QR_BLOCK_ENTRIES = 1 << 18
QR_PANEL = 32
# The trial must shrink a random error by this factor within this many rounds. A null
# vector escapes notice only if its share of that error is smaller still.
TRIAL_GAIN = 1e-8
TRIAL_ROUNDS = 8
MAX_ROUNDS = 24


def is_small(m: int, n: int) -> bool:
    """Return whether LAPACK is the fastest for this shape."""
    return m * n * min(m, n) <= MAX_SMALL_WORK


def least_squares(
    column: Array, row: Array, sides: Array, damp: float, options: FFTOptions
) -> Array:
    """Return the solution for each row of `sides`. All are of one type, in double."""
    m, n = len(column), len(row)
    if min(m, n) > MAX_ORDER:
        raise ValueError(
            f"lstsq takes at most {MAX_ORDER} rows or at most as many columns, not "
            f"shape {(m, n)}; use scipy.sparse.linalg.lsmr, or cg with gram()"
        )
    exponent = exponent_of(column, np.append(row, damp))
    column, row = (scaled(edge, exponent, edge.dtype) for edge in (column, row))
    damp, sizes = math.ldexp(damp, -exponent), row_exponents(sides)
    sides = times_power_of_two(sides, -sizes)
    with np.errstate(all="ignore"):
        normal = None if is_small(m, n) else _Normal(column, row, damp, options)
        if normal and normal.converges():
            parts = [normal.solve(sides[block]) for block in blocks(len(sides), m + n)]
            x = np.concatenate(parts)
        else:
            x = _by_lapack(column, row, sides.T, damp).T
        x = times_power_of_two(x, sizes - exponent)
    if not np.isfinite(x).all():
        raise LinAlgError("the solution is out of floating-point range; rescale b")
    return x


class _Normal:
    """The equations of XᴴX + damp²·I, where X is the taller of T and Tᴴ."""

    def __init__(
        self, column: Array, row: Array, damp: float, options: FFTOptions
    ) -> None:
        self._wide, self._ridge = len(column) < len(row), damp * damp
        if self._wide:
            column, row = row.conj(), column.conj()
        self._order, self._dtype = len(row), row.dtype
        self._multiply = multiplier(column, row, options)
        self._adjoint = multiplier(row.conj(), column.conj(), options)
        last_row = column[: -len(row) - 1 : -1]
        displacement = Displacement.of_gram(self._adjoint(column), row, last_row)
        self._inverse = generalized_schur.invert(displacement, -self._ridge, options)

    def converges(self) -> bool:
        """Return whether refinement soon removes a random error."""
        if self._inverse is None:
            return False
        noise = np.random.default_rng(0).standard_normal(self._order)
        error, size = (noise / norms(noise)).astype(self._dtype), 1.0
        for _ in range(TRIAL_ROUNDS):
            image = self._adjoint(self._multiply(error)) + self._ridge * error
            error = error - self._inverse.solve(image)
            before, size = size, float(norms(error))
            if not TRIAL_GAIN < size < before:
                break
        return size <= TRIAL_GAIN

    def solve(self, sides: Array) -> Array:
        """Return the solution for each row, refined while any is still improving."""
        assert self._inverse is not None
        inverse, ridge = self._inverse.solve, self._ridge
        # For a wide matrix the unknown of the normal equations is y, with x = X y.
        y = inverse(sides if self._wide else self._adjoint(sides))
        x = self._multiply(y) if self._wide else y
        before, active = norms(x), np.ones(len(sides), bool)
        for _ in range(MAX_ROUNDS):
            if self._wide:
                step = inverse(sides - self._adjoint(x) - ridge * y)
                y, step = y + step, self._multiply(step)
            else:
                step = inverse(self._adjoint(sides - self._multiply(x)) - ridge * x)
            x, size = x + step, norms(step)
            # At this rate, the next step would have the size size² / before.
            active &= (size < before / 2) & (size * size > EPS * before * norms(x))
            if not active.any():
                break
            before = size
        return x


def _by_lapack(column: Array, row: Array, sides: Array, damp: float) -> Array:
    """Return the solution of least norm for each column of `sides`."""
    m, n = len(column), len(row)
    order, reduce = min(m, n), m > 2 * n and m * n > QR_BLOCK_ENTRIES
    too_large = order > MAX_DENSE_ORDER or m * n * order > MAX_DENSE_WORK
    if too_large or (m * n > MAX_DENSE_ENTRIES and not reduce):
        raise LinAlgError(
            f"the matrix is ill-conditioned, and shape {(m, n)} is too large for a "
            "dense factorization; pass a damp of at least 1e-5 times its norm"
        )
    if reduce:
        matrix, sides = _triangle(column, row, sides, damp)
    else:
        matrix = dense(column, row)
        if damp:
            # Beside a wide matrix, the extra unknowns are the residual over damp.
            matrix = np.concatenate([matrix, damp * np.eye(order)], axis=int(m < n))
            extra = np.zeros((len(matrix) - m, sides.shape[1]))
            sides = np.concatenate([sides, extra])
    return np.linalg.lstsq(matrix, sides, rcond=EPS * max(m, n))[0][:n]


def _triangle(
    column: Array, row: Array, sides: Array, damp: float
) -> tuple[Array, Array]:
    """Return R and Qᴴ·sides for T above damp·I, forming a few rows at a time."""
    m, n = len(column), len(row)
    tpqrt, tpmqrt = scipy.linalg.get_lapack_funcs(("tpqrt", "tpmqrt"), (column,))
    adjoint = "C" if column.dtype.kind == "c" else "T"
    triangle = damp * np.eye(n, dtype=column.dtype, order="F")
    top = np.zeros((n, sides.shape[1]), column.dtype)
    diagonals = np.concatenate([row[:0:-1], column])
    height = max(n, QR_BLOCK_ENTRIES // n)
    for start in range(0, m, height):
        rows = slice(start, start + height)
        block = dense(diagonals[start : start + n][::-1], column[rows]).T
        triangle, vectors, mixing, _ = tpqrt(
            0, min(n, QR_PANEL), triangle, block, overwrite_a=True, overwrite_b=True
        )
        top = tpmqrt(0, vectors, mixing, top, sides[rows], trans=adjoint)[0]
    return triangle, top
