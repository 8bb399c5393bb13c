"""Hermitian matrices that are Toeplitz by blocks, but for a term of low rank.

With Z the shift down by one block, such a matrix has A − ZAZᴴ = GJGᴴ for a G of few
columns, its generator. J is 1 for the first half of them, and −1 for the others.
"""

import math
from itertools import product
from typing import NamedTuple, Self

import numpy as np

from scipy_toeplitz_eig._factor.split_products import WIDE_EPS
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import EPS, Array, FloatArray


class Displacement(NamedTuple):
    """A Hermitian matrix, by its first block column and how its diagonals change.

    A[i + 1, j + 1] = A[i, j] + gain[i] gain[j]ᴴ − loss[i] loss[j]ᴴ, in blocks. `column`
    has the shape (words, p, p, n), and the other two (p, any, n − 1).
    """

    column: Array
    gain: Array
    loss: Array

    @classmethod
    def of_toeplitz(cls, lags: Array) -> Self:
        """Describe the block Toeplitz matrix whose first column is (n, p, p)."""
        n, p, _ = lags.shape
        nothing = np.empty((p, 0, n - 1), lags.dtype)
        return cls(
            np.ascontiguousarray(lags.transpose(1, 2, 0))[None], nothing, nothing
        )

    @classmethod
    def of_gram(cls, column: Array, first_row: Array, last_row: Array) -> Self:
        """Describe XᴴX, given its first column and the first and last rows of X.

        The rows have the shape (n, p, p), or (n,) for scalars.
        """
        n, p = len(first_row), math.isqrt(first_row[0].size)
        gain, loss = (
            row.reshape(-1, p, p).T.conj() for row in (first_row[1:], last_row[:-1])
        )
        column = column.reshape(-1, p, p, n).copy()
        if p == 1:
            column[..., 0] = column[..., 0].real
        return cls(column, gain, loss)

    def negated(self) -> Self:
        """Describe −A."""
        return type(self)(-self.column, self.loss, self.gain)

    def generator(self, shift: float, words: int) -> tuple[Array, Array]:
        """Return a generator of A − shift·I, and the rows C with CJGᴴ = (I, 0, …).

        With c the first column, its corner halved, the border cEᴴ + Ecᴴ is the
        difference of the squares of c/2s ± Es, where E is the identity's first column.
        The diagonal s holds powers of two, so that only the corner is rounded.
        """
        _, p, _, n = self.column.shape
        half, s = p + self.gain.shape[1], self._scales(shift)
        generator = np.zeros((words, p, 2, half, n), self.column.dtype)
        border = self.column[:words, :, None] * (0.5 / s)[:, None]
        generator[: len(border), :, :, :p] = border
        generator[:, :, :, :p, 0] *= 0.5
        if half > p:
            generator[0, :, 0, p:, 1:], generator[0, :, 1, p:, 1:] = (
                self.gain,
                self.loss,
            )
        start, channels = np.zeros((p, 2, half), self.column.dtype), np.arange(p)
        start[channels, :, channels] = (0.5 / s)[:, None]
        sides = np.multiply.outer(s, (1.0, -1.0))
        if words == 1:
            generator[0, channels, :, channels, 0] += sides - (shift / 4 / s)[:, None]
        else:
            corner = generator[:, channels, :, channels, 0].real.swapaxes(0, 1).copy()
            core.add_multiple(corner, 1.0, 0.0, sides[None])
            core.add_multiple(corner, -shift / 4, 0.0, 1 / np.abs(sides)[None])
            generator[:, channels, :, channels, 0] = corner.swapaxes(0, 1)
        return generator.reshape(words, p, 2 * half, n), start.reshape(p, 2 * half)

    def toarray(self) -> tuple[Array, float]:
        """Return a matrix of scalars, and a bound on the 2-norm of its rounding.

        The diagonals are summed in double-double, so only the last rounding counts.
        """
        n, dtype = self.column.shape[3], self.column.dtype
        matrix, sums, squares = np.empty((n, n), dtype), self.column[:, 0].copy(), 0.0
        steps = (1, self.gain[0, 0]), (-1, self.loss[0, 0])
        # A complex multiple of a vector is a real one of it, plus one of i times it.
        units = (1, -1j) if dtype.kind == "c" else (1,)
        for j in range(n):
            high, low = sums[:, 0, : n - j]
            matrix[j, j:], matrix[j:, j] = high.conj(), high
            squares += 2 * np.vdot(low, low).real
            for (sign, step), unit in product(steps, units):
                if j < n - 1:
                    weight = sign * (unit * step[j]).real
                    rest = (unit * step[j:])[None, None]
                    core.add_multiple(sums[:, :, : n - j - 1], weight, 0.0, rest)
        np.fill_diagonal(matrix, matrix.diagonal().real)
        size = float(np.abs(matrix.diagonal()).max())
        return matrix, 1.01 * math.sqrt(squares) + 16 * n * n * WIDE_EPS * size

    def _scales(self, shift: float) -> FloatArray:
        """Return about the root of each channel's variance, if A is a covariance."""
        parts = self.column[0].view(float)
        sizes = np.sqrt(np.einsum("ijk,ijk->j", parts, parts)) + abs(shift)
        largest = sizes.max() or 1.0
        sizes = np.maximum(sizes, EPS * largest)
        return np.ldexp(0.5, np.frexp(sizes / math.sqrt(largest))[1])
