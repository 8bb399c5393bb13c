"""Planned complex FFTs. This is the only module that imports pyFFTW."""

import mmap
import os
import threading
from collections.abc import Callable
from functools import partial
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
import scipy.fft

from scipy_toeplitz_eig._types import Array

try:
    import pyfftw
except ImportError:
    pyfftw = None

Backend: TypeAlias = Literal["fftw", "scipy"]

DEFAULT_BACKEND: Backend = "scipy" if pyfftw is None else "fftw"

# From this size on, two buffers would leave the cache, and FFTs run in place.
MIN_IN_PLACE_SIZE = 1 << 17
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


class Plans(NamedTuple):
    """Unscaled FFTs from `folded` to `spectrum` and back. The two may be one array."""

    folded: Array
    spectrum: Array
    forward: Callable[[], None]
    backward: Callable[[], None]
    nbytes: int


def plan(
    shape: tuple[int, ...], blocks: int, dtype: np.dtype, options: FFTOptions
) -> Plans:
    """Return buffers of `shape`, and FFTs of each of the last axis's `blocks` parts."""
    make = _plan_scipy if options.backend == "scipy" else _plan_fftw
    return make(shape, (*shape[:-1], blocks, -1), dtype, options)


def _reserve(nbytes: int = 0) -> None:
    """Raise MemoryError unless FFTW has room. It aborts if its own allocation fails."""
    try:
        mmap.mmap(-1, nbytes + HEADROOM).close()
    except OSError:
        raise MemoryError("no room for FFTW's own tables; free some memory") from None


def _plan_fftw(
    shape: tuple[int, ...], parts: tuple[int, ...], dtype: np.dtype, options: FFTOptions
) -> Plans:
    in_place = shape[-1] >= MIN_IN_PLACE_SIZE
    folded = pyfftw.empty_aligned(shape, dtype, n=64)
    spectrum = folded if in_place else pyfftw.empty_aligned(shape, dtype, n=64)
    source, target = folded.reshape(parts), spectrum.reshape(parts)
    threaded = folded.size >= MIN_THREADED_SIZE and not _forked.is_set()
    make = partial(
        pyfftw.FFTW,
        flags=(options.planner_effort, "FFTW_DESTROY_INPUT"),
        threads=options.workers if threaded else 1,
    )
    _reserve(folded.nbytes)
    with planner_lock:
        forward = make(source, target, direction="FFTW_FORWARD").execute
        backward = make(target, source, direction="FFTW_BACKWARD").execute
    if not in_place:
        return Plans(folded, spectrum, forward, backward, 2 * folded.nbytes)
    forward, backward = (partial(_with_room, run) for run in (forward, backward))
    return Plans(folded, spectrum, forward, backward, folded.nbytes)


def _with_room(execute: Callable[[], None]) -> None:
    _reserve()
    execute()


def _plan_scipy(
    shape: tuple[int, ...], parts: tuple[int, ...], dtype: np.dtype, options: FFTOptions
) -> Plans:
    buffer = np.empty(shape, dtype)
    blocks = buffer.reshape(parts)

    def in_place(transform: Callable[..., Array], norm: str) -> None:
        result = transform(blocks, norm=norm, overwrite_x=True, workers=options.workers)
        if not np.may_share_memory(result, blocks):
            blocks[...] = result

    forward = partial(in_place, scipy.fft.fft, "backward")
    backward = partial(in_place, scipy.fft.ifft, "forward")
    return Plans(buffer, buffer, forward, backward, buffer.nbytes)
