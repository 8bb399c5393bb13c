"""Approximations Ψ diag(d) Ψ, where Ψ is the orthonormal sine transform (DST-I).

Column j of Ψ has the entries √(2/(n + 1)) sin(kθⱼ), with θⱼ = jπ/(n + 1) and
j, k = 1 … n. Data should be in double precision, and far from overflow.
"""

import math

import numpy as np
import scipy.fft

from scipy_toeplitz_eig._embedding import Embedding
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS, FFTOptions, borrow
from scipy_toeplitz_eig._solve.gram_sums import GramSums
from scipy_toeplitz_eig._types import Array, FloatArray


def sine_transform(x: Array) -> Array:
    """Apply Ψ, which is its own inverse, along the last axis.

    This is several times slower if n + 1 has a large prime factor. To apply a whole
    Ψ diag(d) Ψ repeatedly, use `SineMatrix`, which is not.
    """
    return scipy.fft.dst(x, type=1, norm="ortho")


def optimal_sine_eigenvalues(column: FloatArray) -> FloatArray:
    """Return the diagonal of ΨTΨ, for the real symmetric T with this first column."""
    n = len(column)
    weights = column * (np.arange(n + 1, 1, -1) * (2 / (n + 1)))
    weights[0] = column[0]
    grid = _Grid(n)
    cosines, sines = grid.sums(weights, column)
    return cosines + sines * (grid.cos / grid.sin) * (2 / (n + 1))


def boman_koltracht_eigenvalues(column: FloatArray) -> FloatArray:
    """Return c₀ + 2 Σ cₖ cos(kθⱼ), the eigenvalues of T less two Hankel corners."""
    weights = 2 * column
    weights[0] = column[0]
    return _Grid(len(column)).sums(weights)[0]


def gram_sine_eigenvalues(
    column: Array, row: Array, options: FFTOptions = DEFAULT_OPTIONS
) -> FloatArray:
    """Return the diagonal of ΨXᴴXΨ, for the Toeplitz X with this column and row."""
    n, gram = len(row), GramSums(column, row, options)
    weights = gram.diagonals().real * (2 / (n + 1))
    weights[0] /= 2
    grid = _Grid(n)
    # 2 sin(pθ) sin(qθ) = cos((p − q)θ) − cos((p + q)θ), and dividing by sin θ undoes
    # the differences between the antidiagonals.
    cosines, sines = grid.sums(weights, np.append(0, gram.antidiagonal_differences()))
    return cosines + sines / (grid.sin * (2 * n + 2))


class SineMatrix:
    """Ψ diag(eigenvalues) Ψ, applied in two FFTs whose length is fast at every order.

    Its entry (p, q) is t[p − q] − t[p + q], so it is Toeplitz minus Hankel.
    """

    def __init__(
        self, eigenvalues: FloatArray, options: FFTOptions = DEFAULT_OPTIONS
    ) -> None:
        n = len(eigenvalues)
        weights = np.append(0, eigenvalues) / (n + 1)
        ends = weights.sum(), weights[::2].sum() - weights[1::2].sum()
        t = np.concatenate([ends[:1], _Grid(n).sums(weights)[0], ends[1:]])
        self._toeplitz = Embedding(t[:n], t[:n], options)
        with borrow(self._toeplitz.length, float, None, options) as transform:
            self._hankel = transform.forward(np.append(t[2:], t[n:1:-1])).copy()

    def multiply(self, x: FloatArray) -> FloatArray:
        """Return the product with a contiguous real vector, or with each row of `x`."""
        toeplitz, rows = self._toeplitz, None if x.ndim == 1 else len(x)
        with borrow(toeplitz.length, float, rows, toeplitz.options) as transform:
            spectrum = transform.forward(x)
            correlation = np.conjugate(spectrum)
            correlation *= self._hankel
            spectrum *= toeplitz.spectrum
            spectrum -= correlation
            return transform.backward(0, x.shape[-1])


class _Grid:
    """The angles θⱼ, and trigonometric sums on them."""

    def __init__(self, n: int) -> None:
        self._n = n
        # Each is the sine of an angle within ±π/2, so it has a small relative error.
        j, step = np.arange(1, n + 1), math.pi / (n + 1)
        self.sin = np.sin(np.minimum(j, j[::-1]) * step)
        self.cos = np.sin(((n + 1) / 2 - j) * step)

    def sums(
        self, u: FloatArray, v: FloatArray | None = None
    ) -> tuple[FloatArray, FloatArray]:
        """Return Σ u[k] cos(kθⱼ) and Σ v[k] sin(kθⱼ), for k below 2n + 2."""
        # One period, whose even part comes from u and whose odd part from −v.
        period = np.zeros(2 * self._n + 2)
        period[: len(u)] = u
        period[: -len(u) : -1] += u[1:]
        period[0] *= 2
        if v is not None:
            period[1 : len(v)] -= v[1:]
            period[: -len(v) : -1] += v[1:]
        # For an awkward length SciPy takes Bluestein's chirp transform, which gains
        # nothing from real input. Packing pairs into complex numbers halves its cost.
        packed = scipy.fft.fft(period.view(complex), overwrite_x=True)[1:]
        mirrored = packed[::-1].conj()
        spectrum = packed - mirrored
        spectrum *= -self.sin - 1j * self.cos
        spectrum += packed
        spectrum += mirrored
        return spectrum.real / 4, spectrum.imag / 4
