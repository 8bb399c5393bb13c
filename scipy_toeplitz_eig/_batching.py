"""Cut a batch into chunks, spread those over threads, and name its members."""

from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from scipy_toeplitz_eig._threads import map_in_threads
from scipy_toeplitz_eig._validation import entry_name

_T = TypeVar("_T")

# A thread takes at least this many terms at a time, about a millisecond's work.
MIN_CHUNK_WORK = 1 << 19
# Each thread gets at least this many chunks, so that they finish together.
CHUNKS_PER_THREAD = 4
# The kernels take up to this many members at once, one in each lane of a vector.
LANES = 8


def map_chunks(
    function: Callable[[slice], _T], count: int, workers: int, most: int, least: int = 1
) -> Iterator[_T]:
    """Yield the results, in order, for slices that cover `count` members.

    A slice has about `most` of them at most, and `least` at least.
    """
    rounds = -(-count // (workers * max(most, 1)))
    pieces = workers * max(rounds, CHUNKS_PER_THREAD if workers > 1 else 1)
    size = max(-(-count // pieces), least, 1)
    size += -size % LANES if size > LANES else 0
    chunks = (slice(i, min(i + size, count)) for i in range(0, count, size))
    return map_in_threads(function, chunks, workers if count > size else 1)


def run_in_chunks(
    function: Callable[[slice], None], count: int, work: int, workers: int
) -> None:
    """Call `function` on slices that cover `count` members of `work` terms each."""
    list(map_chunks(function, count, workers, count, MIN_CHUNK_WORK // work))


def member_name(noun: str, shape: tuple[int, ...], position: int) -> str:
    """Return a name such as ``system [3, 0]``, for a position in C order."""
    return entry_name(f"{noun} ", np.unravel_index(position, shape))
