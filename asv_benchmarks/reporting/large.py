"""The cost of the default call at orders that no peer reaches, and on two threads."""

import multiprocessing
import re
import tempfile
import warnings
from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import scipy.fft
from benchmarks.accuracy import bracket_error
from benchmarks.eigenvalues import BAND_LIMITED_ORDERS
from benchmarks.families import BAND_LIMITED, FAMILIES, cvl_batch, operand

from scipy_toeplitz_eig import gallery, toeplitz_eigmin

from .rows import Row, Side
from .smallest import PLOTTED
from .timing import duel, race

LARGEST = 2**20


def band_limited() -> Iterator[Row]:
    for n, family in product(BAND_LIMITED_ORDERS, BAND_LIMITED):
        yield from _cost("band-limited", family, n)


def growth() -> Iterator[Row]:
    for n, family in product((2**17, LARGEST), PLOTTED):
        yield from _cost("eigmin", family, n)


def threads() -> Iterator[Row]:
    c = gallery.acf(LARGEST)
    run = partial(toeplitz_eigmin, c, return_info=True)
    jobs = {"one worker": run, "two workers": partial(run, workers=2)}
    one, two = race(jobs, partial(bracket_error, c), budget=4)
    yield Row("one worker, time", "acf", LARGEST, one, _rfft(LARGEST), is_cost=True)
    yield Row("two workers", "acf", LARGEST, two, one)

    columns = cvl_batch(100, 1024)
    run = partial(toeplitz_eigmin, columns, axis=1, return_info=True)
    error = partial(bracket_error, columns)
    sides = duel(partial(run, workers=2), {"one worker": run}, error, budget=1.5)
    yield Row("two workers, 100 matrices", "cvl", 1024, *sides)


def _rfft(n: int) -> Side:
    jobs = {"rfft of length 2n": partial(scipy.fft.rfft, operand(2 * n))}
    return race(jobs, lambda _: None, budget=0.6)[0]


def _cost(job: str, family: str, n: int) -> Iterator[Row]:
    """Measure in a new process, so that no earlier call's memory can be reused."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["__main__", __name__])
    with tempfile.TemporaryDirectory() as folder, context.Pool(1) as pool:
        # Building the column would raise the process's peak.
        path = Path(folder, "column.npy")
        np.save(path, FAMILIES[family](n))
        ours, peak = pool.apply(_measure, [path])
    yield Row(f"{job}, time", family, n, ours, _rfft(n), is_cost=True)
    sides = ours._replace(amount=peak), Side("n-vector", 8 * n)
    yield Row(f"{job}, memory", family, n, *sides, is_cost=True, unit="B")


def _measure(path: Path) -> tuple[Side, int]:
    """Return the call's time and error, and the growth of resident memory."""
    # This loads the code, whose pages would count as working memory.
    toeplitz_eigmin(gallery.sinc(3000))
    c = np.load(path)
    baseline, peaks = _resident_bytes("VmRSS"), []

    def error(result: tuple) -> float:
        peaks.append(_resident_bytes("VmHWM") - baseline)
        return np.inf if caught else bracket_error(c, result)

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        (ours,) = race(
            {"ours": partial(toeplitz_eigmin, c, return_info=True)}, error, 1
        )
    return ours, peaks[0]


def _resident_bytes(field: str) -> int:
    """Read Linux's count. ``getrusage`` would include the parent's peak."""
    status = Path("/proc/self/status").read_text()
    return 1024 * int(re.search(rf"{field}:\s*(\d+) kB", status)[1])
