"""Bounds on the two smallest eigenvalues from the lowest points of an embedding.

Lower every eigenvalue μ of the embedding to at most a cap β. Its corner T then lies
above βI − Σ (β − μ) g gᴴ, where the sum is over the waves g of the few points under the
cap. The eigenvalues of that matrix come from the waves' inner products.
"""

import numpy as np

from scipy_toeplitz_eig._bracket import combine, inner_products
from scipy_toeplitz_eig._embedding import HermitianEmbedding
from scipy_toeplitz_eig._types import EPS, Array

# LAPACK's error, and that of the entries, in roundings of the depth for each point.
ROUNDINGS = 8


class Capped:
    """A matrix under the corner of `embedding`, exact at its `count` lowest points.

    Attributes
    ----------
    first, second
        Lower bounds on the two smallest eigenvalues, as accurate as a product.
    """

    def __init__(self, embedding: HermitianEmbedding, order: int, count: int) -> None:
        self._embedding, self._order = embedding, order
        eigenvalues = embedding.eigenvalues
        lowest = np.argpartition(eigenvalues, count)
        cap, points = eigenvalues[lowest[count]], lowest[:count]
        self._angles = angles = embedding.grid.angles(points)
        self._weights = np.sqrt(cap - eigenvalues[points])

        if embedding.dtype.kind == "c":
            differences = angles[None, :, None] - angles
            grams = inner_products(differences, order, embedding.length)
        else:
            # A point stands for a cosine, which is even, and a sine, which is odd.
            differences = angles[:, None] - np.array([[angles], [-angles]])
            near, far = inner_products(differences, order, embedding.length)
            grams = np.array([near + far, near - far])
        self._grams = grams * np.multiply.outer(self._weights, self._weights)
        depths = np.linalg.eigvalsh(self._grams)
        self._class = int(depths[:, -1].argmax())
        second, first = np.sort(depths, axis=None)[-2:].tolist()
        top = float(cap - ROUNDINGS * count * EPS * self._weights.max() ** 2)
        self.first, self.second = top - first, top - second

    def vector(self) -> Array:
        """Return the eigenvector of `first`, a guess at that of the matrix."""
        coordinates = np.linalg.eigh(self._grams[self._class])[1][:, -1]
        amplitudes = coordinates * self._weights * 1j**self._class
        return combine(self._embedding, self._order, self._angles, amplitudes)
