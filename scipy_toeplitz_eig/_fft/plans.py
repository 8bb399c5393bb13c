"""Planned complex FFTs, by FFTW or by SciPy, in parts that threads can share."""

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

# From this size on, two buffers would leave the cache, and FFTs run in place.
MIN_IN_PLACE_SIZE = 1 << 17
# Bytes that cover the planner's tables, and the scratch space of a transform in place.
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
    """Unscaled FFTs from `folded` to `spectrum` and back. The two may be one array.

    Each direction has a call for each part. They work while `owner` is alive.
    """

    folded: Array
    spectrum: Array
    forward: Sequence[Callable[[], None]]
    backward: Sequence[Callable[[], None]]
    nbytes: int
    owner: object = None


def plan(
    shape: tuple[int, ...],
    blocks: int,
    parts: int,
    dtype: np.dtype,
    options: FFTOptions,
) -> Plans:
    """Return buffers of `shape`, and FFTs of the `blocks` pieces of each row.

    The FFTs are dealt to `parts` consecutive groups, whose sizes differ by one at most.
    """

    def split(buffer: Array) -> list[Array]:
        return np.array_split(buffer.reshape(-1, shape[-1] // blocks), parts)

    folded = _empty_aligned(shape, dtype)
    if options.backend == "fftw" and fftw.planner.is_available():
        return _plan_fftw(folded, split, options.planner_effort)
    forward, backward = (
        [partial(_in_place, transform, norm, part) for part in split(folded)]
        for transform, norm in [
            (scipy.fft.fft, "backward"),
            (scipy.fft.ifft, "forward"),
        ]
    )
    return Plans(folded, folded, forward, backward, folded.nbytes)


def _plan_fftw(
    folded: Array, split: Callable[[Array], list[Array]], effort: str
) -> Plans:
    in_place = folded.shape[-1] >= MIN_IN_PLACE_SIZE
    spectrum = folded if in_place else _empty_aligned(folded.shape, folded.dtype)
    pairs = list(zip(split(folded), split(spectrum), strict=True))
    _reserve(folded.nbytes)
    plans = fftw.planner.plan(pairs, effort)
    forward, backward = (
        [partial(_with_room, p.execute) if in_place else p.execute for p in direction]
        for direction in (plans.forward, plans.backward)
    )
    nbytes = folded.nbytes * (1 if in_place else 2)
    return Plans(folded, spectrum, forward, backward, nbytes, plans)


def _empty_aligned(shape: tuple[int, ...], dtype: np.dtype) -> Array:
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


def _in_place(transform: Callable[..., Array], norm: str, part: Array) -> None:
    result = transform(part, norm=norm, overwrite_x=True, workers=1)
    if not np.may_share_memory(result, part):
        part[...] = result
