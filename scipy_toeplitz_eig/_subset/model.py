"""An estimate of the whole spectrum, from Rayleigh quotients that one FFT gives."""

import numpy as np
from numpy.typing import ArrayLike

from scipy_toeplitz_eig._bracket import GramProblem, Problem, ToeplitzProblem
from scipy_toeplitz_eig._krylov import ONE_CLASS, toeplitz_classes
from scipy_toeplitz_eig._types import EPS, FloatArray

# The spectrum reaches beyond the extreme quotient by about the spread of this many.
FEW = 16
# Lanczos on products can deflate about this many values beyond the wanted ones.
MAX_GUARDS = 32
# The logarithm of the factor by which a Ritz pair's residual has to fall.
DECAY = 32.0
# Products beat a Toeplitz inverse if they need at most this many steps, and this many
# more for each pair. A Gram inverse costs so much that they are worth a whole run.
BREAK_EVEN, PER_PAIR, MAX_STEPS = 13, 2.2, 90


class Model:
    """Sorted quotients of tones, which are distributed nearly as the eigenvalues are.

    They choose shifts and routes, and are no evidence.

    Attributes
    ----------
    classes
        The matrix's symmetry classes.
    ceiling
        A value above the spectrum.
    quantiles
        The quotients, between a guess at each end of the spectrum.
    """

    def __init__(self, problem: Problem) -> None:
        self.order = problem.order
        if isinstance(problem, ToeplitzProblem):
            self.classes = toeplitz_classes(problem.order, problem.dtype)
            self._break_even = BREAK_EVEN
            inner = np.sort(problem.embedding.passenger_eigenvalues)
            top = problem.embedding.largest
        else:
            assert isinstance(problem, GramProblem)
            self.classes, self._break_even = ONE_CLASS, MAX_STEPS
            inner, top = np.sort(problem.sine_eigenvalues()), problem.ceiling
        self.ceiling, few = top + problem.allowance, min(FEW, len(inner) - 1)
        low = max(2 * inner[0] - inner[few] - problem.allowance, problem.floor)
        high = min(2 * inner[-1] - inner[~few] + problem.allowance, self.ceiling)
        self.quantiles = np.concatenate([[low], inner, [high]])

    def values(self, indices: ArrayLike) -> FloatArray:
        """Estimate the eigenvalues with the given indices."""
        inner = self.quantiles[1:-1]
        return inner[np.asarray(indices) * len(inner) // self.order]

    def is_separated(self, k: int) -> bool:
        """Return whether Lanczos on products is the quick way to the lowest `k` pairs.

        It spends a step on each value that it deflates, and damps the rest of the
        spectrum as a Chebyshev polynomial does.
        """
        deflated = np.arange(k, min(k + MAX_GUARDS, self.order))
        last, first = self.values(k - 1), self.values(deflated)
        rest = self.quantiles[-2] - first + EPS
        rates = np.arccosh(1 + 2 * (first - last) / rest) + EPS
        steps = deflated / self.classes.number + DECAY / rates
        return bool(steps.min() <= min(self._break_even + PER_PAIR * k, MAX_STEPS))
