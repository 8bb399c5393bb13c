"""A search space for several eigenvectors, and its Ritz pairs, in real arithmetic.

A real Toeplitz matrix acts separately on even and odd vectors: two classes of half the
order. A complex one maps the vectors that equal their conjugate reversal to themselves:
one real class of the full order. Either way the dense algebra costs a half or a quarter
of what it would, and one product or solve serves every class.
"""

import math
from collections.abc import Sequence

import numpy as np

from scipy_toeplitz_eig._krylov import join, split
from scipy_toeplitz_eig._types import Array, FloatArray

# Gram–Schmidt is repeated until a pass leaves this share of the vector's length.
SETTLED = 0.7
MAX_PASSES = 4


def to_classes(x: Array) -> list[FloatArray]:
    """Return the coordinates of `x` in each class."""
    if x.dtype.kind == "c":
        symmetric = (x + x[::-1].conj()) / 2
        return [symmetric.real + symmetric.imag]
    even, odd = split(x)
    return [even, odd[: len(x) // 2]]


def from_classes(parts: Sequence[FloatArray]) -> Array:
    """Return the vector with the given coordinates. The map is an isometry."""
    if len(parts) == 1:
        return (0.5 + 0.5j) * parts[0] + (0.5 - 0.5j) * parts[0][::-1]
    even, odd = parts
    halves = np.zeros((2, len(even)))
    halves[0], halves[1, : len(odd)] = even, odd
    return join(halves, len(even) + len(odd))


def unit(x: FloatArray) -> FloatArray:
    """Return `x` at unit length, or zero if it is zero. The sum is pairwise."""
    return x * (1 / (math.sqrt(np.square(x).sum()) or 1))


class Subspace:
    """An orthonormal basis within one class, and the matrix times it.

    Attributes
    ----------
    size
        The number of basis vectors.
    values
        The Ritz values, ascending, as of the last `project`.
    """

    def __init__(self, dimension: int, capacity: int) -> None:
        self.dimension, self.capacity, self.size = dimension, capacity, 0
        self._basis, self._images = np.empty((2, capacity, dimension))
        self._projection = np.zeros((capacity, capacity))
        self.project()

    def complement(self, x: FloatArray) -> FloatArray:
        """Return `x` less its projection on the basis."""
        basis = self._basis[: self.size]
        return x - (basis @ x) @ basis

    def orthogonalised(self, x: FloatArray) -> FloatArray:
        """Return a unit vector along what `x` adds to the basis, or zero if nothing."""
        x = unit(x)
        for _ in range(MAX_PASSES):
            x = self.complement(x)
            settled, x = x @ x > SETTLED**2, unit(x)
            if settled:
                return x
        return np.zeros_like(x)

    def append(self, x: FloatArray, image: FloatArray) -> None:
        """Add a vector from `orthogonalised` and its image, unless it is zero."""
        if x.any():
            row, self.size = self.size, self.size + 1
            self._basis[row], self._images[row] = x, image
            self._projection[row, : self.size] = self._basis[: self.size] @ image

    def project(self) -> None:
        """Find the Ritz pairs of the present basis."""
        self.values, vectors = np.linalg.eigh(
            self._projection[: self.size, : self.size]
        )
        self._coordinates = np.ascontiguousarray(vectors.T)

    def vectors(self, which: int | slice) -> FloatArray:
        """Return a Ritz vector, or several as rows."""
        return self._coordinates[which] @ self._basis[: self.size]

    def residuals(self, which: int | slice) -> FloatArray:
        """Return T x − θ x for a Ritz pair, or for several as rows."""
        scaled = self.vectors(which)
        scaled *= self.values[which, None]
        images = self._coordinates[which] @ self._images[: self.size]
        return np.subtract(images, scaled, out=images)

    def residual_norms(self, count: int) -> FloatArray:
        """Return the residual norms of the lowest `count` Ritz pairs."""
        residuals = self.residuals(slice(count))
        return np.sqrt(np.vecdot(residuals, residuals))

    def keep(self, count: int) -> None:
        """Shrink the basis to the lowest `count` Ritz vectors, and undo their drift.

        With rows X, G = X Xᵀ and residuals R, the matrix (3I − G)/2 makes X orthonormal
        to second order, and the projection is then Θ plus the symmetric part of R Xᵀ.
        Those small terms are free of the rounding of a long inner product.
        """
        count = min(count, self.size)
        vectors, values = self.vectors(slice(count)), self.values[:count]
        images = self._coordinates[:count] @ self._images[: self.size]
        drift = (images - values[:, None] * vectors) @ vectors.T
        gram = vectors @ vectors.T
        np.fill_diagonal(gram, [np.square(x).sum() for x in vectors])
        mend = 1.5 * np.eye(count) - gram / 2
        np.matmul(mend, vectors, out=self._basis[:count])
        np.matmul(mend, images, out=self._images[:count])
        self._projection[:count, :count] = np.diag(values) + (drift + drift.T) / 2
        self.size = count
        self.project()
