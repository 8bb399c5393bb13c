"""An estimate of the whole spectrum, from Rayleigh quotients that one FFT gives."""

import math

import numpy as np

from scipy_toeplitz_eig._problems import Problem
from scipy_toeplitz_eig._types import EPS, FloatArray

# The spectrum reaches beyond the extreme quotient by about the spread of this many.
FEW = 16
# Lanczos on products can deflate about this many values beyond the wanted ones.
MAX_GUARDS = 32
# The logarithm of the factor by which a Ritz pair's residual has to fall.
DECAY = 32.0
# Products beat an inverse if they need at most its cost in steps and this many more for
# each pair, within the length of one run.
PER_PAIR, MAX_STEPS = 2.2, 90
# A strong tone moves distant quotients by up to this share of the norm.
TYPICAL = 1e-8


class Model:
    """Sorted quotients, which are distributed nearly as the eigenvalues are.

    They choose shifts and routes, and are no evidence.

    Attributes
    ----------
    quantiles
        The quotients, between a guess at each end of the spectrum.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, quotients = problem, problem.quotients()
        self.quantiles = quantiles = np.empty(len(quotients) + 2)
        self._inner = inner = quantiles[1:-1]
        inner[:] = quotients
        inner.sort()
        few, allowance = min(FEW, len(inner) - 1), problem.allowance
        quantiles[0] = max(2 * inner[0] - inner[few] - allowance, problem.floor)
        quantiles[-1] = min(2 * inner[-1] - inner[~few] + allowance, problem.ceiling)

    def values(self, indices: range) -> FloatArray:
        """Estimate the eigenvalues with the given indices."""
        ranks = np.arange(indices.start, indices.stop) * len(self._inner)
        return self._inner[ranks // self._problem.order]

    def is_typical(self, value: float) -> bool:
        """Return whether a value is all but that of the middle of the spectrum."""
        middle = self._inner.item(len(self._inner) // 2)
        return abs(value - middle) <= TYPICAL * self._problem.norm

    def is_separated(self, k: int) -> bool:
        """Return whether Lanczos on products is the quick way to the lowest `k` pairs.

        It spends a step on each value that it deflates, and damps the rest of the
        spectrum as a Chebyshev polynomial does.
        """
        problem, top = self._problem, self._inner.item(-1)
        budget = min(problem.inverse_cost + PER_PAIR * k, MAX_STEPS)
        indices = range(k - 1, min(k + MAX_GUARDS, problem.order))
        last, *following = self.values(indices).tolist()
        for deflated, first in enumerate(following, k):
            rate = math.acosh(1 + 2 * (first - last) / (top - first + EPS))
            if rate * (budget - deflated / problem.classes.number) >= DECAY:
                return True
        return False
