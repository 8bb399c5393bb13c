"""Many polynomial products at once, to as much precision as they need.

These are the split products of ``_factor/split_products.py``, for a whole level of a
tree: every node has its own quantum. The first axis of an operand holds its words, one
for working precision or two for double-double, and the last two hold a node's
polynomials.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
import scipy.fft

from scipy_toeplitz_eig._types import Array

# A slice's norm is at most this many quanta, so an FFT's error in the product of two
# stays far below the product of their quanta.
MAX_QUANTA = 2.0**21

Mix: TypeAlias = Callable[[Array, Array], Array]


class Spectra(NamedTuple):
    """The transform of each slice, and the first slice's quantum in each node."""

    slices: list[Array]
    quanta: Array | float


def slice_ratio(length: int) -> float:
    """Return the size of a slice beside the one before, for two complex polynomials."""
    return 2.0 ** math.ceil(math.log2(math.sqrt(length) / MAX_QUANTA))


def exact_sum(x: Array, y: Array) -> Array:
    """Add two arrays of words."""
    if len(x) == 1:
        return x + y
    high = x[0] + y[0]
    taken = high - x[0]
    low = (x[0] - (high - taken)) + (y[0] - taken) + (x[1] + y[1])
    total = high + low
    return np.array([total, low - (total - high)])


def as_words(x: Array, words: int) -> Array:
    """Return `x` with a first axis of that many words."""
    return x[None] if words == 1 else np.array([x, np.zeros_like(x)])


class SlicedTransform:
    """Cyclic products of a given length."""

    def __init__(self, length: int, real: bool, slices: int, workers: int) -> None:
        self.length, self._slices, self._workers = length, slices, workers
        self._forward = scipy.fft.rfft if real else scipy.fft.fft
        self._backward = scipy.fft.irfft if real else scipy.fft.ifft
        self._ratio = slice_ratio(length)

    def forward(self, polynomials: Array) -> Spectra:
        """Cut and transform an operand."""
        rest, parts = polynomials[0], []
        quanta: Array | float = 1.0
        if self._slices > 1:
            sizes = np.linalg.norm(rest, axis=(-2, -1), keepdims=True)
            quanta = np.ldexp(1 / MAX_QUANTA, np.frexp(sizes)[1])
            low = polynomials[1]
            for place in range(self._slices - 1):
                parts.append(_rounded(rest, quanta * self._ratio**place))
                difference = as_words(rest - parts[-1], 2)
                rest, low = exact_sum(difference, as_words(low, 2))
        spectra = [
            self._forward(part, self.length, workers=self._workers)
            for part in (*parts, rest)
        ]
        return Spectra(spectra, quanta)

    def multiply(self, mix: Mix, factor: Spectra, operand: Array, stop: int) -> Array:
        """Return the powers below `stop` of the product that `mix` forms pointwise."""
        ours, (theirs, quanta) = factor.slices, self.forward(operand)
        # Each slice of the factor meets what the exact levels leave of the operand.
        tail = theirs[-1]
        inexact = mix(ours[0], tail)
        for place in range(1, self._slices):
            tail = tail + theirs[-1 - place]
            inexact += mix(ours[place], tail)
        product = as_words(self._interpolate(inexact, stop), len(operand))
        for level in reversed(range(self._slices - 1)):
            terms = (mix(ours[i], theirs[level - i]) for i in range(level + 1))
            exact = _rounded(
                self._interpolate(sum(terms, np.zeros(())), stop),
                factor.quanta * quanta * self._ratio**level,
            )
            product = exact_sum(as_words(exact, 2), product)
        return product

    def _interpolate(self, spectra: Array, stop: int) -> Array:
        options = {"overwrite_x": True, "workers": self._workers}
        return self._backward(spectra, self.length, **options)[..., :stop]


def _rounded(x: Array, quanta: Array | float) -> Array:
    return np.rint(x * (1 / quanta)) * quanta
