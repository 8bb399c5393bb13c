"""Polynomial products by FFT.

Products are taken modulo zᴺ + 1, so what wraps around changes sign. A real polynomial
is determined by its remainder modulo z^(N/2) − i, which one complex FFT of half the
length evaluates. That is as fast as FFTW's real transform, and FFTW plans it twenty
times sooner, which decides the time of a first call.
"""

import math
from functools import lru_cache
from typing import Self

import numpy as np
from numpy.typing import DTypeLike

from scipy_toeplitz_eig._fft.grid import Grid
from scipy_toeplitz_eig._fft.plans import (
    DEFAULT_OPTIONS,
    FFTOptions,
    guard_against_fork,
    plan,
)
from scipy_toeplitz_eig._fft.pool import Pool
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import EPS, Array

# From this size on, the fold also takes the FFT's first step and leaves it in blocks.
# FFTW's estimated plans are faster on those, and a product does not care about the
# order of the points, so the transposition that would sort them is spared.
MIN_BLOCKED_SIZE = 1024

pool: "Pool[Transform]" = Pool()
guard_against_fork(pool.lock, pool.clear)


@lru_cache(maxsize=1024)
def fast_length(minimum: int) -> int:
    """Return the least transform length from `minimum` on that is fast.

    The lengths are 2ᵃ times a small odd factor, because FFTW's estimated plans are
    slower for other smooth numbers than for a slightly longer length of this form.
    """
    candidates = []
    for odd in (1, 3, 5, 7, 9, 15, 25, 35, 45):
        candidates.append(odd << max(1, (-(-minimum // odd) - 1).bit_length()))
    return min(candidates)


def transform_error(length: int) -> float:
    """Return γ, a bound on the rounding of `Transform.forward` or `backward`.

    The result errs by γ of its 2-norm, and each entry by γ of the input's 1-norm. A
    level of butterflies adds (2 + √5)/2 eps (Percival, Math. Comp. 72, 2003), and the
    fold's three factors and the rounding of the input add 6.
    """
    return (2.12 * math.log2(length) + 6) * EPS


class Transform:
    """Evaluation of polynomials at the roots of zᴺ + 1, and interpolation back.

    Get one from `borrow`, as a context manager. It owns its buffers, so only one
    thread may hold it, and `spectrum` is overwritten by every call. On the unit
    circle, conjugating a spectrum turns a convolution into a correlation.
    """

    def __init__(
        self, length: int, dtype: np.dtype, rows: int | None, options: FFTOptions
    ) -> None:
        self.key: object = (length, dtype.char, rows, options)
        self.length = length
        self.dtype = dtype
        size = length if dtype.kind == "c" else length // 2
        spectral = np.result_type(dtype, np.complex64)
        self._leading = () if rows is None else (rows,)
        blocked = size >= MIN_BLOCKED_SIZE and size % core.MAX_BLOCKS == 0
        blocks = core.MAX_BLOCKS if blocked else 1
        self.grid = Grid(length, size, blocks)
        self._twist = self.grid.twist(dtype)
        plans = plan((*self._leading, size), blocks, spectral, options)
        self._folded, self.spectrum = plans.folded, plans.spectrum
        self._forward, self._backward = plans.forward, plans.backward
        self.nbytes = plans.nbytes
        # z^(N/2) is i and −i by turns, for this many points of `spectrum` at a time.
        self.run = size
        if dtype.kind == "c":
            self.run = 1 if blocks == 1 else size // blocks

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        pool.give_back(self)

    def forward(self, coefficients: Array) -> Array:
        """Fill and return `spectrum`. Rows must be contiguous and of type `dtype`."""
        core.fold(coefficients, self._twist, self._folded)
        self._forward()
        return self.spectrum

    def backward(self, start: int, stop: int) -> Array:
        """Return the powers start … stop − 1 of `spectrum`'s polynomial, as a copy."""
        coefficients = np.empty((*self._leading, stop - start), self.dtype)
        self._backward()
        core.unfold(self._folded, self._twist, start, coefficients)
        return coefficients

    def multiply(self, coefficients: Array, factor: Array, count: int) -> Array:
        """Return the first `count` powers of a product, given one factor's spectrum."""
        spectrum = self.forward(coefficients)
        spectrum *= factor
        return self.backward(0, count)


def borrow(
    length: int,
    dtype: DTypeLike,
    rows: int | None = None,
    options: FFTOptions = DEFAULT_OPTIONS,
) -> Transform:
    """Return a transform of even `length`, to be used in a ``with`` statement.

    It takes 1-D polynomials, or `rows` of them at a time.
    """
    dtype = np.dtype(dtype)
    idle = pool.take((length, dtype.char, rows, options))
    return idle or Transform(length, dtype, rows, options)
