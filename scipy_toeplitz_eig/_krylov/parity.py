"""Even and odd halves of a vector.

A real symmetric Toeplitz matrix commutes with reversal, so it maps even vectors to even
ones and odd to odd. One product or solve on their sum therefore serves both classes. A
complex Hermitian one keeps the vectors that equal their conjugate reversal, which make
one class with real coordinates.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._types import Array

_ROOT_HALF = 0.5**0.5


def split(x: Array) -> Array:
    """Return the even and odd coordinates of `x` as two rows, keeping its norm."""
    pairs, size = len(x) // 2, (len(x) + 1) // 2
    halves = np.empty((2, size), x.dtype)
    front, back = x[:size], x[::-1][:size]
    np.add(front, back, out=halves[0])
    np.subtract(front, back, out=halves[1])
    halves *= _ROOT_HALF
    halves[0, pairs:] *= _ROOT_HALF
    return halves


def join(halves: Array, order: int) -> Array:
    """Return the vector of length `order` that `split` maps to `halves`."""
    pairs = order // 2
    x = np.empty(order, halves.dtype)
    even, odd = halves[:, :pairs]
    np.add(even, odd, out=x[:pairs])
    np.subtract(even, odd, out=x[::-1][:pairs])
    x[pairs : order - pairs] = halves[0, pairs:] / _ROOT_HALF
    x *= _ROOT_HALF
    return x


class Classes(NamedTuple):
    """The subspaces that a matrix keeps apart, and their coordinates, one row each."""

    number: int
    split: Callable[[Array], Array]
    join: Callable[[Array], Array]

    def apply(self, operator: Callable[[Array], Array], parts: Array) -> Array:
        """Apply an operator that keeps the classes apart to a vector from each."""
        return self.split(operator(self.join(parts)))


ONE_CLASS = Classes(1, lambda x: x[None], lambda parts: parts[0])


def toeplitz_classes(order: int, dtype: np.dtype) -> Classes:
    """Return the classes of a Hermitian Toeplitz matrix. Coordinates are real."""
    if dtype.kind == "c":
        return Classes(1, _to_real, _from_real)
    return Classes(2, split, partial(join, order=order))


def _to_real(x: Array) -> Array:
    return ((x.real + x.imag + (x.real - x.imag)[::-1]) / 2)[None]


def _from_real(parts: Array) -> Array:
    half, x = parts[0] / 2, np.empty(parts.shape[1], complex)
    np.add(half, half[::-1], out=x.real)
    np.subtract(half, half[::-1], out=x.imag)
    return x
