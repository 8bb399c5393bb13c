"""How far a matrix may be from definite, although its superfast factorization is.

The error can only matter along an eigenvector whose eigenvalue is smaller than it is.
The computed inverse magnifies just those, so it can show that the error does not reach
them or, if they are few, find them all for the matrix itself to judge.
"""

from collections.abc import Callable

import numpy as np

from scipy_toeplitz_eig._embedding import Embedding
from scipy_toeplitz_eig._factor.factorization import Factorization
from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig.methods._common.projected import all_pairs, orthonormalise

# A measured error is multiplied by this, to cover directions that were not resolved.
SAFETY = 4
# This many normal draws all fall under this share of their deviation once in 8,000.
DRAWS, UNLUCKY = 3, 1 / 16
# The hunt takes at most this many steps, and must yield this many directions outside
# the doubtful span, to show that it is exhausted.
MAX_STEPS = 10
CLEAR_DIRECTIONS = 3


class Examiner:
    """Tests of a factorization whose error is known to be under `worst`.

    `shifted` applies the matrix that was factored, and `solve` its computed inverse.
    """

    def __init__(
        self,
        factorization: Factorization,
        worst: float,
        shifted: Callable[[Array], Array],
        solve: Callable[[Array], Array],
        options: FFTOptions,
    ) -> None:
        self.factorization, self.worst, self.options = factorization, worst, options
        self.shifted, self.solve = shifted, solve
        self._rng = np.random.default_rng(0)

    def doubt(self) -> float:
        """Return an estimate of the error along the eigenvectors where it matters."""
        # The predictor leans towards the lowest eigenvector, and its form should be the
        # last pivot. But it weights each eigenvector by its first entry, and so can be
        # blind to one.
        a = self.factorization.predictor
        square = np.vdot(a, a).real
        form = np.vdot(a, self.shifted(a)).real / square
        error = float(abs(form - self.factorization.pivots[-1] / square))
        if SAFETY * error < self.worst and not self._is_out_of_reach():
            error = max(error, self._hunt(form + abs(form) + error))
        return min(self.worst, SAFETY * error)

    def _is_out_of_reach(self) -> bool:
        """Return whether every eigenvalue exceeds the error along its eigenvector.

        Along a unit vector v, the error is at most `worst` times ‖Lᴴv‖, where L is the
        triangular Toeplitz matrix of the factorization's `profile`. The inverse takes L
        times white noise to a vector whose part along v is about ‖Lᴴv‖/λ.
        """
        profile, order = self.factorization.profile, len(self.factorization.pivots)
        assert profile is not None
        row = np.zeros_like(profile)
        row[0] = profile[0]
        triangle = Embedding(np.append(profile, 0), np.append(row, 0), self.options)
        for _ in range(DRAWS):
            x = np.zeros(order, profile.dtype)
            x[-1 - len(profile) :] = triangle.multiply(self._noise(len(profile) + 1))
            if not self.worst * np.linalg.norm(self.solve(x)) < UNLUCKY:
                return False
        return True

    def _hunt(self, ceiling: float) -> float:
        """Return how negative the matrix is on the doubtful span, or inf if unsure.

        An inverse that finds no quotient under `ceiling` is too inexact to rely on.
        """
        x = self._noise(len(self.factorization.pivots))
        basis = np.empty((MAX_STEPS, len(x)), x.dtype)
        projection = np.zeros((MAX_STEPS, MAX_STEPS), x.dtype)
        for k in range(MAX_STEPS):
            if not orthonormalise(x := self.solve(x), basis[:k]):
                break
            basis[k] = x
            projection[k, : k + 1] = np.vecdot(self.shifted(x), basis[: k + 1])
            values = all_pairs(projection[: k + 1, : k + 1])[0]
            is_exhausted = np.count_nonzero(values > self.worst) >= CLEAR_DIRECTIONS
            if is_exhausted and values[0] <= ceiling:
                return -values.item(0)
        return np.inf

    def _noise(self, count: int) -> Array:
        dtype = self.factorization.predictor.dtype
        return self._rng.standard_normal(count * dtype.itemsize // 8).view(dtype)
