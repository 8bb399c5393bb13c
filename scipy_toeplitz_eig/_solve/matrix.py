"""A square Toeplitz matrix as the solver's routes see it."""

import math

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
    sum_of_moduli,
)
from scipy_toeplitz_eig._solve.products import Products, padded
from scipy_toeplitz_eig._tables import lazy
from scipy_toeplitz_eig._types import Array

# A matrix within this factor of one keeps its scale. A solution's squares then stay in
# range, for any right-hand side of a safe size and any condition number under 1e60.
SAFE_SCALE = 2.0**100
# This many steps of the power method come within about a tenth of a norm.
POWER_STEPS = 8
# Noise must be unrelated to the matrix, so its seed is none that a user would choose.
SEED = 0x7C15_9E37_79B9_7F4A


class Matrix:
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
        """The product with each row of a block."""
        return Products(self.column, self.row, self.shape, self.options)

    @lazy
    def norm_bound(self) -> float:
        """An upper bound on ‖T‖₂."""
        return sum_of_moduli(self.band)

    @lazy
    def row_norm(self) -> float:
        """A lower bound on ‖T‖₂, by which T multiplies a vector of roundings."""
        return float(norms(self.band)) * math.sqrt(0.5)

    @lazy
    def norm(self) -> float:
        """A close lower bound on ‖T‖₂."""
        x = noise(self.order, self.dtype)
        for _ in range(POWER_STEPS):
            x = self.multiply(turned(x))
        return max(self.row_norm, float(norms(x)[0]))

    def like(self, column: Array, row: Array) -> "Matrix":
        """Return a matrix of about this one's size, without scaling it."""
        return Matrix(column, row, self.options, largest=1.0)

    def residuals(self, x: Array, sides: Array, precision: float) -> Array:
        """Return b − Tx for each row, to about `precision` times ‖T‖‖x‖."""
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


def turned(rows: Array) -> Array:
    """Return unit rows on which a product with T acts as one with Tᴴ on `rows`."""
    return np.conjugate(rows[:, ::-1]) / norms(rows)[:, None]


_NOISE = np.random.default_rng(SEED).standard_normal(4099)
