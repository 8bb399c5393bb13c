"""Lanczos on a shifted inverse, with shifts that climb towards the eigenvalue.

Each factorization that succeeds raises the lower bound and gives a better inverse. The
last one is placed just far enough under the Rayleigh quotient to close the bracket.
"""

import math

import numpy as np

from scipy_toeplitz_eig._bracket import Search, ToeplitzProblem
from scipy_toeplitz_eig._factor.gohberg_semencul import GohbergSemencul
from scipy_toeplitz_eig._types import EPS, Array
from scipy_toeplitz_eig.methods._shift_invert.inverse_lanczos import (
    InverseKrylov,
    classes_of,
    normalised,
)
from scipy_toeplitz_eig.methods._shift_invert.local_minima import (
    LIKELY_ERROR,
    lowest_dip,
)

# A new shift costs about as much as this many solves, with the steps that follow it.
SHIFT_COST = 8
# A new shift is only worth that if it is this many times nearer than the present one.
MIN_GAIN = 8
# The best tone is tested at once if the guess at its depth is within this many
# tolerances, or if the column ends within this many lags.
HOPEFUL_DEPTH = 64
NARROW_BAND = 32
# After a failure, the next shift lies this many times further from the estimate.
RETREAT = 16
# A gap to the next Ritz value says nothing of a cluster that is not yet resolved. There
# the error is taken to be at least the cautious bound over the first of these. A new
# shift is expected to stay further away, by the second in tolerances.
CLUSTER_SHARE = 2
CLUSTER_BLUR = 4
# From this order on, a guess from a rough spectrum's dips saves more than it costs.
MIN_DIP_ORDER = 2048


