"""The largest singular triplets by products alone, as the low end of a problem."""

import math
from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._krylov import Bidiagonal, Classes, RitzTriplets, left_vectors
from scipy_toeplitz_eig._problems import SingularEnd
from scipy_toeplitz_eig._problems.rectangular import CLEAR
from scipy_toeplitz_eig._subset.iteration import (
    ACCEPTED,
    CORRECTED,
    Iteration,
    next_check,
)
from scipy_toeplitz_eig._subset.model import DECAY
from scipy_toeplitz_eig._subset.progress import Progress
from scipy_toeplitz_eig._subset.shifts import GAPS, Trial
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# The basis has this many vectors beyond twice the wanted ones.
SPARE_VECTORS = 30
# A restart keeps this share of the unwanted Ritz vectors.
KEPT = 0.4
# Beyond this many steps, and so many for each triplet, inverses are the faster way.
BASE_STEPS, STEPS_PER_TRIPLET = 700, 20
# They may be given up as too slow after this share of them.
TRIAL = 1 / 5
# Ritz values cost more than a step on a small matrix, so they wait for this many.
FIRST_STEPS = 5
# A second copy of a value escapes the search for it about once in this many times.
ODDS = 1000
# Up to this many further triplets are found, if they spare a count.
MAX_FURTHER = 12


class Triplets(NamedTuple):
    """Descending singular values, their right vectors as rows, and the next value.

    `following` is a guess from above. Unless `is_complete`, some may be missing.
    """

    end: SingularEnd
    values: FloatArray
    vectors: Array
    following: float
    is_complete: bool


