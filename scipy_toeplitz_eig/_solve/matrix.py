"""A square matrix as the solver's routes see it, and the Toeplitz one."""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from scipy_toeplitz_eig._factor.split_products import AccurateFactor, slices_for
from scipy_toeplitz_eig._fft import FFTOptions, fast_length
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._scaling import norms, times_power_of_two
from scipy_toeplitz_eig._solve import costs
from scipy_toeplitz_eig._solve.costs import Shape
from scipy_toeplitz_eig._solve.edges import (
    NEGLIGIBLE,
    Map,
    band_of,
    blocks,
    dense,
    sum_of_moduli,
)
from scipy_toeplitz_eig._solve.products import Products, padded
from scipy_toeplitz_eig._tables import lazy
from scipy_toeplitz_eig._types import EPS, Array

# A matrix within this factor of one keeps its scale. A solution's squares then stay in
# range, for any right-hand side of a safe size and any condition number under 1e60.
SAFE_SCALE = 2.0**100
# This many steps of the power method come within about a tenth of a norm.
POWER_STEPS = 8
# Noise must be unrelated to the matrix, so its seed is none that a user would choose.
SEED = 0x7C15_9E37_79B9_7F4A
# The symbol's minimum is sought at this many points for each diagonal.
POINTS_PER_TERM = 32


class Square(ABC):
    """T / 2^`exponent`, with what the checks of any route need to know of it.

    Attributes
    ----------
    multiply
        The product with each row of a block.
    norm_bound, row_norm
        An upper bound on ‖T‖₂, and a lower one, by which T multiplies a vector of
        roundings.
    largest
        The largest real or imaginary part.
    """

    order: int
    dtype: np.dtype
    options: FFTOptions
    exponent: int
    shape: Shape
    multiply: Any
    norm_bound: Any
    row_norm: Any
    largest: float

    @lazy
    def norm(self) -> float:
        """A close lower bound on ‖T‖₂."""
        x = noise(self.order, self.dtype)
        for _ in range(POWER_STEPS):
            x = self.multiply(self.turned(x, self.multiply_adjoint))
        return max(self.row_norm, float(norms(x)[0]))

    def multiply_adjoint(self, rows: Array) -> Array:
        """Return the product of Tᴴ with each row, if `turned` needs that."""
        raise NotImplementedError

    def least_singular_value(self) -> float:
        """Return a lower bound that costs next to nothing."""
        return 0.0

    @abstractmethod
    def turned(self, rows: Array, adjoint: Map | None) -> Array:
        """Return the unit rows for the next step of the power method on T or T⁻¹.

        `adjoint` applies the adjoint of that map.
        """

    @abstractmethod
    def entries(self, mirror: bool = False) -> Array:
        """Return a new array in Fortran order, with `mirror` reversed on both axes."""

    @abstractmethod
    def residuals(self, x: Array, sides: Array, precision: float) -> Array:
        """Return b − Tx for each row, to about `precision` times ‖T‖‖x‖."""


