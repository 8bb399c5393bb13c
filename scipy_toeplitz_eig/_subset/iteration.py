"""Run Lanczos at a shift until the pairs that are lacking converge, and lock them."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import accumulate, zip_longest
from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._krylov import Action, Lanczos
from scipy_toeplitz_eig._problems import Count
from scipy_toeplitz_eig._subset.basis import Basis
from scipy_toeplitz_eig._subset.model import DECAY
from scipy_toeplitz_eig._subset.progress import Progress
from scipy_toeplitz_eig._subset.shifts import (
    BATCH,
    CROWD,
    GAPS,
    SHARES,
    Slice,
    Trial,
    beside,
)
from scipy_toeplitz_eig._types import EPS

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
CONVERGED, CORRECTED, ACCEPTED = 1 / 8, 1 / 4, 1 / 3
# A probe takes at most this many steps, and is judged after every few.
PROBE_STEPS, PROBE_CHECK = 16, 4
# A cluster's level is this many times less certain than a lone Ritz value would be.
BLUR = 8
# A shift comes at most this many times nearer to a Ritz value than the last one was.
MAX_GAIN = 4096
# Beside an eigenvalue, an inverse's terms cancel so much that a correction adds more
# noise than it removes. One that lies this far under, relative to the norm, damps that.
REMOTE = 1e-5


class Window(NamedTuple):
    """A demand for the `size` new pairs in an interval that are nearest the shift."""

    low: float
    high: float
    size: int


class Ritz(NamedTuple):
    """A Ritz pair as an estimate of the matrix's, and its place in its class.

    `norm` is the residual norm that exact arithmetic would give, and `error` says how
    much nearer to the shift, or lower, the eigenvalue may be.
    """

    value: float
    norm: float
    error: float
    home: int
    rank: int


class Iteration:
    """Deflated Lanczos runs, and what they have found.

    Attributes
    ----------
    basis
        The locked eigenpairs.
    hints
        Shifts beside the Ritz values that runs left unconverged.
    """

    def __init__(self, progress: Progress) -> None:
        self.progress, problem = progress, progress.problem
        # The odd class of an odd order has one dimension fewer than coordinates.
        self._dimensions = problem.order // problem.classes.number
        room = self._dimensions - SPARE_DIMENSIONS // 2
        self._max_locked = max(
            min(progress.request.k + BATCH, room), progress.request.k
        )
        self.basis = Basis(progress, self._max_locked + MAX_RUN + 1)
        self.hints: list[Trial] = []
        self._inverses: dict[float, Action | None] = {}
        self._accepted = ACCEPTED

    def find_lowest(self) -> None:
        """Lock the wanted pairs at the low end, by Lanczos on products."""
        windows = [Window(-math.inf, math.inf, self.progress.request.k)]
        self._find(self.basis.product, -math.inf, 0, windows, MAX_RUN)

    def find(
        self,
        shift: float,
        count: Count | None,
        below: int,
        windows: list[Window],
        patience: int = PATIENCE,
    ) -> None:
        """Lock what the windows demand. About `below` eigenvalues lie under `shift`."""
        if inverse := self._invert(shift, count):
            self._find(inverse, shift, below, windows, patience)

    def probe(self, count: Count, piece: Slice, depth: float) -> None:
        """Find out where the wanted values lie, `depth` places from an edge.

        A random start has an equal share in every eigenvector. So its squared share in
        a Ritz vector says how many eigenvalues that stands for, as in Gauss quadrature.
        """
        progress, shift = self.progress, count.shift
        steps = min(PROBE_STEPS, self._room(), progress.steps_left - 1)
        if steps < PROBE_CHECK or not (inverse := self._invert(shift, count)):
            return
        run, window = self._start_run(inverse), (piece.left.shift, piece.right.shift)
        for _ in range(steps // PROBE_CHECK):
            for _ in range(PROBE_CHECK):
                run.step()
                progress.step()
            queue = _queue(_ritz_pairs(run, shift), shift, Window(*window, 0))
            weights = np.square(run.ritz_coordinates(False)[:, :, 0]) * self._dimensions
            shares = [weights[pair.home, pair.rank] for pair in queue]
            place = bisect_left(list(accumulate(shares)), depth)
            if place < len(queue) and queue[place].error < piece.tolerance / 4:
                break
        if place == len(queue):
            return
        pair, before = queue[place], [shift, *(p.value for p in queue[:place])]
        if shares[place] < CROWD and abs(pair.value - before[-1]) > piece.tolerance:
            gap = pair.value - before[-1]
            between = Trial(before[-1] + SHARES[1] * gap, abs(gap) / 8)
            nearer = self._short_of(pair, shift, piece.tolerance)
            self.hints = [between if place else nearer]
            return
        # A cluster's level errs by about r²/gap, and it is enclosed on both sides.
        lone = (
            x for x, share in zip(before, [0, *shares], strict=False) if share < CROWD
        )
        gap = min(abs(pair.value - value) for value in lone)
        reach = min(BLUR * pair.error**2 / (gap + pair.error + EPS**2), gap / 2)
        self.hints = beside(piece, pair.value, reach)[
            :: 1 if shift < pair.value else -1
        ]

    def _short_of(self, pair: Ritz, shift: float, tolerance: float) -> Trial:
        """Return a shift between a Ritz value and the one that found it."""
        distance = pair.value - max(shift, self.progress.problem.floor)
        step = max(pair.error, abs(distance) / MAX_GAIN, tolerance / 2)
        step = min(step, abs(distance) / 2)
        return Trial(pair.value - math.copysign(step, distance), step / 4)

    def _room(self) -> int:
        """Return the most steps that a run can take."""
        rows, locked = self.basis.rows.shape[1], max(map(len, self.basis.values))
        return min(MAX_RUN, min(self._dimensions, rows) - locked - 1)

    def _invert(self, shift: float, count: Count | None = None) -> Action | None:
        """Return the inverse. The latest two are kept, a near and a remote one."""
        if shift not in self._inverses:
            self._inverses = dict(list(self._inverses.items())[-1:])
            inverse = self.progress.problem.invert(shift, count)
            self._inverses[shift] = inverse and self.progress.counted(inverse)
        return self._inverses[shift]

    def _find(
        self,
        action: Action,
        shift: float,
        below: int,
        windows: list[Window],
        patience: int,
    ) -> None:
        """A run has one vector of a multiple eigenvalue, so it may be repeated."""
        progress, far = self.progress, shift - REMOTE * self.progress.problem.norm

        def correctors() -> Iterator[Action]:
            if shift > -math.inf:
                yield action
                yield from filter(None, [self._invert(far)])

        while windows and progress.steps_left:
            run = self._start_run(action)
            ritz, picks, tolerance = self._converge(
                run, shift, below, windows, patience
            )
            picked = [pair for pairs in picks for pair in pairs]
            locked = self._lock(run, shift, picked, correctors, tolerance)
            self.hints = [
                hint
                for hint in self.hints
                if not any(low < hint.shift < high for low, high, _ in windows)
            ]
            unmet = []
            for window, pairs in zip(windows, picks, strict=True):
                self._add_hint(ritz, shift, window, locked, tolerance)
                found = len(locked.intersection(pairs))
                if 0 < found == len(_queue(ritz, shift, window)) < window.size:
                    unmet.append(window._replace(size=window.size - found))
            windows = unmet

    def _start_run(self, action: Action) -> Lanczos:
        progress, basis, classes = self.progress, self.basis, self.basis.classes
        basis.keep_nearest(*progress.hull, self._max_locked)
        start = progress.start(classes)
        locked = len(basis.values[0]), len(basis.values[-1])
        return Lanczos(action, classes, start, basis.rows, locked, progress.noise)

    def _converge(
        self,
        run: Lanczos,
        shift: float,
        below: int,
        windows: list[Window],
        patience: int,
    ) -> tuple[list[Ritz], list[list[Ritz]], float]:
        """Take steps. Return the Ritz pairs, each window's picks, and the tolerance."""
        progress, basis, locked = self.progress, self.basis, self.basis.spectrum()[0]
        limit = self._room()
        deadline, record = min(patience, limit), 0
        check = max(sum(window.size for window in windows) // len(basis.rows), 4)
        last_steps, last_excess = 0, DECAY
        while True:
            run.step()
            steps, is_last = run.steps, progress.steps_left == 1
            if steps < min(check, deadline) and not is_last:
                progress.step()
                continue
            ritz = _ritz_pairs(run, shift)
            tolerance = progress.observe(locked + [p[0] for p in ritz], shift, below)
            progress.step()
            queues = [_queue(ritz, shift, window) for window in windows]
            picks, found, worst = [], 0, 0.0
            for window, queue in zip(windows, queues, strict=True):
                picks.append(_converged(queue, window, tolerance))
                found += min(len(picks[-1]), window.size)
                # An inverse draws Ritz values into its window within a few steps.
                is_short = len(queue) < (1 if shift > -math.inf else window.size)
                norm = max([0, *(pair.norm for pair in queue[: window.size])])
                worst = max(worst, norm / (CONVERGED * tolerance), is_short / EPS)
            if found > record:
                record, deadline = found, min(max(deadline, steps + PATIENCE), limit)
            if worst > 1 and is_last:
                # Unconverged pairs still give bounds for the error to carry.
                picks = [q[: w.size] for q, w in zip(queues, windows, strict=True)]
                return ritz, picks, math.inf
            if worst <= 1 or steps >= deadline:
                return ritz, picks, tolerance
            excess = math.log(worst)
            check = next_check(steps, excess, last_steps, last_excess)
            last_steps, last_excess = steps, excess

    def _lock(
        self,
        run: Lanczos,
        shift: float,
        picked: list[Ritz],
        correctors: Callable[[], Iterator[Action]],
        tolerance: float,
    ) -> set[Ritz]:
        """Correct Ritz pairs, one of each class at a time, and lock the accurate."""
        locked: set[Ritz] = set()
        if not picked:
            return locked
        # A correction amplifies the eigenvectors nearer the shift, so they go first.
        picked = sorted(picked, key=lambda pair: abs(pair.value - shift))
        coordinates, basis = run.ritz_coordinates(shift > -math.inf), self.basis
        members = [[p for p in picked if p.home == h] for h in range(len(coordinates))]
        shape = max(map(len, members)), *basis.rows[:, 0].shape
        vectors = np.zeros(shape, basis.rows.dtype)
        for home, own in enumerate(members):
            chosen = coordinates[home, [pair.rank for pair in own]]
            vectors[: len(own), home] = run.combine(home, chosen)
        aim, enough = CORRECTED * tolerance, self._accepted * tolerance
        for parts, ritz in zip(vectors, zip_longest(*members), strict=True):
            for home, pair in enumerate(basis.refine(parts, correctors(), aim, enough)):
                if pair.norm < enough:
                    basis.lock(home, pair)
                    locked.add(ritz[home])
        if not locked:
            # If rounding allows no better, a larger residual is preferred to no vector.
            self._accepted *= 1.25
        return locked

    def _add_hint(
        self,
        ritz: list[Ritz],
        shift: float,
        window: Window,
        locked: set[Ritz],
        tolerance: float,
    ) -> None:
        """Note a shift for the nearest Ritz value that is left on a window's side."""
        low = -math.inf if window.low < shift else window.low
        high = math.inf if window.high > shift else window.high
        for pair in _queue(ritz, shift, Window(low, high, 0)):
            if pair not in locked:
                self.hints.append(self._short_of(pair, shift, tolerance))
                return


def next_check(steps: int, excess: float, last_steps: int, last_excess: float) -> int:
    """Return the step at which to look at the Ritz pairs again.

    An excess is the logarithm of the factor by which a residual still has to fall.
    """
    rate = max((last_excess - excess) / (steps - last_steps), EPS)
    return steps + 1 + int(min(FORESIGHT * excess / rate, 1 + steps / 3))


def _ritz_pairs(run: Lanczos, shift: float) -> list[Ritz]:
    """Return the pairs of a run on the inverse at `shift`, or at −∞ on the matrix."""
    pairs = []
    for home, own in enumerate(run.ritz_values().tolist()):
        for rank, (value, norm) in enumerate(own):
            error = norm
            if shift > -math.inf:
                # The inverse times the Ritz vector has the smaller residual.
                distance = 1 / (value or EPS**2)
                relative = norm * abs(distance)
                value, norm = shift + distance, relative * abs(distance)
                error = norm / (1 + relative)
            pairs.append(Ritz(value, norm, error, home, rank))
    return sorted(pairs)


def _queue(ritz: list[Ritz], shift: float, window: Window) -> list[Ritz]:
    """Return the Ritz pairs in a window, in order of their distance from the shift."""
    inside = ritz[bisect_left(ritz, window[:1]) : bisect_left(ritz, window[1:2])]
    if shift > window.low:
        inside.sort(key=lambda pair: abs(pair.value - shift))
    return inside


def _converged(queue: list[Ritz], window: Window, tolerance: float) -> list[Ritz]:
    """Return the first pairs of a window that are fit to lock.

    A few extra ones let a count pass a crowd, and they sharpen the Frobenius bound.
    """
    for index, pair in enumerate(queue[: window.size + GAPS]):
        is_extra = index >= window.size > GAPS
        if pair.norm > CONVERGED * tolerance or (
            is_extra and abs(pair.value - queue[index - 1].value) > CROWDED * tolerance
        ):
            return queue[:index]
    return queue[: window.size + GAPS]
