"""Planned complex FFTs, by FFTW or by SciPy."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
import scipy.fft

from scipy_toeplitz_eig._fft import fftw
from scipy_toeplitz_eig._memory import has_room
from scipy_toeplitz_eig._types import Array

Backend: TypeAlias = Literal["fftw", "scipy"]

DEFAULT_BACKEND: Backend = "fftw" if fftw.IS_INSTALLED else "scipy"

# From this length on, FFTW may allocate scratch space while it transforms.
MIN_BUFFERED_LENGTH = 1 << 13
# Bytes that cover the planner's tables, and that scratch space.
HEADROOM = 1 << 23
# Buffers start on a cache line, which suits every set of FFTW's vector instructions.
ALIGNMENT = 64


class FFTOptions(NamedTuple):
    """Which library transforms, on how many threads, after how much planning."""

    backend: Backend = DEFAULT_BACKEND
    workers: int = 1
    planner_effort: str = "FFTW_ESTIMATE"

    def with_workers(self, workers: int) -> "FFTOptions":
        """Return these options with at least `workers` threads."""
        return self._replace(workers=workers) if workers > self.workers else self


DEFAULT_OPTIONS = FFTOptions()


class Plans(NamedTuple):
    """Unscaled FFTs each way between some pairs of arrays, while `owner` is alive."""

    forward: Sequence[Callable[[], None]]
    backward: Sequence[Callable[[], None]]
    owner: object = None


def plan(pairs: Sequence[tuple[Array, Array]], options: FFTOptions) -> Plans:
    """Return FFTs along the last axis of each pair. They overwrite their input."""
    if options.backend == "scipy" or not fftw.planner.is_available():
        return Plans(
            [partial(_by_scipy, scipy.fft.fft, "backward", x, y) for x, y in pairs],
            [partial(_by_scipy, scipy.fft.ifft, "forward", y, x) for x, y in pairs],
        )
    _reserve(sum(source.nbytes for source, _ in pairs))
    plans = fftw.planner.plan(pairs, options.planner_effort)
    is_long = pairs[0][0].shape[-1] >= MIN_BUFFERED_LENGTH
    forward, backward = (
        [partial(_with_room, p.execute) if is_long else p.execute for p in direction]
        for direction in (plans.forward, plans.backward)
    )
    return Plans(forward, backward, plans)


def empty_aligned(shape: tuple[int, ...], dtype: np.dtype) -> Array:
    """Return an array that starts on a cache line."""
    nbytes = math.prod(shape) * dtype.itemsize
    raw = np.empty(nbytes + ALIGNMENT, np.uint8)
    return np.ndarray(shape, dtype, raw, -raw.ctypes.data % ALIGNMENT)


def _reserve(nbytes: int = 0) -> None:
    """Raise MemoryError unless FFTW has room. It aborts if its own allocation fails."""
    if not has_room(nbytes + HEADROOM):
        raise MemoryError("no room for FFTW's own tables; free some memory")


def _with_room(execute: Callable[[], None]) -> None:
    _reserve()
    execute()


def _by_scipy(
    transform: Callable[..., Array], norm: str, source: Array, target: Array
) -> None:
    result = transform(source, norm=norm, overwrite_x=True, workers=1)
    if not np.may_share_memory(result, target):
        target[...] = result
