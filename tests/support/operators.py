"""Random Toeplitz matrices, and the comparisons that the operator's tests share."""

import numpy as np
import scipy.linalg

from scipy_toeplitz_eig import ToeplitzOperator

BACKENDS = ["fftw", "scipy"]


def noise(shape, dtype=float, seed=0):
    real, imaginary = np.random.default_rng(seed).normal(size=(2, *np.r_[shape]))
    return (real + 1j * imaginary if np.dtype(dtype).kind == "c" else real).astype(
        dtype
    )


def random_pair(m, n, dtype=float, **options):
    """Return an operator, and the same matrix as a dense array."""
    c, r = noise(m, dtype, 1), noise(n, dtype, 2)
    return ToeplitzOperator(c, r, **options), scipy.linalg.toeplitz(c, r)


def assert_close(actual, expected, roundings=100):
    """Compare type, shape and values, the last relative to the largest entry."""
    assert type(actual) is np.ndarray
    assert (actual.dtype, actual.shape) == (expected.dtype, expected.shape)
    tolerance = roundings * np.finfo(expected.dtype).eps
    size = np.abs(expected).max(initial=0)
    assert np.abs(actual - expected).max(initial=0) <= tolerance * size


def sine_basis(n):
    k = np.arange(1, n + 1)
    return np.sqrt(2 / (n + 1)) * np.sin(np.outer(k, k) % (2 * n + 2) * np.pi / (n + 1))


def nearest(A, basis):
    """Return the matrix nearest to A that the unitary `basis` diagonalises."""
    projection = basis * np.diag(basis.conj().T @ A @ basis) @ basis.conj().T
    return projection if np.iscomplexobj(A) else projection.real


def dense_sine(A):
    return nearest(A, sine_basis(len(A)))


def dense_circulant(A):
    return nearest(A, np.fft.fft(np.eye(len(A)), norm="ortho"))