class Search:
    """Restarted Golub–Kahan steps, for as long as they promise to converge.

    With `for_proof`, it also finds the further triplets that help to close a bracket.
    """

    def __init__(self, progress: Progress, end: SingularEnd, for_proof: bool) -> None:
        self._progress, self._end, self._for_proof = progress, end, for_proof
        # A count is made in the widest gap, so it needs a few further values.
        self._needs_count = for_proof
        factor, k = end.factor, progress.request.k
        self._k, self._order = k, factor.shape[1]
        self._capacity = min(2 * k + SPARE_VECTORS, self._order)
        self._kept = k + int(KEPT * (self._capacity - k))
        budget = BASE_STEPS + STEPS_PER_TRIPLET * k
        if not progress.request.maxiter:
            progress.maxiter += budget
        self._budget = min(budget, progress.steps_left - 1)
        start = progress.start(Classes(self._order, factor.dtype, False))[0]
        self._run = Bidiagonal(
            factor.multiply, factor.adjoint, start, self._capacity, self._noise
        )
        self._steps, self._wanted, self._aim = 0, k, 0.0

    def run(self) -> Triplets:
        """Return the wanted triplets, or else those that have converged."""
        run, least = self._run, self._k
        while self._steps < self._budget:
            ritz, is_converged = self._converge(least)
            values, errors = ritz.values, np.hypot.accumulate(np.abs(ritz.residuals))
            most = self._wanted + GAPS * self._needs_count
            found = min(int(np.searchsorted(errors, self._aim, "right")), most)
            following = 0.0
            if found < len(values):
                following = values[found] + abs(ritz.residuals[found])
            lowest = self._lowest_with_copy(values) if is_converged else None
            # Unconverged vectors are deflated too, which speeds up the search.
            count = found if lowest is None else max(min(self._kept, run.size), found)
            vectors = run.rotate(ritz.coordinates[:count])
            if lowest is None or count == self._capacity:
                return Triplets(
                    self._end, values[:found], vectors[:found], following, is_converged
                )
            if self._has_no_copy(values[:count], lowest):
                return Triplets(
                    self._end, values[:found], vectors[:found], following, True
                )
            run.deflate(values[: self._k], self._noise())
            least = self._k + 1
        return Triplets(self._end, np.empty(0), run.vectors(0), 0.0, False)

    def _converge(self, least: int) -> tuple[RitzTriplets, bool]:
        """Take steps until `least` triplets have converged, or that is out of reach."""
        run, self._wanted, is_extended = self._run, least, not self._for_proof
        check = self._steps + max(least + 1 - run.size, FIRST_STEPS)
        earlier = self._steps, DECAY
        while True:
            self._step()
            steps = self._steps
            is_last = steps >= self._budget or run.size == self._order
            if steps < check and run.has_room and not is_last:
                continue
            ritz = run.triplets()
            self._observe(ritz.values)
            if run.size == self._order:
                return ritz, True
            errors = np.hypot.accumulate(np.abs(ritz.residuals))[least - 1 :].tolist()
            if errors and errors[0] <= self._aim and not is_extended:
                self._wanted, is_extended = max(self._enough(ritz.values), least), True
            if errors and (error := errors[self._wanted - least]) <= self._aim:
                return ritz, True
            if is_last:
                return ritz, False
            excess = math.log(error / self._aim)
            if not run.has_room:
                # Suppose that the residuals go on falling at their mean rate so far.
                gained = math.log1p(ritz.values[self._wanted - 1] / error)
                is_slow = steps * (gained + excess) > self._budget * gained
                if is_slow and steps > TRIAL * self._budget:
                    return ritz, False
                run.restart(ritz, max(self._kept, self._wanted))
            check, earlier = next_check(steps, excess, *earlier), (steps, excess)

    def _enough(self, values: FloatArray) -> int:
        """Return how many triplets close the brackets with no count, if any do."""
        k, squares = (
            self._k,
            np.square(values[: min(self._k + MAX_FURTHER, self._kept)]),
        )
        is_enough = CLEAR * self._end.factor.rests(squares, k) < squares
        self._needs_count = not is_enough[k - 1 :].any()
        return k + int(is_enough[k - 1 :].argmax())

    def _lowest_with_copy(self, values: FloatArray) -> float | None:
        """Return the lowest value of which a missed copy would change the result.

        One Krylov space has a single vector of a repeated value. A copy is impossible
        if the values leave too little of the Frobenius norm.
        """
        last, total = values[self._k - 1], self._end.factor.squares
        above = values[values > last + self._aim]
        rest = total * (1 + 16 * len(values) * EPS) - values @ values
        if not len(above) or rest < above[-1] ** 2:
            return None
        return float(above[-1] - (above[-1] - last) / 8)

    def _has_no_copy(self, locked: FloatArray, level: float) -> bool:
        """Return whether a new Krylov space shows no singular value above `level`.

        The start's share in such a vector is at most the reciprocal of the latest
        Lanczos polynomial at level². A zero above that level makes it change sign.
        """
        run, left, right, coupling = self._run, 0.0, 1.0, 0.0
        run.deflate(locked, self._noise())
        for _ in range(min(self._budget - self._steps, self._order - len(locked))):
            if not run.has_room:
                run.forget(len(locked))
            self._step()
            left = (level * right - coupling * left) / (run.diagonal or EPS * level)
            coupling = run.coupling or EPS * level
            right = (level * left - run.diagonal * right) / coupling
            if right <= 0 or right > ODDS * math.sqrt(self._order):
                break
        return right > 0 and self._steps < self._budget

    def _observe(self, values: FloatArray) -> None:
        """Update the norm, the estimates, and the residual that is aimed for."""
        progress, power, k = self._progress, self._end.power, self._k
        eigenvalues = -(values[:k] ** power)
        progress.problem.norm = -0.999 * eigenvalues.item(0)
        progress.estimate = np.append(eigenvalues, np.zeros(k - len(eigenvalues)))
        last = progress.estimate.item(-1)
        gain = values.item(0) ** (power - 1) or 1
        self._aim = CORRECTED * progress.tolerance(last, last) / gain

    def _step(self) -> None:
        self._run.step()
        self._steps += 1
        self._progress.n_matvecs += 1
        self._progress.step()

    def _noise(self) -> Array:
        return self._progress.noise(self._order)


def adopt(iteration: Iteration, found: Triplets) -> None:
    """Lock the eigenpairs that the triplets stand for, and note the next value."""
    progress, basis, vectors = iteration.progress, iteration.basis, found.vectors
    end = found.end
    if end.power == 1:
        left = np.empty((len(vectors), end.factor.shape[0]), vectors.dtype)
        left_vectors(end.factor.multiply, vectors, left, progress.noise)
        vectors = np.hstack([left, vectors])
    last = progress.estimate.item(-1)
    for x in vectors:
        (pair,) = basis.examine(x[None])
        if pair.norm <= ACCEPTED * progress.tolerance(last, last):
            basis.lock(0, pair)
    if len(vectors):
        following = -(found.following**end.power)
        gap = max(following + found.values[-1] ** end.power, 0)
        iteration.hints.append(Trial(following, gap / 4))
