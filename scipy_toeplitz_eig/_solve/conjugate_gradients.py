"""Iterative solves, for a matrix with too many rows altered and too many left."""

import math

import numpy as np
from numpy.linalg import LinAlgError
from scipy.linalg import get_blas_funcs
from scipy.sparse.linalg import LinearOperator, cg

from scipy_toeplitz_eig._solve.altered_matrix import AlteredMatrix
from scipy_toeplitz_eig._solve.capacitance import cholesky_solver
from scipy_toeplitz_eig._solve.edges import Map
from scipy_toeplitz_eig._solve.factors import MAX_CONDITION, Factor, Solves
from scipy_toeplitz_eig._types import Array

# Two rounds that each gain this factor give the promised backward error.
GAIN = 5e-8
# A round takes under 100 steps on most covariances, and some 1000 on band-limited ones.
MAX_STEPS = 4000


def conjugate_gradients(matrix: AlteredMatrix, size: int) -> Factor:
    """The route whose preconditioner has blocks of this size."""
    shape, dtype = (matrix.order, matrix.order), matrix.dtype
    A = LinearOperator(shape, lambda x: matrix.multiply(x[None])[0], dtype=dtype)
    M = LinearOperator(shape, _local_inverse(matrix, size), dtype=dtype)

    def solve(sides: Array) -> Array:
        return np.array([cg(A, b, rtol=GAIN, maxiter=MAX_STEPS, M=M)[0] for b in sides])

    return Solves(solve, MAX_CONDITION, math.inf, None)


def _local_inverse(matrix: AlteredMatrix, size: int) -> Map:
    """Return Vecchia's approximation GᴴG to the inverse.

    G whitens each block of `size` observations, given only twice as many earlier ones.
    Those thin out with distance, so that correlations of every length are seen.
    """
    order, dtype, count = matrix.order, matrix.dtype, -(-matrix.order // size)
    reach = max(min(matrix.shape.below, order // 4), 1)
    distances = np.arange(2 * size) + np.geomspace(1, reach, 2 * size).astype(int)
    window = np.append(-distances[::-1], np.arange(size))
    indices = size * np.arange(count)[:, None] + window
    # Beyond the ends stand independent observations, whose values are zero.
    is_real = (indices >= 0) & (indices < order)
    indices[~is_real] = order
    trsm = get_blas_funcs("trsm", dtype=dtype)
    whiteners = np.empty((count, size, len(window)), dtype)
    own = np.eye(len(window), size, -2 * size, dtype)
    for block, (inside, where) in enumerate(zip(is_real, indices, strict=True)):
        local = np.eye(len(window), dtype=dtype, order="F")
        rows = where[inside]
        part = slice(inside.argmax(), inside.argmax() + len(rows))
        local[part, part] = matrix.gathered(rows, rows[:, None]).T
        try:
            factor = cholesky_solver(local)[1]
        except LinAlgError:
            matrix.is_indefinite = True
            raise
        whiteners[block] = trsm(1, factor, own, lower=True, trans_a=2).conj().T

    def apply(x: Array) -> Array:
        white = whiteners @ np.append(x, 0)[indices, None]
        sums = np.zeros(order + 1, dtype)
        np.add.at(sums, indices.ravel(), (white.conj().mT @ whiteners).ravel())
        return sums[:order].conj()

    return apply
