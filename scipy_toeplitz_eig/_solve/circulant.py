"""T. Chan's circulant, the nearest one to a matrix in the Frobenius norm."""

import numpy as np
import scipy.fft

from scipy_toeplitz_eig._embedding import Embedding
from scipy_toeplitz_eig._fft import FFTOptions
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
