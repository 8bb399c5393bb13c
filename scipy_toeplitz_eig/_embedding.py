"""Products with a Toeplitz matrix, through a skew-circulant that contains it."""

import math

import numpy as np

from scipy_toeplitz_eig._fft import (
    DEFAULT_OPTIONS,
    FFTOptions,
    Transform,
    borrow,
    fast_length,
    transform_error,
)
from scipy_toeplitz_eig._types import Array, FloatArray


class Embedding:
    """The spectrum of a skew-circulant with a given Toeplitz matrix as its corner.

    `column`, `row` and every operand must share one floating dtype.
    """

    def __init__(
        self, column: Array, row: Array, options: FFTOptions = DEFAULT_OPTIONS
    ) -> None:
        m, n = self.shape = len(column), len(row)
        self.length = fast_length(m + n - 1)
        self.dtype = column.dtype
        self.options = options
        coefficients = np.zeros(self.length, self.dtype)
        coefficients[:m] = column
        np.negative(row[:0:-1], out=coefficients[self.length - n + 1 :])
        with borrow(self.length, self.dtype, None, options) as transform:
            self.spectrum = transform.forward(coefficients).copy()

    def multiply(self, x: Array) -> Array:
        """Return the product with a contiguous vector, or with each row of `x`."""
        rows = None if x.ndim == 1 else len(x)
        with borrow(self.length, self.dtype, rows, self.options) as transform:
            return transform.multiply(x, self.spectrum, self.shape[0])


class HermitianEmbedding:
    """The embedding of a Hermitian matrix, whose eigenvalues are real.

    That leaves the imaginary part of its FFT free for a second matrix of the same
    order, whose first column is `passenger`.

    Attributes
    ----------
    eigenvalues, passenger_eigenvalues
        Each embedding's eigenvalues at the points of `grid`.
    one_norm, error
        The 1-norm of the first embedding, and a bound on the rounding of every
        eigenvalue. No entry of `passenger` may be larger than that of `column`.
    """

    def __init__(
        self,
        column: Array,
        passenger: Array | None = None,
        options: FFTOptions = DEFAULT_OPTIONS,
    ) -> None:
        self.order = n = len(column)
        self.dtype, self.options = column.dtype, options
        self.length = length = fast_length(2 * n - 1)
        coefficients = np.zeros(length, self.dtype)
        head, tail = coefficients[:n], coefficients[: length - n : -1]
        head[:] = column
        np.negative(column[1:].conj(), out=tail)
        if passenger is not None and self.dtype.kind == "c":
            head += 1j * passenger
            tail -= 1j * passenger[1:].conj()
        elif passenger is not None:
            # At the points of a real spectrum, half the length's delay is a factor i.
            half = length // 2
            coefficients[half : half + n] += passenger
            coefficients[half - n + 1 : half] += passenger[:0:-1]
        self.one_norm = 2 * float(np.abs(column).sum()) - abs(column.item(0))
        self.rounding = transform_error(length)
        self.error = self.rounding * self.one_norm * (1 if passenger is None else 2)
        with self.transform() as transform:
            spectrum, self.grid = transform.forward(coefficients), transform.grid
            self.eigenvalues: FloatArray = spectrum.real.copy()
            if passenger is not None:
                self.passenger_eigenvalues: FloatArray = spectrum.imag.copy()

    def transform(self) -> Transform:
        """Borrow the transform that diagonalises the embedding."""
        return borrow(self.length, self.dtype, None, self.options)

    def multiply(self, x: Array) -> Array:
        """Return the product with a contiguous vector."""
        with self.transform() as transform:
            return transform.multiply(x, self.eigenvalues, self.order)

    def multiply_for_quotient(self, x: Array) -> tuple[Array, float]:
        """Return the product y with a unit vector, and a bound on the error of xᴴy.

        Each transform's error meets the embedding times x, which is often short.
        """
        with self.transform() as transform:
            spectrum = transform.forward(x)
            spectrum *= self.eigenvalues
            size = math.sqrt(np.vdot(spectrum, spectrum).real / len(spectrum))
            error = self.error + 2.1 * self.rounding * size
            return transform.backward(0, self.order), error
