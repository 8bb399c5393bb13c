"""Tables of the powers of a root of unity, as products of two short factors."""

import math

import numpy as np

from scipy_toeplitz_eig._types import Array, FloatArray

QUARTER_TURNS = np.array([1, 1j, -1, -1j])


def turned(multiples: Array | int, denominator: int) -> Array:
    """Return exp(iπ·multiples/denominator), to within eps for any multiples."""
    # Within an eighth of a turn, the angle's own rounding is under the result's.
    quarters, rest = divmod(4 * multiples + denominator, 2 * denominator)
    small = np.exp((0.25j * math.pi / denominator) * (rest - denominator))
    result: Array = small * QUARTER_TURNS[quarters % 4]
    return result


def split_lags(count: int) -> Array:
    """Return rows u and v such that u[i] + v[j] runs through 0, 1, … past `count`."""
    width = math.isqrt(count) + 1
    return np.multiply.outer((width, 1), np.arange(width))


def phasor(numerator: int, denominator: int, count: int) -> Array:
    """Return exp(iπk·numerator/denominator) for k < count."""
    coarse, fine = turned(numerator * split_lags(count), denominator)
    # A product with both factors broadcast would allocate buffers larger than itself.
    table = coarse.repeat(len(fine)).reshape(-1, len(fine))
    table *= fine
    return table.reshape(-1)[:count]


def real_sums(coarse: Array, fine: Array) -> FloatArray:
    """Return the real part of ``coarse @ fine.T``, without forming the other part."""
    sums: FloatArray = coarse.view(float) @ fine.conj().view(float).T
    return sums
