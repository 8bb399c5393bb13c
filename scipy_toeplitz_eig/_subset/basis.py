"""The eigenpairs found so far, which later Lanczos runs are deflated against."""

from collections.abc import Callable, Iterable

import numpy as np

from scipy_toeplitz_eig._bracket import Problem
from scipy_toeplitz_eig._krylov import Classes, length, orthonormalise
from scipy_toeplitz_eig._types import Array, FloatArray

Operator = Callable[[Array], Array]

# An inverse is given up when a correction leaves more than this share of the residual.
PROGRESS = 0.5


class Basis:
    """Orthonormal rows in each class: the locked eigenvectors, and then free room.

    Attributes
    ----------
    rows
        The storage, of shape (classes, capacity, coordinates).
    values, norms
        For each class, the locked vectors' Rayleigh quotients and residual norms.
    """

    def __init__(
        self, classes: Classes, multiply: Operator, problem: Problem, capacity: int
    ) -> None:
        self.classes, self._multiply = classes, multiply
        self._order, self._dtype = problem.order, problem.dtype
        parts = classes.split(np.zeros(problem.order, problem.dtype))
        self.rows = np.empty((classes.number, capacity, parts.shape[1]), parts.dtype)
        self.values: list[list[float]] = [[] for _ in parts]
        self.norms: list[list[float]] = [[] for _ in parts]

    def locked(self, home: int) -> Array:
        """Return the locked vectors of one class."""
        return self.rows[home, : len(self.values[home])]

    def spectrum(self) -> tuple[FloatArray, FloatArray]:
        """Return all the locked values, ascending, and their residual norms."""
        values, norms = np.concatenate(self.values), np.concatenate(self.norms)
        order = values.argsort()
        return values[order], norms[order]

    def lock(self, home: int, x: Array, value: float, norm: float) -> None:
        """Add a unit vector that is orthogonal to those of its class."""
        self.rows[home, len(self.values[home])] = x
        self.values[home].append(value)
        self.norms[home].append(norm)

    def refine(
        self, parts: Array, inverses: Iterable[Operator], aim: float, enough: float
    ) -> tuple[Array, FloatArray, FloatArray]:
        """Improve a vector from each class. Return them, their values and norms.

        The step x ← x − (A − σI)⁻¹(Ax − θx) is inverse iteration, written so that the
        inverse's errors are relative to the residual. Each inverse serves for as long
        as it helps. A class without a new direction has an infinite norm.
        """
        best = self._examine(parts)
        for solve in inverses:
            while (late := (aim < best[2]) & (best[2] < np.inf)).any():
                steps = self.classes.apply(solve, best[3] * late[:, None])
                trial = self._examine((best[0] - steps) * late[:, None])
                better, quick = trial[2] < best[2], trial[2] < PROGRESS * best[2]
                for kept, new in zip(best, trial, strict=True):
                    kept[better] = new[better]
                if not quick.any():
                    break
            if not (best[2][late] > enough).any():
                break
        return best[:3]

    def keep_nearest(self, low: float, high: float, count: int) -> None:
        """Keep at most `count` pairs of each class: those nearest to an interval."""
        for home, values in enumerate(map(np.array, self.values)):
            if len(values) > count:
                kept = np.maximum(low - values, values - high).argsort()[:count]
                self.rows[home, :count] = self.rows[home, kept]
                self.values[home] = values[kept].tolist()
                self.norms[home] = [self.norms[home][row] for row in kept]

    def release(self) -> tuple[Array, FloatArray]:
        """Free the storage, and return the pairs, ascending, with vectors as rows."""
        values = np.concatenate(self.values)
        ranks = iter(values.argsort().argsort())
        vectors = np.empty((len(values), self._order), self._dtype)
        for home in range(self.classes.number):
            parts = np.zeros_like(self.rows[:, 0])
            for x in self.locked(home):
                parts[home] = x
                vectors[next(ranks)] = self.classes.join(parts)
        del self.rows
        return vectors, np.sort(values)

    def rayleigh_ritz(self) -> None:
        """Rotate the locked vectors, to undo the coupling that their errors leave.

        The projection is taken as Θ + XᴴR, whose second term is small, and so free of
        the rounding of a long inner product.
        """
        sizes = [len(values) for values in self.values]
        couplings = [np.empty((size, size), self.rows.dtype) for size in sizes]
        for row in range(max(sizes)):
            homes = [home for home, size in enumerate(sizes) if row < size]
            parts = np.zeros_like(self.rows[:, 0])
            parts[homes] = self.rows[homes, row]
            images = self.classes.apply(self._multiply, parts)
            for home in homes:
                residual = images[home] - self.values[home][row] * parts[home]
                couplings[home][row] = self.locked(home) @ residual.conj()
        for home, coupling in enumerate(couplings):
            values = np.array(self.values[home])
            centre = float(np.median(values)) if len(values) else 0.0
            projection = np.diag(values - centre) + (coupling + coupling.conj().T) / 2
            values, rotation = np.linalg.eigh(projection)
            self.locked(home)[:] = rotation.T @ self.locked(home)
            self.values[home] = (centre + values).tolist()

    def _examine(self, parts: Array) -> tuple[Array, FloatArray, FloatArray, Array]:
        """Return deflated unit vectors, and their values, norms and residuals."""
        values, norms = np.zeros(len(parts)), np.full(len(parts), np.inf)
        for home, x in enumerate(parts):
            if not (x.any() and orthonormalise(x, self.locked(home))):
                x[:] = 0
        residuals = self.classes.apply(self._multiply, parts)
        for home, (x, residual) in enumerate(zip(parts, residuals, strict=True)):
            # The second term corrects the rounding of the first, a long sum.
            for _ in range(2):
                term = np.vdot(x, residual).real
                residual -= term * x
                values[home] += term
            # The part along the locked vectors is their error, not this one's.
            locked = self.locked(home)
            residual -= (locked @ residual.conj()).conj() @ locked
            if x.any():
                norms[home] = length(residual)
        return parts, values, norms, residuals
