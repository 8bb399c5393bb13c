"""Rayleigh quotients of windowed tones, at every frequency in one FFT.

The tone x[j] = sin(π(j + 1)/(n + 1)) exp(−iθj) has the Rayleigh quotient
Σ c[k] w[k] exp(iθk), where w is the window's autocorrelation. For a smooth symbol the
best tone is the limit of the lowest eigenvector as n grows, and for a tridiagonal
matrix it is that eigenvector. Unlike a sine transform, this is fast at every order and
serves complex matrices too.
"""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._fft import FFTOptions, Transform, borrow, phasor
from scipy_toeplitz_eig._types import Array, FloatArray

# This many of the lowest tones are examined for the shape of the spectrum's low end.
FEW = 16
# Tables that depend on the order alone are kept for a few recent orders up to this.
MAX_KEPT_ORDER = 1 << 17


def _window(n: int) -> tuple[FloatArray, FloatArray]:
    """Return the window, and the weight of each lag in a tone's quotient."""
    turn = phasor(1, n + 1, n + 1)
    weights = np.arange(n + 1, 1, -1, dtype=float)
    weights *= turn.real[:n]
    weights += turn.imag[:n] * (1 / math.tan(math.pi / (n + 1)))
    weights *= 2 / (n + 1)
    weights[0] = 1
    return turn.imag[1:].copy(), weights


_recent_window = lru_cache(maxsize=4)(_window)


class Shape(NamedTuple):
    """A guess at how far under the best tone a shift is safe, and the reason for it."""

    depth: float
    is_smooth: bool


class ToneInverse(NamedTuple):
    """The Toeplitz matrix whose symbol is given at the points of a transform."""

    borrow: Callable[[], Transform]
    symbol: FloatArray

    def solve(self, x: Array) -> Array:
        with self.borrow() as transform:
            spectrum = transform.forward(x)
            spectrum *= self.symbol
            return transform.backward(0, len(x))


class Tones:
    """The Rayleigh quotients of all the tones, and what they say of the spectrum.

    Attributes
    ----------
    lowest, highest
        The extreme quotients, which lie inside the spectrum.
    angle
        The frequency of the lowest, in the units of `Grid`.
    """

    def __init__(self, column: Array, length: int, options: FFTOptions) -> None:
        n = len(column)
        self._transform = partial(borrow, length, column.dtype, None, options)
        self._length = length
        self._is_complex = column.dtype.kind == "c"
        self._shape: Shape | None = None
        self._window, weights = (_recent_window if n <= MAX_KEPT_ORDER else _window)(n)
        weighted = column * weights

        with self._transform() as transform:
            self._quotients = transform.forward(weighted).real.copy()
            index = int(self._quotients.argmin())
            candidates = [(float(self._quotients[index]), transform.grid.angles(index))]
        # The transform's grid misses 0 and π, where symbols often have their extremes.
        even, odd = float(weighted.real[::2].sum()), float(weighted.real[1::2].sum())
        candidates += [(even + odd, 0), (even - odd, length)]
        self.lowest, self.angle = min(candidates)
        self.highest = max(float(self._quotients.max()), max(candidates)[0])

    def shape(self) -> Shape:
        """Judge the low end of the spectrum by the few lowest quotients.

        Around a smooth minimum the sorted quotients grow at least like a square, and
        the best tone errs by less than their first gaps. In a rough spectrum they are
        unrelated dips, and the eigenvalue can lie lower by as much as they differ.
        """
        if self._shape is None:
            few = min(FEW, len(self._quotients))
            rises = np.sort(np.partition(self._quotients, few - 1)[:few]) - self.lowest
            near, far = float(rises[(few - 1) // 4]), float(rises[-1])
            smooth = far > 10 * near
            self._shape = Shape(near / 4 if smooth else 1.5 * far, smooth)
        return self._shape

    def lowest_points(self, count: int) -> Array:
        """Return where in a spectrum the `count` lowest tones lie, lowest first."""
        points = np.argpartition(self._quotients, count)[:count]
        return points[self._quotients[points].argsort()]

    def preconditioner(self, depth: float) -> ToneInverse:
        """Return an approximate inverse for the shift `depth` under `lowest`."""
        return ToneInverse(self._transform, 1 / (self._quotients - self.lowest + depth))

    def lowest_vector(self) -> Array:
        """Return the best tone. For a real matrix, it is an even plus an odd vector."""
        n = len(self._window)
        if not self._is_complex and self.angle % self._length == 0:
            vector = self._window.copy()
            vector[1::2] *= -1 if self.angle else 1
            return vector
        tone = phasor(-self.angle, self._length, n)
        if self._is_complex:
            return tone * self._window
        # With the phase centred, the real part is even and the imaginary part is odd.
        centre = self.angle * (n - 1) % (4 * self._length)
        tone *= np.exp(0.5j * math.pi * centre / self._length)
        return (tone.real + tone.imag) * self._window

    def smooth_start(self) -> Array:
        """Return the best tone, with a partner if it lacks one of the two parities."""
        tone = self.lowest_vector()
        if not self._is_complex and self.angle % self._length == 0:
            n = len(tone)
            tone *= 1 + phasor(1, n + 1, n + 1).real[1:]
        return tone

    def rough_start(self, noise: Array) -> Array:
        """Return a sum of the few best tones, with phases drawn from `noise`."""
        few = min(FEW, len(noise) - 1)
        best = self.lowest_points(few)
        with self._transform() as transform:
            transform.spectrum[:] = 0
            transform.spectrum[best] = np.exp(
                2j * math.pi * noise[:few].real * len(noise)
            )
            return transform.backward(0, len(noise)) * self._window
