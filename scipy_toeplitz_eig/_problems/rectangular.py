"""A Toeplitz matrix X of any shape, whose singular values are wanted."""

import math

import numpy as np

from scipy_toeplitz_eig._embedding import Embedding
from scipy_toeplitz_eig._factor.split_products import AccurateFactor, Product
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS, FFTOptions, transform_error
from scipy_toeplitz_eig._scaling import NEGLIGIBLE, binary_scale
from scipy_toeplitz_eig._tables import lazy
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# A long sum is exact but for the rounding of its runs of this many terms.
RUN = 128


class Rectangular:
    """The matrix with these edges, divided by `scale`, which is a power of two.

    The edges are non-empty, in double precision and of one dtype, and share their
    first entry.

    Attributes
    ----------
    multiply, adjoint
        The products with X and with Xᴴ.
    norm_bound, product_error
        Bounds on ‖X‖₂, and on the error of either product for a unit vector.
    """

    def __init__(
        self, column: Array, row: Array, options: FFTOptions = DEFAULT_OPTIONS
    ) -> None:
        self.shape = _, n = len(column), len(row)
        self.dtype, self.options = row.dtype, options
        # From the top right corner to the bottom left.
        self.diagonals = diagonals = np.concatenate([row[:0:-1], column])
        self.scale = binary_scale(diagonals)
        diagonals *= 1 / self.scale
        moduli = np.abs(diagonals)
        diagonals[moduli < NEGLIGIBLE] = 0
        self.column, self.row = diagonals[n - 1 :], diagonals[n - 1 :: -1]

        embedding = Embedding(self.column, self.row, options)
        self.multiply, self.adjoint = embedding.multiply, embedding.adjoint().multiply
        self._length = embedding.length
        # X is a corner of the embedding, whose norm is therefore at least as large.
        rounding = transform_error(embedding.length)
        spectrum_error = rounding * float(moduli.sum())
        largest = float(np.abs(embedding.spectrum).max())
        self.norm_bound = (largest + 2 * spectrum_error) * (1 + 4 * EPS)
        self.product_error = spectrum_error + 2.1 * rounding * self.norm_bound
        self._accurate: dict[bool, AccurateFactor] = {}

    def lengths(self) -> FloatArray:
        """Return the number of entries on each diagonal."""
        places = np.arange(1.0, len(self.diagonals) + 1)
        return np.minimum(np.minimum(places, places[::-1]), min(self.shape))

    @lazy
    def squares(self) -> float:
        """An upper bound on Σσ², the squared Frobenius norm, to some 100 roundings."""
        terms = self.lengths() * np.square(np.abs(self.diagonals))
        sums = np.add.reduceat(terms, np.arange(0, len(terms), RUN))
        return math.fsum(sums.tolist()) * (1 + RUN * EPS)

    def accurately(self, operand: Array, adjoint: bool, goal: float) -> Product:
        """Multiply a polynomial by X or by Xᴴ, in double-double."""
        if adjoint not in self._accurate:
            d = self.diagonals[::-1].conj().copy() if adjoint else self.diagonals
            factor = AccurateFactor(d[None, None], 2, self._length, self.options)
            self._accurate[adjoint] = factor
        window = operand.shape[2] - 1, len(self.diagonals)
        return self._accurate[adjoint].multiply(operand, *window, goal)
