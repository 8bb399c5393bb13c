"""Least squares through XᴴX + damp²·I, where X is the taller of T and Tᴴ.

The normal equations only precondition: their inverse is applied to true residuals until
the solution stops changing. That is as accurate as an orthogonal factorization whenever
it converges, which a trial decides. With a large enough `damp`, a Cholesky factor is
accurate at once.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.linalg import LinAlgError
from scipy.linalg.lapack import dpotrf, dpotrs, zpotrf, zpotrs

from scipy_toeplitz_eig._factor.displacement import Displacement
from scipy_toeplitz_eig._factor.generalized_schur import (
    DisplacementInverse,
    GeneralizedSchur,
)
from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._solve.band_cholesky import BandCholesky
from scipy_toeplitz_eig._solve.costs import Shape
from scipy_toeplitz_eig._solve.edges import Map, blocks, dense, in_blocks
from scipy_toeplitz_eig._solve.matrix import noise
from scipy_toeplitz_eig._solve.products import Products, shape_of
from scipy_toeplitz_eig._solve.refinement import contraction, refine
from scipy_toeplitz_eig._solve.solver import Solver
from scipy_toeplitz_eig._tables import lazy
from scipy_toeplitz_eig._types import EPS, Array


class NormalEquations:
    """The equations for a matrix and a `damp` that are at most of order one.

    `invert` returns an approximate inverse for them. Unless that `is_accurate` as it
    is, this raises LinAlgError if refinement with it does not converge.
    """

    def __init__(
        self,
        column: Array,
        row: Array,
        damp: float,
        options: FFTOptions,
        invert: Callable[["NormalEquations"], Map],
        is_accurate: bool,
    ) -> None:
        self._wide, self._damp, self.ridge = len(column) < len(row), damp, damp * damp
        if self._wide:
            column, row = row.conj(), column.conj()
        self.column, self.row, self.options = column, row, options
        self.shape = shape = shape_of(column, row)
        column, row = column[: shape.below + 1], row[: shape.above + 1]
        self._multiply = Products(column, row, shape, options)
        self._adjoint = Products(row.conj(), column.conj(), transposed(shape), options)
        self._inverse = invert(self)
        self._rate = 0.0
        if not is_accurate:
            self._rate = contraction(noise(shape.n, row.dtype), self._leftover)

    @lazy
    def displacement(self) -> Displacement:
        """XᴴX, by its first column and the change along its diagonals."""
        last_row = self.column[: -len(self.row) - 1 : -1]
        first = self._adjoint(self.column[None])[0]
        return Displacement.of_gram(first, self.row, last_row)

    def solve(self, sides: Array) -> Array:
        """Return the solution for each row."""
        m, n = self.shape[:2]
        if not self._rate:
            if self._wide:
                return self._multiply(self._inverse(sides))
            return self._inverse(self._adjoint(sides))
        x = np.empty((len(sides), m if self._wide else n), sides.dtype)
        for block in blocks(len(sides), (m + n) // 8 + 1):
            rows = sides[block]
            some = self._step(rows if self._wide else self._adjoint(rows))
            misfit = partial(self._misfit, rows)
            some += refine(some, misfit, 4 * EPS, self._rate)[0]
            x[block] = some[:, : x.shape[1]]
        return x

    def _misfit(self, sides: Array, x: Array, which: Array | slice) -> Array:
        if self._wide:
            m = self.shape.m
            residuals = sides[which] - self._adjoint(x[:, :m]) - self._damp * x[:, m:]
            return self._step(residuals)
        gradient = self._adjoint(sides[which] - self._multiply(x))
        return self._step(gradient - self.ridge * x)

    def _step(self, rows: Array) -> Array:
        """A wide matrix has the further unknowns (b − Tx)/damp, which follow x."""
        y = self._inverse(rows)
        return np.hstack([self._multiply(y), self._damp * y]) if self._wide else y

    def _leftover(self, error: Array) -> Array:
        image = self._adjoint(self._multiply(error)) + self.ridge * error
        return error - self._inverse(image)


def transposed(s: Shape) -> Shape:
    """Return the shape of the transpose."""
    return Shape(s.n, s.m, s.above, s.below, s.is_complex)


def by_displacement(normal: NormalEquations, slices: int) -> Map:
    """Invert by the generalized Schur algorithm, in O(n log² n) time."""
    run = GeneralizedSchur(normal.displacement, -normal.ridge, slices, normal.options)
    generator = run.inverse_generator()
    inverse = DisplacementInverse(generator, generator, 1, normal.options)
    return partial(in_blocks, inverse.solve, width=normal.shape.n)


def by_band(normal: NormalEquations) -> Map:
    """Invert by banded Cholesky, since XᴴX has twice the bandwidth of X at most."""
    first, gain, loss = (part.ravel() for part in normal.displacement)
    n, width = normal.shape.n, min(normal.shape.terms, normal.shape.n)
    columns = np.zeros((n, width), first.dtype)
    columns[0] = first[:width]
    for sign, step in ((1, gain), (-1, loss)):
        # Only the ends of a band's diagonals change.
        places = np.flatnonzero(step)
        runs = np.append(step, np.zeros(width))[places[:, None] + np.arange(width)]
        columns[places + 1] += sign * runs * step[places, None].conj()
    np.cumsum(columns, axis=0, out=columns)
    columns[:, 0] += normal.ridge
    return BandCholesky(columns).solve_both


def by_toeplitz(normal: NormalEquations) -> Map:
    """Invert a Toeplitz XᴴX, which is that of a full convolution."""
    first = normal.displacement.column.flatten()
    first[normal.shape.terms :] = 0
    first[0] += normal.ridge
    return Solver(first, first.conj(), normal.options, True).approximate_inverse()


def by_cholesky(normal: NormalEquations) -> Map:
    """Form XᴴX, and invert it by LAPACK."""
    return _gram_inverse(dense(normal.column, normal.row), normal.ridge)


def pseudoinverse(column: Array, row: Array, damp: float, is_accurate: bool) -> Map:
    """Return the product with (TᴴT + damp²·I)⁻¹Tᴴ, which is formed.

    Unless that `is_accurate` at once, it is refined in one round.
    """
    is_wide, ridge = len(column) < len(row), damp * damp
    tall = dense(row.conj(), column.conj()) if is_wide else dense(column, row)
    inverse = _gram_inverse(tall, ridge)
    # Each row is the solution for a unit vector.
    x = inverse(tall.conj())
    if not is_accurate:
        residuals = -x.dot(tall.T)
        residuals.flat[:: len(tall) + 1] += 1
        x += inverse(residuals.dot(tall.conj()) - ridge * x)
    formed = x.conj() if is_wide else x.T
    return lambda rows: formed.dot(rows.T).T


def _gram_inverse(matrix: Array, ridge: float) -> Map:
    gram = matrix.conj().T.dot(matrix)
    diagonal = gram.ravel()[:: len(gram) + 1]
    diagonal += ridge
    potrf, potrs = (zpotrf, zpotrs) if gram.dtype.kind == "c" else (dpotrf, dpotrs)
    factor, info = potrf(gram)
    if info:
        raise LinAlgError("the normal equations are singular")
    return lambda rows: potrs(factor, rows.T)[0].T
