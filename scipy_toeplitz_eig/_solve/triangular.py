"""Solves with a triangular Toeplitz matrix, by substitution."""

import numpy as np

from scipy_toeplitz_eig._embedding import Embedding
from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._solve import costs
from scipy_toeplitz_eig._solve.checks import from_solves
from scipy_toeplitz_eig._solve.determinant import determinant_of
from scipy_toeplitz_eig._solve.edges import in_blocks
from scipy_toeplitz_eig._solve.factors import Factor
from scipy_toeplitz_eig._solve.matrix import Matrix
from scipy_toeplitz_eig._types import EPS, Array


def substitution(matrix: Matrix) -> Factor:
    """An upper triangular matrix is a lower one read backwards."""
    (column, row), shape = matrix.edges, matrix.shape
    edge, step = (row, -1) if shape.above else (column, 1)

    def solve(sides: Array) -> Array:
        return _forward(edge, sides[:, ::step], matrix.options)[:, ::step]

    # The terms of a long sum may all round the same way.
    error = (2 + min(shape.terms, costs.MAX_DIRECT_BANDWIDTH) / 4) * EPS
    return from_solves(
        matrix, solve, lambda: determinant_of(np.full(shape.n, column[0])), error
    )


def _forward(column: Array, sides: Array, options: FFTOptions) -> Array:
    """Solve with the lower triangular matrix that has this first column."""
    n = sides.shape[1]
    column = column[:n]
    if core.bandwidth(column, 0) <= costs.MAX_DIRECT_BANDWIDTH:
        x = np.empty(sides.shape[::-1], column.dtype)
        core.substitute(column, np.zeros_like(column), sides.T.copy(), x)
        return x.T
    half = n // 2
    first = _forward(column, sides[:, :half], options)
    corner = Embedding(column[half:], column[half:0:-1], options)
    rest = sides[:, half:] - in_blocks(corner.multiply, first, n - half)
    return np.concatenate([first, _forward(column, rest, options)], axis=1)
