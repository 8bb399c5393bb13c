"""The eigenpairs found so far, which later runs are deflated against."""

import math
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._krylov import Action, corrected
from scipy_toeplitz_eig._subset.progress import Progress
from scipy_toeplitz_eig._types import Array


class Pair(NamedTuple):
    """A unit vector of one class, its Rayleigh quotient, and its deflated residual."""

    vector: Array
    value: float
    residual: Array
    norm: float


class Basis:
    """Orthonormal rows in each class: the locked eigenvectors, and then free room.

    Attributes
    ----------
    rows
        The storage, of shape (classes, capacity, coordinates).
    values, norms
        For each class, the locked vectors' Rayleigh quotients and residual norms.
    """

    def __init__(self, progress: Progress, capacity: int) -> None:
        self._progress, self.classes = progress, progress.problem.classes
        self.product = self.classes.whole(progress.multiply)
        self.rows = self.classes.empty(capacity)
        self.values: list[list[float]] = [[] for _ in self.rows]
        self.norms: list[list[float]] = [[] for _ in self.rows]

    def locked(self, home: int) -> Array:
        """Return the locked vectors of one class."""
        return self.rows[home, : len(self.values[home])]

    def spectrum(self) -> tuple[list[float], list[float]]:
        """Return all the locked values, ascending, and their residual norms."""
        by_class = map(zip, self.values, self.norms)
        pairs = sorted(pair for pairs in by_class for pair in pairs)
        return [value for value, _ in pairs], [norm for _, norm in pairs]

    def lock(self, home: int, pair: Pair) -> None:
        """Add a pair whose vector is orthogonal to those of its class."""
        self.rows[home, len(self.values[home])] = pair.vector
        self.values[home].append(pair.value)
        self.norms[home].append(pair.norm)

    def refine(
        self, parts: Array, inverses: Iterable[Action], aim: float, enough: float
    ) -> list[Pair]:
        """Correct a vector from each class, by further inverses only if need be."""
        pairs = self.examine(parts)
        if any(aim < pair.norm < math.inf for pair in pairs):
            for inverse in inverses:
                solve = partial(self.classes.apply, inverse)
                pairs = corrected(pairs, solve, self.examine, aim, 1)
                if not any(enough < pair.norm < math.inf for pair in pairs):
                    break
        return pairs

    def examine(self, parts: Array) -> list[Pair]:
        """Deflate a vector in each class. One with nothing new has an infinite norm."""
        homes = range(len(parts))
        is_new = [core.orthonormalise(parts[h], self.locked(h)) > 0 for h in homes]
        if not all(is_new):
            parts[np.logical_not(is_new)] = 0
        pairs = []
        for home, residual in enumerate(self.classes.apply(self.product, parts)):
            x = parts[home]
            # The second term corrects the rounding of the first, a long sum.
            value = core.misfit(x, residual, 0.0)[0]
            value += core.misfit(x, residual, value)[0]
            residual -= value * x
            # The part along the locked vectors is their error, not this one's.
            residual *= (norm := core.orthonormalise(residual, self.locked(home)))
            pairs.append(Pair(x, value, residual, norm if is_new[home] else math.inf))
        return pairs

    def keep_nearest(self, low: float, high: float, count: int) -> None:
        """Keep at most `count` pairs of each class: those nearest to an interval."""
        for home in range(len(self.values)):
            if len(self.values[home]) > count:
                values = np.array(self.values[home])
                kept = np.maximum(low - values, values - high).argsort()[:count]
                self.rows[home, :count] = self.rows[home, kept]
                self.values[home] = values[kept].tolist()
                self.norms[home] = [self.norms[home][row] for row in kept]

    def release(self) -> tuple[Array, list[float]]:
        """Free the storage, and return the pairs, ascending, with vectors as rows."""
        classes, places = self.classes, []
        for home, values in enumerate(self.values):
            places += [(value, home, row) for row, value in enumerate(values)]
        places.sort()
        vectors = np.empty((len(places), classes.order), classes.dtype)
        for rank, (_, home, row) in enumerate(places):
            vectors[rank] = classes.vector(home, self.rows[home, row])
        del self.rows
        return vectors, [value for value, _, _ in places]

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
            images = self.classes.apply(self.product, parts)
            for home in homes:
                residual = images[home] - self.values[home][row] * parts[home]
                couplings[home][row] = self.locked(home) @ residual.conj()
        for home, coupling in enumerate(couplings):
            if len(values := np.array(self.values[home])) < 2:
                continue
            centre = float(np.sort(values)[len(values) // 2])
            projection = np.diag(values - centre) + (coupling + coupling.conj().T) / 2
            values, rotation = np.linalg.eigh(projection)
            self.locked(home)[:] = rotation.T @ self.locked(home)
            self.values[home] = (centre + values).tolist()
