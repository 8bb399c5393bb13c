"""Rayleigh quotients of windowed tones, at every frequency in one FFT.

The tone x[j] = sin(π(j + 1)/(n + 1)) exp(−iθj) has the Rayleigh quotient
Σ c[k] w[k] exp(iθk), where w is the window's autocorrelation. For a smooth symbol the
best tone is the limit of the lowest eigenvector as n grows, and for a tridiagonal
matrix it is that eigenvector. Unlike a sine transform, this is fast at every order and
serves complex matrices too.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._embedding import HermitianEmbedding
from scipy_toeplitz_eig._fft import Key, borrow, filtered
from scipy_toeplitz_eig._fft.phasors import phasor, real_sums, split_lags, turned
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._scaling import NEGLIGIBLE
from scipy_toeplitz_eig._tables import kept_for_small_orders
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# These many of the lowest tones are examined for the shape of the spectrum's low end.
FEW, MANY = 16, 64
# A Gaussian window is cut at this many standard deviations, where it is under rounding.
GAUSSIAN_REACH = 8.5
# A weight is two products of two phasors, each within eps, with amplitudes up to 1.1.
WEIGHT_ERROR = 8 * EPS
# A tone's entry errs by 3.5 eps, a window's by 2 on average, and their product by 1.
BUMP_ERROR = 7 * EPS
# A chirp, at angles that are no fraction of a turn.
PHASES = np.exp(1j * np.arange(1, FEW + 1) ** 2)


@kept_for_small_orders
def _window(n: int) -> FloatArray:
    coarse, fine = turned(split_lags(n + 1), n + 1)[:, :, None]
    return real_sums(-1j * coarse, fine).reshape(-1)[1 : n + 1]


@kept_for_small_orders
def _two_windows(n: int) -> FloatArray:
    """Return the even window plus half of the next sine, which is odd."""
    return _window(n) * (1 + phasor(1, n + 1, n + 1).real[1:])


def _sine(n: int, index: int) -> FloatArray:
    return phasor(index, n + 1, n + 1).imag[1:].copy()


@kept_for_small_orders
def window_weights(n: int) -> FloatArray:
    """Return the window's autocorrelation, which turns a symbol into the quotients.

    With φ = π/(n + 1), it is ((n + 1 − k) cos kφ + cot φ sin kφ)/(n + 1).
    """
    lags = split_lags(n)
    coarse, fine = turned(lags, n + 1)
    amplitudes = (n + 1 - lags[0] - 1j / math.tan(math.pi / (n + 1))) / (n + 1)
    left = np.column_stack([amplitudes * coarse, coarse])
    right = np.column_stack([fine, fine * (lags[1] / -(n + 1))])
    weights = real_sums(left, right).reshape(-1)[:n]
    weights[0] = 1
    return weights


@kept_for_small_orders
def _gaussian(n: int) -> FloatArray:
    return np.exp(-0.5 * np.linspace(-GAUSSIAN_REACH, GAUSSIAN_REACH, n) ** 2)


class Shape(NamedTuple):
    """A guess at how far under the best tone a shift is safe, and the reasons for it.

    `spread` is the range of the few lowest quotients. `gap` is about the distance to
    the next eigenvalue of a class if the symbol has a simple minimum, and else zero.
    """

    depth: float
    is_smooth: bool
    spread: float
    gap: float


class ToneInverse(NamedTuple):
    """The Toeplitz matrix whose symbol is given at the points of a transform."""

    key: Key
    symbol: FloatArray

    def solve(self, x: Array) -> Array:
        return filtered(self.key, x, self.symbol)[0]


class WindowedTones:
    """The Rayleigh quotients of all the tones, and what they say of the spectrum.

    Attributes
    ----------
    lowest, highest
        The extreme quotients, which lie inside the spectrum.
    error
        A bound on the rounding of each.
    angle
        The frequency of the lowest, in the units of `Grid`.
    least
        Up to `MANY` of the lowest quotients on the embedding's grid, ascending.
    """

    def __init__(self, embedding: HermitianEmbedding) -> None:
        """Take an embedding that was given the `window_weights`."""
        self._key, self._length = embedding.key, embedding.length
        self._order, self._dtype = embedding.order, embedding.dtype
        self._grid = embedding.grid
        self._quotients = quotients = embedding.passenger_eigenvalues
        self.error = embedding.error + WEIGHT_ERROR * embedding.one_norm
        self._shape: Shape | None = None

        least = quotients.copy()
        least.partition(min(MANY, len(least)) - 1)
        least[:MANY].sort()
        self.least: list[float] = least[:MANY].tolist()
        # The transform's grid misses 0 and π, where symbols often have their extremes.
        at_zero, at_pi = embedding.passenger_ends
        self.lowest, self.angle = min((at_zero, 0), (at_pi, self._length))
        if self.least[0] < self.lowest:
            angle = embedding.grid.angles(int(quotients.argmin()))
            self.lowest, self.angle = self.least[0], angle
        self.highest = max(embedding.passenger_largest, at_zero, at_pi)
        # A real symbol's even and odd tones pair up, except at 0 and π.
        self.is_paired = self._dtype.kind == "f" and self.angle % self._length != 0

    def shape(self) -> Shape:
        """Judge the low end of the spectrum by the few lowest quotients.

        Around a smooth minimum the sorted quotients grow at least like a square, and
        the best tone errs by less than their first gaps. In a rough spectrum they are
        unrelated minima, and the eigenvalue can lie lower by as much as they differ.
        """
        if self._shape is None:
            least, lowest = self.least, self.lowest
            last = min(FEW, len(least)) - 1
            near, far = least[last // 4] - lowest, least[last] - lowest
            keeps_rising = least[-1] - lowest > 4 * far or len(least) < MANY
            smooth = far > 10 * near and keeps_rising
            gap = near / 2 if smooth and far < 64 * near else 0.0
            self._shape = Shape(near / 4 if smooth else 1.5 * far, smooth, far, gap)
        return self._shape

    def preconditioner(self, depth: float) -> ToneInverse:
        """Return an approximate inverse for the shift `depth` under `lowest`."""
        symbol = self._quotients - self.lowest
        symbol += depth
        return ToneInverse(self._key, np.reciprocal(symbol, symbol))

    def lowest_vector(self) -> Array:
        """Return the best tone. For a real matrix, it is an even plus an odd vector."""
        return self._modulated(_window(self._order))

    def gaussian_vector(self) -> Array:
        """Return that tone under a window with a wider band, but no side lobes.

        Where the symbol is flat across the band, this is an eigenvector.
        """
        return self._modulated(_gaussian(self._order))

    def smooth_start(self) -> Array:
        """Return the best tone, with a partner if it lacks one of the two parities."""
        if self._dtype.kind == "c" or self.is_paired:
            return self.lowest_vector()
        return self._modulated(_two_windows(self._order))

    def smooth_starts(self) -> Iterator[Array]:
        """Yield that start, and then guesses at each class's next eigenvectors."""
        yield self.smooth_start()
        n, takes_two = self._order, self._dtype.kind == "f" and not self.is_paired
        for index in range(2 + takes_two, n, 1 + takes_two):
            window = _sine(n, index)
            yield self._modulated(window + _sine(n, index + 1) if takes_two else window)

    def bump(self, sign: int, size: float, width: float) -> Array:
        """Return the column of a semidefinite matrix of about this norm.

        It is a tone under a Gaussian window of `width` lags, at the symbol's peak if
        `sign` is 1 and at its trough if −1. Its error in the 1-norm is at most
        `BUMP_ERROR` times `size`.
        """
        point = int(self._quotients.argmax() if sign > 0 else self._quotients.argmin())
        tone = phasor(-int(self._grid.angles(point)), self._length, self._order)
        window = np.exp(-0.5 * np.square(np.arange(self._order) / width))
        window[window < NEGLIGIBLE] = 0
        tone[0] = 1
        return tone * (window * (size / window.sum()))

    def rough_start(self) -> Array:
        """Return a sum of the few best tones, whose phases have no pattern."""
        best = np.empty(min(FEW, self._order - 1), np.intp)
        core.lowest_points(self._quotients, best)
        with borrow(*self._key) as transform:
            transform.spectrum.fill(0)
            transform.spectrum[best] = PHASES[: len(best)]
            tones = transform.backward(0, self._order)
        tones *= _window(self._order)
        return tones

    def _modulated(self, window: FloatArray) -> Array:
        # With the phase centred, the real part is even and the imaginary part is odd.
        tone = np.empty(self._order, self._dtype)
        core.modulate(window, self.angle, self._length, tone)
        return tone
