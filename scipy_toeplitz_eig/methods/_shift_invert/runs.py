"""A run of Lanczos on the inverse under the spectrum, and the rules that end it.

A run ends as soon as one of these holds.

1. The lowest Ritz value is apart from the next. A count between them closes the
   bracket, and its inverse does the rest faster.
2. The value has converged, and so has its vector, unless that is many steps away.
3. A much nearer shift is safe, and would be quicker than the steps that are left.
"""

import math
from typing import NamedTuple, TypeAlias

import numpy as np

from scipy_toeplitz_eig._bracket import ToeplitzSearch
from scipy_toeplitz_eig._factor.gohberg_semencul import GohbergSemencul
from scipy_toeplitz_eig._krylov import Lanczos
from scipy_toeplitz_eig._problems import half_action
from scipy_toeplitz_eig._types import FloatArray
from scipy_toeplitz_eig.methods._shift_invert.trials import Trials

# The basis holds at most this many vectors of length n.
MAX_STEPS = 16
# A run takes at least this many steps before it asks for a nearer shift.
MIN_STEPS = 6
# A new shift costs about as much as this many solves, with the steps that follow it.
SHIFT_COST = 10
# A new shift is only worth that if it is this many times nearer than the present one.
MIN_GAIN = 8
# A converged value's vector is finished if that takes at most this many more steps.
VECTOR_STEPS = 4
# A gap to the next Ritz value says nothing of a cluster that is not yet resolved. There
# the error is taken to be at least the cautious bound over the first of these. A new
# shift is expected to stay further away, by the second in tolerances.
CLUSTER_SHARE = 2
CLUSTER_BLUR = 4

# One class's largest Ritz values, descending, each with its residual norm.
Pairs: TypeAlias = list[list[float]]


class Outcome(NamedTuple):
    """What a run suggests.

    Attributes
    ----------
    parts
        The lowest vector of each class.
    distance
        A distance under the estimate at which a shift is likely to be safe.
    overshoot
        A distance above it that is likely to pass no more of its class, or zero.
    has_value, has_vector
        Whether those seem accurate enough.
    """

    parts: FloatArray
    distance: float
    overshoot: float = 0.0
    has_value: bool = False
    has_vector: bool = False


def start_run(
    search: ToeplitzSearch, inverse: GohbergSemencul, start: FloatArray, sign: int
) -> Lanczos:
    """Return the process on `sign` times an inverse."""
    classes = search.problem.classes
    basis = classes.empty(MAX_STEPS + 1)
    return Lanczos(half_action(inverse, sign), classes, start.copy(), basis)


def step(search: ToeplitzSearch, lanczos: Lanczos, wanted: int) -> list[Pairs]:
    """Take one solve, as a step that the caller ends once it has an estimate."""
    search.begin_step()
    search.n_solves += 1
    lanczos.step()
    return lanczos.ritz_values()[:, :wanted].tolist()


def run(search: ToeplitzSearch, trials: Trials, start: FloatArray) -> Outcome:
    """Run Lanczos on the search's inverse while that pays, and offer its vector."""
    assert search.inverse is not None
    lanczos, in_cluster = start_run(search, search.inverse, start, 1), trials.in_cluster
    blur = in_cluster * CLUSTER_BLUR * search.tolerance
    last_error = last_residual = math.inf
    while True:
        pairs = step(search, lanczos, 2)
        leading = max(pairs)
        (top, residual), (second, _) = leading[0], leading[-1]
        if not 0 < top < math.inf:
            search.end_step(search.estimate)
            return Outcome(start, search.estimate - search.shift)
        estimate = search.shift + 1 / top
        search.end_step(min(estimate, search.estimate))
        error, distance = _errors(pairs, top)
        error = max(error, in_cluster * distance / CLUSTER_SHARE)
        goal = search.accuracy_goal(estimate)
        residual, residual_goal = residual / top / top, goal + search.allowance / 2
        has_vector = not search.request.want_vectors or residual <= residual_goal
        gap = 1 / second - 1 / top if second > 0 and lanczos.steps > 2 else 0.0
        # A far shift's first steps see a crowd of eigenvalues as one.
        if lanczos.steps < MIN_STEPS and gap * top < 1:
            gap = 0.0

        if overshoot := trials.overshoot(gap, distance):
            break
        if error <= goal:
            if has_vector or not _reaches(
                residual, last_residual, residual_goal, VECTOR_STEPS
            ):
                break
        elif (
            lanczos.steps >= MIN_STEPS
            and MIN_GAIN * (distance + blur) * top < 1
            and (in_cluster or not trials.may_count or gap < 2 * distance)
            and not _reaches(error, last_error, goal, SHIFT_COST)
        ):
            # In a rough spectrum few eigenvalues lie under an estimate, so the nearer
            # shift may as well be the one that is counted.
            is_rough = not search.problem.tones.shape().is_smooth
            if is_rough and not (trials.counts or in_cluster):
                overshoot = trials.overshoot(distance, 0)
            break
        if not lanczos.has_room:
            break
        last_error, last_residual = error, residual

    coordinates = lanczos.ritz_coordinates(True)[:, 0]
    parts = np.array([lanczos.combine(*each) for each in enumerate(coordinates)])
    leader = pairs.index(leading)
    quotient = search.offer(search.problem.classes.vector(leader, parts[leader]))
    # An inexact inverse shows as a quotient that disagrees with the Ritz value.
    distance += 2 * max(quotient - estimate, 0)
    has_value = error <= search.accuracy_goal(estimate)
    return Outcome(parts, distance, overshoot, has_value, has_value and has_vector)


def _errors(classes: list[Pairs], top: float) -> tuple[float, float]:
    """Return a likely and a cautious bound on the error of 1 / the top Ritz value.

    A Ritz value errs by its residual r at most, and by r²/gap once it is isolated. A
    class that trails counts too, since it may yet overtake.
    """
    likely = cautious = top
    for pairs in classes:
        value, r = pairs[0]
        gap = value - pairs[-1][0]
        likely = max(likely, value + (r if gap <= 2 * r else 2 * r * (r / gap)))
        cautious = max(cautious, value + 2 * r)
    return 1 / top - 1 / likely, 1 / top - 1 / cautious


def _reaches(error: float, last_error: float, goal: float, steps: int) -> bool:
    """Return whether `steps` more steps at the latest rate would reach `goal`."""
    return error < last_error and (error / last_error) ** steps * error <= goal
