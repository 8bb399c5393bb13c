"""Run Lanczos at a shift until the pairs that are lacking converge, and lock them."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._krylov import Classes, length
from scipy_toeplitz_eig._subset.basis import Basis
from scipy_toeplitz_eig._subset.inverses import ShiftedInverse
from scipy_toeplitz_eig._subset.lanczos import Lanczos, Ritz
from scipy_toeplitz_eig._subset.model import DECAY
from scipy_toeplitz_eig._subset.progress import Progress
from scipy_toeplitz_eig._subset.shifts import BATCH, GAPS, Trial
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# A run is never restarted. It ends after this many steps, each of which keeps a vector.
MAX_RUN = 100
# Each class needs this many dimensions beyond the wanted pairs. Half are kept free.
SPARE_DIMENSIONS = 24
# A run on an inverse ends after this many steps that converge nothing. They cost about
# as much as a factorization at a better shift.
PATIENCE = 24
# Ritz pairs cost as much as a step, so they are found only after this share of the
# steps that seem to be left. Lanczos speeds up as it goes.
FORESIGHT = 0.7
# Extra pairs are locked if they follow the wanted ones within this many tolerances.
CROWDED = 2.0**20
# Residual norms, in tolerances: the estimate at which a Ritz pair has converged, the
# true norm that corrections aim for, and the one that is good enough to lock.
CONVERGED, CORRECTED, ACCEPTED = 1 / 16, 1 / 8, 1 / 3
# A shift comes at most this many times nearer to a Ritz value than the last one was.
MAX_GAIN = 4096


class Window(NamedTuple):
    """A demand for the `size` new pairs in an interval that are nearest the shift."""

    low: float
    high: float
    size: int


class Iteration:
    """Deflated Lanczos runs, and what they have found.

    Attributes
    ----------
    basis
        The locked eigenpairs.
    hints
        Shifts just short of the first Ritz values that runs left unconverged.
    """

    def __init__(self, progress: Progress, classes: Classes) -> None:
        self.progress, problem = progress, progress.problem
        room = problem.order // classes.number - SPARE_DIMENSIONS // 2
        self.max_locked = min(progress.request.k + BATCH, room)
        capacity = self.max_locked + MAX_RUN + 1
        self.basis = Basis(classes, progress.multiply, problem, capacity)
        self.hints: list[Trial] = []
        self._start, self._accepted = progress.request.start, ACCEPTED

    def find(
        self, inverse: ShiftedInverse | None, below: int, windows: list[Window]
    ) -> None:
        """Lock what the windows demand, using products if there is no inverse.

        `below` eigenvalues lie under the shift. A Krylov space has one vector of a
        multiple eigenvalue, so runs are repeated while they exhaust a window.
        """
        progress = self.progress
        operator: Callable[[Array], Array] | None = progress.multiply
        shift = -math.inf
        if inverse is not None:
            operator, shift = inverse.solve, inverse.shift
        while operator is not None and windows and progress.steps_left:
            self.basis.keep_nearest(*progress.hull, self.max_locked)
            start = progress.noise()
            if self._start is not None:
                # The noise brings in what the guess lacks.
                start = start / 1024 + self._start / length(self._start)
                self._start = None
            run = Lanczos(self.basis, operator, shift, start, progress.noise, MAX_RUN)
            ritz, picks, tolerance = self._converge(run, below, windows)
            rejected = self._lock(run, ritz, np.concatenate(picks), inverse, tolerance)
            self.hints = [
                hint
                for hint in self.hints
                if not any(low < hint.shift < high for low, high, _ in windows)
            ]
            unmet = []
            for window, picked in zip(windows, picks, strict=True):
                locked = set(picked.tolist()) - rejected
                self._add_hint(ritz, shift, window, locked, tolerance)
                if 0 < len(locked) == len(_queue(ritz, shift, window)) < window.size:
                    unmet.append(window._replace(size=window.size - len(locked)))
            windows = unmet

    def _converge(
        self, run: Lanczos, below: int, windows: list[Window]
    ) -> tuple[Ritz, list[Array], float]:
        """Take steps. Return the Ritz pairs, each window's picks, and the tolerance."""
        progress, locked = self.progress, self.basis.spectrum()[0]
        is_inverse = run.shift > -math.inf
        deadline, record = min(PATIENCE if is_inverse else MAX_RUN, run.max_steps), 0
        check = max(sum(window.size for window in windows) // len(self.basis.rows), 4)
        last_steps, last_excess = 0, DECAY
        while True:
            run.step()
            steps, is_last = run.steps, progress.steps_left == 1
            if steps < min(check, deadline) and not is_last:
                progress.step()
                continue
            ritz = run.ritz()
            values = np.concatenate([locked, ritz.values])
            tolerance = progress.observe(values, run.shift, below)
            progress.step()
            queues = [_queue(ritz, run.shift, window) for window in windows]
            picks, found, worst = [], 0, 0.0
            for window, queue in zip(windows, queues, strict=True):
                norms = ritz.norms[queue] / (CONVERGED * tolerance)
                picks.append(
                    queue[: _converged(ritz.values[queue], norms, window, tolerance)]
                )
                found += min(len(picks[-1]), window.size)
                # An inverse draws Ritz values into its window within a few steps.
                is_short = len(queue) < (1 if is_inverse else window.size)
                worst = max(worst, norms[: window.size].max(initial=is_short / EPS))
            if found > record:
                record = found
                deadline = min(max(deadline, steps + PATIENCE), run.max_steps)
            if worst > 1 and is_last:
                # Unconverged pairs still give bounds for the error to carry.
                picks = [q[: w.size] for q, w in zip(queues, windows, strict=True)]
                return ritz, picks, math.inf
            if worst <= 1 or steps >= deadline:
                return ritz, picks, tolerance
            excess = math.log(worst)
            rate = max((last_excess - excess) / (steps - last_steps), EPS)
            check = steps + 1 + int(min(FORESIGHT * excess / rate, 1 + steps / 3))
            last_steps, last_excess = steps, excess

    def _lock(
        self,
        run: Lanczos,
        ritz: Ritz,
        picked: Array,
        inverse: ShiftedInverse | None,
        tolerance: float,
    ) -> set[int]:
        """Correct and lock Ritz pairs, and return those that stayed inaccurate."""
        # A correction amplifies the eigenvectors nearer the shift, so they go first.
        picked = picked[np.abs(ritz.values[picked] - run.shift).argsort(kind="stable")]
        rejected = set()
        aim, enough = CORRECTED * tolerance, self._accepted * tolerance
        for members, parts in run.vectors(ritz, picked):
            correctors = () if inverse is None else inverse.correctors()
            refined = self.basis.refine(parts, correctors, aim, enough)
            for home, member in members.items():
                x, value, norm = (field[home] for field in refined)
                if norm < enough:
                    self.basis.lock(home, x, value, norm)
                else:
                    rejected.add(member)
        if 0 < len(rejected) == len(picked):
            # If rounding allows no better, a larger residual is preferred to no vector.
            self._accepted *= 1.25
        return rejected

    def _add_hint(
        self,
        ritz: Ritz,
        shift: float,
        window: Window,
        locked: set[int],
        tolerance: float,
    ) -> None:
        """Note a shift for the nearest Ritz value that is left on a window's side."""
        low = -math.inf if window.low < shift else window.low
        high = math.inf if window.high > shift else window.high
        for index in _queue(ritz, shift, Window(low, high, 0)).tolist():
            if index not in locked:
                value = ritz.values[index]
                distance = value - max(shift, self.progress.problem.floor)
                step = max(ritz.errors[index], abs(distance) / MAX_GAIN, tolerance / 2)
                step = min(step, abs(distance) / 2)
                self.hints.append(
                    Trial(value - math.copysign(step, distance), step / 4)
                )
                return


def _queue(ritz: Ritz, shift: float, window: Window) -> Array:
    """Return the Ritz pairs in a window, in order of their distance from the shift."""
    inside = np.arange(*ritz.values.searchsorted(window[:2]))
    if shift <= window.low:
        return inside
    return inside[np.abs(ritz.values[inside] - shift).argsort(kind="stable")]


def _converged(
    values: FloatArray, norms: FloatArray, window: Window, tolerance: float
) -> int:
    """Return how many of a window's pairs to lock, given their norms over the goal.

    A few extra ones let a count pass a crowd, and they sharpen the Frobenius bound.
    """
    done = 0
    for index, norm in enumerate(norms[: window.size + GAPS].tolist()):
        is_extra = index >= window.size > GAPS
        if norm > 1 or (
            is_extra and abs(values[index] - values[index - 1]) > CROWDED * tolerance
        ):
            break
        done += 1
    return done
