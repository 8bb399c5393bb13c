"""The Lanczos process, in every symmetry class at once, with full reorthogonalisation.

The operator is the matrix or a shifted inverse. Its vectors take the free room of a
`Basis`, so one Gram–Schmidt pass also deflates the locked eigenvectors.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._krylov import orthonormalise
from scipy_toeplitz_eig._subset.basis import Basis, Operator
from scipy_toeplitz_eig._types import EPS, Array, FloatArray


class Ritz(NamedTuple):
    """The Ritz pairs of all classes, as estimates of the matrix's eigenpairs.

    `norms` are the residual norms that exact arithmetic would give, and `errors` say
    how much nearer to the shift, or lower, each eigenvalue may be than its estimate.
    """

    values: FloatArray
    norms: FloatArray
    errors: FloatArray
    homes: Array
    coordinates: FloatArray


class Lanczos:
    """A run on the inverse at `shift`, or on the matrix itself if that is −∞."""

    def __init__(
        self,
        basis: Basis,
        operator: Operator,
        shift: float,
        start: Array,
        noise: Callable[[], Array],
        max_steps: int,
    ) -> None:
        self.basis, self.operator, self.shift = basis, operator, shift
        self.steps, self._noise = 0, noise
        self._firsts = [len(values) for values in basis.values]
        # The odd class of an odd order has one dimension fewer than coordinates.
        self.max_steps = min(max_steps, basis.rows.shape[2] - 2 - max(self._firsts))
        self._alphas, self._betas = np.zeros((2, len(self._firsts), max_steps))
        self._latest = basis.classes.split(start)
        for home in range(len(self._firsts)):
            self._append(home, self._latest[home], 0.0)

    def step(self) -> None:
        """Add a vector to each class."""
        previous, k = self._latest, self.steps
        self._latest = self.basis.classes.apply(self.operator, previous)
        self.steps += 1
        for home, (x, image) in enumerate(zip(previous, self._latest, strict=True)):
            alpha = self._alphas[home, k] = np.vdot(x, image).real
            image -= alpha * x
            if k:
                before = self.basis.rows[home, self._firsts[home] + k - 1]
                image -= self._betas[home, k - 1] * before
            self._betas[home, k] = self._append(home, image, EPS * abs(alpha))

    def ritz(self) -> Ritz:
        """Return the Ritz pairs, in ascending order of the matrix's values."""
        classes, k = len(self._firsts), self.steps
        matrices = np.zeros((classes, k * k))
        matrices[:, :: k + 1] = self._alphas[:, :k]
        matrices[:, k :: k + 1] = self._betas[:, : k - 1]
        values, vectors = np.linalg.eigh(matrices.reshape(classes, k, k))
        last = (self._betas[:, k - 1, None] * vectors[:, -1]).reshape(-1)
        values, coordinates = values.reshape(-1), np.zeros((classes * k, k + 1))
        coordinates[:, :k] = vectors.transpose(0, 2, 1).reshape(-1, k)
        norms = errors = np.abs(last)
        if self.shift > -np.inf:
            # The inverse times a Ritz vector is free, and has the smaller residual.
            distances = 1 / np.where(values == 0, EPS**2, values)
            coordinates[:, k] = last * distances
            relative = np.abs(coordinates[:, k])
            values, norms = self.shift + distances, relative * np.abs(distances)
            errors = norms / (1 + relative)
        order = values.argsort()
        return Ritz(
            values[order], norms[order], errors[order], order // k, coordinates[order]
        )

    def vectors(self, ritz: Ritz, chosen: Array) -> list[tuple[dict[int, int], Array]]:
        """Return Ritz vectors in turn, one from each class at a time.

        With each set comes a map from its classes to the indices of their pairs.
        """
        rows = self.basis.rows
        members = [chosen[ritz.homes[chosen] == home] for home in range(len(rows))]
        vectors = np.zeros((max(map(len, members)), *rows[:, 0].shape), rows.dtype)
        for home, (first, own) in enumerate(zip(self._firsts, members, strict=True)):
            span = rows[home, first : first + self.steps + 1]
            vectors[: len(own), home] = ritz.coordinates[own] @ span
        return [
            (
                {h: int(own[row]) for h, own in enumerate(members) if row < len(own)},
                parts,
            )
            for row, parts in enumerate(vectors)
        ]

    def _append(self, home: int, x: Array, rounding: float) -> float:
        """Orthonormalise and store `x`, and return the length that was new in it."""
        row = self._firsts[home] + self.steps
        spanned = self.basis.rows[home, :row]
        beta = orthonormalise(x, spanned)
        if beta <= rounding:
            # The space is invariant. A fresh start can find more of its eigenvalues.
            beta, x[:] = 0.0, self.basis.classes.split(self._noise())[home]
            orthonormalise(x, spanned)
        self.basis.rows[home, row] = x
        return beta
