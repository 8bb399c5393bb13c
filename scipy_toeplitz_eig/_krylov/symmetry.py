"""The symmetry classes of a matrix's eigenvectors, and their coordinates.

A real symmetric Toeplitz matrix commutes with the reversal J, so it maps even vectors
to even ones and odd to odd. One product or solve on their sum therefore serves both
classes. A complex Hermitian one keeps the vectors x = Jx̄, which make one class. In
each case the coordinates are real, and are √2 times the vector's first half.
"""

import cmath
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import Array

_ROOT_HALF = 0.5**0.5


class Action(NamedTuple):
    """A Hermitian map that keeps the classes apart, in its cheapest form.

    `apply` takes a vector of type `dtype` to a new one, y. The image is `factor` times
    y + Jȳ if the classes are mirrored, and else `factor` times y. With mirrored classes
    and a complex `dtype`, an odd vector goes in as an imaginary part.
    """

    apply: Callable[[Array], Array]
    dtype: np.dtype | type
    factor: float


class Classes:
    """The subspaces that a matrix keeps apart. "Parts" are a row for each.

    Unless it `is_mirrored` as a Toeplitz matrix is, there is one, the whole space.
    """

    def __init__(self, order: int, dtype: np.dtype, is_mirrored: bool) -> None:
        self.order, self.dtype, self.is_mirrored = order, dtype, is_mirrored
        self.number = 1 + (is_mirrored and dtype.kind == "f")
        self.size = (order + 1) // 2 * 2 // self.number if is_mirrored else order
        self._coordinate = float if is_mirrored else dtype

    def empty(self, *rows: int) -> Array:
        """Return room for parts, or for so many vectors in each class."""
        return np.empty((self.number, *rows, self.size), self._coordinate)

    def whole(self, function: Callable[[Array], Array]) -> Action:
        """Describe a map from whole vectors to whole vectors."""
        return Action(function, self.dtype, 0.5 if self.is_mirrored else 1.0)

    def split(self, x: Array) -> Array:
        """Return the parts of a contiguous vector's projection on the classes."""
        return self._from_image(x, _ROOT_HALF if self.is_mirrored else 1.0)

    def parts_of_guess(self, x: Array) -> Array:
        """Do the same for a guess at an eigenvector, which may have any phase."""
        if self.is_mirrored and self.number == 1:
            x = x * cmath.exp(-0.5j * cmath.phase(x @ x[::-1]))
        return self.split(x)

    def join(self, parts: Array) -> Array:
        """Return the vector that has these parts."""
        return self._to_operand(parts, self.dtype, _ROOT_HALF)

    def vector(self, home: int, part: Array) -> Array:
        """Return a vector that lies exactly in one class."""
        parts = self.empty()
        parts[~home], parts[home] = 0, part
        return self.join(parts)

    def operand(self, action: Action, parts: Array) -> Array:
        """Return a new vector that stands for these parts in ``action.apply``."""
        return self._to_operand(parts, action.dtype, 1.0)

    def apply(self, action: Action, parts: Array) -> Array:
        """Map a vector from each class."""
        image = action.apply(self.operand(action, parts))
        return self._from_image(image, action.factor)

    def _to_operand(self, parts: Array, dtype: np.dtype | type, factor: float) -> Array:
        if not self.is_mirrored:
            return parts[0].copy()
        x = np.empty(self.order, dtype)
        core.mirror(parts, factor, x)
        return x

    def _from_image(self, y: Array, factor: float) -> Array:
        if not self.is_mirrored:
            return factor * y[None]
        parts = self.empty()
        core.halve(y, factor, parts)
        return parts
