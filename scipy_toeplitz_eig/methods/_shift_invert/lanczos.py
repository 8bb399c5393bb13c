"""The Lanczos process on a shifted inverse, in both symmetry classes at once.

Its vectors equal their conjugate reversal, which halves the cost of a solve, and are
stored as the real and imaginary parts of their first halves. For a real matrix those
are the even and the odd class. For a complex one they make up a single class.
"""

import cmath
from typing import TypeAlias

import numpy as np

from scipy_toeplitz_eig._bracket import Problem, Search
from scipy_toeplitz_eig._factor.gohberg_semencul import GohbergSemencul
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._krylov import length, solved
from scipy_toeplitz_eig._types import Array, FloatArray

# The basis holds at most this many vectors of length n.
MAX_STEPS = 16

Pairs: TypeAlias = list[tuple[float, float]]


class InverseLanczos:
    """Krylov spaces of `sign` times an inverse, and their largest Ritz values.

    Every vector is orthogonalised against the whole basis, as the inverse is inexact.

    Attributes
    ----------
    pairs
        For each class, up to `wanted` of the largest Ritz values, descending, with
        their residual norms.
    has_room
        Whether another step can be taken.
    """

    def __init__(
        self,
        search: Search,
        inverse: GohbergSemencul,
        start: FloatArray,
        sign: int,
        wanted: int,
    ) -> None:
        self._search, self._inverse, self._sign, self.steps = search, inverse, sign, 0
        self._order, (classes, size) = len(inverse.predictor), start.shape
        self._basis = np.empty((classes, MAX_STEPS + 1, size))
        self._basis[:, 0] = start = normalised(start)
        self._operand = _mirrored(start, self._order)
        self._table = np.empty((classes, 2 + wanted, MAX_STEPS + 1))
        self.has_room = True

    def begin_step(self) -> None:
        """Take one solve, as a step that the caller ends once it has an estimate."""
        self._search.begin_step()
        self._search.n_solves += 1
        self._operand = image = self._inverse.half_solve(self._operand)
        self.pairs, goes_on = solved(
            core.lanczos_step(image, self._sign, self._basis, self._table, self.steps)
        )
        self.steps += 1
        self.has_room = goes_on and self.steps < MAX_STEPS

    def errors(self, top: float) -> tuple[float, float]:
        """Return a likely and a cautious bound on the error of 1 / the top Ritz value.

        A Ritz value errs by its residual r at most, and by r²/gap once it is isolated.
        A class that trails counts too, since it may yet overtake.
        """
        likely = cautious = top
        for pairs in self.pairs:
            value, r = pairs[0]
            gap = value - pairs[-1][0]
            likely = max(likely, value + (r if gap <= 2 * r else 2 * r * (r / gap)))
            cautious = max(cautious, value + 2 * r)
        return 1 / top - 1 / likely, 1 / top - 1 / cautious

    def ritz_part(self, home: int, rank: int = 0) -> FloatArray:
        """Return the inverse times a Ritz vector of a class, without another solve.

        The Ritz vector itself keeps traces of large eigenvalues. The inverse barely
        sees those, but they would spoil a Rayleigh quotient of the matrix.
        """
        rows = self.steps + 1
        return self._table[home, 2 + rank, :rows] @ self._basis[home, :rows]


def parts_of(x: Array) -> FloatArray:
    """Return a multiple of the coordinates of `x`, with a row for each class."""
    parts = np.empty((2, (len(x) + 1) // 2))
    if x.dtype.kind == "c":
        # Of the phases that an eigenvector may have, this one makes it symmetric.
        x, parts = x * cmath.exp(-0.5j * cmath.phase(x @ x[::-1])), parts.reshape(1, -1)
    core.halve(x, parts)
    return parts


def vector_of(part: FloatArray, home: int, problem: Problem) -> Array:
    """Return the vector of one class, which is exactly symmetric or skew."""
    order = problem.order
    if problem.dtype.kind == "c":
        return _mirrored(part[None], order)
    x, pairs = np.zeros(order), order // 2
    x[:pairs] = part[:pairs]
    if home:
        np.negative(part[:pairs], x[::-1][:pairs])
    else:
        x[::-1][:pairs] = part[:pairs]
        x[pairs : order - pairs] = part[pairs:] * 2**0.5
    return x


def normalised(parts: FloatArray) -> FloatArray:
    """Return the rows scaled to unit length, leaving zero rows as they are."""
    return parts * [[1 / (length(row) or 1)] for row in parts]


def _mirrored(parts: FloatArray, order: int) -> Array:
    """Return the symmetric vector whose first half `parts` stores."""
    x = np.empty(order, complex)
    core.mirror(parts, x)
    return x
