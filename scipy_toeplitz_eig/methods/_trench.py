"""Bisection by inertia, and then the Pegasus root finder on the secular function.

W. F. Trench, "Numerical solution of the eigenvalue problem for Hermitian Toeplitz
matrices", SIAM J. Matrix Anal. Appl. 10 (1989), 135–146.
"""

from dataclasses import dataclass

from scipy_toeplitz_eig._bracket import (
    MAX_QUADRATIC_ORDER,
    IterativeMethod,
    Knot,
    Side,
    ToeplitzSearch,
    begin_step_between,
    certify_lower_bound,
    evaluate,
    factor_at_origin,
    goal,
)


@dataclass(frozen=True)
class Trench(IterativeMethod):
    """Trench's method: isolate the eigenvalue by bisection, then find it as a root.

    Bisection goes on until the interval holds no pole of the secular function, which
    for a multiple eigenvalue is to the end. A step is one run of Durbin's recurrence,
    in O(n²) time and O(n) memory, and its estimate is the shift that it tried. The
    order is limited to 65,536.

    Examples
    --------
    >>> from scipy_toeplitz_eig import toeplitz_eigmin
    >>> toeplitz_eigmin([2, 1, 0, 0], method="trench")[0].round(6)
    array([0.381966])
    """

    name = "trench"
    _max_order = MAX_QUADRATIC_ORDER

    def _narrow(self, search: ToeplitzSearch) -> None:
        origin = factor_at_origin(search)
        # No eigenvalue is smallest that lies above the diagonal entry.
        right = Knot(float(search.problem.column[0].real), Side.PAST_POLE)
        left = _step(search, origin, origin, right.shift)
        if left.side is not Side.BELOW_ROOT:
            right = left
        while right.side is Side.PAST_POLE and _slack(search, left, right) > 0:
            middle = _step(
                search, (left.shift + right.shift) / 2, left.shift, right.shift
            )
            if middle.side is Side.BELOW_ROOT:
                left = middle
            else:
                right = middle
        certify_lower_bound(search, _pegasus(search, left, right))


def _pegasus(search: ToeplitzSearch, kept: Knot, latest: Knot) -> float:
    """Narrow an interval over which f changes sign, and return its lower end.

    This is false position, except that the value at an end which is kept twice running
    is scaled down, so that both ends converge.
    """
    while (slack := _slack(search, kept, latest)) > 0:
        span = kept.shift - latest.shift
        share = latest.value / (latest.value - kept.value)
        # A step stays half the goal away from both ends, so it always gains something.
        least = (1 - slack / abs(span)) / 2
        share = min(max(least, share), 1 - least)
        knot = _step(search, latest.shift + share * span, kept.shift, latest.shift)
        if knot.side is Side.PAST_POLE:
            # Rounding cannot tell the root from the pole.
            break
        if knot.side is latest.side:
            damping = latest.value / ((latest.value + knot.value) or 1.0)
            kept = kept._replace(value=kept.value * damping)
        else:
            kept = latest
        latest = knot
    return min(kept.shift, latest.shift)


def _slack(search: ToeplitzSearch, one: Knot, other: Knot) -> float:
    """Return by how much the interval is still too wide."""
    return abs(one.shift - other.shift) - goal(search, one.shift)


def _step(search: ToeplitzSearch, shift: float, *ends: float) -> Knot:
    begin_step_between(search, min(ends), max(ends))
    knot = evaluate(search, shift)
    search.end_step(shift)
    return knot
