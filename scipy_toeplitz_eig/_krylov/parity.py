"""Even and odd halves of a vector.

A real symmetric Toeplitz matrix commutes with reversal, so it maps even vectors to even
ones and odd to odd. One product or solve on their sum therefore serves both classes.
"""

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
