"""Polynomial products by FFT.

Products are taken modulo zᴺ + 1, so what wraps around changes sign. A real polynomial
is determined by its remainder modulo z^(N/2) − i, which one complex FFT of half the
length evaluates. That is as fast as FFTW's real transform, and FFTW plans it twenty
times sooner, which decides the time of a first call.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import DTypeLike

from scipy_toeplitz_eig._fft.fftw import guard_against_fork
from scipy_toeplitz_eig._fft.grid import Grid
from scipy_toeplitz_eig._fft.plans import DEFAULT_OPTIONS, FFTOptions, plan
from scipy_toeplitz_eig._fft.pool import Pool
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._threads import run_together
from scipy_toeplitz_eig._types import EPS, Array

# From this size on, the fold also takes the FFT's first step and leaves it in blocks.
# FFTW's estimated plans are faster on those, and a product does not care about the
# order of the points, so the transposition that would sort them is spared.
MIN_BLOCKED_SIZE = 1024
# A thread's share has at least this many points, or waking it would cost what it saves.
MIN_PART_SIZE = 1 << 15

_Stage: TypeAlias = Sequence[Callable[[], None]]

pool: "Pool[Transform]" = Pool()
# A race in pyFFTW can give our plan the thread count of the program's own, and OpenMP
# would hang on it in a child.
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
        height = math.prod(self._leading)
        most = min(height * size // MIN_PART_SIZE, height * blocks, core.MAX_BLOCKS)
        self._parts = parts = max(min(options.workers, most), 1)
        # Threads with rows of their own need not wait for each other after the fold.
        self._rows_each = 0 if height % parts else height // parts
        self._plans = plans = plan(
            (*self._leading, size), blocks, parts, spectral, options
        )
        self._folded, self.spectrum = plans.folded, plans.spectrum
        self._forward, self._backward = plans.forward[0], plans.backward[0]
        self._is_abandoned = False
        self.nbytes = plans.nbytes
        # z^(N/2) is i and −i by turns, for this many points of `spectrum` at a time.
        self.run = size
        if dtype.kind == "c":
            self.run = 1 if blocks == 1 else size // blocks

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if not self._is_abandoned:
            pool.give_back(self)

    def forward(self, coefficients: Array) -> Array:
        """Fill and return `spectrum`. Rows must be contiguous and of type `dtype`."""
        if self._parts == 1:
            core.fold(coefficients, self._twist, self._folded)
            self._forward()
        else:
            folds = [
                partial(
                    core.fold,
                    coefficients[rows],
                    self._twist,
                    self._folded[rows],
                    *part,
                )
                for rows, part in self._shares()
            ]
            self._run_in_threads(folds, self._plans.forward)
        return self.spectrum

    def backward(self, start: int, stop: int) -> Array:
        """Return the powers start … stop − 1 of `spectrum`'s polynomial, as a copy."""
        coefficients = np.empty((*self._leading, stop - start), self.dtype)
        if self._parts == 1:
            self._backward()
            core.unfold(self._folded, self._twist, start, coefficients)
        else:
            unfolds = [
                partial(
                    core.unfold,
                    self._folded[rows],
                    self._twist,
                    start,
                    coefficients[rows],
                    *part,
                )
                for rows, part in self._shares()
            ]
            self._run_in_threads(self._plans.backward, unfolds)
        return coefficients

    def multiply(self, coefficients: Array, factor: Array, count: int) -> Array:
        """Return the first `count` powers of a product, given one factor's spectrum."""
        spectrum = self.forward(coefficients)
        spectrum *= factor
        return self.backward(0, count)

    def _shares(self) -> list[tuple[slice, tuple[int, int]]]:
        """Return each thread's rows, and its part of them as `core.fold` takes that."""
        if each := self._rows_each:
            return [
                (slice(i * each, (i + 1) * each), (0, 1)) for i in range(self._parts)
            ]
        return [(slice(None), (i, self._parts)) for i in range(self._parts)]

    def _run_in_threads(self, first: _Stage, second: _Stage) -> None:
        # After an interrupt, another thread may still be writing to the buffers.
        self._is_abandoned = True
        if self._rows_each:
            run_together(
                [partial(_both, *pair) for pair in zip(first, second, strict=True)]
            )
        else:
            run_together(first)
            run_together(second)
        self._is_abandoned = False


def _both(first: Callable[[], None], second: Callable[[], None]) -> None:
    first()
    second()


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
