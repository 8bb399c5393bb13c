"""Golub and Kahan's form of the Lanczos process, with thick restarts.

It finds orthonormal V and a small triangular B with XV = UB. The vectors are those of
Lanczos on XᴴX, but B has the singular values themselves, so a small one is not lost in
the rounding of a square. Only V is kept and orthogonalised, which is enough for that
(Barlow, Numer. Math. 124, 2013).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._krylov.lanczos import Lanczos
from scipy_toeplitz_eig._krylov.symmetry import Classes
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# The basis is rotated in place, this many entries of each vector at a time.
PANEL = 2048
# A restart drops a Ritz vector whose residual is this many times its value.
MAX_SPIKE = 4


class RitzTriplets(NamedTuple):
    """Descending values, their signed residuals, and their vectors' coordinates."""

    values: FloatArray
    residuals: FloatArray
    coordinates: FloatArray


class Bidiagonal:
    """The process for the products with X and Xᴴ, in room for `capacity` steps.

    Attributes
    ----------
    size
        The order of B.
    diagonal, coupling
        The latest step's entry of B, and the one that joins it to the next step.
    """

    def __init__(
        self,
        multiply: Callable[[Array], Array],
        adjoint: Callable[[Array], Array],
        start: Array,
        capacity: int,
        noise: Callable[[], Array],
    ) -> None:
        self._multiply, self._adjoint, self._noise = multiply, adjoint, noise
        self._classes = Classes(len(start), start.dtype, False)
        self._basis = self._classes.empty(capacity + 1)
        self._triangle = np.zeros((capacity + 1, capacity + 1))
        self.size, self.diagonal, self.coupling = 0, 0.0, 0.0
        # The latest left vector, which the next one is orthogonalised against.
        self._left: Array | None = None
        self._begin(start)

    @property
    def has_room(self) -> bool:
        return self._run.has_room

    def vectors(self, count: int) -> Array:
        """Return the first rows of the basis, which a restart makes Ritz vectors."""
        return self._basis[0, :count]

    def step(self) -> None:
        """Multiply by X and by Xᴴ, which adds a row and a column to B."""
        self._run.step()
        j, self.coupling = self.size, self._run.take_coupling()
        self._triangle[j, j : j + 2] = self.diagonal, self.coupling
        self.size += 1

    def triplets(self) -> RitzTriplets:
        """Return the Ritz triplets."""
        j = self.size
        left, values, right = np.linalg.svd(self._triangle[:j, :j])
        return RitzTriplets(values, self._triangle[:j, j] @ left, right)

    def rotate(self, coordinates: FloatArray) -> Array:
        """Put the vectors with these coordinates first in the basis, and return them.

        That ends the process, unless `restart` or `deflate` follows.
        """
        count, reals = len(coordinates), self._basis[0].view(float)
        for first in range(0, reals.shape[1], PANEL):
            panel = reals[:, first : first + PANEL]
            panel[:count] = coordinates @ panel[: self.size]
        return self._basis[0, :count]

    def restart(self, ritz: RitzTriplets, count: int) -> None:
        """Keep the leading `count` Ritz vectors, and go on from the latest vector."""
        values, spikes, coordinates = (part[:count] for part in ritz)
        spikes = np.where(np.abs(spikes) > EPS * values[0], spikes, 0)
        kept = np.abs(spikes) <= MAX_SPIKE * values
        values, spikes = values[kept], spikes[kept]
        latest, vectors = self._basis[0, self.size], self.rotate(coordinates[kept])
        # The left Ritz vectors are Xv/s, and the next one must be orthogonal to them.
        weights = np.divide(spikes, values, out=0 * values, where=spikes != 0)
        self._left, self.coupling = self._multiply(weights @ vectors), 1.0
        self._reset(values, spikes, latest)

    def deflate(self, values: FloatArray, start: Array) -> None:
        """Lock the first rows with these values, and begin a new Krylov space."""
        self._left = None
        self._reset(values, 0 * values, start)

    def forget(self, count: int) -> None:
        """Make room by dropping all but `count` locked rows. B is then of no use."""
        latest, self.size = self._basis[0, self.size], count
        self._begin(latest)

    def _reset(self, values: FloatArray, spikes: FloatArray, start: Array) -> None:
        self.size = j = len(values)
        self._triangle[:] = 0
        self._triangle[:j, :j], self._triangle[:j, j] = np.diag(values), spikes
        self._begin(start)

    def _begin(self, start: Array) -> None:
        classes, locked = self._classes, (self.size, 0)
        action, parts = classes.whole(self._apply), classes.split(start)
        self._run = Lanczos(action, classes, parts, self._basis, locked, self._noise)

    def _apply(self, v: Array) -> Array:
        u = self._multiply(v)
        if self._left is not None:
            self._left *= self.coupling
            u -= self._left
        self.diagonal, self._left = core.orthonormalise(u, u[None][:0]), u
        return self._adjoint(u)


def left_vectors(
    multiply: Callable[[Array], Array],
    right: Array,
    out: Array,
    noise: Callable[[int], Array],
) -> None:
    """Fill `out` with the left singular vectors for the rows `right`, descending.

    Xv errs by a rounding of the largest value. Only the part of that along the earlier
    left vectors would spoil the residual of a small one, and that part is removed.
    """
    for row, (u, v) in enumerate(zip(out, right, strict=True)):
        u[:] = multiply(v)
        while not core.orthonormalise(u, out[:row]):
            u[:] = noise(len(u))
