"""The brackets, estimates and steps of a search for several eigenpairs."""

import numpy as np

from scipy_toeplitz_eig._bracket import Ledger, Problem, Request
from scipy_toeplitz_eig._subset.model import Model
from scipy_toeplitz_eig._types import Array, FloatArray

# The default limit on steps. The gallery takes under ten for each pair.
BASE_STEPS, STEPS_PER_PAIR = 500, 50


class Progress(Ledger):
    """A step is one of Lanczos's, or the choice of a shift.

    Attributes
    ----------
    wanted
        The indices of the wanted eigenvalues.
    hull
        An interval that is likely to hold them all.
    """

    lower: FloatArray
    upper: FloatArray
    estimate: FloatArray

    def __init__(
        self, problem: Problem, request: Request, method: str, model: Model
    ) -> None:
        k = request.k
        super().__init__(problem, request, method, BASE_STEPS + STEPS_PER_PAIR * k)
        self.wanted = range(request.skipped, request.skipped + k)
        self._indices = np.array(self.wanted)
        self.lower, self.upper = np.full(k, problem.floor), np.full(k, np.inf)
        self.estimate = model.values(self._indices)
        self.hull = problem.floor, model.ceiling

    @property
    def steps_left(self) -> int:
        return self.maxiter - len(self.history)

    def step(self) -> None:
        """End a step."""
        self.end_step(self.estimate if self.request.k > 1 else self.estimate.item())

    def tolerance(self, low: float | Array, high: float | Array) -> FloatArray:
        """Return the width and residual that the promise allows within an interval."""
        size = np.maximum(np.maximum(low, -high), 0)
        return self.request.tol * size + self.problem.allowance

    def tighten(self, lower: FloatArray, upper: FloatArray) -> None:
        """Take account of true bounds."""
        self.lower = np.maximum(self.lower, lower)
        self.upper = np.minimum(self.upper, upper)
        self.estimate = np.clip(self.estimate, self.lower, self.upper)

    def observe(self, values: FloatArray, shift: float, below: int) -> float:
        """Take estimates from values around a count, and return the least tolerance.

        All vectors are held to that one, since each is deflated from the later ones.
        """
        values.sort()
        middle = int(values.searchsorted(shift))
        places = self._indices + (middle - below)
        self.estimate = values.take(places, mode="clip").clip(self.lower, self.upper)
        low, high = self.hull
        if middle <= places[-1] < len(values):
            high = min(high, values[places[-1]])
        return float(self.tolerance(low, high))
