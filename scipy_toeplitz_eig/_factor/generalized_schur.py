"""Factor XᴴX − σI in O(n²) time and O(n) memory, for a Toeplitz matrix X.

With Z the down-shift, the matrix A has the displacement A − Z A Zᴴ = Σ ± g gᴴ over four
vectors g, its generator. The generalized Schur algorithm turns them into the rows of R,
where A = RᴴSR and S holds the pivots' signs. Run on [[A, I], [I, 0]], it also yields
the columns of R⁻¹ one by one, and ends with a generator of the inverse.
"""

import math
from itertools import product
from typing import NamedTuple, Self

import numpy as np

from scipy_toeplitz_eig._embedding import Embedding
from scipy_toeplitz_eig._factor.split_products import WIDE_EPS, widened
from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import Array, FloatArray


class Displacement(NamedTuple):
    """A Hermitian matrix, given by its first column and by how its diagonals change.

    A[i + 1, j + 1] = A[i, j] + gain[i] conj(gain[j]) − loss[i] conj(loss[j]).
    `column` has two rows, the high and the low words of a double-double vector.
    """

    column: Array
    gain: Array
    loss: Array

    @classmethod
    def of_gram(cls, column: Array, first_row: Array, last_row: Array) -> Self:
        """Describe XᴴX, given its first column and the first and last rows of X."""
        words = widened(column.reshape(-1, 1, len(first_row)), len(first_row))
        words[:, 0, 0] = words[:, 0, 0].real
        return cls(words[:, 0], first_row[1:].conj(), last_row[:-1].conj())

    def negated(self) -> Self:
        """Describe −A."""
        return type(self)(-self.column, self.loss, self.gain)

    def generator(self, shift: float) -> Array:
        """Return the high and the low words of a generator of A − shift·I.

        With c the first column, its corner halved, the border c e₁ᴴ + e₁ cᴴ is the
        difference of the squares of c/2s ± s e₁. For a power of two s, only the corner
        is rounded, and that in double-double.
        """
        size = float(np.linalg.norm(self.column[0])) + abs(shift)
        s = 2.0 ** (math.frexp(size)[1] // 2)
        generator = np.zeros((2, 4, self.column.shape[1]), self.column.dtype)
        generator[:, 0] = generator[:, 2] = self.column / (2 * s)
        generator[0, 1, 1:], generator[0, 3, 1:] = self.gain, self.loss
        corner = [term / (4 * s) for term in (*self.column[:, 0].real, -shift)]
        for row, terms in ((0, [*corner, s]), (2, [*corner, -s])):
            high = math.fsum(terms)
            generator[:, row, 0] = high, math.fsum([*terms, -high])
        return generator

    def toarray(self) -> tuple[Array, float]:
        """Return the matrix, and a bound on the 2-norm of its rounding.

        The diagonals are summed in double-double, so only the last rounding counts.
        """
        n, dtype = self.column.shape[1], self.column.dtype
        matrix, sums, squares = (
            np.empty((n, n), dtype),
            self.column[:, None].copy(),
            0.0,
        )
        # A complex multiple of a vector is a real one of it, plus one of i times it.
        units = (1, -1j) if dtype.kind == "c" else (1,)
        for j in range(n):
            high, low = sums[:, 0, : n - j]
            matrix[j, j:], matrix[j:, j] = high.conj(), high
            squares += 2 * np.vdot(low, low).real
            for (sign, step), unit in product(((1, self.gain), (-1, self.loss)), units):
                if j < n - 1:
                    weight = sign * (unit * step[j]).real
                    rest = (unit * step[j:])[None, None]
                    core.add_multiple(sums[:, :, : n - j - 1], weight, 0.0, rest)
        np.fill_diagonal(matrix, matrix.diagonal().real)
        size = float(np.abs(matrix.diagonal()).max())
        return matrix, 1.01 * math.sqrt(squares) + 16 * n * n * WIDE_EPS * size


class Signs(NamedTuple):
    """The negative pivots of a matrix within `error` of the given one."""

    negatives: int
    error: float
    inverse: "GramInverse | None"


class TriangularSummary(NamedTuple):
    """What bounds on the smallest singular value need to know of R.

    These are its diagonal, the squared lengths of the columns of R⁻¹, and R⁻¹z for the
    unit vector z that Duff and Vömel's incremental estimate picks to make it long.
    """

    diagonal: FloatArray
    squares: FloatArray
    image: Array


class GramInverse:
    """The inverse Σ ∓ L(g) L(g)ᴴ, where L(g) is lower triangular Toeplitz.

    As in the Gohberg–Semencul formula the terms cancel, so a solve is not backward
    stable.
    """

    def __init__(self, generator: Array, options: FFTOptions) -> None:
        self._factors = []
        for column in generator:
            row = np.zeros_like(column)
            row[0] = column[0]
            adjoint = Embedding(row.conj(), column.conj(), options)
            self._factors.append((Embedding(column, row, options), adjoint))

    def solve(self, x: Array) -> Array:
        """Apply the inverse to a contiguous vector."""
        p, q, r, s = (
            lower.multiply(upper.multiply(x)) for lower, upper in self._factors
        )
        return (r - p) + (s - q)


def eliminate(
    displacement: Displacement,
    shift: float,
    definite: bool,
    options: FFTOptions | None = None,
) -> Signs | None:
    """Factor A − shift·I, with its inverse if there are `options` for that.

    With `definite`, the first pivot that is not positive ends the run, and counts as
    negative. Otherwise a zero pivot returns None.
    """
    high, low = displacement.generator(shift)
    n = high.shape[1]
    diagonal, errors = np.empty(n), np.zeros(n)
    inverse = None if options is None else np.empty_like(high)
    steps = core.generalized_schur(
        high, diagonal, inverse, None, None, low, errors, definite
    )
    # An error in a displacement reaches the matrix once from each later row.
    error = 1.01 * float(errors @ np.arange(n, 0, -1))
    if steps < n or not error < math.inf:
        return Signs(1, error if error >= 0 else math.inf, None) if definite else None
    negatives = int(np.count_nonzero(diagonal < 0))
    if inverse is None or options is None:
        return Signs(negatives, error, None)
    return Signs(negatives, error, GramInverse(inverse, options))


def invert(
    displacement: Displacement, shift: float, options: FFTOptions
) -> GramInverse | None:
    """Return the inverse of A − shift·I, or None if a pivot is zero."""
    signs = eliminate(displacement, shift, False, options)
    return None if signs is None else signs.inverse


def summarise(displacement: Displacement) -> TriangularSummary | None:
    """Describe R in A = RᴴR, or return None if A is singular to working precision."""
    high, low = displacement.generator(0.0)
    diagonal, squares = np.empty((2, high.shape[1]))
    inverse, image = np.empty_like(high), np.empty_like(high[0])
    steps = core.generalized_schur(high, diagonal, inverse, squares, image, low)
    return TriangularSummary(diagonal, squares, image) if steps == len(image) else None
