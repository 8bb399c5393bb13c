"""Davidson's method with a shifted inverse, and the choice of its shifts.

The space grows by the inverse times a Ritz pair's residual. With an exact inverse that
is Lanczos, and with an inexact one it still converges to working precision. When it
slows, the shift moves up among the eigenvalues, but only to where the pivots count no
more of them than the space holds.
"""

import math
from itertools import repeat
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._subset.inertia import Slice, slice_at
from scipy_toeplitz_eig._subset.ritz import RitzSearch
from scipy_toeplitz_eig._subset.subspace import to_classes
from scipy_toeplitz_eig._types import FloatArray

# The residual aimed for, as a share of the tolerance. Twice as much is accepted in the
# end, because the vectors of a cluster mix with each other after they have converged.
RESIDUAL_AIM = 0.4
# A guard's residual need only be this share of its distance from the last wanted value.
GUARD_AIM = 0.1
# A sweep starts with this many more vectors than it follows.
SPARE_KEPT = 8
# A stall is this many steps that leave more than this share of a residual. Of the rules
# tried on the gallery it took the fewest solves, counting five for a factorization.
WINDOW, PROGRESS = 3, 1e-3
MAX_STALLS = 24
# A shift comes no nearer to a Ritz value than this share of the tolerance.
NEAR = 0.4
# A stall within this many such distances of the shift is put down to a cluster.
CLUSTER = 100
# The distances then tried in turn. A near shift separates a cluster, and a far one
# gives a more accurate inverse.
DISTANCES = (1.0, 64.0, 4.0, 2048.0)
# Inverse iteration turns to another shift, so many times at most, when a step leaves
# more than this share of the residual.
MAX_TURNS, POLISH_PROGRESS = 12, 0.25
# A search for a missed eigenvalue takes this many solves at each of this many shifts.
PROBE_STEPS, MAX_PROBES = 4, 24


class _Target(NamedTuple):
    """The lowest Ritz pair of a class that has not converged."""

    value: float
    residual_norm: float
    home: int


