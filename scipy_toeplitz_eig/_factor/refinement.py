"""Turn an approximate inverse into solutions with a measured backward error."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from scipy_toeplitz_eig._scaling import norms
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

Map: TypeAlias = Callable[[Array], Array]

# Refinement stops here, a little above the rounding of the residual itself.
TARGET_ERROR = 8 * EPS
# A round that gains less than this factor has stalled.
MIN_GAIN = 4
# Plain rounds may each gain little and still be cheap. Krylov rounds are dear.
MAX_PLAIN_ROUNDS = 12
MAX_KRYLOV_ROUNDS = 4
# A Krylov round keeps two vectors for each of its steps.
KRYLOV_STEPS = 16
# Power steps for ‖T‖₂. Too low an estimate only makes the test stricter.
NORM_STEPS = 3


class Refiner:
    """Solves with the square Toeplitz matrix that `multiply` applies."""

    def __init__(self, column: Array, row: Array, multiply: Map) -> None:
        self._multiply = multiply
        # Reversing and conjugating turns a product with T into one with Tᴴ.
        x = max(column, row[::-1], key=norms)
        for _ in range(NORM_STEPS):
            x = multiply(np.conjugate(x[::-1]) / norms(x))
        self.norm = float(norms(x))

    def solve(
        self, inverse: Map, sides: Array, krylov: bool = True
    ) -> tuple[Array, FloatArray]:
        """Return a solution x for each row b, and ‖b − Tx‖ / (‖T‖‖x‖ + ‖b‖)."""
        x = np.ascontiguousarray(inverse(sides))
        residuals, errors = self.measure(x, sides)
        if errors.max() <= TARGET_ERROR:
            return x, errors

        def minimal_residual(rows: Array) -> Array:
            return np.array([self._minimise(inverse, row) for row in rows])

        stages = (
            (inverse, MAX_PLAIN_ROUNDS),
            (minimal_residual, krylov * MAX_KRYLOV_ROUNDS),
        )
        for correct, rounds in stages:
            active = np.flatnonzero((errors > TARGET_ERROR) & (errors < np.inf))
            for _ in range(rounds):
                if not active.size:
                    break
                trial = x[active] + correct(residuals[active])
                left, new = self.measure(trial, sides[active])
                better, gaining = new < errors[active], MIN_GAIN * new < errors[active]
                kept = active[better]
                x[kept], residuals[kept] = trial[better], left[better]
                errors[kept] = new[better]
                active = active[gaining & (new > TARGET_ERROR)]
        return x, errors

    def measure(self, x: Array, sides: Array) -> tuple[Array, FloatArray]:
        """Return the residuals and the backward errors, with inf for an overflow."""
        residuals = sides - self._multiply(x)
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
            image = self._multiply(step)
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
