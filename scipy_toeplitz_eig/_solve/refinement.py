"""Turn an approximate inverse into solutions with a measured backward error."""

import copy
from collections.abc import Callable
from functools import cached_property
from typing import Self, TypeAlias

import numpy as np

from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._scaling import norms
from scipy_toeplitz_eig._solve.products import multiplier
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

Map: TypeAlias = Callable[[Array], Array]

# Half of the promised 1e-13, since the residual that measures it is rounded too.
MAX_ERROR = 5e-14
# Refinement stops here, a little above the rounding of the residual itself.
TARGET_ERROR = 4 * EPS
# A stall below this error is that rounding, which Krylov rounds cannot get under.
STALLED_ERROR = 8 * EPS
# A round that gains less than this factor has stalled.
MIN_GAIN = 4
# Plain rounds may each gain little and still be cheap. Krylov rounds are dear.
MAX_PLAIN_ROUNDS = 12
MAX_KRYLOV_ROUNDS = 4
# A Krylov round keeps two vectors for each of its steps.
KRYLOV_STEPS = 16
# Power steps for ‖T‖₂. Too low an estimate only makes the test stricter.
NORM_STEPS = 2


class Refiner:
    """Solves with a square Toeplitz matrix whose entries are of order one."""

    def __init__(self, column: Array, row: Array, options: FFTOptions) -> None:
        self._edges, self._options = (column, row), options

    @cached_property
    def multiply(self) -> Map:
        """The product with a vector, or with each row of a block."""
        return multiplier(*self._edges, self._options)

    @cached_property
    def norm(self) -> float:
        """A lower bound on ‖T‖₂."""
        # Reversing and conjugating turns a product with T into one with Tᴴ.
        x = max(self._edges[0], self._edges[1][::-1], key=norms)
        for _ in range(NORM_STEPS):
            x = self.multiply(np.conjugate(x[::-1]) / norms(x))
        return float(norms(x))

    def using(self, multiply: Map) -> Self:
        """Return a refiner for the same matrix, with another way to multiply."""
        twin = copy.copy(self)
        twin.multiply = multiply
        return twin

    def solve(
        self,
        inverse: Map,
        sides: Array,
        krylov: bool = True,
        start: Array | None = None,
    ) -> tuple[Array, FloatArray]:
        """Return a solution x for each row b, and ‖b − Tx‖ / (‖T‖‖x‖ + ‖b‖).

        A `start` is for a matrix that is singular to working precision. A round must
        then lower the residual itself, and not just lengthen x.
        """
        x = np.ascontiguousarray(inverse(sides)) if start is None else start
        residuals, errors = self.measure(x, sides)
        if errors.max() <= TARGET_ERROR:
            return x, errors

        def minimal_residual(rows: Array) -> Array:
            return np.array([self._minimise(inverse, row) for row in rows])

        stages = (
            (inverse, MAX_PLAIN_ROUNDS, TARGET_ERROR),
            (minimal_residual, krylov * MAX_KRYLOV_ROUNDS, STALLED_ERROR),
        )
        for correct, rounds, target in stages:
            active = np.flatnonzero((errors > target) & (errors < np.inf))
            for _ in range(rounds):
                if not active.size:
                    break
                trial = x[active] + correct(residuals[active])
                left, new = self.measure(trial, sides[active])
                gain = errors[active] / new
                if start is not None:
                    gain = norms(residuals[active]) / norms(left)
                better, gaining = gain > 1, gain > MIN_GAIN
                kept = active[better]
                x[kept], residuals[kept] = trial[better], left[better]
                errors[kept] = new[better]
                active = active[gaining & (new > target)]
        return x, errors

    def measure(self, x: Array, sides: Array) -> tuple[Array, FloatArray]:
        """Return the residuals and the backward errors, with inf for an overflow."""
        residuals = sides - self.multiply(x)
        sizes, scales = norms(residuals), self.norm * norms(x) + norms(sides)
        errors = np.where(sizes == 0, 0, sizes / scales)
        return residuals, np.where(np.isfinite(sizes + scales), errors, np.inf)

    def _minimise(self, inverse: Map, residual: Array) -> Array:
        """Return the correction from generalised conjugate residuals.

        Unlike GMRES, that does not need the rounded inverse to be linear.
        """
        steps, images = np.empty((2, KRYLOV_STEPS, len(residual)), residual.dtype)
        correction, small = np.zeros_like(residual), EPS**0.5 * norms(residual)
        for k in range(KRYLOV_STEPS):
            step = inverse(residual[None])[0]
            image = self.multiply(step)
            overlaps = np.vecdot(images[:k], image)
            image -= overlaps @ images[:k]
            size = norms(image)
            if not 0 < size < np.inf:
                break
            steps[k], images[k] = (step - overlaps @ steps[:k]) / size, image / size
            length = np.vdot(images[k], residual)
            correction += length * steps[k]
            residual = residual - length * images[k]
            if norms(residual) <= small:
                break
        return correction
