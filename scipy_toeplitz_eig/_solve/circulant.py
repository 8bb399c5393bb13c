"""Circulants, and T. Chan's, the nearest one to a matrix in the Frobenius norm."""

from functools import partial

import numpy as np
import scipy.fft

from scipy_toeplitz_eig._embedding import Embedding
from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._solve.checks import from_pair
from scipy_toeplitz_eig._solve.determinant import determinant_of
from scipy_toeplitz_eig._solve.factors import Factor
from scipy_toeplitz_eig._solve.matrix import Matrix
from scipy_toeplitz_eig._types import Array


def nearest_circulant_eigenvalues(below: Array, above: Array) -> Array:
    """Return them for a matrix with these sums on its lower and upper diagonals."""
    column = below.copy()
    column[1:] += above[:0:-1]
    return scipy.fft.fft(column, norm="forward")


def chan_eigenvalues(column: Array, row: Array) -> Array:
    """Return the eigenvalues of the circulant nearest to a square Toeplitz matrix."""
    lengths = np.arange(len(column), 0, -1)
    return nearest_circulant_eigenvalues(lengths * column, lengths * row)


def circulant(eigenvalues: Array, real: bool, options: FFTOptions) -> Embedding:
    """Return the circulant as a Toeplitz matrix, whose FFTs are fast at every order."""
    column = scipy.fft.ifft(eigenvalues)
    column = column.real if real else column
    return Embedding(column, np.roll(column[::-1], 1), options)


def diagonalised(matrix: Matrix) -> Factor:
    """The route for a matrix that is a circulant, whose v is zⁿ − 1."""
    n, shape = matrix.order, matrix.shape
    eigenvalues = scipy.fft.fft(matrix.edges[0])
    first = scipy.fft.ifft(1 / eigenvalues)
    pair = np.zeros((2, n + 1), matrix.dtype)
    pair[0, :n], pair[1, ::n] = first if shape.is_complex else first.real, (-1, 1)
    found = from_pair(matrix, pair)
    found.determinant = partial(determinant_of, eigenvalues)
    return found
