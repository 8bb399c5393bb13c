"""The estimates and steps of a search for several eigenpairs."""

from bisect import bisect_left

import numpy as np

from scipy_toeplitz_eig._bracket import Enclosure, Request
from scipy_toeplitz_eig._krylov import Classes, length
from scipy_toeplitz_eig._problems import Problem
from scipy_toeplitz_eig._subset.model import Model
from scipy_toeplitz_eig._tables import lazy
from scipy_toeplitz_eig._types import Array

# The default limit on steps. The gallery takes under ten for each pair.
BASE_STEPS, STEPS_PER_PAIR = 500, 50


class Progress(Enclosure):
    """A step is one of Lanczos's or Davidson's, or the choice of a shift.

    Attributes
    ----------
    hull
        An interval that is likely to hold all the wanted eigenvalues.
    """

    def __init__(self, problem: Problem, request: Request, method: str) -> None:
        steps = BASE_STEPS + STEPS_PER_PAIR * request.k
        super().__init__(problem, request, method, steps)
        self.hull = problem.floor, problem.ceiling
        self._guess = request.start

    @lazy
    def model(self) -> Model:
        """The guess at the whole spectrum."""
        return Model(self.problem)

    def start(self, classes: Classes) -> Array:
        """Return random parts, which for the first run are near the caller's guess."""
        parts, guess = classes.split(self.noise(classes.order)), self._guess
        if guess is None:
            return parts
        # The noise brings in what the guess lacks.
        self._guess = None
        return parts / 1024 + classes.parts_of_guess(guess / length(guess))

    @property
    def steps_left(self) -> int:
        return self.maxiter - len(self.history)

    def step(self) -> None:
        """End a step."""
        self.end_step(self.estimate if self.request.k > 1 else self.estimate.item())

    def tolerance(self, low: float, high: float) -> float:
        """Return the width and residual that the promise allows within an interval."""
        return self.request.tol * max(low, -high, 0) + self.problem.allowance

    def observe(self, values: list[float], shift: float, below: int) -> float:
        """Take estimates from values around a count, and return the least tolerance.

        All vectors are held to that one, since each is deflated from the later ones.
        """
        values.sort()
        middle, last = bisect_left(values, shift), len(values) - 1
        places = [index + middle - below for index in self.wanted]
        estimates = [values[min(max(place, 0), last)] for place in places]
        self.estimate = np.minimum(np.maximum(estimates, self.lower), self.upper)
        low, high = self.hull
        if middle <= places[-1] <= last:
            high = min(high, estimates[-1])
        return self.tolerance(low, high)
