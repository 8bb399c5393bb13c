"""The inverse of any nonsingular Toeplitz matrix, applied in six FFTs.

Let u and v be polynomials of degree n that span the kernel of T's rows 1 … n − 1,
extended by one column. Up to a scalar, T⁻¹ is their Bezoutian
L(u) U(v) − L(v) U(u), where L(x) is lower triangular Toeplitz with first column
x[0], …, x[n − 1], and U(x) is upper triangular with first row x[n], …, x[1].
The Gohberg–Semencul formula is the case u[n] = v[0] = 0, which needs T⁻¹[0, 0] ≠ 0.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from scipy_toeplitz_eig._fft import FFTOptions, borrow, fast_length
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import Array

# Up to this order, a convolution is faster term by term than by FFT.
MAX_DIRECT_TRACES = 768


class Bezoutian:
    """T⁻¹, from the rows u and v of `pair`: T u[:n] = e₁, u[n] = 0 and v[n] = 1."""

    def __init__(self, pair: Array, options: FFTOptions) -> None:
        self._pair, self._options = pair, options
        self._length = fast_length(2 * (pair.shape[1] - 1))

    @cached_property
    def _spectra(self) -> list[Array]:
        with borrow(self._length, self._pair.dtype, None, self._options) as transform:
            return [transform.forward(x).copy() for x in self._pair]

    def solve(self, x: Array) -> Array:
        """Apply the inverse to a contiguous vector, or to each row of `x`."""
        n, rows = x.shape[-1], None if x.ndim == 1 else len(x)
        u, v = self._spectra
        with borrow(self._length, x.dtype, rows, self._options) as transform:
            spectrum = transform.forward(x)
            saved = spectrum.copy()

            def upper_product(factor: Array) -> None:
                np.multiply(saved, factor, out=spectrum)
                transform.forward(transform.backward(n, 2 * n))

            upper_product(v)
            first = spectrum * u
            upper_product(u)
            spectrum *= v
            np.subtract(first, spectrum, out=spectrum)
            return transform.backward(0, n)


def dense_bezoutian(pair: Array) -> Array:
    """Return the inverse as a matrix, in O(n²)."""
    n = pair.shape[1] - 1
    matrix = np.empty((n, n), pair.dtype)
    core.bezoutian(pair, matrix)
    return matrix


def bezoutian_diagonal(pair: Array, k: int) -> Array:
    """Return one diagonal: a running sum to its middle, and then its mirror image."""
    (u, v), n = pair, pair.shape[1] - 1
    length = max(n - abs(k), 0)
    if not length:
        return u[:0].copy()
    steps = np.arange((length + 1) // 2)
    i, j = steps + max(-k, 0), steps + max(k, 0)
    half = np.cumsum(u[i] * v[n - j] - v[i] * u[n - j])
    return np.concatenate([half, half[: length // 2][::-1]])


def bezoutian_traces(pair: Array, options: FFTOptions) -> Array:
    """Return the sums of the diagonals, from offset n down to −n.

    They are the coefficients of z(uv′ − vu′).
    """
    n = pair.shape[1] - 1
    traces = np.empty(2 * n + 1, pair.dtype)
    if n <= MAX_DIRECT_TRACES:
        core.bezoutian_traces(pair, traces)
    else:
        # Any constant may be added to the weights, and centred ones cancel least.
        weighted = pair * np.arange(-n / 2, n / 2 + 1)
        with borrow(fast_length(2 * n), pair.dtype, None, options) as transform:
            u, v, du = (transform.forward(x).copy() for x in (*pair, weighted[0]))
            spectrum = transform.forward(weighted[1])
            spectrum *= u
            spectrum -= v * du
            traces[:-1] = transform.backward(0, 2 * n)
    traces[0] = traces[-1] = 0
    return traces


def condition_bound(column: Array, row: Array, pair: Array) -> float:
    """Return an upper bound on the condition number, if the pair is exact."""
    size = np.abs(column).sum() + np.abs(row[1:]).sum()
    return float(2 * size * np.abs(pair).sum(axis=1).prod())


def pair_by_prediction(predictor: Array, pivot: float) -> Array:
    """Return the pair of a Hermitian matrix, from its predictor and last pivot."""
    pair = np.zeros((2, len(predictor) + 1), predictor.dtype)
    pair[0, :-1], pair[1, :0:-1] = predictor / pivot, predictor.conj()
    return pair


def pair_by_solves(row: Array, solve: Callable[[Array], Array]) -> Array:
    """Return the pair of the matrix with this first row, from a way to solve."""
    n = len(row)
    # u is the first column of the inverse, and v ends in 1.
    sides = np.zeros((2, n), row.dtype)
    sides[0, 0], sides[1, 1:] = 1, -row[:0:-1]
    pair = np.zeros((2, n + 1), row.dtype)
    pair[:, :n], pair[1, n] = solve(sides), 1
    u, v = pair
    # Any multiple of u may be added to v. The shortest v cancels least, and is
    # solved for again, since the subtraction leaves the residual of a long one.
    sides[1, 0] = -(u.conj() @ v) / (u.conj() @ u)
    if abs(sides[1, 0]) * np.linalg.norm(u) > np.linalg.norm(v + sides[1, 0] * u):
        v[:n] = solve(sides[1:])[0]
    return pair
