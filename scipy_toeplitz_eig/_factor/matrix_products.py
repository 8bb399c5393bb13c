"""Products of polynomials whose coefficients are matrices, to any precision.

A polynomial has the shape (words, ..., rows, columns, length), where the dots number
some items. The slices are those of ``split_products.py``, with Frobenius norms.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._factor.split_products import WIDE_EPS, split_constants
from scipy_toeplitz_eig._fft import FFTOptions, borrow, fast_length
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import Array, FloatArray

# A transform takes about this many coefficients at a time, which stay in the cache.
BATCH_ENTRIES = 1 << 15


class MatrixSpectra(NamedTuple):
    """Transforms of shape (slices, items, rows, columns, points), and their quanta."""

    values: Array
    quanta: Array
    items: tuple[int, ...]

    def sizes(self) -> tuple[FloatArray, FloatArray]:
        """Return each slice's 2-norm, and its largest norm at a point."""
        slices, points = len(self.values), self.values.shape[-1]
        parts = self.values.view(float).reshape(slices, -1, 2 * points)
        squares = np.einsum("sij,sij->sj", parts, parts)
        squares = squares[:, ::2] + squares[:, 1::2]
        return np.sqrt(squares.sum(axis=1) / points), np.sqrt(squares.max(axis=1))


class MatrixTransform:
    """Products modulo zᴺ + 1, of matrices with at most `rank` rows and columns."""

    def __init__(
        self, length: int, dtype: np.dtype, rank: int, slices: int, options: FFTOptions
    ) -> None:
        self.length, self.slices = length, slices
        self._dtype, self._options, reals = dtype, options, dtype.itemsize // 8
        self._points = length * reals // 2
        self._rounding, self._limit, self._ratio = split_constants(
            length, reals * rank * rank, slices, rank
        )

    def prepare(self, polynomials: Array) -> MatrixSpectra:
        """Return an operand in the form that `multiply` takes."""
        words, *items, rows, columns, length = polynomials.shape
        flat = polynomials.reshape(words, -1, length)
        pieces, quanta = flat[0], np.empty(math.prod(items))
        if self.slices > 1:
            pieces = np.empty((self.slices * len(pieces), length), self._dtype)
            core.split(flat, self._limit, self._ratio, pieces, quanta)
        values = np.empty((len(pieces), self._points), complex)
        for height, batch in self._batches(len(pieces)):
            with borrow(self.length, self._dtype, height, self._options) as transform:
                transform.evaluate(pieces[batch], values[batch])
        shape = self.slices, -1, rows, columns, self._points
        return MatrixSpectra(values.reshape(shape), quanta, tuple(items))

    def multiply(
        self,
        left: MatrixSpectra,
        right: MatrixSpectra,
        start: int,
        stop: int,
        adjoint: bool = False,
    ) -> Array:
        """Return the powers start … stop − 1 of the product.

        `left` may have fewer items, which are then used in turn. With `adjoint` it is
        taken as its adjoint on the unit circle, which makes a correlation.
        """
        x, y = left.values.swapaxes(2, 3) if adjoint else left.values, right.values
        slices, rows, columns = self.slices, x.shape[2], y.shape[3]
        values = np.empty((*y.shape[:2], rows, columns, self._points), complex)
        # Level l has the terms of slices i and l − i, and the last has all the others.
        for i in range(slices):
            for level in range(i, slices):
                is_tail = i and level == slices - 1
                term = y[level - i :].sum(axis=0) if is_tail else y[level - i]
                core.multiply_matrices(x[i], term, values[level], adjoint, i > 0)
        values = values.reshape(-1, self._points)
        levels = np.empty((len(values), stop - start), self._dtype)
        for height, batch in self._batches(len(values)):
            with borrow(self.length, self._dtype, height, self._options) as transform:
                transform.interpolate(values[batch], start, levels[batch])
        shape = *right.items, rows, columns, stop - start
        if slices == 1:
            return levels.reshape(1, *shape)
        del values
        product = np.empty((2, len(levels) // slices, stop - start), self._dtype)
        quanta = (right.quanta.reshape(-1, len(left.quanta)) * left.quanta).ravel()
        core.join(levels, quanta, self._ratio, product)
        return product.reshape(2, *shape)

    def error(self, left: MatrixSpectra, right: MatrixSpectra) -> float:
        """Bound the 2-norm of the error in a product of single items."""
        x, x_peak = sizes = left.sizes()
        y, y_peak = sizes if right is left else right.sizes()
        terms = (np.outer(x, y_peak) + np.outer(x_peak, y))[::-1]
        wide = WIDE_EPS * self.slices * x_peak.sum() * y.sum()
        return float(self._rounding * np.triu(terms).sum() + wide)

    def _batches(self, rows: int) -> Iterator[tuple[int, slice]]:
        """Cover some rows with few different heights, since each needs a plan."""
        height = 1 << max((BATCH_ENTRIES // self.length).bit_length() - 1, 0)
        for start in range(0, rows, height):
            yield min(height, rows - start), slice(start, start + height)


def as_polynomials(rows: Array, block: int) -> Array:
    """Return each vector, which holds one block after another, as a polynomial."""
    *items, size = rows.shape
    blocks = rows.reshape(1, *items, size // block, block).swapaxes(-1, -2)
    return np.ascontiguousarray(blocks)[..., None, :]


def as_vectors(polynomials: Array) -> Array:
    """Undo `as_polynomials`, for one word or for an array of them."""
    *items, block, _, length = polynomials.shape
    return polynomials[..., 0, :].swapaxes(-1, -2).reshape(*items, block * length)


class BlockEmbedding:
    """Products with a block Toeplitz matrix of `width` block columns.

    `diagonals` has the shape (blocks, p, q), and runs from the top right corner.
    """

    def __init__(
        self, diagonals: Array, width: int, slices: int, options: FFTOptions
    ) -> None:
        count, p, self._block = diagonals.shape
        self._window = width - 1, count
        self.transform = MatrixTransform(
            fast_length(count), diagonals.dtype, max(p, self._block), slices, options
        )
        polynomial = np.ascontiguousarray(diagonals.transpose(1, 2, 0))
        self.spectra = self.transform.prepare(polynomial[None])

    def multiply(self, rows: Array) -> Array:
        """Return the product with a vector, or with each row."""
        return as_vectors(self.words(self.prepare(rows))[0])

    def prepare(self, rows: Array) -> MatrixSpectra:
        """Transform a vector, or each row."""
        return self.transform.prepare(as_polynomials(rows, self._block))

    def words(self, operand: MatrixSpectra) -> Array:
        """Return the product as polynomials, in two words if there are slices."""
        return self.transform.multiply(self.spectra, operand, *self._window)
