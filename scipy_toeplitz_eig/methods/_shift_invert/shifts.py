"""The choice of shifts for the smallest eigenvalue.

1. The first shift lies as far under the estimate as the lowest tones suggest, and at
   least `FALL_FACTOR` times as far as the estimate has fallen from the best of them.
2. If Lanczos shows the eigenvalue to stand apart, a count is made just above it. If
   that leaves the bracket open, Lanczos goes on where it was.
3. If its value has converged, the closing shift is tried, just under it.
4. Otherwise the next shift lies under the estimate by a cautious bound on its error.
5. After a failure, a shift retreats `RETREAT` times as far from the estimate, but at
   most halfway to the last success. The next run then starts with noise added.

Only the factorization that closes the bracket has to be checked. If the unchecked ones
close in on a failure where Lanczos sees nothing, all is done again with checks.
"""

import math

from scipy_toeplitz_eig._bracket import ToeplitzSearch
from scipy_toeplitz_eig._krylov import length
from scipy_toeplitz_eig._types import EPS, Array, FloatArray
from scipy_toeplitz_eig.methods._shift_invert.from_above import close_from_above
from scipy_toeplitz_eig.methods._shift_invert.runs import Outcome, run
from scipy_toeplitz_eig.methods._shift_invert.trials import Trial, Trials

# The best tone is tested at once if the guess at its depth is within this many
# tolerances.
NEARLY_CONVERGED = 64
FALL_FACTOR, RETREAT = 4, 16
# The tones crowd towards zero if the best is within this share of their spread of it.
CROWDED = 1 / 2


