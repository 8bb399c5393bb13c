"""Pivoted elimination for any Toeplitz matrix, in O(n²) time and O(n) memory.

Fourier transforms turn T into a Cauchy-like matrix, C[i, j] = g[i]·h[j] / (tᵢ − sⱼ),
a form that survives pivoting (Gohberg, Kailath and Olshevsky). The nodes are
tᵢ = exp(−2πi·i/n) and sⱼ = exp(−2πi(j + ½)/n). Orthogonalising g and pivoting on the
columns keeps the generators from growing (Gu). The triangular factor is not stored:
back substitution recovers its rows by undoing the updates of h (Poloni).
"""

from functools import partial

import numpy as np
import scipy.fft

from scipy_toeplitz_eig._solve.checks import from_pair, from_solves, pair_by_solves
from scipy_toeplitz_eig._solve.determinant import SlogdetResult, determinant_of
from scipy_toeplitz_eig._solve.factors import Factor
from scipy_toeplitz_eig._solve.matrix import Matrix
from scipy_toeplitz_eig._types import Array

# The generators grow little in this many steps, so they are tended no more often.
TENDING_INTERVAL = 4


def cauchy(matrix: Matrix) -> Factor:
    """Eliminate anew for every solve."""
    solve = partial(cauchy_solve, *matrix.edges)
    return from_solves(matrix, solve, partial(cauchy_determinant, *matrix.edges))


def cauchy_pair(matrix: Matrix) -> Factor:
    """Eliminate for the two vectors that define the inverse."""
    pair = pair_by_solves(matrix, partial(cauchy_solve, *matrix.edges))
    found = from_pair(matrix, pair, patient=True)
    found.determinant = partial(cauchy_determinant, *matrix.edges)
    return found


def cauchy_solve(column: Array, row: Array, sides: Array) -> Array:
    """Return the solution for each row of `sides`."""
    elimination = _Elimination(column, row, sides)
    solutions = scipy.fft.ifft(elimination.back_substitute(), norm="ortho")
    solutions *= elimination.twist
    return solutions if column.dtype.kind == "c" else solutions.real.copy()


def cauchy_determinant(column: Array, row: Array) -> SlogdetResult:
    """Return the determinant."""
    n = len(column)
    elimination = _Elimination(column, row, np.empty((0, n)))
    twist = (-1j) ** ((n - 1) % 4)
    return determinant_of(elimination.pivots, elimination.sign * twist)


class _Elimination:
    """The forward sweep, which carries the right-hand sides along below g."""

    def __init__(self, column: Array, row: Array, sides: Array) -> None:
        n = len(column)
        self.twist = np.exp(1j * np.pi / n * np.arange(n))
        g, h = np.zeros((2, 2, n), complex)
        g[0, 0], g[1, 1:] = 1, column[1:] + row[:0:-1]
        h[0, :-1], h[:, -1] = column[:0:-1] - row[1:], (2 * column[0], 1)
        self._g = scipy.fft.fft(np.concatenate([g, sides]), norm="ortho")
        self._h = scipy.fft.ifft(h * self.twist, norm="ortho")
        self._rows, self._columns = np.arange(n), np.arange(n)
        self._mixes: dict[int, tuple[int, complex]] = {}
        self.pivots, self.sign = np.empty(n, complex), 1

        # Differences of close nodes would cancel, so they come from tables by lag.
        lags = scipy.fft.fftfreq(n, 1 / n)
        self._t = np.exp(-2j * np.pi / n * lags)
        self._s = self._t * np.exp(-1j * np.pi / n)
        self._between = 1 / np.expm1(-2j * np.pi / n * (lags - 0.5))
        self._within = np.append(0, -1 / np.expm1(-2j * np.pi / n * lags[1:]))
        for k in range(n):
            if k % TENDING_INTERVAL == 0:
                self._tend(k)
            self._eliminate(k)

    def _tend(self, k: int) -> None:
        """Orthogonalise g, and bring forward the column that then looks largest."""
        g, h = self._g[:2, k:], self._h[:, k:]
        long = int(np.linalg.norm(g[1]) > np.linalg.norm(g[0]))
        multiple = np.vdot(g[long], g[1 - long]) / (np.vdot(g[long], g[long]) or 1)
        g[1 - long] -= multiple * g[long]
        h[long] += multiple * h[1 - long]
        self._mixes[k] = long, multiple
        sizes = np.array([np.linalg.norm(part) for part in g]) @ np.abs(h)
        self._exchange(self._h, self._columns, k, k + int(sizes.argmax()))

    def _eliminate(self, k: int) -> None:
        g, h, j = self._g, self._h, self._columns[k]
        column = (h[:, k] / self._s[j]) @ g[:2, k:]
        column *= self._between.take(self._rows[k:] - j)
        best = int(np.abs(column).argmax())
        pivot = self.pivots[k] = column[best]
        if not pivot:
            return
        column[best] = column[0]
        self._exchange(g, self._rows, k, k + best)
        i = self._rows[k]
        row = (g[:2, k] / -self._t[i]) @ h[:, k + 1 :]
        row *= self._between.take(i - self._columns[k + 1 :]).conj()
        g[:, k + 1 :] -= (g[:, k, None] / pivot) * column[1:]
        h[:, k + 1 :] -= (h[:, k, None] / pivot) * row

    def _exchange(self, generator: Array, labels: Array, k: int, other: int) -> None:
        if other != k:
            generator[:, [k, other]] = generator[:, [other, k]]
            labels[k], labels[other] = labels[other], labels[k]
            self.sign = -self.sign

    def back_substitute(self) -> Array:
        """Return the solutions of the Cauchy-like system. This uses up the sweep."""
        g, h, x = self._g[:2], self._h, self._g[2:]
        for k in reversed(range(len(self.pivots))):
            j, pivot = self._columns[k], self.pivots[k]
            # After step k, g[k]·h[j] is that step's row times sₖ − sⱼ.
            row = (g[:, k] / self._s[j]) @ h[:, k + 1 :]
            row *= self._within.take(self._columns[k + 1 :] - j)
            x[:, k] = (x[:, k] - x[:, k + 1 :] @ row) / pivot
            h[:, k + 1 :] += (h[:, k, None] / pivot) * row
            if k in self._mixes:
                long, multiple = self._mixes[k]
                h[long, k:] -= multiple * h[1 - long, k:]
        return x[:, np.argsort(self._columns)]
