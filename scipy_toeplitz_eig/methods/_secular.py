"""Rational Hermite interpolation of the secular equation.

A. Kostić and H. Voss, "A method of order 1 + √3 for computing the smallest eigenvalue
of a symmetric Toeplitz matrix", WSEAS Trans. Math. 1 (2002), 1–6. Line numbers are
those of the listing in its section 3.
"""

import math
from dataclasses import dataclass
from typing import Literal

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
from scipy_toeplitz_eig._validation import check_choice

# The tie-break rule (lines 27–30): if the model's root and Newton's iterate differ by
# this share, the next shift is held back from the upper bound by that share.
DISAGREEMENT = 0.01
HOLD_BACK = 0.1


@dataclass(frozen=True)
class Secular(IterativeMethod):
    """Kostić and Voss's root finder for the secular equation, and two predecessors.

    A step is one run of Durbin's recurrence, in O(n²) time and O(n) memory, and its
    estimate is an upper bound. It stops when a lower bound has come near enough. The
    order is limited to 65,536.

    Parameters
    ----------
    step : {"secant", "false-position", "newton"}, optional
        ``"secant"`` interpolates at the last two shifts, and converges with order
        1 + √3; its lower bound is that of Theorem 4. ``"false-position"`` (Mackens and
        Voss) keeps one knot below the eigenvalue, and takes its lower bound from a
        quadratic. ``"newton"`` (Cybenko and Van Loan) bisects until it is between the
        eigenvalue and the first pole, and then takes Newton steps; it borrows
        Theorem 4's bound.

    Examples
    --------
    >>> from scipy_toeplitz_eig import methods, toeplitz_eigmin
    >>> method = methods.Secular(step="false-position")
    >>> toeplitz_eigmin([2, 1, 0, 0], method=method)[0].round(6)
    array([0.381966])
    """

    step: Literal["secant", "false-position", "newton"] = "secant"

    name = "secular"
    _max_order = MAX_QUADRATIC_ORDER

    def __post_init__(self) -> None:
        check_choice(self.step, "step", ("secant", "false-position", "newton"))

    def _narrow(self, search: ToeplitzSearch) -> None:
        self._iterate(search, factor_at_origin(search))

    def _iterate(
        self, search: ToeplitzSearch, origin: float, first: float | None = None
    ) -> None:
        """Run the listing from a lower bound. The first shift may be given."""
        # Lines 2–6. `below` is the paper's κ, and `pole` its p, a lower bound on ω₁.
        lower = pole = origin
        search.begin_step()
        below = previous = evaluate(search, origin)
        above = None
        upper = below.newton if below.side is Side.BELOW_ROOT else origin
        search.end_step(upper)
        shift = (lower + upper) / 2 if first is None else min(first, upper)

        while upper - lower > goal(search, upper):
            begin_step_between(search, lower, upper)
            knot = evaluate(search, shift)
            if knot.side is Side.PAST_POLE:
                # Lines 11–13.
                upper = min(upper, shift, self._upper_bound(previous, knot))
                shift = (lower + upper) / 2
            else:
                # Lines 15–21.
                if self.step != "false-position":
                    pole = max(pole, pole_bound(previous, knot))
                    lower = max(lower, fixed_pole_root(knot, below, pole))
                other = previous if self.step == "secant" else below
                root = self._upper_bound(knot, other)
                upper, previous = min(upper, root), knot
                if knot.side is Side.BELOW_ROOT:
                    lower, below = max(lower, shift), knot
                else:
                    above = knot
                if (
                    self.step == "false-position"
                    and above
                    and below.shift < above.shift
                ):
                    lower = max(lower, quadratic_root(below, above))
                shift = self._next_shift(knot, root, origin, lower, upper)
            search.end_step(upper)
        certify_lower_bound(search, min(lower, upper))

    def _upper_bound(self, knot: Knot, other: Knot) -> float:
        return knot.newton if self.step == "newton" else hermite_root(knot, other)

    def _next_shift(
        self, knot: Knot, root: float, origin: float, lower: float, upper: float
    ) -> float:
        """Lines 23–32, bisecting where they would leave the bounds or stand still."""
        if knot.side is Side.BEFORE_POLE:
            shift = root
        elif self.step == "newton":
            shift = (lower + upper) / 2
        elif abs(root - knot.newton) < DISAGREEMENT * (root - origin):
            shift = root
        else:
            shift = upper - HOLD_BACK * (upper - lower)
        usable = lower < shift <= upper and shift != knot.shift
        return shift if usable else (lower + upper) / 2


def hermite_root(knot: Knot, other: Knot) -> float:
    """Return the first root of g in (8), which matches f and f′ at both knots.

    By Theorem 2 it bounds λ₁ from above. So does Newton's iterate, which stands in if
    the knots are so close that rounding has spoilt the differences.
    """
    h = other.shift - knot.shift
    if h != 0:
        phi = _remainder(knot, other)
        phi_prime = ((other.slope - knot.slope) / h - 2 * phi) / h
        if phi_prime > 0:
            # Theorem 1 gives b and the pole c.
            ratio = phi / phi_prime
            root = _rational_root(knot, phi * ratio, h + ratio)
            if root < knot.newton:
                return root
    return knot.newton


def fixed_pole_root(knot: Knot, below: Knot, pole: float) -> float:
    """Return the root of h in Theorem 4, a lower bound on λ₁, or else −∞."""
    if knot.shift == below.shift:
        return -math.inf
    b = (pole - below.shift) * _remainder(knot, below)
    root = _rational_root(knot, max(b, 0.0), pole - knot.shift)
    return -math.inf if math.isnan(root) else root


def quadratic_root(below: Knot, above: Knot) -> float:
    """Return the root of the parabola that touches f at one knot and meets the other.

    Since f‴ > 0, the parabola lies over f between them, and its root is under λ₁.
    """
    curvature = max(_remainder(below, above), 0.0)
    radical = math.sqrt(below.slope**2 - 4 * curvature * below.value)
    return below.shift - 2 * below.value / (below.slope + radical)


def pole_bound(first: Knot, second: Knot) -> float:
    """Return a lower bound on ω₁, by a secant step for χ(μ) = det(G − μI)."""
    left, right = sorted((first, second), key=lambda knot: knot.shift)
    # χ underflows, so the step is written in terms of its logarithm.
    fall = right.log_determinant - left.log_determinant
    if not fall < 0:
        return right.shift
    return right.shift - (right.shift - left.shift) * math.exp(fall) / math.expm1(fall)


def _remainder(knot: Knot, other: Knot) -> float:
    """Return φ(ν; μ) of (6), where `knot` is μ and `other` is ν."""
    h = other.shift - knot.shift
    return ((other.value - knot.value) / h - knot.slope) / h


def _rational_root(knot: Knot, b: float, reach: float) -> float:
    """Solve f(μ) + f′(μ)d + d²b/(reach − d) = 0 left of its pole, for λ = μ + d.

    Returns NaN if rounding has left no such root.
    """
    f, slope = knot.value, knot.slope
    linear = slope * reach - f
    discriminant = linear * linear + 4 * (slope - b) * f * reach
    if not (reach > 0 and discriminant >= 0):
        return math.nan
    radical = discriminant**0.5
    if linear > 0:
        return knot.shift - 2 * f * reach / (linear + radical)
    if not slope > b:
        return math.nan
    return knot.shift + (linear - radical) / (2 * (slope - b))