class ShiftInvertIteration:
    """The shifts of one search."""

    def __init__(self, search: ToeplitzSearch) -> None:
        self.search, self.problem = search, search.problem
        self.trials = Trials(search, are_checked=False)
        # The best vector of each class, once Lanczos has found one.
        self._parts: FloatArray | None = None
        search.bound_by_best_tone()
        if search.request.start is not None:
            search.offer(search.request.start)

    def is_nearly_converged(self) -> bool:
        """Return whether to test the estimate as it stands, before any iteration."""
        search, tones = self.search, self.problem.tones
        return (
            search.quotient < tones.lowest
            or tones.shape().depth <= NEARLY_CONVERGED * search.tolerance
        )

    def try_closing(self, has_vector: bool = False) -> bool:
        """Factor at the closing shift, and return whether the matrix is definite."""
        search = self.search
        definite = self.trials.close(not has_vector and search.wants_better_vector())
        if definite and not search.closed and search.quotient > search.estimate:
            # The estimate is a tone's quotient, whose error bound was too wide.
            search.offer(self.problem.tones.lowest_vector())
        return definite

    def may_count_first(self) -> bool:
        """Return whether the spectrum is rough, and its lowest eigenvalues are apart.

        Tones that crowd towards zero are a sign of a nearly singular covariance, whose
        eigenvalues crowd there more still.
        """
        search, shape = self.search, self.problem.tones.shape()
        if shape.is_smooth or search.closed or search.vector is not None:
            return False
        is_crowded = 0 < search.estimate < CROWDED * shape.spread
        return not is_crowded and self.trials.overshoot(shape.spread / 4, 0) > 0

    def count_first(self, value: float, x: Array) -> None:
        """Try to close the bracket by a count above a Ritz pair, before any shift."""
        overshoot = self.trials.overshoot(self.problem.tones.shape().spread / 4, 0)
        start = self.problem.classes.parts_of_guess(x)
        shift = value + overshoot
        self._parts = close_from_above(self.search, shift, overshoot / 8, start)
        if self._parts is not None and not self.search.closed:
            self._count(overshoot, self._parts)

    def finish(self, error: float = math.inf) -> None:
        """Close the bracket, given a guess at the error of the search's best vector."""
        search, tones = self.search, self.problem.tones
        if not search.closed:
            overshoot = self.trials.overshoot(tones.shape().gap, error)
            if overshoot and search.vector is not None:
                # The best tone lends its second class, should the vector lack one.
                tone = self._unit_parts(tones.smooth_start())
                parts = self.problem.classes.parts_of_guess(search.vector)
                self._count(overshoot, parts + EPS**0.5 * tone)
        if not self._rise():
            # The highest shift that succeeded may lie above the eigenvalue.
            search.inverse, search.shift = None, -math.inf
            self.trials = Trials(search, are_checked=True)
            if not self.try_closing():
                self._rise()
        if search.quotient > search.upper and search.wants_better_vector():
            search.offer(tones.lowest_vector())
        if not search.history:
            # The bounds from the symbol were enough, and count as the only step.
            search.end_step(search.estimate)

    def _rise(self) -> bool:
        """Raise the shift until the bracket closes, or return False at a dead end."""
        search, trials = self.search, self.trials
        if search.closed:
            return True
        is_blind = trials.are_checked or not all(
            trial.succeeded for trial in trials if trial.kind == "count"
        )
        self._first_shift()
        while not search.closed:
            outcome = run(search, trials, self._start(is_blind))
            self._parts, earlier = outcome.parts, len(trials)
            if outcome.overshoot and not search.closed:
                self._count(outcome.overshoot, outcome.parts)
                earlier = len(trials)
                if not outcome.has_value:
                    continue
            if not search.closed and not self._next_shift(outcome):
                return search.closed
            is_blind = len(trials) != earlier + 1 or not trials[-1].succeeded
        return True

    def _first_shift(self) -> None:
        """Descend from the best tone, in growing strides, until a shift succeeds."""
        search, trials, floor = self.search, self.trials, self.problem.floor
        tones = self.problem.tones
        fall = FALL_FACTOR * (tones.lowest - search.estimate)
        distance = max(tones.shape().depth, fall, RETREAT * search.tolerance)
        offset, growth = search.allowance / 2, RETREAT
        while True:
            shift = max(search.estimate - distance, floor - offset)
            # Most matrices are covariances, so just under zero is likely to succeed.
            if shift < -offset < min(trials.lowest_failure, search.estimate):
                shift = -offset
            if trials.invert(shift):
                return
            if shift < floor:
                offset *= RETREAT
            distance, growth = growth * (search.estimate - shift), growth * 2

    def _next_shift(self, outcome: Outcome) -> bool:
        """Find a higher shift that succeeds, and return whether that leaves work."""
        search, trials = self.search, self.trials
        shift = search.estimate - outcome.distance
        if outcome.has_value or shift >= search.closing_shift():
            if self.try_closing(outcome.has_vector):
                return False
        elif search.shift < shift < trials.lowest_failure and trials.invert(shift):
            return True
        while not search.closed:
            top = min(trials.lowest_failure, search.closing_shift())
            failed, room = search.estimate - top, top - search.shift
            is_resolved = room < search.allowance / 16 or not trials.are_checked
            if room <= failed / 2 and is_resolved:
                return False
            shift = search.estimate - max(RETREAT * failed, outcome.distance)
            if trials.invert(max(shift, search.shift + room / 2)):
                break
        return True

    def _count(self, overshoot: float, start: FloatArray) -> None:
        """Try to close the bracket from this distance above the estimate."""
        shift = self.search.estimate + overshoot
        parts = close_from_above(self.search, shift, overshoot / 8, start)
        self.trials.append(Trial("count", shift, parts is not None))
        self._parts = start if parts is None else parts

    def _start(self, is_blind: bool) -> FloatArray:
        """Return the start of a run. It `is_blind` if Lanczos has missed something."""
        search, tones, inverse = self.search, self.problem.tones, self.search.inverse
        assert inverse is not None
        parts_of = self.problem.classes.parts_of_guess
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
        if self.trials.lowest_failure < math.inf:
            # What the tones missed is likely to lie at the ends, where they fade out.
            weight = max(weight, 1)
        parts = parts * (1 / max(length(parts), EPS**4))
        parts += weight * self._unit_parts(inverse.predictor)
        if is_blind:
            parts = _normalised(parts) + self._unit_parts(search.noise())
        return parts

    def _unit_parts(self, x: Array) -> FloatArray:
        return _normalised(self.problem.classes.parts_of_guess(x))


def _normalised(parts: FloatArray) -> FloatArray:
    """Return the rows scaled to unit length, leaving zero rows as they are."""
    return parts * [[1 / (length(row) or 1)] for row in parts]
