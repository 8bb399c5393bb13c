"""Lanczos on a shifted inverse, and the choice of its shifts.

The first shift lies safely under the spectrum, and each later one gives a better
inverse. Only the last factorization has to be checked. If the eigenvalue stands apart,
that is made just above it, where a count and Temple's inequality close the bracket. In
a cluster it is made just under the Rayleigh quotient.
"""

import math

import numpy as np

from scipy_toeplitz_eig._bracket import Search, ToeplitzProblem
from scipy_toeplitz_eig._factor.gohberg_semencul import GohbergSemencul
from scipy_toeplitz_eig._krylov import length
from scipy_toeplitz_eig._types import EPS, Array, FloatArray
from scipy_toeplitz_eig.methods._shift_invert.from_above import MAX_COUNT, find_all
from scipy_toeplitz_eig.methods._shift_invert.lanczos import (
    InverseLanczos,
    normalised,
    parts_of,
    vector_of,
)

# A new shift costs about as much as this many solves, with the steps that follow it.
SHIFT_COST = 10
# A new shift is only worth that if it is this many times nearer than the present one.
MIN_GAIN = 8
# The best tone is tested at once if the guess at its depth is within this many
# tolerances.
NEARLY_CONVERGED = 64
# After a failure, the next shift lies this many times further from the estimate.
RETREAT = 16
# A gap to the next Ritz value says nothing of a cluster that is not yet resolved. There
# the error is taken to be at least the cautious bound over the first of these. A new
# shift is expected to stay further away, by the second in tolerances.
CLUSTER_SHARE = 2
CLUSTER_BLUR = 4
# A shift above the eigenvalue is tried once the estimate's error is under the first
# share of the gap. It lies the second share above, but at least so many tolerances.
RESOLVED, OVERSHOOT, MIN_OVERSHOOT = 1 / 3, 1 / 256, 16
# After this many such counts have left the bracket open, none is tried again.
MAX_TRIES = 2
# Lanczos takes at least this many steps before it asks for a nearer shift.
MIN_STEPS = 6
# The tones crowd towards zero if the best is within this share of their spread of it.
CROWDED = 1 / 2