class Davidson:
    """Converges the Ritz pairs of `search`, from a slice under all the eigenvalues.

    `tol` starts as the request's, and may be tightened between calls of `converge`.
    """

    def __init__(self, search: RitzSearch, first: Slice) -> None:
        self.search, self.slice = search, first
        self.tol = search.request.tol
        self._accepted = [first.shift]
        self._stalls = self._record = 0
        self._settled = False
        if search.request.start is not None:
            search.expand(to_classes(search.request.start))
        # A Krylov space holds one vector of a multiple eigenvalue for each start.
        for _ in range(search.share + search.guards):
            self._probe(1)
        search.end_projection()

    def converge(self) -> bool:
        """Work until every residual is small enough, and return whether that came."""
        search = self.search
        self._stalls = self._record = 0
        while self._stalls <= MAX_STALLS:
            for space, count in zip(search.spaces, search.followed, strict=True):
                space.keep(count + SPARE_KEPT)
            search.project()
            late = [self._first_late(home) for home in range(len(search.spaces))]
            if all(index is None for index in late):
                return True
            pairs = zip(late, search.followed, strict=True)
            self._sweep([count if index is None else index for index, count in pairs])
        return False

    def hunt(self, shift: float) -> bool:
        """Close in on an eigenvalue missed under `shift`. Return whether any came."""
        search, before = self.search, self.search.estimate
        for _ in range(MAX_PROBES):
            search.begin_step()
            shift = self._approach(shift, skip_first=True)
            self._probe(PROBE_STEPS)
            search.end_projection()
            if (before - search.estimate).max() > self._near(shift) / 4:
                return True
            if shift - self.slice.shift < self._near(shift):
                break
        return False

    def _near(self, value: float) -> float:
        return NEAR * (self.tol * abs(value) + self.search.problem.allowance)

    def _is_cluster(self, value: float) -> bool:
        return abs(value - self.slice.shift) <= CLUSTER * self._near(value)

    def _goals(self, home: int) -> FloatArray:
        """Return the residual norms aimed for in one class."""
        search = self.search
        values = search.spaces[home].values[: search.followed[home]]
        goals = RESIDUAL_AIM * (self.tol * np.abs(values) + search.problem.allowance)
        return np.maximum(goals, GUARD_AIM * (values - search.estimate[-1]))

    def _first_late(self, home: int) -> int | None:
        """Return the first of a class's pairs whose residual is not acceptable."""
        goals = self._goals(home)
        late = self.search.spaces[home].residual_norms(len(goals)) > 2 * goals
        return int(late.argmax()) if late.any() else None

    def _probe(self, steps: int) -> None:
        """Add a short Krylov space of the inverse, from a random vector."""
        search = self.search
        parts = search.outside(to_classes(search.noise()))
        for _ in range(steps):
            parts = search.expand(search.precondition(self.slice.inverse, parts))

    def _sweep(self, cursors: list[int]) -> None:
        """Converge each class's pairs in turn, from its cursor upwards."""
        search = self.search
        done, to_beat, age = -1, math.inf, 0
        while self._stalls <= MAX_STALLS:
            residuals, target = self._advance(cursors)
            if target is None:
                return
            search.begin_step()
            age += 1
            if sum(cursors) > self._record:
                self._stalls, self._record = 0, sum(cursors)
            if sum(cursors) > done or target.residual_norm < to_beat:
                done, to_beat, age = sum(cursors), PROGRESS * target.residual_norm, 0
            corrections = search.precondition(self.slice.inverse, residuals)
            if age == WINDOW:
                self._stalls, done = self._stalls + 1, -1
                if self._is_cluster(target.value):
                    reach = target.value + 2 * CLUSTER * self._near(target.value)
                    self._settle(math.inf if self._settled else reach)
                    self._settled = True
                    search.end_projection()
                    return
                if not self._follow(target.value, corrections[target.home]):
                    self._probe(PROBE_STEPS)
            search.expand(corrections)
            search.end_projection()

    def _advance(self, cursors: list[int]) -> tuple[list[FloatArray], _Target | None]:
        """Move the cursors past converged pairs, and return the next residuals."""
        residuals, targets = [], []
        for home, space in enumerate(self.search.spaces):
            residuals.append(np.zeros(space.dimension))
            for goal in self._goals(home)[cursors[home] :]:
                residual = space.residuals(cursors[home])
                if (norm := float(np.linalg.norm(residual))) > goal:
                    targets.append(_Target(space.values[cursors[home]], norm, home))
                    residuals[home] = residual
                    break
                cursors[home] += 1
        return residuals, min(targets, default=None)

    def _follow(self, value: float, correction: FloatArray) -> bool:
        """Move the shift under a Ritz value, by about as much as that may yet fall.

        The correction's length is the Ritz vector's relative residual for the inverse.
        Returns False if the shift had to retreat.
        """
        span, rise = abs(value - self.slice.shift), 2 * np.linalg.norm(correction)
        share = min(max(float(rise / (1 + rise)), 1 / 1024), 1 / 4)
        shift = value - max(share * span, self._near(value))
        self._approach(shift)
        return self.slice.shift == shift

    def _approach(self, shift: float, skip_first: bool = False) -> float:
        """Move to `shift`, or retreat from it. Return the lowest shift that failed."""
        search, near, failed = self.search, self._near(shift), shift
        base = max((s for s in self._accepted if s < shift), default=shift - 2 * near)
        span = shift - base
        distance = min(math.sqrt(near * span), span / 2) if skip_first else 0.0
        while True:
            trial = shift - distance
            known = search.count_below(trial)
            cut = slice_at(search, trial, definite=known == 0)
            if cut is not None and cut.below <= known:
                self.slice = cut
                self._accepted.append(trial)
                return failed
            failed = trial
            if distance >= span / 2:
                return failed
            distance = min(math.sqrt(max(distance, near) * span), span / 2)

    def _settle(self, reach: float) -> None:
        """Rebuild the space from the followed vectors, polishing those under `reach`.

        Within a cluster each expansion brings another of its eigenvectors, with some
        error, and Ritz values cannot tell clean combinations from the others. Inverse
        iteration on one vector at a time only ever damps its error.
        """
        search = self.search
        pairs: list[tuple[float, float, int, FloatArray]] = []
        for home, space in enumerate(search.spaces):
            goals = self._goals(home)
            vectors = space.vectors(slice(len(goals)))
            pairs += zip(space.values, goals, repeat(home), vectors, strict=False)
            space.size = 0
        for value, goal, home, x in sorted(pairs, key=itemgetter(0)):
            self._polish(home, x, goal / 2 if value <= reach else math.inf)

    def _polish(self, home: int, x: FloatArray, goal: float) -> None:
        """Run inverse iteration outside a class's basis, and add the best result."""
        search, space = self.search, self.search.spaces[home]
        best, previous, turn = None, math.inf, 0
        while turn < MAX_TURNS:
            x = space.orthogonalised(x)
            image = search.products(search.alone(home, x))[home]
            value = float(x @ image)
            residual = space.complement(image - value * x)
            norm = float(np.linalg.norm(residual))
            if best is None or norm < best[0]:
                best = norm, x, image
            if norm <= goal:
                break
            parts = search.alone(home, residual)
            step = search.precondition(self.slice.inverse, parts)[home]
            if norm > POLISH_PROGRESS * previous or self.slice.shift > value:
                if self.slice.shift > value or self._is_cluster(value):
                    distance = DISTANCES[turn % len(DISTANCES)]
                    self._approach(value - distance * self._near(value))
                else:
                    self._follow(value, step)
                step = search.precondition(self.slice.inverse, parts)[home]
                turn += 1
            x, previous = x - step, norm
        assert best is not None
        space.append(*best[1:])
