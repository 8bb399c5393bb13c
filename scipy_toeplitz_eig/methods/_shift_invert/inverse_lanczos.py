"""The Lanczos process on a shifted inverse, in both parity classes at once."""

import numpy as np

from scipy_toeplitz_eig._krylov import all_pairs, join, split
from scipy_toeplitz_eig._scaling import norms
from scipy_toeplitz_eig._types import Array

# The basis holds at most this many vectors of length n.
MAX_STEPS = 16
# A new direction this much shorter than the solve's result is only rounding noise.
EXHAUSTED = 1e-14


class InverseKrylov:
    """Krylov spaces of an inverse, one per class, and their largest Ritz values.

    A real matrix has an even and an odd class, and a complex one a single class. Every
    vector is orthogonalised against the whole basis, because the inverse is inexact.

    Attributes
    ----------
    values, residuals, gaps
        For each class: the largest Ritz value, its residual norm, and its distance
        from the next Ritz value (zero after the first step).
    """

    values: list[float]
    residuals: list[float]
    gaps: list[float]

    def __init__(self, parts: Array, order: int) -> None:
        classes, size = parts.shape
        self.order = order
        self.steps = 0
        self._basis = np.empty((classes, MAX_STEPS + 1, size), parts.dtype)
        self._projection = np.zeros((classes, MAX_STEPS, MAX_STEPS), parts.dtype)
        self._basis[:, 0] = normalised(parts)

    def next_vector(self) -> Array:
        """Return the vector to apply the inverse to."""
        return self.assemble(self._basis[:, self.steps])

    def extend(self, image: Array) -> bool:
        """Take the inverse's result, and return whether there is room for another."""
        self.steps = k = self.steps + 1
        parts = classes_of(image)
        # The three-term recurrence first, then the whole basis for what that left.
        for first in (max(k - 2, 0), 0):
            basis = self._basis[:, first:k]
            weights = np.vecdot(parts[:, None], basis)
            parts -= (weights.conj()[:, None] @ basis)[:, 0]
            self._projection[:, k - 1, first:k] += weights
        lengths = self._lengths = norms(parts).tolist()
        pairs = [all_pairs(matrix[:k, :k]) for matrix in self._projection]
        self._coordinates = [vectors[:, -1] for _, vectors in pairs]
        self.values = [values.item(-1) for values, _ in pairs]
        self.gaps = [
            values.item(-1) - values.item(max(k - 2, 0)) for values, _ in pairs
        ]
        self.residuals = []
        least, room = EXHAUSTED * max(self.values), False
        for part, length, coordinates, basis in zip(
            parts, lengths, self._coordinates, self._basis, strict=True
        ):
            self.residuals.append(length * abs(coordinates.item(-1)))
            np.multiply(part, 1 / length if length > least else 0, out=basis[k])
            room = room or length > least
        return room and k < MAX_STEPS

    def errors(self) -> tuple[float, float]:
        """Return a likely and a cautious bound on the error of 1 / max(values).

        A Ritz value errs by its residual r at most, and by r²/gap once it is isolated.
        A class that trails counts too, since it may yet overtake.
        """
        likely = cautious = top = max(self.values)
        for value, r, gap in zip(self.values, self.residuals, self.gaps, strict=True):
            likely = max(likely, value + (r if gap <= 2 * r else 2 * r * (r / gap)))
            cautious = max(cautious, value + 2 * r)
        return 1 / top - 1 / likely, 1 / top - 1 / cautious

    def ritz_parts(self) -> Array:
        """Return the inverse times each class's Ritz vector, without another solve.

        The Ritz vector itself keeps traces of large eigenvalues. The inverse barely
        sees those, but they would spoil a Rayleigh quotient of the matrix.
        """
        weights = np.array(
            [
                np.append(coordinates * value, coordinates[-1] * length)
                for coordinates, value, length in zip(
                    self._coordinates, self.values, self._lengths, strict=True
                )
            ]
        )
        return normalised((weights[:, None] @ self._basis[:, : self.steps + 1])[:, 0])

    def assemble(self, parts: Array) -> Array:
        """Return the sum of the classes' vectors."""
        return parts[0] if len(parts) == 1 else join(parts, self.order)


def classes_of(x: Array) -> Array:
    """Return the coordinates of `x` in each class, as rows."""
    return x[None] if x.dtype.kind == "c" else split(x)


def normalised(parts: Array) -> Array:
    """Return the rows scaled to unit length, leaving zero rows as they are."""
    lengths = norms(parts)
    return parts * (1 / (lengths + (lengths == 0)))[:, None]
