"""Planned complex FFTs. This is the only module that imports pyFFTW."""

import itertools
import math
import mmap
import os
import threading
from collections.abc import Callable
from functools import partial
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
import scipy.fft

from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import Array

try:
    import pyfftw
except ImportError:
    pyfftw = None

Backend: TypeAlias = Literal["fftw", "scipy"]

DEFAULT_BACKEND: Backend = "scipy" if pyfftw is None else "fftw"

# From this size on an FFT leaves the cache, and is split into blocks. That halves the
# time of FFTW's estimated plans from size 2¹⁹.
MIN_BLOCKED_SIZE = 1 << 17
BLOCKS = 32
# Bytes that cover the planner's tables, and the scratch space of a transform in place.
HEADROOM = 1 << 23
# Shorter FFTs are slower on several threads than on one.
MIN_THREADED_SIZE = 1 << 15


class FFTOptions(NamedTuple):
    """Which library transforms, on how many threads, after how much planning."""

    backend: Backend = DEFAULT_BACKEND
    workers: int = 1
    planner_effort: str = "FFTW_ESTIMATE"

    def with_workers(self, workers: int) -> "FFTOptions":
        """Return these options with at least `workers` threads."""
        return self._replace(workers=workers) if workers > self.workers else self


DEFAULT_OPTIONS = FFTOptions()


# FFTW's planner serves one thread at a time, and also destroys plans.
planner_lock = threading.Lock()
# A forked child plans for one thread, since OpenMP would wait for its parent's threads.
_forked = threading.Event()


def guard_against_fork(lock: "threading.Lock", in_child: Callable[[], None]) -> None:
    """Keep a child from inheriting `lock` while another thread holds it."""
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(
            before=lock.acquire,
            after_in_parent=lock.release,
            after_in_child=lock.release,
        )
        os.register_at_fork(after_in_child=in_child)


guard_against_fork(planner_lock, _forked.set)


def phasor(numerator: int, denominator: int, count: int) -> Array:
    """Return exp(iπk·numerator/denominator) for k < count, accurate at every k."""
    width = math.isqrt(count) + 1
    multiples = np.multiply.outer((width * numerator, numerator), np.arange(width))
    coarse, fine = np.exp(
        (1j * math.pi / denominator) * (multiples % (2 * denominator))
    )
    # A product with both factors broadcast would allocate buffers larger than itself.
    table = coarse.repeat(width).reshape(width, width)
    table *= fine
    return table.reshape(-1)[:count]


def twist(
    numerator: int | Array, denominator: int, count: int, dtype: np.dtype
) -> Array:
    """Return those powers as two short factors, in the form that `core.fold` takes."""
    powers = np.arange(core.TWIST_BLOCK), np.arange(0, count, core.TWIST_BLOCK)
    multiples = np.multiply.outer(numerator, np.concatenate(powers))
    return np.exp(multiples * (1j * math.pi / denominator)).astype(dtype, copy=False)


class Plans(NamedTuple):
    """Unscaled FFTs from `folded` to `spectrum` and back. The two may be one array."""

    folded: Array
    spectrum: Array
    forward: Callable[[], None]
    backward: Callable[[], None]
    nbytes: int
    blocks: int = 1


def plan(shape: tuple[int, ...], dtype: np.dtype, options: FFTOptions) -> Plans:
    """Return buffers of `shape`, and complex FFTs along their last axis."""
    if options.backend == "scipy":
        return _plan_scipy(shape, dtype, options)
    if shape[-1] < MIN_BLOCKED_SIZE or shape[-1] % BLOCKS:
        return _plan_direct(shape, dtype, options)
    return _plan_blocked(shape, dtype, options)


def _reserve(nbytes: int = 0) -> None:
    """Raise MemoryError unless FFTW has room. It aborts if its own allocation fails."""
    try:
        mmap.mmap(-1, nbytes + HEADROOM).close()
    except OSError:
        raise MemoryError("no room for FFTW's own tables; free some memory") from None


def _plan_pair(
    source: Array, target: Array, axis: int, options: FFTOptions
) -> tuple[Callable[[], None], Callable[[], None]]:
    threaded = source.size >= MIN_THREADED_SIZE and not _forked.is_set()
    make = partial(
        pyfftw.FFTW,
        axes=(axis,),
        flags=(options.planner_effort, "FFTW_DESTROY_INPUT"),
        threads=options.workers if threaded else 1,
    )
    _reserve(source.nbytes)
    with planner_lock:
        forward = make(source, target, direction="FFTW_FORWARD")
        backward = make(target, source, direction="FFTW_BACKWARD")
    return forward.execute, backward.execute


def _plan_direct(shape: tuple[int, ...], dtype: np.dtype, options: FFTOptions) -> Plans:
    folded, spectrum = (pyfftw.empty_aligned(shape, dtype, n=64) for _ in range(2))
    forward, backward = _plan_pair(folded, spectrum, -1, options)
    return Plans(folded, spectrum, forward, backward, 2 * folded.nbytes)


def _plan_blocked(
    shape: tuple[int, ...], dtype: np.dtype, options: FFTOptions
) -> Plans:
    """Plan one Cooley–Tukey split by hand, and leave the spectrum in blocks.

    A product does not care about the order of the points, so the transposition that
    would sort them is spared, and each block's FFT stays in cache.
    """
    buffer = pyfftw.empty_aligned(shape, dtype, n=64)
    blocks = buffer.reshape(*shape[:-1], BLOCKS, -1)
    across, across_back = _plan_pair(blocks, blocks, -2, options)
    along, along_back = _plan_pair(blocks, blocks, -1, options)
    rows = list(buffer.reshape(-1, blocks.shape[-1]))
    twiddles = twist(-2 * np.arange(BLOCKS), shape[-1], blocks.shape[-1], dtype)
    twiddles_back = twiddles.conj()

    def turn(factors: Array) -> None:
        for row, factor in zip(rows, itertools.cycle(factors)):
            core.fold(row, factor, row)

    def forward() -> None:
        _reserve()
        across()
        turn(twiddles)
        along()

    def backward() -> None:
        _reserve()
        along_back()
        turn(twiddles_back)
        across_back()

    nbytes = buffer.nbytes + 2 * twiddles.nbytes
    return Plans(buffer, buffer, forward, backward, nbytes, BLOCKS)


def _plan_scipy(shape: tuple[int, ...], dtype: np.dtype, options: FFTOptions) -> Plans:
    buffer = np.empty(shape, dtype)

    def in_place(transform: Callable[..., Array], norm: str) -> None:
        result = transform(buffer, norm=norm, overwrite_x=True, workers=options.workers)
        if not np.may_share_memory(result, buffer):
            buffer[...] = result

    forward = partial(in_place, scipy.fft.fft, "backward")
    backward = partial(in_place, scipy.fft.ifft, "forward")
    return Plans(buffer, buffer, forward, backward, buffer.nbytes)
