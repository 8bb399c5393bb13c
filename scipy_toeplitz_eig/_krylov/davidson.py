"""The space of Davidson's method, whose caller supplies the directions and products."""

import numpy as np

from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._krylov.projected import length, solved
from scipy_toeplitz_eig._types import Array


class Davidson:
    """The lowest Ritz pair of a growing space, from a unit `x` and its product.

    Attributes
    ----------
    value, residual, residual_norm
        The Ritz value, and its vector's residual.
    size
        The dimension of the space, which is at most `max_steps` + 1.
    """

    def __init__(self, x: Array, product: Array, value: float, max_steps: int) -> None:
        # Each basis vector and its image, shifted so that sums have no large common
        # part. Their coefficients are real, so complex entries count as real pairs.
        self._space = space = np.empty((max_steps + 1, 2, len(x)), x.dtype)
        self.residual = product - value * x
        space[0, 0], space[0, 1] = x, self.residual
        self._projection = np.zeros((len(space), len(space)))
        self._coordinates = np.empty(len(space))
        self._coordinates[0] = 1
        self.value = self._origin = value
        self.residual_norm, self.size = length(self.residual), 1

    def extend(self, direction: Array) -> Array | None:
        """Return what is new in a direction, whose product `absorb` then takes."""
        is_new = core.extend_basis(self._space, self.size, direction)
        return self._space[self.size, 0] if is_new else None

    def absorb(self, product: Array) -> None:
        """Solve the larger projection. `product` becomes the residual."""
        self.residual = product
        fall, self.residual_norm = solved(
            core.lowest_ritz_pair(
                self._space,
                self.size,
                product,
                self._origin,
                self._projection,
                self._coordinates,
            )
        )
        self.value, self.size = self._origin + fall, self.size + 1

    def vector(self) -> Array:
        """Return the Ritz vector."""
        basis = self._space[: self.size, 0]
        x: Array = self._coordinates[: self.size] @ basis.view(float)
        return x.view(basis.dtype)