class Climb:
    """The choice of shifts.

    `ceiling` is the lowest shift that failed. Only a closing shift's factorization is
    checked, so that is a hint, until the search gets stuck and checks them all.
    """

    def __init__(self, search: Search) -> None:
        assert isinstance(search.problem, ToeplitzProblem)
        self.search, self.problem = search, search.problem
        self.ceiling = math.inf
        # Whether the eigenvector may need the inverse at the closing shift.
        self.keep_inverse = True
        self.parts: Array | None = None
        self.surprised = False
        # Whether a closing shift failed, as it does at the edge of a cluster.
        self.misled = False
        self.checks_all = False
        search.bound_above(self.problem.tones.lowest, self.problem.tones.error)
        if search.request.start is not None:
            search.offer(search.request.start)

    def is_hopeful(self) -> bool:
        """Return whether to test the estimate as it stands, before any iteration."""
        search, tones = self.search, self.problem.tones
        return (
            search.quotient < tones.lowest
            or self.is_narrow()
            or tones.shape().depth <= HOPEFUL_DEPTH * search.tolerance
        )

    def is_narrow(self) -> bool:
        """Return whether the band is so narrow that a test costs less than one FFT."""
        return not self.problem.column[NARROW_BAND:].any()

    def try_closing(self) -> bool:
        """Factor at the closing shift, unless that is known to fail."""
        shift = self.search.closing_shift()
        keep_inverse = self.keep_inverse and self.search.wants_better_vector()
        definite = shift < self.ceiling and self._try(shift, True, keep_inverse)
        self.misled = not definite
        return definite

    def finish(self) -> None:
        """Close the bracket, or narrow it as far as rounding allows."""
        search = self.search
        if not search.closed:
            self._first_shift()
        while not search.closed:
            distance, converged = self._iterate()
            if not search.closed and not self._next_shift(distance, converged):
                break
        if search.quotient > search.upper and search.wants_better_vector():
            search.offer(self.problem.tones.lowest_vector())
        if not search.history:
            # The bounds from the symbol were enough, and count as the only step.
            search.end_step(search.estimate)

    def _try(
        self, shift: float, checked: bool = False, keep_inverse: bool = True
    ) -> bool:
        """Factor at `shift`, as one step."""
        search = self.search
        search.begin_step()
        if keep_inverse:
            definite = search.invert(shift, checked or self.checks_all) is not None
        else:
            definite = search.is_definite(shift)
        if not definite:
            self.ceiling = min(self.ceiling, shift)
        search.end_step(search.estimate)
        return definite

    def _first_shift(self) -> None:
        """Descend from the best tone until a shift succeeds."""
        search = self.search
        distance = max(self._likely_depth(), RETREAT * search.tolerance)
        offset, growth = search.allowance / 2, RETREAT
        while True:
            shift = max(search.estimate - distance, self.problem.floor - offset)
            # Most matrices are covariances, so just under zero is likely to succeed.
            if shift < -offset < min(self.ceiling, search.estimate):
                shift = -offset
            if self._try(shift):
                return
            if shift < self.problem.floor:
                offset *= RETREAT
            distance, growth = growth * (search.estimate - shift), growth * 4

    def _likely_depth(self) -> float:
        """Guess how far under the estimate a shift is safe, and perhaps the start."""
        search, tones = self.search, self.problem.tones
        depth, is_smooth, _ = tones.shape()
        # Where the depth reaches past zero, the eigenvalue is too small to guess.
        if (
            is_smooth
            or self.problem.order < MIN_DIP_ORDER
            or 0 < tones.lowest < depth / 2
        ):
            return depth
        guess = lowest_dip(self.problem)
        if guess is None or not 0 < search.estimate - guess.value < 2 * depth:
            return depth
        self.parts = classes_of(guess.vector)
        margin = 2 * LIKELY_ERROR * (tones.lowest - guess.value)
        return search.estimate - guess.value + margin

    def _start(self) -> Array:
        """Return the classes' start vectors."""
        search, tones = self.search, self.problem.tones
        assert isinstance(search.inverse, GohbergSemencul)
        if self.parts is not None:
            parts = self.parts
        elif search.vector is not None and search.quotient <= search.estimate:
            parts = classes_of(search.vector)
        elif tones.shape().is_smooth:
            parts = classes_of(tones.smooth_start())
        else:
            parts = classes_of(tones.rough_start(search.noise()))
        parts = parts / max(np.linalg.norm(parts), EPS**4)
        # The predictor is a free step of inverse iteration from e₁. Its weight grows as
        # its Rayleigh quotient, pivot / ‖predictor‖² above the shift, nears the best.
        predictor = search.inverse.predictor
        merit = (search.estimate - search.shift) / search.inverse.pivot
        weight = min(max((merit * np.vdot(predictor, predictor).real) ** 2, EPS), 1e4)
        parts += weight * normalised(classes_of(predictor))
        if self.surprised:
            # Something lies lower than Lanczos saw, so the start was blind to it.
            parts = normalised(parts) + classes_of(search.noise())
        return parts

    def _iterate(self) -> tuple[float, bool]:
        """Run Lanczos while that pays.

        Returns a distance under the estimate that is likely to be safe, and whether the
        estimate seems accurate enough to close the bracket.
        """
        search = self.search
        assert search.inverse is not None
        krylov = InverseKrylov(self._start(), self.problem.order)
        last_error = last_residual = math.inf
        blur = self.misled * CLUSTER_BLUR * search.tolerance
        while True:
            search.begin_step()
            room = krylov.extend(search.solve(search.inverse, krylov.next_vector()))
            top = max(krylov.values)
            if not 0 < top < math.inf:
                search.end_step(search.estimate)
                return search.estimate - search.shift, False
            leader = krylov.values.index(top)
            estimate = search.shift + 1 / top
            search.end_step(min(estimate, search.estimate))
            error, distance = krylov.errors()
            if self.misled:
                error = max(error, distance / CLUSTER_SHARE)
            goal = search.accuracy_goal(estimate)
            residual = krylov.residuals[leader] / top / top
            residual_goal = goal + search.allowance / 2
            if error <= goal:
                # Finish the vector here if a few more steps will do.
                wanted = search.request.want_vectors and residual > residual_goal
                self.keep_inverse = wanted
                if not wanted or not _reaches(
                    residual, last_residual, residual_goal, 4
                ):
                    break
            elif (
                krylov.steps > 3
                and MIN_GAIN * (distance + blur) * top < 1
                and not _reaches(error, last_error, goal, SHIFT_COST)
            ):
                break
            if not room:
                break
            last_error, last_residual = error, residual
        self.parts = krylov.ritz_parts()
        best = np.zeros_like(self.parts)
        best[leader] = self.parts[leader]
        quotient = search.offer(krylov.assemble(best))
        # An inexact inverse shows as a quotient that disagrees with the Ritz value.
        return distance + 2 * max(quotient - estimate, 0), error <= goal

    def _next_shift(self, distance: float, converged: bool) -> bool:
        """Find a higher shift that succeeds, and return whether there was one."""
        search = self.search
        self.surprised = False
        shift = search.estimate - distance
        if converged or shift >= search.closing_shift():
            if self.try_closing():
                return search.closed
        elif search.shift < shift < self.ceiling and self._try(shift):
            return True
        self.surprised = True
        while not search.closed:
            top = min(self.ceiling, search.closing_shift())
            failed = search.estimate - top
            if top - search.shift <= failed / 2:
                # The shifts have closed in on a failure where Lanczos sees nothing.
                if not self.checks_all:
                    return self._check_all()
                if top - search.shift < search.allowance / 16:
                    return False
            shift = search.estimate - max(RETREAT * failed, distance)
            if self._try(max(shift, (search.shift + top) / 2)):
                return True
        return True

    def _check_all(self) -> bool:
        """Start again with checked factorizations, whose failures can be believed."""
        # The highest shift that succeeded may lie above the eigenvalue.
        self.search.inverse, self.search.shift = None, -math.inf
        self.checks_all, self.ceiling = True, math.inf
        if self.try_closing():
            return self.search.closed
        self._first_shift()
        return True


def _reaches(error: float, last_error: float, goal: float, steps: int) -> bool:
    """Return whether `steps` more steps at the latest rate would reach `goal`."""
    return error < last_error and (error / last_error) ** steps * error <= goal
