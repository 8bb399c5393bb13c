"""Some rows and columns of a Hermitian Toeplitz matrix, plus a diagonal."""

import math

import numpy as np

from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._scaling import norms, times_power_of_two
from scipy_toeplitz_eig._solve.costs import BLOCK_ENTRIES, Shape
from scipy_toeplitz_eig._solve.edges import NEGLIGIBLE, Map, sum_of_moduli
from scipy_toeplitz_eig._solve.matrix import (
    POWER_STEPS,
    SAFE_SCALE,
    Matrix,
    Square,
    noise,
)
from scipy_toeplitz_eig._tables import lazy
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# No entry of the diagonal is left more than this many times the scale of the others.
MAX_RANGE = 2.0**800
# A level this far above the lowest entry would cancel most digits when it is lowered.
MAX_FALL = 1e10


def restricted_entries(column: Array, places: Array, diagonal: Array | None) -> Array:
    """Return T[places, places] + diag(`diagonal`), in Fortran order."""
    order, lags = len(places), np.concatenate([column, column[:0:-1].conj()])
    transposed = np.empty((order, order), column.dtype)
    height = BLOCK_ENTRIES // (order + 1) + 1
    for start in range(0, order, height):
        rows = slice(start, start + height)
        lags.take(places - places[rows, None], None, transposed[rows], "wrap")
    if diagonal is not None:
        transposed.reshape(-1)[:: order + 1] += diagonal
    return transposed.T


def spread(rows: Array, places: Array, length: int) -> Array:
    """Return longer rows that are zero but for these places."""
    full = np.zeros((*rows.shape[:-1], length), rows.dtype)
    full[..., places] = rows
    return full


class AlteredMatrix(Square):
    """A = T[places, places] + diag(d), for a finite column and d in double precision.

    T is replaced by the Toeplitz matrix that differs from A in the fewest rows: it
    spans only the places, in their common stride, and includes the commonest d.

    The norms take the whole diagonal for its least entry. A huge variance only switches
    its own row off, and must not excuse an error in the others.

    Attributes
    ----------
    column, places
        That matrix, scaled, and where A's rows lie in it.
    changes
        What is left of d, or None.
    is_indefinite
        Whether a route has shown that A is not positive definite.
    """

    def __init__(
        self, column: Array, places: Array, d: FloatArray | None, options: FFTOptions
    ) -> None:
        self.order, self.dtype, self.options = len(places), column.dtype, options
        places = places - places[0]
        stride = max(int(np.gcd.reduce(places)), 1)
        column, self.places = column[: places[-1] + 1 : stride].copy(), places // stride
        largest = core.largest(column)
        if d is not None:
            largest = max(largest, abs(d.min()), core.largest(d) / MAX_RANGE)
        self.exponent, self.is_indefinite = 0, not column.item(0).real > 0
        if largest and not 1 / SAFE_SCALE < largest < SAFE_SCALE:
            self.exponent = math.frexp(largest)[1] // 2 * 2
            column = times_power_of_two(column, -self.exponent)
            d = d if d is None else times_power_of_two(d, -self.exponent)
        self.column, self.changes = column, None
        self.largest = math.ldexp(largest, -self.exponent)
        altered = len(column) - self.order
        if d is not None:
            self.changes = self._without_commonest(d)
            altered += int(np.count_nonzero(self.changes))
            self.is_indefinite = not self.diagonal.min() > 0
        lags = core.bandwidth(column, NEGLIGIBLE * self.largest)
        column[lags + 1 :] = 0
        n, width = self.order, min(lags, self.order - 1)
        is_complex = self.dtype.kind == "c"
        self.shape = Shape(
            n, n, width, width, is_complex, True, False, 1, len(column), altered
        )

    def _without_commonest(self, d: FloatArray) -> FloatArray:
        values, counts = np.unique(d, return_counts=True)
        corner = self.column.item(0).real
        level = values[counts.argmax()]
        if 0 < MAX_FALL * (corner + values[0]) < corner + level:
            level = values[0]
        self.column[0] = corner + level
        self.diagonal = corner + d
        changes = self.diagonal - self.column.item(0).real
        return np.where(np.abs(changes) < NEGLIGIBLE * self.largest, 0, changes)

    @lazy
    def diagonal(self) -> FloatArray:
        """The main diagonal, unless d has set it."""
        return np.full(self.order, self.column.item(0).real)

    @lazy
    def _off_diagonal(self) -> Matrix:
        column = np.append(0, self.column[1:])
        return Matrix(column, column.conj(), self.options, True, 1.0)

    @lazy
    def norm_bound(self) -> float:
        return 2 * sum_of_moduli(self.column[1:]) + self.diagonal.min()

    @lazy
    def row_norm(self) -> float:
        middle = self.places[self.order // 2]
        row = self.column[np.abs(self.places - middle)]
        row[self.order // 2] = 0
        return max(float(norms(row)), self.diagonal.min())

    @lazy
    def norm(self) -> float:
        x = noise(self.order, self.dtype)
        for _ in range(POWER_STEPS):
            x = self._times_off_diagonal(self.turned(x, None))
        return max(self.row_norm, float(np.nan_to_num(norms(x)[0])))

    def multiply(self, rows: Array) -> Array:
        return self._times_off_diagonal(rows) + self.diagonal * rows

    def _times_off_diagonal(self, rows: Array) -> Array:
        full = spread(rows, self.places, self.shape.span)
        return self._off_diagonal.multiply(full)[:, self.places]

    def turned(self, rows: Array, adjoint: Map | None) -> Array:
        return rows / norms(rows)[:, None]

    def entries(self, mirror: bool = False) -> Array:
        entries = restricted_entries(self.column, self.places, None)
        if self.changes is not None:
            np.fill_diagonal(entries, self.diagonal)
        return entries

    def gathered(self, rows: Array, columns: Array) -> Array:
        """Return the entries at these indices, none of them above the diagonal."""
        entries = self.column[self.places[rows] - self.places[columns]]
        return np.where(rows == columns, self.diagonal[rows], entries)

    def residuals(self, x: Array, sides: Array, precision: float) -> Array:
        # No entry of A's diagonal is over ‖A‖, so its products need no more precision.
        full, rest = (
            spread(rows, self.places, self.shape.span)
            for rows in (x, sides - self.diagonal * x)
        )
        precision = min(precision, EPS * self.row_norm / self.norm_bound)
        return self._off_diagonal.residuals(full, rest, precision)[:, self.places]