class ShiftInvertIteration:
    """The shifts of one search.

    Attributes
    ----------
    failed_shift
        The lowest shift that did not factor. That is only a hint, since most are not
        checked until the search gets stuck.
    in_cluster
        Whether a closing shift failed, as it does at the edge of a cluster.
    """

    def __init__(self, search: Search) -> None:
        assert isinstance(search.problem, ToeplitzProblem)
        self.search, self.problem = search, search.problem
        self.failed_shift, self.in_cluster = math.inf, False
        self._parts: FloatArray | None = None
        # Whether the eigenvector may need the inverse at the closing shift.
        self._keep_inverse = True
        self._counts_left = MAX_TRIES
        self._checks_all = self._missed = False
        search.bound_above(self.problem.tones.lowest, self.problem.tones.error)
        if search.request.start is not None:
            search.offer(search.request.start)

    def is_nearly_converged(self) -> bool:
        """Return whether to test the estimate as it stands, before any iteration."""
        search, tones = self.search, self.problem.tones
        return (
            search.quotient < tones.lowest
            or tones.shape().depth <= NEARLY_CONVERGED * search.tolerance
        )

    def try_closing(self) -> bool:
        """Factor at the closing shift, unless that is known to fail."""
        search, shift = self.search, self.search.closing_shift()
        keep_inverse = self._keep_inverse and search.wants_better_vector()
        definite = shift < self.failed_shift and self._try(shift, True, keep_inverse)
        self.in_cluster = not definite
        if definite and not search.closed and search.quotient > search.estimate:
            # The estimate is a tone's quotient, whose error bound was too wide.
            search.offer(self.problem.tones.lowest_vector())
        return definite

    def overshoot(self, gap: float, error: float) -> float:
        """Return how far above an estimate with this error to count, or zero."""
        least = MIN_OVERSHOOT * self.search.tolerance
        is_resolved = self._counts_left and max(error, 8 * least) < RESOLVED * gap
        return max(OVERSHOOT * gap, least) if is_resolved else 0.0

    def may_count_first(self) -> bool:
        """Return whether the spectrum is rough, and its lowest eigenvalues are apart.

        Tones that crowd towards zero are a sign of a nearly singular covariance, whose
        eigenvalues crowd there more still.
        """
        search, shape = self.search, self.problem.tones.shape()
        if shape.is_smooth or search.closed or search.vector is not None:
            return False
        is_crowded = 0 < search.estimate < CROWDED * shape.spread
        return not is_crowded and self._first_overshoot() > 0

    def count_first(self, value: float, x: Array) -> None:
        """Try to close the bracket by a count above a Ritz pair, before any shift."""
        search, overshoot = self.search, self._first_overshoot()
        self._parts = self._count(value + overshoot, overshoot, parts_of(x))
        if self._parts is not None and not search.closed:
            self._close_from_above(overshoot)

    def finish(self, error: float = math.inf) -> None:
        """Close the bracket, given a guess at the error of the search's best vector."""
        search = self.search
        overshoot = self.overshoot(self.problem.tones.shape().gap, error)
        if overshoot and search.vector is not None and not search.closed:
            # The best tone lends its second class, should the vector lack one.
            tone = parts_of(self.problem.tones.smooth_start())
            self._parts = parts_of(search.vector) + EPS**0.5 * normalised(tone)
            self._close_from_above(overshoot)
        if not search.closed:
            self._first_shift()
        while not search.closed:
            distance, converged, overshoot = self._iterate()
            if not search.closed and overshoot:
                self._close_from_above(overshoot)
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
            definite = search.invert(shift, checked or self._checks_all) is not None
        else:
            definite = search.is_definite(shift)
        if not definite:
            self.failed_shift = min(self.failed_shift, shift)
        search.end_step(search.estimate)
        return definite

    def _first_shift(self) -> None:
        """Descend from the best tone until a shift succeeds."""
        search = self.search
        distance = max(self.problem.tones.shape().depth, RETREAT * search.tolerance)
        offset, growth = search.allowance / 2, RETREAT
        while True:
            shift = max(search.estimate - distance, self.problem.floor - offset)
            # Most matrices are covariances, so just under zero is likely to succeed.
            if shift < -offset < min(self.failed_shift, search.estimate):
                shift = -offset
            if self._try(shift):
                return
            if shift < self.problem.floor:
                offset *= RETREAT
            distance, growth = growth * (search.estimate - shift), growth * 4

    def _start(self, inverse: GohbergSemencul) -> FloatArray:
        """Return the classes' start vectors."""
        search, tones = self.search, self.problem.tones
        if self._parts is not None:
            parts = self._parts
        elif search.vector is not None and search.quotient <= search.estimate:
            parts = parts_of(search.vector)
        elif tones.shape().is_smooth:
            parts = parts_of(tones.smooth_start())
        else:
            parts = parts_of(tones.rough_start())
        # The predictor is a free step of inverse iteration from e₁. Its weight grows as
        # its Rayleigh quotient, pivot / ‖predictor‖² above the shift, nears the best.
        merit = (search.estimate - search.shift) / inverse.pivot
        weight = min(max((merit * length(inverse.predictor) ** 2) ** 2, EPS), 1e4)
        if self.failed_shift < math.inf:
            # What the tones missed is likely to lie at the ends, where they fade out.
            weight = max(weight, 1)
        parts = parts * (1 / max(length(parts), EPS**4))
        parts += weight * normalised(parts_of(inverse.predictor))
        if self._missed:
            # Something lies lower than Lanczos saw, so the start was blind to it.
            parts = normalised(parts) + normalised(parts_of(search.noise()))
        return parts

    def _iterate(self) -> tuple[float, bool, float]:
        """Run Lanczos while that pays.

        Returns a distance under the estimate that is likely to be safe, whether the
        estimate seems accurate enough to close the bracket, and a distance above it
        that is likely to pass no other eigenvalue of its class, or zero.
        """
        search, inverse = self.search, self.search.inverse
        assert isinstance(inverse, GohbergSemencul)
        lanczos = InverseLanczos(search, inverse, self._start(inverse), 1, 2)
        last_error = last_residual = math.inf
        tolerance = search.tolerance
        blur = self.in_cluster * CLUSTER_BLUR * tolerance
        while True:
            lanczos.begin_step()
            leading = max(lanczos.pairs)
            (top, residual), (second, _) = leading[0], leading[-1]
            if not 0 < top < math.inf:
                search.end_step(search.estimate)
                return search.estimate - search.shift, False, 0.0
            estimate = search.shift + 1 / top
            search.end_step(min(estimate, search.estimate))
            error, distance = lanczos.errors(top)
            if self.in_cluster:
                error = max(error, distance / CLUSTER_SHARE)
            gap = 1 / second - 1 / top if second > 0 and lanczos.steps > 2 else 0.0
            # A far shift's first steps see a crowd of eigenvalues as one.
            if lanczos.steps < MIN_STEPS and gap * top < 1:
                gap = 0.0
            if overshoot := self.overshoot(gap, distance):
                break
            goal = search.accuracy_goal(estimate)
            residual = residual / top / top
            residual_goal = goal + search.allowance / 2
            if error <= goal:
                # Finish the vector here if a few more steps will do.
                wanted = search.request.want_vectors and residual > residual_goal
                self._keep_inverse = wanted
                if not (wanted and _reaches(residual, last_residual, residual_goal, 4)):
                    break
            elif (
                lanczos.steps >= MIN_STEPS
                and MIN_GAIN * (distance + blur) * top < 1
                and (blur or not self._counts_left or gap < 2 * distance)
                and not _reaches(error, last_error, goal, SHIFT_COST)
            ):
                # In a rough spectrum few eigenvalues lie under an estimate, so the
                # nearer shift may as well be the one that is counted.
                is_first = self._counts_left == MAX_TRIES and not blur
                if is_first and not self.problem.tones.shape().is_smooth:
                    overshoot = self.overshoot(distance, 0)
                break
            if not lanczos.has_room:
                break
            last_error, last_residual = error, residual
        self._parts = np.array(
            [lanczos.ritz_part(home) for home in range(len(lanczos.pairs))]
        )
        leader = lanczos.pairs.index(leading)
        quotient = search.offer(vector_of(self._parts[leader], leader, self.problem))
        # An inexact inverse shows as a quotient that disagrees with the Ritz value.
        distance += 2 * max(quotient - estimate, 0)
        return distance, error <= search.accuracy_goal(estimate), overshoot

    def _first_overshoot(self) -> float:
        """Return the overshoot for a gap that is guessed from the tones alone."""
        return self.overshoot(self.problem.tones.shape().spread / 4, 0)

    def _close_from_above(self, overshoot: float) -> None:
        """Count at this distance above the estimate, and use up one of the tries."""
        assert self._parts is not None
        self._counts_left -= 1
        parts = self._count(self.search.estimate + overshoot, overshoot, self._parts)
        if parts is None:
            self._missed = True
        else:
            self._parts = parts

    def _count(
        self, shift: float, overshoot: float, start: FloatArray
    ) -> FloatArray | None:
        """Find all that lies under `shift`, and return as `find_all` does."""
        search = self.search
        search.begin_step()
        search.n_factorizations += 1
        most = MAX_COUNT * len(start)
        found = self.problem.inertia(shift, overshoot / 8, max_count=most)
        search.end_step(search.estimate)
        if found is None or found.factorization is None or not found.count:
            return None
        inverse = GohbergSemencul(found.factorization, self.problem.options)
        ceiling = math.nextafter(shift - found.error, -math.inf)
        return find_all(search, inverse, found.count, ceiling, start)

    def _next_shift(self, distance: float, converged: bool) -> bool:
        """Find a higher shift that succeeds, and return whether there was one."""
        search = self.search
        shift = search.estimate - distance
        if converged or shift >= search.closing_shift():
            if self.try_closing():
                return search.closed
        elif search.shift < shift < self.failed_shift and self._try(shift):
            self._missed = False
            return True
        self._missed = True
        while not search.closed:
            top = min(self.failed_shift, search.closing_shift())
            failed = search.estimate - top
            if top - search.shift <= failed / 2:
                # The shifts have closed in on a failure where Lanczos sees nothing.
                if not self._checks_all:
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
        self._checks_all, self.failed_shift = True, math.inf
        if self.try_closing():
            return self.search.closed
        self._first_shift()
        return True


def _reaches(error: float, last_error: float, goal: float, steps: int) -> bool:
    """Return whether `steps` more steps at the latest rate would reach `goal`."""
    return error < last_error and (error / last_error) ** steps * error <= goal
