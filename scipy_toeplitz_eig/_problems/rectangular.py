"""A Toeplitz matrix X of any shape, whose singular values are wanted."""

import math

import numpy as np

from scipy_toeplitz_eig._embedding import Embedding
from scipy_toeplitz_eig._factor.split_products import AccurateFactor, Product
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS, FFTOptions, transform_error
from scipy_toeplitz_eig._krylov import length
from scipy_toeplitz_eig._scaling import NEGLIGIBLE, binary_scale
from scipy_toeplitz_eig._tables import lazy
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# A long sum is exact but for the rounding of its runs of this many terms.
RUN = 128
# A bound on the next σ² leaves a useful gap if it is lower by this factor.
CLEAR = 1.05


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
    gram_error
        The same for the product with XᴴX.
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
        # Each of the two products' errors meets the norm of the other factor.
        self.gram_error = self.product_error * (
            2 * self.norm_bound + self.product_error
        )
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

    @lazy
    def fourth_powers(self) -> float:
        """An upper bound on Σσ⁴, which is the trace of A² for A = XᴴX.

        With Δ = A − ZAZᴴ and y = ZAeₙ, the diagonal of A² is the running sum of that of
        AΔ + ΔA − Δ² − yyᴴ. And Δ is ce₁ᴴ + e₁cᴴ + ggᴴ − hhᴴ, where c is A's first
        column with its corner halved, and g and h come from X's first and last rows.
        """
        m, n = self.shape
        first, last = self.adjoint(self.column), self.adjoint(self.diagonals[:m])
        c, e, g, h = rows = np.zeros((4, n), self.dtype)
        c[:], c[0], e[0] = first, first[0] / 2, 1
        g[1:], h[1:] = self.row[1:].conj(), self.diagonals[:-n:-1].conj()
        gained, lost = (self.adjoint(self.multiply(x)) for x in (g, h))
        partners, weights = np.array([e, c, g, -h]), np.arange(n, 0.0, -1)
        mixed = weights @ (first * c.conj() + gained * g.conj() - lost * h.conj())
        weighted, plain = (rows * weights).conj() @ rows.T, partners.conj() @ partners.T
        total = (
            2 * (mixed + n * np.vdot(first, c)).real - (weighted * plain.T).sum().real
        )
        total -= weights[1:] @ np.square(np.abs(last[:-1]))
        # No weight is over n, and each product with A errs by at most `error`.
        error = self.gram_error
        size = 2 * length(first) + length(last) + length(g) ** 2 + length(h) ** 2
        terms = size * size + length(gained) * length(g) + length(lost) * length(h)
        return total + 8 * n * (error * (size + 2 * error) + (n + 8) * EPS * terms)

    def rests(self, squares: FloatArray, least: int) -> FloatArray:
        """Bound σ² after each of some lower bounds on the leading `squares`.

        It has only what they leave of Σσ². If that falls under none of them from
        number `least` on, Σσ⁴ is tried too.
        """
        growth = 1 + (len(squares) + 4) * EPS
        rests = np.maximum(growth * self.squares - squares.cumsum(), 0)
        if (CLEAR * rests < squares)[least - 1 :].any():
            return rests
        fourths = growth * self.fourth_powers - np.square(squares).cumsum()
        return np.minimum(rests, growth * np.sqrt(np.maximum(fourths, 0)))

    def accurately(self, operand: Array, adjoint: bool, goal: float) -> Product:
        """Multiply a polynomial by X or by Xᴴ, in double-double."""
        if adjoint not in self._accurate:
            d = self.diagonals[::-1].conj().copy() if adjoint else self.diagonals
            factor = AccurateFactor(d[None, None], 2, self._length, self.options)
            self._accurate[adjoint] = factor
        window = operand.shape[2] - 1, len(self.diagonals)
        return self._accurate[adjoint].multiply(operand, *window, goal)
