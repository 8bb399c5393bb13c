"""Products with a Toeplitz matrix, through a skew-circulant that contains it."""

import math
from copy import copy

import numpy as np

from scipy_toeplitz_eig._fft import (
    DEFAULT_OPTIONS,
    FFTOptions,
    Key,
    Transform,
    borrow,
    fast_length,
    filtered,
    transform_error,
)
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import Array, FloatArray


class Embedding:
    """The spectrum of a skew-circulant with a given Toeplitz matrix as its corner.

    `column`, `row` and every operand must share one floating dtype. If the matrix has
    a larger `shape` than its edges, they are zero from there on.
    """

    def __init__(
        self,
        column: Array,
        row: Array,
        options: FFTOptions = DEFAULT_OPTIONS,
        shape: tuple[int, int] | None = None,
    ) -> None:
        m, n = self.shape = shape or (len(column), len(row))
        self.length = fast_length(max(m + len(row), n + len(column)) - 1)
        self.dtype = column.dtype
        self.options = options
        coefficients = np.zeros(self.length, self.dtype)
        coefficients[: len(column)] = column
        np.negative(row[:0:-1], out=coefficients[self.length - len(row) + 1 :])
        with borrow(self.length, self.dtype, None, options) as transform:
            self.spectrum = transform.forward(coefficients).copy()

    def adjoint(self) -> "Embedding":
        """Return the adjoint's embedding, whose eigenvalues are the conjugates."""
        adjoint = copy(self)
        adjoint.shape, adjoint.spectrum = self.shape[::-1], self.spectrum.conj()
        return adjoint

    def multiply(self, x: Array) -> Array:
        """Return the product with a contiguous vector, or with each row of `x`."""
        rows = None if x.ndim == 1 else len(x)
        with borrow(self.length, self.dtype, rows, self.options) as transform:
            return transform.multiply(x, self.spectrum, self.shape[0])


class HermitianEmbedding:
    """The embedding of a Hermitian matrix, whose eigenvalues are real.

    That leaves the imaginary part of its FFT free for a second matrix of the same
    order, the passenger, whose first column is ``column * weights``.

    Attributes
    ----------
    eigenvalues, passenger_eigenvalues
        Each embedding's eigenvalues at the points of `grid`.
    least, largest, passenger_largest
        Their extremes.
    passenger_ends
        The passenger's symbol at the angles 0 and π, which the grid misses.
    one_norm, error
        The 1-norm of the first embedding, and a bound on the rounding of every
        eigenvalue. No weight may be larger than 1.
    """

    def __init__(
        self,
        column: Array,
        weights: FloatArray | None = None,
        options: FFTOptions = DEFAULT_OPTIONS,
    ) -> None:
        self.order = n = len(column)
        self.dtype, self.options = column.dtype, options
        self.length = length = fast_length(2 * n - 1)
        self.key: Key = length, self.dtype.char, None, options
        coefficients = np.empty(length, self.dtype)
        self.one_norm, even, odd = core.embed(column, weights, coefficients)
        self.passenger_ends = even + odd, even - odd
        self.rounding = transform_error(length)
        self.error = self.rounding * self.one_norm * (1 if weights is None else 2)
        with self.transform() as transform:
            self.grid = transform.grid
            parts = np.empty((2, self.grid.size))
            extremes = core.separate(transform.forward(coefficients), parts)
        self.least, self.largest, _, self.passenger_largest = extremes
        self.eigenvalues: FloatArray = parts[0]
        self.passenger_eigenvalues: FloatArray = parts[1]
        self._lowest: tuple[Array, list[float]] = parts, []

    def transform(self) -> Transform:
        """Borrow the transform that diagonalises the embedding."""
        return borrow(*self.key)

    def multiply(self, x: Array) -> Array:
        """Return the product with a contiguous vector."""
        return filtered(self.key, x, self.eigenvalues)[0]

    def multiply_for_quotient(self, x: Array) -> tuple[Array, float]:
        """Return the product y with a unit vector, and a bound on the error of xᴴy.

        Each transform's error meets the embedding times x, which is often short.
        """
        y, squares = filtered(self.key, x, self.eigenvalues)
        return y, self.error + 2.1 * self.rounding * math.sqrt(squares / self.grid.size)

    def lowest_points(self, count: int) -> tuple[Array, list[float]]:
        """Return the indices of the `count` least eigenvalues, and those, ascending."""
        if len(self._lowest[1]) != count:
            points = np.empty(count, np.intp)
            self._lowest = points, core.lowest_points(self.eigenvalues, points)
        return self._lowest
