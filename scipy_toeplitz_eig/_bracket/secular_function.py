"""The secular function of a Hermitian Toeplitz matrix, by Durbin's recurrence.

With T = [[c₀, tᴴ], [t, G]], it is f(μ) = μ − c₀ + tᴴ(G − μI)⁻¹t. It increases and is
convex up to its first pole ω₁, the smallest eigenvalue of G, and its first root is λ₁.
"""

import math
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._bracket.toeplitz_search import ToeplitzSearch
from scipy_toeplitz_eig._factor.schur import durbin


class Side(Enum):
    """Where a shift lies, by Sylvester's law of inertia."""

    BELOW_ROOT = auto()
    BEFORE_POLE = auto()
    PAST_POLE = auto()


class Knot(NamedTuple):
    """A shift μ, with f(μ), f′(μ) and log det(G − μI), which are NaN if unknown."""

    shift: float
    side: Side
    value: float = math.nan
    slope: float = math.nan
    log_determinant: float = math.nan

    @property
    def newton(self) -> float:
        """Newton's iterate, which is the predictor's Rayleigh quotient."""
        return self.shift - self.value / self.slope


def evaluate(search: ToeplitzSearch, shift: float) -> Knot:
    """Run Durbin's recurrence once."""
    search.n_factorizations += 1
    factorization = durbin(search.problem.column, shift)
    if factorization is None:
        return Knot(shift, Side.PAST_POLE)
    pivots, predictor = factorization.pivots, factorization.predictor
    value, slope = -float(pivots[-1]), float(np.vdot(predictor, predictor).real)
    if not (pivots[:-1] > 0).all():
        return Knot(shift, Side.PAST_POLE, value, slope)
    side = Side.BELOW_ROOT if value < 0 else Side.BEFORE_POLE
    return Knot(shift, side, value, slope, float(np.log(pivots[:-1]).sum()))
