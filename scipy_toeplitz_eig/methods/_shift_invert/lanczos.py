"""The Lanczos process on a shifted inverse, in both symmetry classes at once.

Its vectors equal their conjugate reversal, which halves the cost of a solve, and are
stored as the real and imaginary parts of their first halves. For a real matrix those
are the even and the odd class. For a complex one they make up a single class.
"""

import cmath

import numpy as np

from scipy_toeplitz_eig._factor.gohberg_semencul import GohbergSemencul
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._krylov import length, solved
from scipy_toeplitz_eig._types import Array, FloatArray

# The basis holds at most this many vectors of length n.
MAX_STEPS = 16


class InverseLanczos:
    """Krylov spaces of `sign` times an inverse, and their largest Ritz values.

    Every vector is orthogonalised against the whole basis, as the inverse is inexact.

    Attributes
    ----------
    values, residuals, gaps
        For each class: the largest Ritz value, its residual norm, and its distance
        from the next Ritz value (zero after the first step).
    has_room
        Whether another step can be taken.
    """

    def __init__(self, inverse: GohbergSemencul, start: FloatArray, sign: int) -> None:
        self._inverse, self._sign, self.steps = inverse, sign, 0
        self._order, (classes, size) = len(inverse.predictor), start.shape
        self._basis = np.empty((classes, MAX_STEPS + 1, size))
        self._basis[:, 0] = start = normalised(start)
        self._operand = _mirrored(start, self._order)
        self._table = np.empty((classes, 3, MAX_STEPS + 1))
        self.has_room = True

    def step(self) -> None:
        """Take one solve."""
        self._operand = image = self._inverse.half_solve(self._operand)
        self.values, self.gaps, self.residuals, goes_on = solved(
            core.lanczos_step(image, self._sign, self._basis, self._table, self.steps)
        )
        self.steps += 1
        self.has_room = goes_on and self.steps < MAX_STEPS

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

    def ritz_parts(self) -> FloatArray:
        """Return the inverse times each class's Ritz vector, without another solve.

        The Ritz vector itself keeps traces of large eigenvalues. The inverse barely
        sees those, but they would spoil a Rayleigh quotient of the matrix.
        """
        rows = self.steps + 1
        return (self._table[:, 2:, :rows] @ self._basis[:, :rows])[:, 0]

    def vector(self, parts: FloatArray, home: int) -> Array:
        """Return the vector of one class, which is exactly symmetric or skew."""
        x = _mirrored(parts, self._order)
        return (x.imag if home else x.real).copy() if len(parts) == 2 else x


def parts_of(x: Array) -> FloatArray:
    """Return a multiple of the coordinates of `x`, with a row for each class."""
    parts = np.empty((2, (len(x) + 1) // 2))
    if x.dtype.kind == "c":
        # Of the phases that an eigenvector may have, this one makes it symmetric.
        x, parts = x * cmath.exp(-0.5j * cmath.phase(x @ x[::-1])), parts.reshape(1, -1)
    core.halve(x, parts)
    return parts


def normalised(parts: FloatArray) -> FloatArray:
    """Return the rows scaled to unit length, leaving zero rows as they are."""
    return parts * [[1 / (length(row) or 1)] for row in parts]


def _mirrored(parts: FloatArray, order: int) -> Array:
    """Return the symmetric vector whose first half `parts` stores."""
    x = np.empty(order, complex)
    core.mirror(parts, x)
    return x
