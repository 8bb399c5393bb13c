"""The state of a search for several eigenpairs: its space and its brackets."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from scipy_toeplitz_eig._bracket import Inverse, Ledger, Problem, Request, Solution
from scipy_toeplitz_eig._subset.subspace import (
    Subspace,
    from_classes,
    to_classes,
    unit,
)
from scipy_toeplitz_eig._types import Array, FloatArray

# The margin on a bound from a projection, as a share of the allowance δ. It covers the
# rounding of the products and of the small eigenproblem.
RITZ_MARGIN = 1 / 8
# The projection on the whole space is as large as a dense problem, and errs as much.
WHOLE_SPACE_MARGIN = 0.45
# A class has room for twice its share of the wanted vectors, and this many more.
SPARE_VECTORS = 24
# This many Ritz pairs beyond the wanted ones are followed, to find the gap after them.
GUARDS = 2


class RitzSearch(Ledger):
    """Ritz pairs of the matrix itself, whose values bound the eigenvalues from above.

    Attributes
    ----------
    spaces
        The search space's part in each class.
    values
        Every Ritz value, ascending.
    wanted
        How many of the lowest `k` Ritz values each class has.
    share, guards
        A class's even share of `k`, and how many pairs it follows beyond the wanted.
    fills_space
        Whether a basis of the usual capacity would be as large as the whole space.
    """

    lower: FloatArray
    upper: FloatArray
    estimate: FloatArray

    def __init__(
        self, problem: Problem, request: Request, method: str, default_maxiter: int
    ) -> None:
        super().__init__(problem, request, method, default_maxiter)
        self.k = request.k
        sizes = [
            len(part) for part in to_classes(np.zeros(problem.order, problem.dtype))
        ]
        self.share, self.guards = -(-self.k // len(sizes)), GUARDS // len(sizes)
        capacity = 2 * self.share + SPARE_VECTORS
        self.fills_space = capacity >= min(sizes)
        self.spaces = [Subspace(n, n if self.fills_space else capacity) for n in sizes]
        margin = WHOLE_SPACE_MARGIN if self.fills_space else RITZ_MARGIN
        self.margin = margin * problem.allowance
        self.lower = np.full(self.k, problem.floor - self.margin)

    @property
    def tolerance(self) -> FloatArray:
        """The widest brackets, and the largest residuals, that keep the promise."""
        return self.request.tol * np.abs(self.estimate) + self.problem.allowance

    @property
    def followed(self) -> list[int]:
        """How many Ritz pairs each class converges, guards included."""
        return [count + self.guards for count in self.wanted]

    @property
    def still_open(self) -> Array:
        """The indices of the brackets that are not yet narrow enough."""
        return np.flatnonzero(self.upper - self.lower > self.tolerance)

    def count_below(self, shift: float) -> int:
        """Return the number of Ritz values under `shift`."""
        return int(np.searchsorted(self.values, shift))

    def bound_below(self, bounds: float | FloatArray, first: int = 0) -> None:
        """Raise the lower bounds from index `first` on. Each holds for the rest too."""
        bounds = np.atleast_1d(bounds)[: max(self.k - first, 0)]
        raised = self.lower[first : first + len(bounds)]
        np.maximum(raised, bounds, out=raised)
        np.maximum.accumulate(self.lower, out=self.lower)

    def alone(self, home: int, x: FloatArray) -> list[FloatArray]:
        """Return the parts of a vector that lies in one class."""
        parts = [np.zeros(space.dimension) for space in self.spaces]
        parts[home] = x
        return parts

    def products(self, parts: Sequence[FloatArray]) -> list[FloatArray]:
        """Apply the matrix to a unit or zero vector in each class."""
        return _apply(self.multiply, parts)

    def precondition(
        self, inverse: Inverse, parts: Sequence[FloatArray]
    ) -> list[FloatArray]:
        """Apply `inverse` to a direction in each class."""
        lengths = [np.linalg.norm(part) for part in parts]
        if not any(lengths):
            return list(parts)
        # At equal lengths, neither class drowns in the other's rounding errors.
        images = _apply(lambda x: self.solve(inverse, x), [unit(x) for x in parts])
        return [x * length for x, length in zip(images, lengths, strict=True)]

    def outside(self, parts: Sequence[FloatArray]) -> list[FloatArray]:
        """Return the direction that each part adds to its class."""
        return [s.orthogonalised(x) for s, x in zip(self.spaces, parts, strict=True)]

    def expand(self, parts: Sequence[FloatArray]) -> list[FloatArray]:
        """Add a direction to each class, and return what was new in it."""
        for index, space in enumerate(self.spaces):
            if space.size == space.capacity:
                self.project()
                needed = self.followed[index]
                space.keep(needed + (space.capacity - needed) // 3)
        parts = self.outside(parts)
        self._append(parts)
        return parts

    def fill_space(self) -> None:
        """Take the whole space as the basis, so that the Ritz pairs are eigenpairs."""
        for row in range(self.spaces[0].dimension):
            self._append([np.eye(1, space.dimension, row)[0] for space in self.spaces])
        self.project()
        self.bound_below(self.values - self.margin)

    def project(self) -> None:
        """Bring the Ritz values and the upper bounds up to date."""
        for space in self.spaces:
            space.project()
        values = np.concatenate([space.values for space in self.spaces])
        order = np.argsort(values, kind="stable")
        self.values = values[order]
        self._homes = (order[: self.k] >= self.spaces[0].size).astype(int)
        self.wanted = np.bincount(self._homes, minlength=len(self.spaces)).tolist()
        if (self.values[: self.k] + self.margin < self.lower).any():
            # A Ritz value is the surer evidence, so a factorization was wrong.
            self.lower = np.full(self.k, self.problem.floor - self.margin)
        self.estimate = np.maximum(self.values[: self.k], self.lower)
        self.upper = self.estimate + self.margin

    def end_projection(self) -> None:
        """End a step that changed the space."""
        self.project()
        self.end_step(self.estimate)

    def residual_norms(self) -> FloatArray:
        """Return the residual norms of the lowest `k` pairs."""
        norms = np.empty(self.k)
        for space, rows in self._places():
            norms[rows] = space.residual_norms(len(rows))
        return norms

    def finish(self, shortfall: str | None) -> Solution:
        """Return the lowest `k` pairs."""
        if not self.request.want_vectors:
            return self.solution(None, None, shortfall)
        residual_norms = self.residual_norms()
        vectors = np.empty((self.k, self.problem.order), self.problem.dtype)
        for home, (space, rows) in enumerate(self._places()):
            for row, x in zip(rows, space.vectors(slice(len(rows))), strict=True):
                vectors[row] = from_classes(self.alone(home, x))
        return self.solution(vectors.T, residual_norms, shortfall)

    def _places(self) -> Iterator[tuple[Subspace, Array]]:
        """Yield each class, and the places of its wanted pairs among all `k`."""
        for home, space in enumerate(self.spaces):
            yield space, np.flatnonzero(self._homes == home)

    def _append(self, parts: Sequence[FloatArray]) -> None:
        images = self.products(parts)
        for space, x, image in zip(self.spaces, parts, images, strict=True):
            space.append(x, image)


def _apply(
    operator: Callable[[Array], Array], parts: Sequence[FloatArray]
) -> list[FloatArray]:
    """Apply an operator that respects the classes. A zero part stays exactly zero."""
    images = to_classes(operator(from_classes(parts)))
    return [y if x.any() else x for x, y in zip(parts, images, strict=True)]