class Matrix(Square):
    """T / 2^`exponent`, given the finite edges of T in double precision.

    `largest` is its largest real or imaginary part, if that is known. `hermitian`
    spares the comparison of edges that are known to be conjugates.

    Attributes
    ----------
    column, row
        The scaled edges, as far as the band reaches.
    """

    def __init__(
        self,
        column: Array,
        row: Array,
        options: FFTOptions,
        hermitian: bool = False,
        largest: float | None = None,
    ) -> None:
        n = self.order = len(column)
        self.dtype, self.options, self.exponent = column.dtype, options, 0
        if largest is None:
            largest = max(core.largest(column), core.largest(row))
        below = core.bandwidth(column, NEGLIGIBLE * largest)
        above = below if hermitian else core.bandwidth(row, NEGLIGIBLE * largest)
        is_safe = not largest or 1 / SAFE_SCALE < largest < SAFE_SCALE
        if is_safe and below == above == n - 1:
            self.__dict__["edges"] = column, row
        else:
            column, row = column[: below + 1], row[: above + 1]
        if not is_safe:
            # It is even, for the sake of the Cholesky factor.
            self.exponent = math.frexp(largest)[1] // 2 * 2
            column, row = (times_power_of_two(x, -self.exponent) for x in (column, row))
        self.column, self.row = column, row
        self.largest = math.ldexp(largest, -self.exponent)
        hermitian = hermitian or (
            below == above
            and column.item(-1) == row.item(-1).conjugate()
            and np.array_equal(column, row.conj())
        )
        circulant = (
            below + above >= n
            and (column.item(1) if below else 0)
            == (row.item(-1) if above == n - 1 else 0)
            and np.array_equal(self.edges[0][1:], self.edges[1][:0:-1])
        )
        is_complex = column.dtype.kind == "c"
        self.shape = Shape(n, n, below, above, is_complex, hermitian, circulant)
        self._split: dict[int, AccurateFactor] = {}

    @lazy
    def edges(self) -> tuple[Array, Array]:
        """The first column and row, at their full length."""
        return padded(self.column, self.order), padded(self.row, self.order)

    @lazy
    def band(self) -> Array:
        """The diagonals, from the highest down."""
        return band_of(self.column, self.row, self.shape.below, self.shape.above)

    @lazy
    def multiply(self) -> Map:
        return Products(self.column, self.row, self.shape, self.options)

    @lazy
    def norm_bound(self) -> float:
        return sum_of_moduli(self.band)

    @lazy
    def row_norm(self) -> float:
        return float(norms(self.band)) * math.sqrt(0.5)

    def turned(self, rows: Array, adjoint: Map | None) -> Array:
        """On the conjugate reversal, T acts as Tᴴ does on `rows`."""
        return np.conjugate(rows[:, ::-1]) / norms(rows)[:, None]

    def entries(self, mirror: bool = False) -> Array:
        column, row = self.edges[:: -1 if mirror else 1]
        return dense(row, column).T

    def least_singular_value(self) -> float:
        """Find the symbol's distance to a line through zero."""
        band, corner = self.band, self.column.item(0)
        dominance = 2 * abs(corner) - self.norm_bound
        count = fast_length(POINTS_PER_TERM * len(band))
        if 100 * dominance > abs(corner) or count > self.order or not corner:
            return dominance - 4 * EPS * self.norm_bound
        lags = np.arange(-self.shape.above, self.shape.below + 1)
        coefficients = np.zeros(count, complex)
        coefficients[lags] = band * (abs(corner) / corner)
        # Between its points the symbol dips by at most this, for its curvature.
        dip = (np.pi / count) ** 2 / 2 * (np.abs(band) @ lags**2.0)
        return float(np.fft.fft(coefficients).real.min() - dip)

    def like(self, column: Array, row: Array) -> "Matrix":
        """Return a matrix of about this one's size, without scaling it."""
        return Matrix(column, row, self.options, largest=1.0)

    def residuals(self, x: Array, sides: Array, precision: float) -> Array:
        n, shape = self.order, self.shape
        x, sides = np.ascontiguousarray(x), np.ascontiguousarray(sides)
        out = np.empty_like(x)
        length = fast_length(n + max(shape.below, shape.above))
        slices = max(slices_for(precision, length), 2)
        by_fft = costs.split_residual(shape, slices)
        if len(x) * (costs.direct_residual(shape) - by_fft) < 4 * costs.STEP:
            core.residuals(self.band, shape.above, x, sides, out)
            return out
        if slices not in self._split:
            band = self.band[None, None]
            self._split[slices] = AccurateFactor(band, slices, length, self.options)
        for block in blocks(len(x), slices * 2 * n):
            window = shape.above, shape.above + n
            high, low = self._split[slices].multiply(x[None, block], *window)[0]
            np.subtract(sides[block], high, out=out[block])
            out[block] -= low
        return out


def noise(n: int, dtype: np.dtype) -> Array:
    """Return one row of random numbers of unit variance, the same at every call."""
    table = _NOISE
    if n > len(table):
        # Drawing each would take longer than a banded solve.
        table = np.outer(np.sign(np.resize(table[::-1], -(-n // len(table)))), table)
    return table.reshape(1, -1)[:, :n].astype(dtype)


_NOISE = np.random.default_rng(SEED).standard_normal(4099)
