"""Products with a Toeplitz matrix, through a skew-circulant that contains it."""

import numpy as np

from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS, FFTOptions, borrow, fast_length
from scipy_toeplitz_eig._types import Array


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
            self.grid = transform.grid

    def multiply(self, x: Array) -> Array:
        """Return the product with a contiguous vector, or with each row of `x`."""
        rows = None if x.ndim == 1 else len(x)
        with borrow(self.length, self.dtype, rows, self.options) as transform:
            spectrum = transform.forward(x)
            spectrum *= self.spectrum
            return transform.backward(0, self.shape[0])
