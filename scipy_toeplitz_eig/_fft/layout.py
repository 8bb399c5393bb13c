"""How a transform is cut into short FFTs, and into parts for the cache and threads.

`core.fold` takes an FFT's first step, and leaves it in blocks. FFTW's estimated plans
are faster on those, and a product does not care about the order of the points, so the
transposition that would sort them is spared. Long blocks take a second such step.

The parts do not depend on the number of threads, and so neither does any result.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from scipy_toeplitz_eig._fft.grid import Grid
from scipy_toeplitz_eig._fft.plans import FFTOptions, empty_aligned, plan
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._threads import run_together
from scipy_toeplitz_eig._types import Array

# From these sizes on, one step and two steps cost less than they save FFTW. A step is
# dearer if a block is no whole number of vectors, and then needs four times the size.
MIN_BLOCKED_SIZE = 512
MIN_TWICE_BLOCKED_SIZE = 1 << 15
# A part has at least this many points. With its scratch space and a factor's spectrum,
# it then stays in the second-level cache from one FFT of a product to the next.
MIN_PART_SIZE = 1 << 14
# A thread's share has at least this many points, or waking it would cost what it saves.
MIN_SHARE_SIZE = 1 << 15

_T = TypeVar("_T")


class Part(NamedTuple):
    """The points start … stop − 1 of every row, and their FFTs."""

    start: int
    stop: int
    forward: Callable[[], None]
    backward: Callable[[], None]


class Layout:
    """Buffers, and the FFTs that lead from `folded` to `spectrum` and back.

    The two may be one array. After an interrupt, another thread may still be writing
    to them, and `is_abandoned` is then true.
    """

    def __init__(
        self, length: int, dtype: np.dtype, rows: int | None, options: FFTOptions
    ) -> None:
        size = length if dtype.kind == "c" else length // 2
        height, blocks = 1 if rows is None else rows, _count_blocks(size)
        self.grid = Grid(length, size, blocks)
        count = _count_parts(height * size, height if blocks == 1 else blocks)
        shares = min(options.workers, count, height * size // MIN_SHARE_SIZE)
        self.threads, self.is_abandoned = max(shares, 1), False

        shape = (size,) if rows is None else (rows, size)
        self.spectrum = empty_aligned(shape, np.result_type(dtype, np.complex64))
        self.folded, self.nbytes = self.spectrum, self.spectrum.nbytes
        self._shape = height, blocks, size // blocks
        if blocks > core.MAX_BLOCKS:
            self.parts = self._with_second_step(count, options)
            return
        # FFTW is faster out of place, and SciPy in place.
        if options.backend == "fftw":
            self.folded = empty_aligned(shape, self.spectrum.dtype)
            self.nbytes *= 2
        split = self._by_rows if blocks == 1 else self._by_blocks
        self.parts = split(count, options)

    def share(self, work: Callable[[int, int], None]) -> None:
        """Call ``work(i, threads)`` in each thread i."""
        self.is_abandoned = self.threads > 1
        run_together([partial(work, i, self.threads) for i in range(self.threads)])
        self.is_abandoned = False

    def map(self, visit: Callable[[Part], _T]) -> list[_T]:
        """Return what `visit` makes of each part."""
        parts, results = self.parts, {}
        if len(parts) == 1:
            self.is_abandoned = self.threads > 1
            result = visit(parts[0])
            self.is_abandoned = False
            return [result]

        def visit_share(share: int, shares: int) -> None:
            # These parts have the same scratch space.
            for i in range(share, len(parts), shares):
                results[i] = visit(parts[i])

        self.share(visit_share)
        return [results[i] for i in range(len(parts))]

    def _by_rows(self, count: int, options: FFTOptions) -> list[Part]:
        """Return a single part, whose FFTs the threads share among themselves."""
        sources, targets = (
            np.array_split(buffer.reshape(self._shape), count)
            for buffer in (self.folded, self.spectrum)
        )
        self._plans = plans = plan(list(zip(sources, targets, strict=True)), options)
        forward, backward = (
            _as_one(calls, self.threads) for calls in (plans.forward, plans.backward)
        )
        return [Part(0, self.grid.size, forward, backward)]

    def _by_blocks(self, count: int, options: FFTOptions) -> list[Part]:
        sources = self._pieces(self.folded, count)
        return self._planned(sources, count, options)

    def _with_second_step(self, count: int, options: FFTOptions) -> list[Part]:
        """Return parts that fold their blocks again, on the way to scratch space."""
        targets, dtype = self._pieces(self.spectrum, count), self.spectrum.dtype
        spaces = [empty_aligned(targets[0].shape, dtype) for _ in range(self.threads)]
        self.nbytes += self.threads * spaces[0].nbytes
        sources = [spaces[i % self.threads] for i in range(count)]
        run = self.grid.size // core.MAX_BLOCKS
        twist = Grid(run, run, core.MAX_BLOCKS).twist(dtype, 0)
        parts = self._planned(sources, count, options)
        for i, (start, stop, forward, backward) in enumerate(parts):
            # Only the last two axes are regrouped, so these are views.
            shape = self._shape[0], core.MAX_BLOCKS // count, run
            blocks, space = targets[i].reshape(shape), sources[i].reshape(shape)
            fold = partial(core.fold, blocks, twist, space, 0, 1)
            unfold = partial(core.unfold, space, twist, 1.0, 0, blocks, 0, 1)
            forward = partial(_in_turn, [fold, forward])
            parts[i] = Part(start, stop, forward, partial(_in_turn, [backward, unfold]))
        return parts

    def _pieces(self, buffer: Array, count: int) -> list[Array]:
        height, blocks, run = self._shape
        return list(buffer.reshape(height, count, blocks // count, run).swapaxes(0, 1))

    def _planned(
        self, sources: list[Array], count: int, options: FFTOptions
    ) -> list[Part]:
        pairs = list(zip(sources, self._pieces(self.spectrum, count), strict=True))
        self._plans = plans = plan(pairs, options)
        each = self.grid.size // count
        return [
            Part(i * each, (i + 1) * each, plans.forward[i], plans.backward[i])
            for i in range(count)
        ]


def _count_blocks(size: int) -> int:
    once, twice = core.MAX_BLOCKS, core.MAX_BLOCKS**2
    if size >= MIN_TWICE_BLOCKED_SIZE and size % twice == 0:
        return twice
    least = MIN_BLOCKED_SIZE * (4 if size % (8 * once) else 1)
    return once if size >= least and size % once == 0 else 1


def _count_parts(points: int, ffts: int) -> int:
    """Return a power of two, which therefore divides the blocks evenly."""
    most = min(points // MIN_PART_SIZE, ffts, core.MAX_BLOCKS)
    return 1 << max(most.bit_length() - 1, 0)


def _in_turn(calls: Sequence[Callable[[], None]]) -> None:
    for call in calls:
        call()


def _as_one(calls: Sequence[Callable[[], None]], threads: int) -> Callable[[], None]:
    if len(calls) == 1:
        return calls[0]
    shares = [partial(_in_turn, calls[i::threads]) for i in range(threads)]
    return partial(run_together, shares)
